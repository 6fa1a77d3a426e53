"""Everything that the chart shows of one project, worked out once and painted many times."""

import datetime
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPolygonF

from flightdesk.analysis.shifts import DeskShifts, desk_shifts
from flightdesk.editing.moves import left_over, rest_after
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures
from flightdesk.model.flight import FlightNames
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxLoad
from flightdesk.model.schedule import Schedule
from flightdesk.model.stints import Stint, first_stint, in_time_order, is_stranded
from flightdesk.model.turns import turn_name
from flightdesk.model.units import to_units
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk.project.wording import describe_hours
from flightdesk_gui.chart.colouring import colouring
from flightdesk_gui.chart.on_duty import Levels, OnDuty, Run
from flightdesk_gui.chart.rows import SHIFT_BAND, Lanes, Row, Stacker, grouped, pack
from flightdesk_gui.theme import Colours

EMPTY_DAY = (6 * 60, 22 * 60)
MOST_KEPT = 10_000
ON_DUTY_STRIP = 56  # pixels


@dataclass(frozen=True)
class Look:
    density: str = "labelled"
    colour_by: str = "load"
    toggled: frozenset[int] = frozenset()
    """Desks opened among heat strips, or collapsed among open rows."""


@dataclass(frozen=True)
class Clock:
    """The office's clock, on which the chart shows the plan's minutes."""

    office: OfficeClock
    name: str
    suffix: str = ""
    names_days: bool = False
    """Whether a time on another date shows its weekday, as in an office, and not +1 or -1."""

    @classmethod
    def of(cls, schedule: Schedule, zone: str, names_days: bool = False) -> "Clock":
        """The clock for a schedule. `zone` counts only if the schedule is on UTC."""
        office = OfficeClock.of(schedule, zone)
        if not schedule.utc:
            return cls(office, "As written", "", names_days)
        return cls(office, office.label or "Zulu", "" if zone else "Z", names_days)

    def offset(self, minute: int) -> int:
        return self.office.to_office(minute) - minute

    def format(self, minute: int) -> str:
        text = self.office.format(minute)
        if self.names_days:
            return weekday_of(self.office, minute) + text[:5] + self.suffix
        return text[:5] + self.suffix + text[5:]


