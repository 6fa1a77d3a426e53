"""A plan on which moves are tried, each judged from now on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from flightdesk.live.now import now_of
from flightdesk.live.outlook import Costs, Loads, Outlook
from flightdesk.live.parameters import USUAL, Parameters
from flightdesk.model.figures import DeskFigures, Figures, evaluate
from flightdesk.model.handing_over import Draft
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxActive, MaxAirborne, MaxLoad, Violation
from flightdesk.model.rules.placement import Qualifications
from flightdesk.model.tags import missing_tags
from flightdesk.project import Project

# The broken rules that still matter. One in the past must not hide, or block, anything later.


_BY_THE_MINUTE = (MaxActive, MaxAirborne, Qualifications)
_JUDGED_APART = {MaxLoad.key, *(rule.key for rule in _BY_THE_MINUTE)}


def breaches(problem: Problem, desk: int, figures: DeskFigures, now: int) -> list[Violation]:
    """Without the workload cap, which the outlook judges minute by minute."""
    found = [its for its in figures.violations if its.rule not in _JUDGED_APART]
    if len(found) < len(figures.violations):
        ahead = [
            stint._replace(profile=stint.profile.since(now))
            for stint in figures.stints
            if stint.profile.end >= now
        ]
        for rule in problem.all_rules:
            if isinstance(rule, _BY_THE_MINUTE):
                found += rule.check_stints(problem, desk, ahead)
    return found


def any_new(before: Sequence[Violation], after: Sequence[Violation]) -> bool:
    return any(
        not any(old.rule == new.rule and {*new.flights} <= {*old.flights} for old in before)
        for new in after
    )


def severity(violations: Sequence[Violation]) -> int:
    return sum(len(violation.flights) or 1 for violation in violations)


class TriedMove(NamedTuple):
    draft: Draft
    rows: dict[int, Loads]
    """The outlook of each desk that changes."""
    gain: float
    excess_removed: int
    mended: int
    """How many flights fewer are in broken rules."""
    keeps_rules: bool


class Trial:
    def __init__(
        self, project: Project, figures: Figures | None = None, parameters: Parameters = USUAL
    ) -> None:
        self.problem, self.now = project.problem, now_of(project)
        self.draft = Draft(evaluate(project.problem, project.plan, figures), project.plan)
        self.outlook = Outlook(self.draft, self.now, project.alert_level or 0, parameters)

    def breaches(self, desk: int, draft: Draft | None = None) -> list[Violation]:
        return breaches(self.problem, desk, (draft or self.draft).desks[desk], self.now)

    def outcome(
        self, flight: int, desk: int, minute: int, then: Iterable[tuple[int, int]] = ()
    ) -> TriedMove:
        """Of letting `desk` hold the flight from `minute` on, and `then` others from theirs."""
        draft, outlook = self.draft.copy(), self.outlook
        for holder, since in ((desk, minute), *then):
            draft.give(flight, holder, since)
        changed = [k for k, own in enumerate(draft.desks) if own is not self.draft.desks[k]]
        rows = {k: outlook.row(draft.desks[k]) for k in changed}
        was, now = outlook.loads[changed], np.array([*rows.values()]).reshape(-1, outlook.width)
        rules = [(self.breaches(k), self.breaches(k, draft)) for k in changed]
        return TriedMove(
            draft,
            rows,
            gain=float(outlook.cost(was).sum() - outlook.cost(now).sum()),
            excess_removed=outlook.excess(was) - outlook.excess(now),
            mended=sum(severity(before) - severity(after) for before, after in rules),
            keeps_rules=not any(any_new(*pair) for pair in rules)
            and not any(outlook.passes_cap(k, row) for k, row in rows.items())
            and not any(outlook.spoils_break(k, row) for k, row in rows.items()),
        )

    def adopt(self, outcome: TriedMove) -> None:
        self.draft = outcome.draft
        for desk, row in outcome.rows.items():
            self.outlook.loads[desk] = row

    def takers(self, flight: int, minute: int, burdens: Costs) -> Iterator[int]:
        """The desks that are open then and qualified, the least burdened first."""
        required, desks = self.problem.flights[flight].requires, self.problem.desks
        is_open = self.outlook.open_at(minute)
        for desk in np.argsort(burdens, kind="stable").tolist():
            if is_open[desk] and not (required and missing_tags(required, desks[desk].tags)):
                yield desk
