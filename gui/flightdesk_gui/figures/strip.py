"""The row of figures above the chart."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QWidget

from flightdesk.editing.moves import left_over, passed_on
from flightdesk.model.desk import NEVER
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.plan import Plan
from flightdesk.model.stints import is_stranded, moves_between
from flightdesk.model.turns import daily_pattern
from flightdesk.model.units import from_units
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk.project.log import CANCELLED
from flightdesk.project.wording import format_figure, is_proven, pins_caveat
from flightdesk.solve.options import first_figure
from flightdesk_gui.document import Document
from flightdesk_gui.widgets import ShortLabel, column, label, row, set_tone, tip

ONLY_FOR_A_DAY = ("bound", "edits")  # an office's view is not the problem that was solved


class _Text(NamedTuple):
    figure: str = "–"
    remark: str = ""
    tone: str = ""


class _Kind(NamedTuple):
    """One of the figures that a tile can show."""

    key: str
    title: str
    explanation: str
    read: Callable[["_Texts"], _Text]


class _Texts(NamedTuple):
    """Puts each figure of a plan into a manager's words."""

    project: Project
    figures: Figures
    solved: Figures | None = None
    """The figures of the solver's plan."""

    def total(self) -> _Text:
        figures = self.figures
        if figures.unassigned:
            return _Text(
                format_figure(figures.total), f"{len(figures.unassigned):,} not placed", "warning"
            )
        if figures.penalty:  # the bound beside it holds the penalties too
            whole = figures.value("total")
            return _Text(format_figure(whole), f"{figures.total:,} + {figures.penalty:,} penalty")
        return _Text(format_figure(figures.total), f"on {count(len(figures.desks), 'desk')}")

    def bound(self) -> _Text:
        bound, objective = self.project.lower_bound, self.project.options.objective
        if bound is None:
            return _Text(remark="Solve to find out")
        pins = pins_caveat(self.project.problem)
        if is_proven(self.project, self.figures):
            return _Text(format_figure(bound), f"✓ proven best{pins}", "good")
        if self.figures.violations:
            return _Text(format_figure(bound), "with the rules kept")
        if objective == "airports":  # so far from any plan that a gap would only mislead
            return _Text(format_figure(bound), f"a rough bound{pins}")
        return _Text(
            format_figure(bound), f"gap {format_gap(self.figures.value(objective), bound)}{pins}"
        )

    def busiest(self) -> _Text:
        peak, desks = self.figures.busiest, self.figures.desks
        tied = [place for place, desk in enumerate(desks) if desk.peak == peak]
        alone = self.project.problem.desks[tied[0]].name
        who = alone if len(tied) == 1 else f"{count(len(tied), 'desk')} reach it"
        alert = self.project.alert_level
        if alert is not None and peak > alert:
            return _above([desk.peak for desk in desks], alert)
        if self.project.problem.has_hours and (waiting := self.figures.unassigned):
            return _Text(format_figure(peak), f"{len(waiting):,} not placed", "warning")
        return _Text(format_figure(peak), who)

    def ahead(self) -> _Text:
        now, desks = self.project.now or 0, self.figures.desks
        peaks = [from_units(desk.workload.highest(now, NEVER)) for desk in desks]
        alert = self.project.alert_level or 0
        if max(peaks) > alert:
            return _above(peaks, alert)
        return _Text(format_figure(max(peaks)), f"✓ none above {format_figure(alert)}", "good")

    def late(self) -> _Text:
        flights = self.project.flights
        late = sum(f.expected[1] > f.arrival for f in flights if f.expected and not f.cancelled)
        cancelled = sum(entry.kind == CANCELLED for entry in self.project.log)
        return _Text(f"{late:,}", f"{cancelled:,} cancelled" if cancelled else "")

    def handovers(self) -> _Text:
        passed = f"{passed_on(self.figures.desks):,}"
        left = left_over(self.figures.desks)
        if stranded := sum(is_stranded(self.project.problem, stint) for stint in left):
            return _Text(passed, f"{stranded:,} to nobody", "bad")
        return _Text(passed, f"+ {len(left):,} to next day" if left else "")

    def airports(self) -> _Text:
        counts = [len(desk.airports) for desk in self.figures.desks]
        if not any(counts):
            return _Text(remark="none in the file")
        return _Text(f"{self.figures.airports:,.1f}", f"at most {max(counts):,}")

    def people(self) -> _Text:
        """The number of people and their paid hours, without desks repeated from other days."""
        desks = daily_pattern(self.project.problem.desks)
        named = {desk.dispatcher.casefold() for desk in desks if desk.dispatcher}
        people = len(named) + sum(not desk.dispatcher for desk in desks)
        paid = [d.closes - d.opens for d in desks if d.opens is not None and d.closes is not None]
        hours = f"{format_figure(round(sum(paid) / 60, 1))}{'+' * (len(paid) < len(desks))}"
        return _Text(f"{people:,}", f"{hours} paid hours" if paid else "")

    def spread(self) -> _Text:
        lightest = min(desk.peak for desk in self.figures.desks)
        return _Text(f"{self.figures.spread:,}", f"{lightest:,} to {self.figures.busiest:,}")

    def broken(self) -> _Text:
        broken = len(self.figures.violations)
        return (
            _Text(f"{broken:,}", "see Checks", "bad")
            if broken
            else _Text("0", "✓ all kept", "good")
        )

    def edits(self) -> _Text:
        project, solved = self.project, self.solved
        if project.solver_plan is None or solved is None:
            return _Text()
        moved = _count_moved(project, project.solver_plan)
        if not moved:
            return _Text("0", "the solver's plan")
        total, busiest = (self.figures.value(a) - solved.value(a) for a in ("total", "busiest"))
        if project.problem.has_hours:
            more = passed_on(self.figures.desks) - passed_on(solved.desks)
            remark = f"busiest {round(busiest, 2):+,g}, handovers {more:+,}"
            return _Text(f"{moved:,}", remark, "warning" if max(more, busiest) > 0 else "")
        remark = f"total {round(total, 2):+,g}, busiest {round(busiest, 2):+,g}"
        return _Text(f"{moved:,}", remark, "warning" if max(total, busiest) > 0 else "")