class SceneCache:
    """Results that the next scene reuses, while the flights, loads and colours stay the same."""

    def __init__(self, problem: Problem, colour_by: str, colours: Colours) -> None:
        self._made_for = (problem.flights, problem.loads, colour_by, colours)
        self._problem, profiles = problem, problem.profiles
        self._lanes: dict[int, tuple[tuple[Stint, ...], Lanes]] = {}
        self._view: object = None
        self._laid_out: dict[Any, Any] = {}
        self._on_duty: OnDuty | None = None
        self.colouring = colouring(problem, colour_by, colours)
        self.has_phases = any(profile.planning_end < profile.end for profile in profiles)
        self.span = EMPTY_DAY
        """The first and last minute drawn, with a margin around the flights."""
        if profiles:
            first, last = min(p.start for p in profiles), max(p.end for p in profiles)
            margin = max((last - first) // 50, 10)
            self.span = (first - margin, last + margin)

    def suits(self, problem: Problem, colour_by: str, colours: Colours) -> bool:
        return self._made_for == (problem.flights, problem.loads, colour_by, colours)

    @cached_property
    def waiting(self) -> list[Stint]:
        """Each flight as it is drawn while it has no desk."""
        return [first_stint(self._problem, f, NO_DESK) for f in range(len(self._problem.flights))]

    @cached_property
    def names(self) -> FlightNames:
        return FlightNames(flight.name for flight in self._problem.flights)

    def on_duty(self, project: Project) -> OnDuty:
        """The cached OnDuty for the project.

        In an office only the date's own minutes count for the hardest, since the view has only some
        of the shifts of the dates before and after.
        """
        problem, midnight = project.problem, project.office_clock.to_plan(0)
        own = (midnight, midnight + DAY - 1) if problem.desks[0].id else self.span
        if self._on_duty is None or not self._on_duty.suits(problem, own):
            self._on_duty = OnDuty(problem, self.span, own)
        return self._on_duty

    def laid_out_for(self, view: object) -> dict[Any, Any]:
        """A painter's cache of layouts, emptied when `view` changes or it grows too large."""
        if view != self._view or len(self._laid_out) > MOST_KEPT:
            self._laid_out = {}
        self._view = view
        return self._laid_out

    def lanes(self, desk: int, stints: tuple[Stint, ...]) -> Lanes:
        """A desk's stints packed into lanes, repacked only if they changed since the last call."""
        known = self._lanes.get(desk)
        if known is None or (known[0] is not stints and known[0] != stints):
            known = self._lanes[desk] = stints, pack(stints)
        return known[1]


class Scene:
    def __init__(
        self,
        project: Project,
        figures: Figures,
        look: Look,
        colours: Colours,
        room: int,
        cache: SceneCache | None = None,
    ) -> None:
        """`room` is the height below the axis. An earlier scene's `cache` is used if it suits."""
        self.project, self.figures, self.look, self.colours = project, figures, look, colours
        self.problem = problem = project.problem
        self.clock = Clock.of(problem.schedule, project.office_zone, bool(problem.desks[0].id))
        if cache is None or not cache.suits(problem, look.colour_by, colours):
            cache = SceneCache(problem, look.colour_by, colours)
        self.cache, self.colouring, self.span = cache, cache.colouring, cache.span
        self.has_plan = project.has_plan
        self.cap = next((to_units(r.load) for r in problem.rules if isinstance(r, MaxLoad)), None)
        alert = project.alert_level
        self.alert = inf if alert is None else to_units(alert)
        """Workload above this many units is red."""
        self.ceiling = max(1, *(desk.peak_units for desk in figures.desks))
        """The top of the scale that all curves and strips share."""
        self.flagged = {f for desk in figures.desks for v in desk.violations for f in v.flights}
        self.has_handovers = problem.has_hours or bool(project.plan.takeovers)
        self.staffing = None if self.has_handovers else project.staffing
        self.on_duty = cache.on_duty(project) if problem.has_hours and problem.flights else None
        self.strip_height = ON_DUTY_STRIP if self.on_duty else 0
        self._waiting = self._find_waiting()
        self._lanes = [cache.lanes(place, desk.stints) for place, desk in enumerate(figures.desks)]
        self._groups = grouped(problem.desks, has_turns(project))
        self._curves: dict[int, QPolygonF] = {}
        self._heats: dict[int, QImage] = {}
        self._shifts: dict[int, DeskShifts] = {}
        self._turns: dict[int, tuple[str, list[str]]] = {}
        self.fit_rows(room)

    def fit_rows(self, room: int) -> None:
        waiting, band = self.cache.lanes(NO_DESK, self._waiting), SHIFT_BAND if self.staffing else 0
        stacker = Stacker(waiting, self._lanes, self._groups, room - self.strip_height, band)
        self.rows, self.headings = stacker.stack(self.look.density, self.look.toggled)
        self._row_of = {row.desk: row for row in self.rows}
        self.height = self.rows[-1].bottom
        self.thinnest_row = min(row.height for row in self.rows)

    def row_of(self, desk: int) -> Row:
        return self._row_of[desk]

    def stints_on(self, desk: int) -> tuple[Stint, ...]:
        return self._waiting if desk == NO_DESK else self.figures.desks[desk].stints

    def _find_waiting(self) -> tuple[Stint, ...]:
        """Flights without a desk, and the rest of those that nobody takes over."""
        problem = self.problem
        whole = tuple(self.cache.waiting[flight] for flight in self.figures.unassigned)
        left = left_over(self.figures.desks) if self.has_handovers else ()
        rests = [rest_after(problem, s) for s in left if is_stranded(problem, s)]
        return in_time_order((*whole, *rests)) if rests else whole

    def rows_between(self, top: float, bottom: float) -> list[Row]:
        first = bisect_right(self.rows, top, key=lambda row: row.bottom)
        return self.rows[first : bisect_right(self.rows, bottom, key=lambda row: row.top)]

    def active(self, desk: int, minute: int) -> list[Stint]:
        return [s for s in self.stints_on(desk) if s.profile.start <= minute <= s.profile.end]

    def broken(self, desk: int) -> list[str]:
        """The messages of the rules that a desk breaks. Empty before there is a plan."""
        if desk == NO_DESK or not self.has_plan:
            return []
        return [violation.message for violation in self.figures.desks[desk].violations]

    def curve(self, desk: int) -> QPolygonF:
        """The workload's outline, in minutes and shares of the ceiling."""
        if desk not in self._curves:
            workload, points, last = self.figures.desks[desk].workload, [], 0.0
            for minute, level in zip(workload.minutes, workload.levels, strict=True):
                points += [QPointF(minute, last), QPointF(minute, last := level / self.ceiling)]
            self._curves[desk] = QPolygonF(points)
        return self._curves[desk]

    def is_overloaded(self, desk: int) -> bool:
        return desk != NO_DESK and self.figures.desks[desk].peak_units > self.alert

    def overload(self, desk: int) -> list[Run]:
        """The (start, end, level) runs in which a desk is above the alert level."""
        workload = self.figures.desks[desk].workload
        steps = zip(workload.minutes, workload.minutes[1:], workload.levels, strict=False)
        return [step for step in steps if step[2] > self.alert]

    @cached_property
    def busiest_outline(self) -> QPolygonF:
        """The workload of whichever desk is busiest, in minutes and units."""
        duty = self.on_duty
        return duty.outline(self._busiest) if duty else QPolygonF()

    @cached_property
    def busiest_overload(self) -> list[Run]:
        return self.on_duty.above(self._busiest, self.alert) if self.on_duty else []

    @cached_property
    def _busiest(self) -> Levels:
        assert self.on_duty
        return self.on_duty.busiest(self.figures)

    def heat(self, desk: int) -> QImage:
        """A desk's workload as a one-row image, with a pixel a minute from its first minute."""
        if desk not in self._heats:
            workload, shades = self.figures.desks[desk].workload, len(self._shades) - 2
            steps = zip(workload.minutes, workload.minutes[1:], workload.levels, strict=False)
            pixels = b"".join(
                bytes([shades + 1 if level > self.alert else -(-level * shades // self.ceiling)])
                * (end - start)
                for start, end, level in steps
            )
            image = QImage(pixels, len(pixels), 1, len(pixels), QImage.Format.Format_Indexed8)
            image.setColorTable(self._shades)
            self._heats[desk] = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        return self._heats[desk]

    @cached_property
    def _shades(self) -> list[int]:
        """The heat strips' colour table: transparent for no work, then the ramp, then red."""
        ramp = (self.colours.heat(step / 31).rgba() for step in range(32))
        return [0, *ramp, QColor(self.colours.alert).rgba()]

    def shifts(self, desk: int) -> DeskShifts:
        staffing = self.staffing
        if staffing is None or desk == NO_DESK:
            return DeskShifts(())
        if desk not in self._shifts:
            fixed = staffing.hours.get(self.problem.desks[desk].name, ())
            try:
                found = DeskShifts(
                    desk_shifts(self.problem, self.figures.desks[desk], staffing.rules, fixed)
                )
            except InputError as error:
                found = DeskShifts((), str(error))
            self._shifts[desk] = found
        return self._shifts[desk]

    def dispatcher(self, desk: int, number: int) -> str:
        staffing = self.staffing
        return staffing.dispatcher(self.problem.desks[desk].name, number) if staffing else ""

    def desk_name(self, desk: int) -> str:
        return "No desk" if desk == NO_DESK else self.problem.desks[desk].name

    def duty_of(self, place: int) -> tuple[str, str]:
        """The desk's dispatcher and hours. Either may be empty."""
        if place == NO_DESK:
            return "", ""
        desk = self.problem.desks[place]
        return desk.dispatcher, shift_hours(
            desk, self.clock.office
        ) if self.problem.has_hours else ""

    def zulu_hours(self, place: int) -> str:
        """A desk's hours in Zulu, or '' if it has none or the office has no time zone."""
        if place == NO_DESK or not self.clock.office.zone:
            return ""
        desk = self.problem.desks[place]
        return f"{shift_hours(desk, OfficeClock())} Z" if desk.has_hours else ""

    def taker_of(self, stint: Stint) -> str:
        """Who takes the flight over after this stint, or '' if the flight ends with it."""
        if stint.target == NO_DESK:
            return "nobody" if is_stranded(self.problem, stint) else "next day"
        return "" if stint.target is None else self.desk_name(stint.target)

    def giver_of(self, stint: Stint) -> str:
        if stint.source == NO_DESK:
            return "day before"
        return "" if stint.source is None else self.desk_name(stint.source)

    def describe_turn(self, desks: Sequence[int]) -> tuple[str, list[str]]:
        """A turn's heading: its name with its hours, and a list of its figures in words."""
        if desks[0] not in self._turns:
            self._turns[desks[0]] = self._described_turn(desks)
        return self._turns[desks[0]]

    def _described_turn(self, desks: Sequence[int]) -> tuple[str, list[str]]:
        name, hours = turn_name(self.problem.desks[d] for d in desks), self.duty_of(desks[0])[1]
        figures, remarks = [self.figures.desks[d] for d in desks], [count(len(desks), "desk")]
        if zulu := self.zulu_hours(desks[0]):
            hours = f"{hours} {self.clock.name}"
            remarks.insert(0, zulu)
        if self.has_plan:
            peaks = sorted(desk.peak for desk in figures)
            remarks.append("peak " + " to ".join(dict.fromkeys(f"{peaks[k]:,}" for k in (0, -1))))
        if taken := sum(len(desk.taken_over) for desk in figures):
            remarks.append(f"takes over {taken:,}")
        if given := sum(len(desk.handed_on) for desk in figures):
            remarks.append(f"hands over {given:,}")
        return hours if name in ("", "Desk") else f"{name}  {hours}", remarks


def has_turns(project: Project) -> bool:
    """Whether any desk has hours as rostered. An all-day desk closed in Live does not count."""
    return any(desk.has_hours for desk in project.rostered or project.problem.desks)


def desk_with_dispatcher(desk: Desk) -> str:
    return f"{desk.name} ({desk.dispatcher})" if desk.dispatcher else desk.name


def shift_hours(desk: Desk, clock: OfficeClock) -> str:
    """A desk's hours as text. In an office, another date's shift reads 'Sun 22:00–06:00'."""
    if not desk.id or desk.opens is None or desk.closes is None:
        return describe_hours(desk, clock)
    opens, closes = (format_time(clock.to_office(minute) % DAY) for minute in desk.span)
    return f"{weekday_of(clock, desk.opens)}{opens}–{closes}"


def weekday_of(clock: OfficeClock, minute: int) -> str:
    """A minute's weekday as a prefix such as 'Sun ', or '' on the day's own date."""
    days = clock.to_office(minute) // DAY
    return f"{clock.date + datetime.timedelta(days):%a} " if days and clock.date else ""
