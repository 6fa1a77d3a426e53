"""The line above an office's day: its date, the next step to take, and any trial."""

import datetime
from typing import Literal

from PySide6.QtCore import QDate, QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDateEdit, QFrame

from flightdesk.files.office import ServerAddress
from flightdesk.model.wording import count
from flightdesk.office.wording import day_title
from flightdesk_gui.actions import Actions
from flightdesk_gui.office.session import Session
from flightdesk_gui.widgets import ShortLabel, button, describe, label, row, set_tone, tip
from flightdesk_gui.widgets.fields import push_button

WARNING_DAYS = 2  # before the last day that is planned, or that has flights
YEARS = (1900, 2200)
Lack = Literal["schedule", "plan", "rota", ""]


class DateBox(QDateEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setCalendarPopup(True)
        self.setKeyboardTracking(False)
        self.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        self.setDisplayFormat("ddd yyyy-MM-dd")
        self.setDateRange(QDate(YEARS[0], 1, 1), QDate(YEARS[1], 1, 1))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("Wed 2000-00-00") + 44)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Lets a whole date be typed. Qt would begin at the weekday, and at a dash it would skip
        the month, to which a full year has already led."""
        typed, selected = event.text(), self.lineEdit().selectedText()
        is_all = selected == self.text()
        if is_all and typed.isdecimal():
            self.setSelectedSection(QDateEdit.Section.YearSection)
        elif (is_all and (typed.isalpha() or typed == " ")) or (selected and typed == "-"):
            return
        super().keyPressEvent(event)

    @property
    def day(self) -> datetime.date:
        return datetime.date(*self.date().getDate())

    def show_day(self, date: datetime.date) -> None:
        if date != self.day:
            with QSignalBlocker(self):
                self.setDate(QDate(date.year, date.month, date.day))


class OfficeBar(QFrame):
    more_wanted = Signal()
    plan_wanted = Signal()

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.date = DateBox()
        describe(self.date, "Date", "The day that is shown.")
        self.message, self.state = ShortLabel(), label(role="muted")
        self.more, self.plan_on = push_button("Load more days"), push_button("")
        self.fill_rota = push_button("Fill the rota…")
        actions["people"].setIconText("People…")
        self.people = button(actions["people"], "outlined")
        for key, words in (("week", "Week…"), ("accept", "Accept"), ("discard", "Discard")):
            actions[key].setIconText(words)
        self.accept = button(actions["accept"], "primary")
        self.discard = button(actions["discard"], "outlined")
        self.previous, self.next = (button(actions[key]) for key in ("previous_day", "next_day"))
        self.today, self.week = (button(actions[key], "outlined") for key in ("today", "week"))
        steps = row(
            self.previous, self.date, self.next, self.today, self.week, self.people, spacing=3
        )
        offers = self.more, self.plan_on, self.fill_rota, self.accept, self.discard
        layout = row(steps, self.message, *offers, self.state, spacing=10, margins=(4, 2, 12, 2))
        layout.setStretchFactor(self.message, 1)
        self.setLayout(layout)
        self.more.clicked.connect(self.more_wanted)
        self.plan_on.clicked.connect(self.plan_wanted)
        self.fill_rota.clicked.connect(actions["people"].trigger)

    def follow(self, session: Session, phase: str, has_hours: bool) -> None:
        """Show the session's state. `phase` is what the solver is doing, or '' if it is idle."""
        self.date.show_day(session.date)
        text, lacks = _next_step(session, has_hours)
        if phase:
            text, lacks = f"{phase}…", ""
        elif trial := session.trial:
            text, lacks = f"Trial, not stored: {trial.change.title}. {trial.describe()}", ""
        is_trial = session.trial is not None and not phase
        goes_on = session.extent.last_planned and not session.gap_in_plan
        self.plan_on.setText("Plan the next days…" if goes_on else "Plan the days…")
        self.message.setText(text)
        self.message.setToolTip(tip(text))
        for offer, is_shown in (
            (self.more, lacks == "schedule" and session.may_write),
            (self.plan_on, lacks == "plan" and session.may_write),
            (self.fill_rota, lacks == "rota" and session.may_write),
            (self.accept, is_trial),
            (self.discard, is_trial),
            (self.state, not is_trial or bool(session.trouble)),
        ):
            offer.setVisible(is_shown)
        self.state.setText(_storing(session))
        self.state.setToolTip(tip(str(session.trouble or "Each change is stored as it is made.")))
        set_tone(self.state, "bad" if session.trouble else "")
        is_running_out = lacks in ("schedule", "plan")
        quiet = "" if is_trial or phase else "plain"
        set_tone(self, "bad" if session.trouble else "warning" if is_running_out else quiet)


def _storing(session: Session) -> str:
    if session.trouble and session.pending:
        return f"{count(len(session.pending), 'change')} not stored"
    if session.trouble:
        return "No connection" if isinstance(session.address, ServerAddress) else "Cannot be read"
    if not session.may_write:
        return "Following, read only"
    return "Storing…" if session.pending else "All stored"


def _next_step(session: Session, has_hours: bool) -> tuple[str, Lack]:
    """A sentence on how far the schedule and the plan reach, and what the office lacks next."""
    _, last, planned = session.extent
    is_rehearsed = session.is_history and not session.is_live
    date = session.date if is_rehearsed else max(session.today, session.date)

    def is_near(end: datetime.date) -> bool:
        return (end - date).days <= WARNING_DAYS

    def ending(what: str, end: datetime.date) -> str:
        return f"The {what} {'ended' if end < date else 'ends'} on {day_title(end)}."

    if last is None:
        return "The office has no flights.", "schedule"
    flights = f"The schedule goes on to {day_title(last)}."
    if planned is None:
        return f"Nothing is planned yet. {flights}", "plan"
    if gap := session.gap_in_plan:
        return f"{day_title(gap)} has no plan, though later days have.", "plan"
    if planned < last and is_near(planned) and date <= last:
        return f"{ending('plan', planned)} {flights}", "plan"
    if is_near(last):
        return ending("schedule", last), "schedule"
    if has_hours and not session.timeline.people:
        return f"Planned to {day_title(planned)}. The shifts have no people yet.", "rota"
    return f"Planned to {day_title(planned)}. {flights * (planned < last)}".strip(), ""
