"""Live's forms, in which the manager says what has happened to flights, people and airports."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QLineEdit, QWidget

from flightdesk import live
from flightdesk.files.cells.turns import parse_hour
from flightdesk.live import disruptions
from flightdesk.live.desks import (
    LONGEST_BREAK,
    MOST_OVERTIME,
    RELIEF_MINUTES,
    come_early,
    stay_on,
    take_break,
)
from flightdesk.live.events import BEGUN_WITHIN, ComeEarly, Overtime, StayOn
from flightdesk.live.flights import add_flight, delayed, divert, mark_released, times_of
from flightdesk.live.news import LONGEST_NOTE, with_note
from flightdesk.live.now import now_of
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.disruption import MOST_PERCENT, Disruption
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.tags import parse_tags
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk_gui.editor import Editor
from flightdesk_gui.live.dialogs import Question, form, text_field
from flightdesk_gui.widgets import column, label
from flightdesk_gui.widgets.controls import choice
from flightdesk_gui.widgets.fields import NumberBox, cap_box

USUAL_DELAY, USUAL_BREAK, USUAL_OVERTIME, USUAL_DISRUPTION, USUAL_NOTICE = 30, 30, 60, 120, 90
ALERT_MEANING = (
    "Workload above this level is red, and in Live the advice works to stay under it. Unless you "
    "set one, it is the workload cap, or else a tenth above the solved plan's busiest desk. "
    "With the office's own workload it is 60 at most, which is an hour's work in an hour."
)


def alert_box() -> NumberBox:
    box = cap_box()
    box.setSpecialValueText("usual")
    box.fit("0000.0")
    return box


class Events(QObject):
    """Carries out Live's commands, most of them as edits of the day.

    An office keeps weather, overtime and notes as records of their own.
    """

    def __init__(self, editor: Editor, window: QWidget) -> None:
        super().__init__(window)
        self._editor, self._document, self._window = editor, editor.document, window
        editor.actions.connect(
            delay=self._ask_delay,
            cancel=self._cancel,
            go_home=self._go_home,
            relief=self._ask_relief,
            divert=self._ask_diversion,
            released=self._mark_released,
            ferry=self._ask_ferry,
            pause=self._ask_break,
            overtime=self._ask_overtime,
            weather=self._ask_weather,
            lift=self._ask_lift,
            note=self._ask_note,
            alert=self._ask_alert,
        )

    def set_alert(self, level: float) -> None:
        """Set the alert level, or go back to the usual one for 0."""
        self._editor.apply("Change the alert level", lambda p: replace(p, alert=level or None))

    def _record(self, text: str, edit: Callable[[Project], Project]) -> None:
        """Make the change, and say how many flights other desks had to take."""
        known = len(self._document.project.log)
        self._document.change(text, edit(self._document.project))
        placed = {(e.flight, e.departure) for e in self._document.project.log[known:] if e.target}
        if moved := sum(bool(flight) for flight, _ in placed):
            said = f"{text}. Other desks take {count(moved, 'flight')}: see the log of the day."
            self._editor.said.emit(said)

    def _ask(
        self,
        title: str,
        verb: str,
        story: str,
        fields: Mapping[str, QWidget],
        act: Callable[[], object],
    ) -> None:
        body = column(label(story, "muted", wrap=True), form(fields))
        Question(self._window, title, verb, body, act).open()
        next(iter(fields.values())).setFocus()

    def _ask_delay(self) -> None:
        project = self._document.project
        places = [f for f in sorted(self._document.selection) if not project.flights[f].cancelled]
        flight, name = project.flights[places[0]], self._editor.name(places)
        minutes, times = NumberBox(-DAY, 2 * DAY, "min"), label(role="muted")
        minutes.setSingleStep(5)
        minutes.setKeyboardTracking(True)
        minutes.setValue(flight.expected[1] - flight.arrival if flight.expected else USUAL_DELAY)

        def describe() -> None:
            if len(places) == 1:
                times.setText(_describe_delay(project, flight, minutes.whole))

        def act() -> None:
            self._record(f"Delay {name}", lambda p: live.delay(p, places, minutes.whole))

        minutes.valueChanged.connect(describe)
        describe()
        body = column(form({"Behind its schedule by": minutes}), times)
        Question(self._window, f"Delay {name}", "Delay", body, act).open()
        minutes.setFocus()
        minutes.selectAll()

    def _cancel(self) -> None:
        places = sorted(self._document.selection)
        name = self._editor.name(places)
        if self._editor.apply(f"Cancel {name}", lambda p: live.cancel(p, places)):
            self._editor.said.emit(f"Cancelled {name}.")

    def _ask_diversion(self) -> None:
        project, (place,) = self._document.project, self._document.selection
        flight, name = project.flights[place], self._editor.name([place])
        airport = _airport_field(project, f"back to {flight.origin}" if flight.origin else "")
        arrival = _TimeField(project, "not known yet")

        def diverted(project: Project) -> Project:
            earliest = max(now_of(project) - BEGUN_WITHIN, times_of(flight)[0])
            return divert(project, place, airport.text(), arrival.minute(earliest))

        story = f"It makes extra work at once, for whoever has {name}.{_clock_note(project)}"
        act = partial(self._record, f"Divert {name}", diverted)
        fields: dict[str, QWidget] = {"To airport": airport, "Arrives": arrival}
        self._ask(f"{name} diverts or returns", "Divert", story, fields, act)

    def _mark_released(self) -> None:
        flights = self._document.project.flights
        places = [f for f in sorted(self._document.selection) if not flights[f].cancelled]
        text = f"Release {self._editor.name(places)}"
        if self._editor.apply(text, lambda p: mark_released(p, places)):
            self._editor.said.emit(f"{text}: done. No delay brings the planning back.")

    def _ask_ferry(self) -> None:
        project = self._document.project
        name, ends = text_field("such as XA9001"), [_airport_field(project, "") for _ in range(2)]
        leaves = _TimeField(project, "", (now_of(project) + USUAL_NOTICE + 4) // 5 * 5)
        lands = _TimeField(project, "as usual for the route")

        def added(project: Project) -> Project:
            departure = leaves.needed(now_of(project) - BEGUN_WITHIN)
            route, arrival = (ends[0].text(), ends[1].text()), lands.minute(departure + 1)
            return add_flight(project, name.text(), route, departure, arrival)

        def act() -> None:
            self._record(f"Add {name.text().strip()}", added)
            project, called = self._document.project, " ".join(name.text().split())
            places = [k for k, f in enumerate(project.flights) if f.progress.is_added]
            for place in [k for k in places if project.flights[k].name == called][-1:]:
                self._document.select([place])
                desk = project.desk_names[place] or "nobody yet"
                self._editor.said.emit(f"Added {called}, which goes to {desk}.")

        story = f"It gets the desk that has the most room.{_clock_note(project)}"
        fields = {
            "Flight": name,
            "From": ends[0],
            "To": ends[1],
            "Departs": leaves,
            "Arrives": lands,
        }
        self._ask("A ferry or extra flight", "Add", story, fields, act)

    def _ask_break(self) -> None:
        project = self._document.project
        who = self._desk_choice(lambda desk: desk.span[1] > now_of(project))
        minutes = _minutes_box(USUAL_BREAK, LONGEST_BREAK)
        since = _TimeField(project, "now")

        def away(project: Project) -> Project:
            first = since.minute(now_of(project))
            return take_break(project, _chosen(who), _typed_number(minutes), first)

        def act() -> None:
            self._record(f"{who.currentText()} takes a break", away)

        story = f"Others hold the flights meanwhile, and give them back.{_clock_note(project)}"
        fields: dict[str, QWidget] = {"Who": who, "For": minutes, "From": since}
        self._ask("A break", "Take the break", story, fields, act)

    def _ask_overtime(self) -> None:
        project, office = self._document.project, self._document.office
        now, desks = now_of(project), project.problem.desks
        who = self._desk_choice(lambda desk: desk.closes is not None and desk.closes >= now)
        way = choice("What", "", [("Stays on", StayOn), ("Comes early", ComeEarly)])
        minutes = _minutes_box(USUAL_OVERTIME, MOST_OVERTIME)
        beyond = QCheckBox("Record it even if it breaks a limit")
        fields: dict[str, QWidget] = {"Who": who, "What": way, "By": minutes}

        def follow() -> None:
            if who.currentData() is not None:
                way.setCurrentIndex(desks[who.currentData()].span[0] > now)

        def act() -> None:
            place = _chosen(who)
            event: Overtime = way.currentData()("", _typed_number(minutes), beyond.isChecked())
            title = f"{who.currentText()} {way.currentText().lower()}"
            lengthen = stay_on if isinstance(event, StayOn) else come_early
            longer = lengthen(self._document.project, place, event.minutes)  # it may refuse
            if office:
                office.news.overtime(title, desks[place].id, event)
            else:
                self._record(title, lambda _: longer)

        who.currentIndexChanged.connect(follow)
        follow()
        story = "It is recorded as overtime, and held against the person's limits."
        fields |= {"": beyond} if office else {}
        self._ask("Overtime", "Record", story if office else "It goes into the log.", fields, act)

    def _go_home(self) -> None:
        if (desk := self._editor.desk) is not None:
            name = self._document.problem.desks[desk].name
            try:
                self._record(f"{name} goes home", lambda p: live.go_home(p, [desk]))
            except InputError as error:
                self._editor.refused.emit(str(error))

    def _ask_relief(self) -> None:
        project = self._document.project
        all_close = all(desk.closes is not None for desk in project.problem.desks)
        usual = project.office_clock.format(now_of(project) + RELIEF_MINUTES)
        name, person = text_field("Relief"), text_field("optional")
        until, tags = text_field(usual if all_close else "the end of the day"), text_field("none")
        fields: dict[str, QWidget] = {"Desk": name, "Dispatcher": person, "Until": until}
        if any(flight.requires for flight in project.flights):
            fields["Qualifications"] = tags

        def opened(project: Project) -> Project:
            closes = _closing(project, until.text())
            return live.open_relief(
                project, name.text(), closes, person.text(), parse_tags(tags.text())
            )

        def act() -> None:
            self._record("Open a relief desk", opened)
            known = {desk.name for desk in project.problem.desks}
            desks = self._document.problem.desks
            new = (place for place, desk in enumerate(desks) if desk.name not in known)
            self._editor.choose_desk(next(new, None))

        story = "It opens now. The advice then brings it flights."
        self._ask("Open a relief desk", "Open", story, fields, act)

    def _ask_weather(self) -> None:
        project = self._document.project
        airport = _airport_field(project, "")
        kind = choice("What", "", [("Weather", False), ("Ground stop", True)])
        since = _TimeField(project, "now")
        until = _TimeField(project, "", (now_of(project) + USUAL_DISRUPTION) // 15 * 15)
        late, percent = _minutes_box(30, DAY, least=0), NumberBox(0, MOST_PERCENT, "%")
        percent.setSingleStep(25)
        kind.currentIndexChanged.connect(lambda: late.setEnabled(not kind.currentData()))

        def act() -> None:
            now, is_stop = now_of(self._document.project), kind.currentData()
            end = until.needed(now + 1)
            first = since.minute(end - DAY)
            first, delay = now if first is None else first, 0 if is_stop else _typed_number(late)
            place = airport.text().strip().upper()
            disruption = Disruption(place, first, end, delay, _typed_number(percent), is_stop)
            if office := self._document.office:
                office.news.declare(disruption)
            else:
                self._record(disruption.title, lambda p: disruptions.declare(p, disruption))

        story = (
            "Weather concerns the flights that leave or land there in those hours. In a ground "
            f"stop, none leaves from there or for there.{_clock_note(project)}"
        )
        fields: dict[str, QWidget] = {"Airport": airport, "What": kind, "From": since}
        fields |= {"Until": until, "Flights run late by": late, "More work": percent}
        self._ask("Weather or a ground stop", "Declare", story, fields, act)

    def _ask_lift(self) -> None:
        project = self._document.project
        time = project.office_clock.format
        listed = [(f"{d.kind}: {d.describe(time)}", d.airport) for d in project.disruptions]
        which = choice("Lift", "", listed)

        def act() -> None:
            airport = which.currentData()
            if office := self._document.office:
                office.news.lift(airport)
            else:
                self._record(f"Lift {airport}", lambda p: disruptions.lift(p, airport))

        story = "All that holds at that airport ends now. Its flights get their own times back."
        self._ask("Lift weather or a ground stop", "Lift", story, {"At": which}, act)

    def _ask_note(self) -> None:
        project, chosen, desk = self._document.project, self._document.selection, self._editor.desk
        flights, desks = project.flights, project.problem.desks
        subjects: list[tuple[str, object]] = [("Everyone", (None, None))]
        subjects += [(self._editor.name([f]), (f, None)) for f in chosen if len(chosen) == 1]
        subjects += [(_named(desks[desk]), (None, desk))] if desk is not None else []
        about, text = choice("About", "", subjects), text_field("")
        about.setCurrentIndex(len(subjects) > 1)
        text.setMaxLength(LONGEST_NOTE)

        def act() -> None:
            flight, desk = about.currentData()
            if office := self._document.office:
                leg = "" if flight is None else flights[flight].id
                office.news.note(text.text(), leg, "" if desk is None else desks[desk].id)
            else:
                self._record("Write a note", lambda p: with_note(p, text.text(), flight, desk))
            self._editor.said.emit("The note is in the log of the day.")

        story = "To write about a flight or for a desk, choose that first."
        self._ask("A supervisor's note", "Write", story, {"Note": text, "About": about}, act)

    def _ask_alert(self) -> None:
        level = alert_box()
        level.setValue(self._document.project.alert or 0)
        body = column(form({"Alert level": level}), label(ALERT_MEANING, "muted", wrap=True))

        def act() -> None:
            level.interpretText()
            self.set_alert(level.number)

        Question(self._window, "Alert level", "Set", body, act).open()
        level.setFocus()
        level.selectAll()

    def _desk_choice(self, fits: Callable[[Desk], bool]) -> QComboBox:
        """A combo box of the desks that `fits` accepts: those on duty first, the chosen one set."""
        project = self._document.project
        desks, now = project.problem.desks, now_of(project)
        places = sorted(range(len(desks)), key=lambda k: max(desks[k].span[0], now))
        who = choice("Who", "", [(_named(desks[k]), k) for k in places if fits(desks[k])])
        who.setCurrentIndex(max(who.findData(self._editor.desk), 0))
        return who


class _TimeField(QLineEdit):
    """A time of day on the office's clock."""

    def __init__(self, project: Project, placeholder: str, minute: int | None = None) -> None:
        super().__init__(placeholderText=placeholder)
        self._clock = project.office_clock
        if minute is not None:
            self.setText(format_time(self._clock.to_office(minute) % DAY))

    def minute(self, earliest: int) -> int | None:
        """The first minute from `earliest` on that has the typed time, or None if it is blank."""
        if not self.text().strip():
            return None
        try:
            return self._clock.next_showing(parse_hour(self.text()) % DAY, earliest - 1)
        except InputError as error:
            self.setFocus()
            raise InputError(f"{self.text()!r} is not a time such as 14:30.") from error

    def needed(self, earliest: int) -> int:
        if (minute := self.minute(earliest)) is None:
            self.setFocus()
            raise InputError(f"{self.accessibleName()} needs a time, such as 14:30.")
        return minute