def _above(peaks: list[float], alert: float) -> _Text:
    over = count(sum(peak > alert for peak in peaks), "desk")
    return _Text(format_figure(max(peaks)), f"{over} above {format_figure(alert)}", "bad")


def _count_moved(project: Project, base: Plan) -> int:
    """The number of moves from `base` to the project's plan, counting a change of taker.

    Only the takeovers that differ need to be followed.
    """
    now = project.plan.takeovers
    differing = {f: was for f, was in base.takeovers.items() if now.get(f) != was}
    return len(moves_between(project.problem, replace(base, takeovers=differing), project.plan))


def format_gap(value: float, bound: float) -> str:
    """The gap to the bound as a percentage. A tiny gap reads '< 0.1%', never 0."""
    gap = (value - bound) / value if value > bound else 0
    return "< 0.1%" if 0 < gap < 0.001 else f"{gap:.1%}"


_KINDS = (
    _Kind(
        "total",
        "Total of peaks",
        "Every desk's peak workload, added up with any zone penalty.",
        _Texts.total,
    ),
    _Kind(
        "bound",
        "No plan can beat{aim}",
        "The bound: no plan that keeps the rules does better. The gap is how far this plan may "
        "be from the best; with none, it is proven best.",
        _Texts.bound,
    ),
    _Kind(
        "busiest",
        "Busiest desk",
        "The highest peak workload of any desk. It is red above the alert level.",
        _Texts.busiest,
    ),
    _Kind(
        "ahead",
        "Busiest desk from now on",
        "The highest workload that any desk has yet to carry.",
        _Texts.ahead,
    ),
    _Kind("late", "Late flights", "Those that land after their scheduled time.", _Texts.late),
    _Kind("spread", "Spread", "The highest peak minus the lowest.", _Texts.spread),
    _Kind(
        "handovers",
        "Handovers",
        "How often a flight passes from one desk to another. Each costs a briefing.",
        _Texts.handovers,
    ),
    _Kind(
        "airports",
        "Airports a desk",
        "The mean number of airports whose weather and notices a desk needs for its own flights.",
        _Texts.airports,
    ),
    _Kind(
        "people",
        "People",
        "The day's dispatchers, and their desks' hours added up. Turns repeated from other days "
        "are left out, and a + stands for desks that lack an opening or a closing.",
        _Texts.people,
    ),
    _Kind("broken", "Broken rules", "The Checks tab lists them.", _Texts.broken),
    _Kind(
        "edits",
        "Flights you moved",
        "How far your moves have taken the plan and its figures from the solver's plan.",
        _Texts.edits,
    ),
)


