"""The time now, which follows the wall clock or is set by hand to rehearse a day."""

import datetime
from operator import attrgetter

from PySide6.QtCore import QObject, QTimer, Signal

from flightdesk.live import earliest_now
from flightdesk.model.clock import DAY, HORIZON
from flightdesk.project import Project
from flightdesk_gui.document import Document
from flightdesk_gui.flights.columns import TypedTime

TICK_MS = 2000
BEFORE_THE_DAY = 3 * 60  # minutes before the first flight in which an undated day has begun
SLIP = 3 * 60  # minutes: a time that is typed this little before now means going back
LONGEST_WAIT = datetime.timedelta(hours=2)  # a clock that goes further back was wrong before
HISTORY = "These days were over when the office was kept, so they can only be rehearsed."
NO_REHEARSAL = (
    "An office follows the clock, since a change at a later time would close its record until "
    "then. To rehearse, save this day as a project and open that."
)
_MINUTE = datetime.timedelta(minutes=1)


def wall_time() -> datetime.datetime:
    return datetime.datetime.now().astimezone()


def flying_span(project: Project) -> tuple[int, int]:
    profiles = project.problem.profiles
    starts, ends = (map(attrgetter(end), profiles) for end in ("start", "end"))
    return min(starts, default=0), max(ends, default=0)


def _reading(project: Project) -> datetime.datetime:
    """The wall clock's time, naive: in UTC if the schedule is, else on this computer's clock."""
    moment = wall_time()
    if project.problem.schedule.utc:
        moment = moment.astimezone(datetime.UTC)
    return moment.replace(tzinfo=None)


def midnight_of(project: Project) -> datetime.datetime | None:
    """When the plan's day began, by its own clock. None for a plan that is not today's."""
    reading, (first, last) = _reading(project), flying_span(project)
    date = project.problem.schedule.date
    midnight = datetime.datetime.combine(date or reading.date(), datetime.time())
    minute = (reading - midnight) // _MINUTE
    if date:
        return midnight if first - DAY <= minute <= last + DAY // 2 else None
    earliest = max(first - BEFORE_THE_DAY, earliest_now(project))
    return midnight + datetime.timedelta(days=(minute - earliest) // DAY)


def typed_now(project: Project, typed: TypedTime, earliest: int) -> int:
    """The minute on the office's clock that a time typed as now stands for.

    It is the nearest such time that can be now, so 23:50, typed in the morning, is tonight's. A
    time that is only a little too early is returned as it is, for the caller to refuse. An office's
    view has flights of the evening before, but the time is taken for the view's own date.
    """
    clock, now, (first, last) = project.office_clock, project.now or 0, flying_span(project)
    nearest = typed.nearest(clock.to_office(now))
    minute = clock.to_plan(nearest)
    begins = clock.to_plan(0) if project.problem.desks[0].id else first - BEFORE_THE_DAY
    is_too_early = minute < max(earliest, begins) and minute < now - SLIP
    has_later = minute + DAY <= max(last, clock.to_plan(DAY))
    return nearest + DAY * (is_too_early and has_later and not typed.has_day)


class Timekeeper(QObject):
    following_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._midnight: datetime.datetime | None = None
        self._latest = datetime.datetime.min
        self._timer = QTimer(self, interval=TICK_MS)
        self._timer.timeout.connect(self.tick)

    @property
    def is_following(self) -> bool:
        return self._midnight is not None

    @property
    def earliest(self) -> int:
        """The earliest minute to which now can be set, which is that of the last change."""
        office, logged = self._document.office, earliest_now(self._document.project)
        past = office.timeline.past if office else None
        return max(logged, past - office.zero) if office and past is not None else logged

    def obstacle(self) -> str:
        """Why the time cannot follow the clock, or '' if it can."""
        project = self._document.project
        if office := self._document.office:
            return HISTORY if office.is_history else ""
        if (midnight := midnight_of(project)) is None:
            return f"This plan is for {project.problem.schedule.date}, so it can only be rehearsed."
        if self._minute(midnight) < earliest_now(project):
            changed = project.office_clock.format(earliest_now(project))
            return f"The plan has changes up to {changed}, which is yet to come. Undo them first."
        return ""

    def opening_time(self) -> int:
        """The minute at which Live starts: the clock's or, in a rehearsal, the first still open."""
        project = self._document.project
        midnight = None if self.obstacle() else self._start_of_day()
        if midnight:
            return self._minute(midnight)
        if self._document.office:  # its view begins on the evening before
            return project.office_clock.to_plan(0) if project.problem.has_hours else 0
        return max(flying_span(project)[0], earliest_now(project))

    def follow(self, on: bool) -> None:
        self._midnight = self._start_of_day() if on and not self.obstacle() else None
        if self.is_following:
            self._timer.start()
            self.tick()
        else:
            self._timer.stop()
        self.following_changed.emit()

    def set_time(self, minute: int) -> None:
        if (office := self._document.office) and not office.is_history:
            self._document.refused.emit(NO_REHEARSAL)
            return
        if self.is_following:
            self.follow(False)
        self._show(minute)

    def tick(self) -> None:
        if self._midnight and self._document.office:  # its view moves from date to date
            self._midnight = self._start_of_day()
        if self._midnight:
            self._show(self._minute(self._midnight))

    def _start_of_day(self) -> datetime.datetime | None:
        if office := self._document.office:
            return datetime.datetime.combine(office.date, datetime.time())
        return midnight_of(self._document.project)

    def _minute(self, midnight: datetime.datetime) -> int:
        return (self._steady(_reading(self._document.project)) - midnight) // _MINUTE

    def _steady(self, reading: datetime.datetime) -> datetime.datetime:
        """The clock's reading, held still after a local clock is put back, until it catches up."""
        if self._document.problem.schedule.utc:
            return reading
        if not reading < self._latest <= reading + LONGEST_WAIT:
            self._latest = reading
        return self._latest

    def _show(self, minute: int) -> None:
        if office := self._document.office:
            office.set_now(office.zero + minute)
            return
        self._document.set_time(min(max(minute, earliest_now(self._document.project)), HORIZON))
