"""The plan's figures in a manager's words. The solver's terms are in the explanations."""

from collections.abc import Callable
from typing import NamedTuple

from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk.project.wording import format_figure, is_proven, with_pins


class Reading(NamedTuple):
    figure: str = "–"
    remark: str = ""
    tone: str = ""


class Gauge(NamedTuple):
    key: str
    title: str
    explanation: str
    read: Callable[["Standing"], Reading]


class Standing(NamedTuple):
    project: Project
    figures: Figures

    def total(self) -> Reading:
        figures = self.figures
        if figures.unassigned:
            return Reading(
                format_figure(figures.total), f"{len(figures.unassigned):,} not placed", "warning"
            )
        if figures.penalty:  # the bound beside it holds the penalties too
            whole = figures.value("total")
            return Reading(format_figure(whole), f"{figures.total:,} + {figures.penalty:,} penalty")
        return Reading(format_figure(figures.total), f"on {count(len(figures.desks), 'desk')}")

    def bound(self) -> Reading:
        bound, objective = self.project.lower_bound, self.project.options.objective
        if bound is None:
            return Reading(remark="Solve to find out")
        pins = with_pins(self.project.problem)
        if is_proven(self.project, self.figures):
            return Reading(format_figure(bound), f"✓ proven best{pins}", "good")
        if self.figures.violations:
            return Reading(format_figure(bound), "with the rules kept")
        return Reading(
            format_figure(bound), f"gap {format_gap(self.figures.value(objective), bound)}{pins}"
        )

    def busiest(self) -> Reading:
        peak, desks = self.figures.busiest, self.figures.desks
        tied = [place for place, desk in enumerate(desks) if desk.peak == peak]
        alone = self.project.problem.desks[tied[0]].name
        who = alone if len(tied) == 1 else f"{count(len(tied), 'desk')} reach it"
        return Reading(format_figure(peak), who)

    def spread(self) -> Reading:
        lightest = min(desk.peak for desk in self.figures.desks)
        return Reading(f"{self.figures.spread:,}", f"{lightest:,} to {self.figures.busiest:,}")

    def broken(self) -> Reading:
        broken = len(self.figures.violations)
        return (
            Reading(f"{broken:,}", "see Checks", "bad")
            if broken
            else Reading("0", "✓ all kept", "good")
        )

    def edits(self) -> Reading:
        project = self.project
        if project.solver_plan is None:
            return Reading()
        moved = len(project.plan.moves_from(project.solver_plan))
        if not moved:
            return Reading("0", "the solver's plan")
        solved = evaluate(project.problem, project.solver_plan, self.figures)
        total, busiest = (self.figures.value(a) - solved.value(a) for a in ("total", "busiest"))
        remark = f"total {round(total, 2):+,g}, busiest {round(busiest, 2):+,g}"
        return Reading(f"{moved:,}", remark, "warning" if max(total, busiest) > 0 else "")


def format_gap(value: float, bound: float) -> str:
    """A gap that exists is never rounded to none."""
    gap = (value - bound) / value if value > bound else 0
    return "< 0.1%" if 0 < gap < 0.001 else f"{gap:.1%}"


GAUGES = (
    Gauge(
        "total",
        "Total of peaks",
        "Every desk's peak workload, added up with any zone penalty: the solver's usual objective.",
        Standing.total,
    ),
    Gauge(
        "bound",
        "No plan can beat{aim}",
        "The solver's lower bound: no plan that keeps the rules does better. The gap is how far "
        "this plan may be from the optimum; with none, the plan is proven optimal.",
        Standing.bound,
    ),
    Gauge("busiest", "Busiest desk", "The highest peak workload of any desk.", Standing.busiest),
    Gauge("spread", "Spread", "The highest peak minus the lowest.", Standing.spread),
    Gauge("broken", "Broken rules", "The Checks tab lists them.", Standing.broken),
    Gauge(
        "edits",
        "Flights you moved",
        "How far your moves have taken the plan and its figures from the solver's plan.",
        Standing.edits,
    ),
)