def _keys_for(project: Project) -> tuple[str, ...]:
    """The keys of the tiles to show, in order.

    With hours the total is left out: peaks of different turns add up to nothing of use.
    """
    problem = project.problem
    if project.now is not None:  # a bound and the solver's plan are for the day as planned
        return ("ahead", "busiest", "late", "handovers", "broken")
    if not problem.has_hours:
        fourth = "airports" if project.options.objective == "airports" else "spread"
        return ("total", "bound", "busiest", fourth, "broken", "edits")
    airports = ("airports",) if any(flight.airports for flight in problem.flights) else ()
    return ("busiest", "bound", "handovers", *airports, "people", "broken", "edits")


class Tile(QFrame):
    def __init__(self, kind: _Kind) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.kind = kind
        self.title, self.remark = ShortLabel("caption"), ShortLabel("muted")
        self.figure = label(role="figure")
        self.remark.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        line = row(self.figure, row(self.remark, margins=(0, 0, 0, 2)), spacing=8)
        line.setStretch(1, 1)
        self.setLayout(column(self.title, line, spacing=0, margins=(11, 4, 6, 3)))

    def show_text(self, text: _Text, aim: str) -> None:
        title = self.kind.title.format(aim="" if aim == "total" else f" ({aim})")
        self.title.setText(title)
        self.figure.setText(text.figure)
        self.remark.setText(text.remark)
        set_tone(self.remark, text.tone)
        set_tone(self.figure, "bad" if text.tone == "bad" else "")
        self.setAccessibleName(whole := f"{title}: {text.figure}  {text.remark}")
        self.setToolTip(tip(self.kind.explanation, title=whole))


class FigureStrip(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.tiles = {kind.key: Tile(kind) for kind in _KINDS}
        self._row = row(*self.tiles.values(), spacing=8)
        self._shown: tuple[str, ...] = ()
        self._solved: tuple[Plan, Figures] | None = None
        self.setLayout(self._row)
        self._follow()
        document.changed.connect(self._follow)
        document.time_changed.connect(self._follow)

    def _follow(self) -> None:
        project = self._document.project
        texts = _Texts(project, self._document.figures, self._solvers_figures())
        has_plan, has_hours = project.has_plan, project.problem.has_hours
        shares = {"edits": 5 + has_hours, "bound": 6 if project.problem.pins else 4}
        shares["busiest"] = 5 if has_hours and project.now is None else 4
        left_out = ONLY_FOR_A_DAY if self._document.office else ()
        self._arrange(tuple(key for key in _keys_for(project) if key not in left_out))
        for key in self._shown:
            tile = self.tiles[key]
            self._row.setStretchFactor(tile, shares.get(key, 4))
            empty = _Text(remark="no plan yet" if key == self._shown[0] else "")
            text = tile.kind.read(texts) if has_plan or key == "people" else empty
            tile.show_text(text, first_figure(project.options.objective))

    def _arrange(self, keys: tuple[str, ...]) -> None:
        if keys != self._shown:
            self._shown = keys
            for key, tile in self.tiles.items():
                tile.setVisible(key in keys)
            for key in keys:
                self._row.removeWidget(self.tiles[key])
                self._row.addWidget(self.tiles[key])

    def _solvers_figures(self) -> Figures | None:
        """The figures of the solver's plan, or None. They are cached from one move to the next."""
        project, figures = self._document.project, self._document.figures
        plan, known = project.solver_plan, self._solved
        if plan is None:
            return None
        if plan is project.plan:
            known = plan, figures
        elif not (known and known[0] is plan and known[1].problem is project.problem):
            known = plan, evaluate(project.problem, plan, figures)
        self._solved = known
        return known[1]
