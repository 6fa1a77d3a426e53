"""Everything that the chart shows of one project, worked out once and painted many times."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPolygonF

from flightdesk.analysis.shifts import DeskShifts, desk_shifts
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures
from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules import MaxLoad
from flightdesk.model.units import to_units
from flightdesk.project import Project
from flightdesk_gui.chart.clock import Clock
from flightdesk_gui.chart.day import Day
from flightdesk_gui.chart.rows import DENSITIES, Row, stack
from flightdesk_gui.theme import Colours


@dataclass(frozen=True)
class Look:
    density: str = "labelled"
    colour_by: str = "load"
    zone: str = ""
    toggled: frozenset[int] = frozenset()
    """Desks opened among heat strips, or collapsed among open rows."""


class Scene:
    def __init__(
        self,
        project: Project,
        figures: Figures,
        look: Look,
        colours: Colours,
        room: int,
        day: Day | None = None,
    ) -> None:
        """`day` is that of an earlier scene, and is used again where it still suits."""
        self.project, self.figures, self.look, self.colours = project, figures, look, colours
        self.problem = problem = project.problem
        self.clock = Clock.of(problem.schedule, look.zone)
        if day is None or not day.suits(problem, look.colour_by, colours):
            day = Day(problem, look.colour_by, colours)
        self.day, self.colouring, self.span = day, day.colouring, day.span
        self.has_plan = project.has_plan
        self.cap = next((to_units(r.load) for r in problem.rules if isinstance(r, MaxLoad)), None)
        self.ceiling = max(1, *(desk.peak_units for desk in figures.desks))
        """The top of the scale that all curves and strips share."""
        self.flagged = {f for desk in figures.desks for v in desk.violations for f in v.flights}
        rows = [figures.unassigned, *(desk.flights for desk in figures.desks)]
        self._waiting, *self._lanes = day.lanes(rows)
        self._curves: dict[int, QPolygonF] = {}
        self._heats: dict[int, QImage] = {}
        self._shifts: dict[int, DeskShifts] = {}
        self.fit_rows(room)

    def fit_rows(self, room: int) -> None:
        look, desks = self.look, range(len(self._lanes))
        strips = {desk for desk in desks if (look.density == "strips") != (desk in look.toggled)}
        staffed = self.project.staffing is not None
        sizes = DENSITIES[look.density]
        self.rows = stack(self._waiting, self._lanes, strips, sizes, room, staffed)
        self.height = self.rows[-1].bottom
        self.thinnest_row = min(row.height for row in self.rows)

    def row_of(self, desk: int) -> Row:
        return self.rows[desk + (self.rows[0].desk == NO_DESK)]

    def rows_between(self, top: float, bottom: float) -> list[Row]:
        first = bisect_right(self.rows, top, key=lambda row: row.bottom)
        return self.rows[first : bisect_right(self.rows, bottom, key=lambda row: row.top)]

    def active(self, desk: int, minute: int) -> list[int]:
        profiles = self.problem.profiles
        flights = self.figures.desks[desk].flights
        return [f for f in flights if profiles[f].start <= minute <= profiles[f].end]

    def broken(self, desk: int) -> list[str]:
        """Before there is a plan, empty desks are no news."""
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

    def heat(self, desk: int) -> QImage:
        """The workload as colours, a pixel a minute from the desk's first."""
        if desk not in self._heats:
            workload, shades = self.figures.desks[desk].workload, len(self._shades) - 1
            steps = zip(workload.minutes, workload.minutes[1:], workload.levels, strict=False)
            pixels = b"".join(
                bytes([-(-level * shades // self.ceiling)]) * (end - start)
                for start, end, level in steps
            )
            image = QImage(pixels, len(pixels), 1, len(pixels), QImage.Format.Format_Indexed8)
            image.setColorTable(self._shades)
            self._heats[desk] = image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        return self._heats[desk]

    @cached_property
    def _shades(self) -> list[int]:
        return [0, *(self.colours.heat(step / 31).rgba() for step in range(32))]

    def shifts(self, desk: int) -> DeskShifts:
        staffing = self.project.staffing
        if staffing is None or desk == NO_DESK:
            return DeskShifts(())
        if desk not in self._shifts:
            try:
                found = DeskShifts(
                    desk_shifts(self.problem, self.figures.desks[desk], staffing.rules)
                )
            except InputError as error:
                found = DeskShifts((), str(error))
            self._shifts[desk] = found
        return self._shifts[desk]

    def dispatcher(self, desk: int, number: int) -> str:
        staffing = self.project.staffing
        return staffing.dispatcher(self.problem.desks[desk].name, number) if staffing else ""

    def desk_name(self, desk: int) -> str:
        return "No desk" if desk == NO_DESK else self.problem.desks[desk].name
