"""What the manager says has happened: a delay, a cancellation, someone who goes or comes."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from flightdesk import live
from flightdesk.files.desks import parse_hour
from flightdesk.live.desks import RELIEF_MINUTES
from flightdesk.live.flights import delayed, times_of
from flightdesk.live.now import now_of
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.tags import parse_tags
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk_gui.editing.editor import Editor
from flightdesk_gui.live.dialogs import Question, form, text_field
from flightdesk_gui.live.happenings import Happenings
from flightdesk_gui.widgets import column, label
from flightdesk_gui.widgets.fields import NumberBox, cap_box

USUAL_DELAY = 30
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
    def __init__(self, editor: Editor, window: QWidget) -> None:
        super().__init__(window)
        self._editor, self._document, self._window = editor, editor.document, window
        editor.actions.connect(
            delay=self._ask_delay,
            cancel=self._cancel,
            go_home=self._go_home,
            relief=self._ask_relief,
            alert=self._ask_alert,
        )
        Happenings(editor, self._tell, window)

    def set_alert(self, level: float) -> None:
        """0 stands for the usual level."""
        self._editor.apply("Change the alert level", lambda p: replace(p, alert=level or None))

    def _tell(self, text: str, edit: Callable[[Project], Project]) -> None:
        """The flights that had to find another desk are easily missed."""
        known = len(self._document.project.log)
        self._document.change(text, edit(self._document.project))
        placed = {(e.flight, e.departure) for e in self._document.project.log[known:] if e.target}
        if moved := sum(bool(flight) for flight, _ in placed):
            said = f"{text}. Other desks take {count(moved, 'flight')}: see the log of the day."
            self._editor.said.emit(said)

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
            self._tell(f"Delay {name}", lambda p: live.delay(p, places, minutes.whole))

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

    def _go_home(self) -> None:
        if (desk := self._editor.desk) is not None:
            name = self._document.problem.desks[desk].name
            try:
                self._tell(f"{name} goes home", lambda p: live.go_home(p, [desk]))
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
            self._tell("Open a relief desk", opened)
            known, desks = (
                {desk.name for desk in project.problem.desks},
                self._document.problem.desks,
            )
            new = (place for place, desk in enumerate(desks) if desk.name not in known)
            self._editor.choose_desk(next(new, None))

        story = label("It opens now. The advice then brings it flights.", "muted")
        Question(
            self._window, "Open a relief desk", "Open", column(story, form(fields)), act
        ).open()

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


def _describe_delay(project: Project, flight: Flight, minutes: int) -> str:
    time = project.office_clock.format
    late = delayed(flight, minutes, project.problem.loads, project.now)
    departure, arrival = times_of(late)
    return (
        f"Departs {time(departure)} (scheduled {time(flight.departure)})\n"
        f"Arrives {time(arrival)} (scheduled {time(flight.arrival)})"
    )


def _closing(project: Project, text: str) -> int | None:
    """The next time that the office's clock shows it."""
    if not text.strip():
        return None
    return project.office_clock.next_showing(parse_hour(text), now_of(project))