def _clock_note(project: Project) -> str:
    city = project.office_clock.label
    return f" Times are {city}'s." if city and city != "UTC" else ""


def _named(desk: Desk) -> str:
    return f"{desk.dispatcher} ({desk.name})" if desk.dispatcher else desk.name


def _chosen(who: QComboBox) -> int:
    if who.currentData() is None:
        raise InputError("Nobody is on duty any more.")
    return int(who.currentData())


def _minutes_box(usual: int, most: int, least: int = 1) -> NumberBox:
    box = NumberBox(least, most, "min")
    box.setSingleStep(5)
    box.setValue(usual)
    return box


def _typed_number(box: NumberBox) -> int:
    box.interpretText()
    return box.whole


def _airport_field(project: Project, placeholder: str) -> QLineEdit:
    """A field for an airport. It completes inline, so that Tab always goes to the next field."""
    field = text_field(placeholder)
    completer = QCompleter(sorted({a for f in project.flights for a in f.airports}), field)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
    field.setCompleter(completer)
    return field


def _describe_delay(project: Project, flight: Flight, minutes: int) -> str:
    time = project.office_clock.format
    late = delayed(flight, minutes, project.problem.loads, project.now)
    departure, arrival = times_of(late)
    return (
        f"Departs {time(departure)} (scheduled {time(flight.departure)})\n"
        f"Arrives {time(arrival)} (scheduled {time(flight.arrival)})"
    )


def _closing(project: Project, text: str) -> int | None:
    """The next minute at which the office's clock shows the typed time, or None if blank."""
    if not text.strip():
        return None
    return project.office_clock.next_showing(parse_hour(text), now_of(project))
