"""Each desk's workload from now on, what it costs, and how a move would change that."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightdesk.live.now import now_of
from flightdesk.model.figures import DeskFigures, Figures, evaluate
from flightdesk.model.handing_over import PlanDraft
from flightdesk.model.loads import Profile
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxActive, MaxAirborne, MaxLoad, Violation
from flightdesk.model.rules.placement import Qualifications
from flightdesk.model.stints import Stint
from flightdesk.model.tags import missing_tags
from flightdesk.model.units import from_units, to_units
from flightdesk.project import Project

Loads = NDArray[np.int64]
Costs = NDArray[np.float64]
_SAME_SPELL = 15  # minutes of respite that do not end an overload
_BY_THE_MINUTE = (MaxActive, MaxAirborne, Qualifications)
_JUDGED_APART = {MaxLoad.key, *(rule.key for rule in _BY_THE_MINUTE)}


@dataclass(frozen=True)
class AdviceParameters:
    """The advice's weights. Loads are fractions of the alert level, so any scale of load works."""

    margin: float = 0.03
    """How far under the alert level to aim, because further delays will come."""
    alarm: float = 0.1
    """What a minute above the alert level costs, beside the excess itself."""
    next_minutes: int = 60
    """How many minutes ahead count with full weight."""
    halving_minutes: int = 60
    """Beyond `next_minutes`, the weight halves in this time: there are later chances to act."""
    least_weight: float = 0.05
    least_gain: float = 0.6
    """The least gain that is worth a move, in minutes at the alert level.

    0.6 is six minutes at a tenth above that level.
    """
    handover: float = 0.2
    """The cost of a handover's briefing, in the unit of `least_gain`."""
    mending: float = 5.0
    """What it is worth to take a flight out of a broken rule."""
    idle: float = 0.25
    """The load up to which a desk is idle. An idle desk takes any flight whose move helps."""
    new_briefing: float = 0.5
    """What it costs to brief one more person for a break, in minutes at the alert level."""
    desks_tried: int = 12
    """For each flight, how many of the best desks are asked whether they keep the rules."""
    moves_tried: tuple[int, int] = (25, 80)
    """The most tries for one move: (once a good one is known, while none is known)."""


USUAL = AdviceParameters()


class Overload(NamedTuple):
    """A spell, from minute `first` through `last`, in which a desk is above the alert level.

    Short dips below the level do not end it.
    """

    desk: int
    first: int
    last: int
    peak: float


class Outlook:
    """The workload from now on: `loads[desk, minute - now]`, in units."""

    def __init__(
        self, draft: PlanDraft, now: int, alert: float, parameters: AdviceParameters
    ) -> None:
        problem = draft.problem
        self.now, self.alert, self.parameters = now, to_units(alert), parameters
        caps = [to_units(rule.load) for rule in problem.rules if isinstance(rule, MaxLoad)]
        self.cap = min(caps, default=None)
        self.level = min([self.alert, *caps])
        """The level to bring the workload under: the alert level, or the cap if that is lower."""
        self._aim = self.level * (1 - parameters.margin)
        self._minutes = np.arange(now, max([now, *(p.end for p in problem.profiles)]) + 1)
        self.width = len(self._minutes)
        later = np.maximum(self._minutes - now - parameters.next_minutes, 0)
        halved = 0.5 ** (later / parameters.halving_minutes)
        self._weights = np.maximum(halved, parameters.least_weight) / max(self.level, 1)
        self.loads = np.array([self.row(desk) for desk in draft.desks])
        self.opens, self.closes = np.array([desk.span for desk in problem.desks]).T
        self._breaks = [desk.breaks for desk in problem.desks]

    def row(self, desk: DeskFigures) -> Loads:
        steps = np.searchsorted(desk.workload.minutes, self._minutes, side="right")
        return np.array((0, *desk.workload.levels), dtype=np.int64)[steps]

    def excess(self, loads: Loads) -> int:
        """Unit-minutes above the alert level."""
        return int(np.maximum(loads - self.alert, 0).sum())

    def cost(self, loads: Loads, span: slice = slice(None)) -> Costs:
        """The weighted overload of each row of `loads`, which cover the minutes of `span`."""
        alarm = self.level * self.parameters.alarm
        costs = np.maximum(loads - self._aim, 0)
        costs += (loads > self.level) * alarm
        return np.asarray(costs @ self._weights[span])

    def relief(self, desk: int, profile: Profile, extra: Iterable[Profile] = ()) -> float:
        """What the desk gains by losing this load; nothing unless it is overloaded meanwhile."""
        span, load = self._placed(profile, extra)
        held = self.loads[desk, span]
        if not (held > self.level).any():
            return 0
        return float(self.cost(held, span) - self.cost(held - load, span))

    def burdens(self, profile: Profile, extra: Iterable[Profile] = ()) -> Costs:
        """What this load would cost each desk. Of desks with room, the lightest costs least."""
        span, load = self._placed(profile, extra)
        held = self.loads[:, span]
        highest = held.max(axis=1, initial=0)
        burdens: Costs = highest / max(self.level, 1) * 1e-3
        near = highest + load.max(initial=0) > self._aim  # to the others it adds no cost
        burdens[near] += self.cost(held[near] + load, span) - self.cost(held[near], span)
        return burdens

    def open_at(self, minute: int) -> NDArray[np.bool_]:
        return np.asarray((self.opens <= minute) & (minute < self.closes))

    def passes_cap(self, desk: int, row: Loads) -> bool:
        """Whether the desk would gain load in a minute in which it is then above the cap."""
        return self.cap is not None and bool(((row > self.cap) & (row > self.loads[desk])).any())

    def spoils_break(self, desk: int, row: Loads) -> bool:
        """Whether the desk would gain load while its dispatcher is away."""
        spans = (slice(max(a - self.now, 0), max(b - self.now, 0)) for a, b in self._breaks[desk])
        return any((row[span] > self.loads[desk, span]).any() for span in spans)

    def idle_during(self, first: int, last: int) -> list[int]:
        """The desks with next to nothing to do in these minutes, the lightest first."""
        peaks = self.loads[:, first - self.now : last + 1 - self.now].max(axis=1, initial=0)
        is_idle = self.open_at(first) & (peaks <= self.level * self.parameters.idle)
        return [
            desk
            for desk in np.argsort(peaks, kind="stable").tolist()
            if is_idle[desk] and not any(a <= last and first < b for a, b in self._breaks[desk])
        ]

    def overloads(self) -> list[Overload]:
        """All desks' overloads, the earliest first."""
        found = (spell for desk in range(len(self.loads)) for spell in self._spells(desk))
        return sorted(found, key=lambda spell: (spell.first, -spell.peak))

    def _spells(self, desk: int) -> Iterator[Overload]:
        above = np.flatnonzero(self.loads[desk] > self.alert)
        for spell in np.split(above, np.flatnonzero(np.diff(above) > _SAME_SPELL) + 1):
            if len(spell):
                first, last = (self.now + int(spell[end]) for end in (0, -1))
                yield Overload(desk, first, last, from_units(int(self.loads[desk, spell].max())))

    def _placed(self, profile: Profile, extra: Iterable[Profile]) -> tuple[slice, Loads]:
        """The columns of `loads` that the profile covers, and its load plus `extra` in each."""
        span = slice(max(profile.start - self.now, 0), max(profile.end + 1 - self.now, 0))
        minutes = self._minutes[span]
        load = np.where(minutes <= profile.planning_end, profile.high, profile.low)
        for start, planning_end, end, high, low in extra:
            is_within = (start <= minutes) & (minutes <= end)
            load += np.where(minutes <= planning_end, high, low) * is_within
        return span, load


class TriedMove(NamedTuple):
    draft: PlanDraft
    rows: dict[int, Loads]
    """The new row of `Outlook.loads` for each desk that changes."""
    gain: float
    excess_removed: int
    mended: int
    """By how many the move lowers the number of flights in broken rules."""
    keeps_rules: bool


class MoveTester:
    """A plan on which moves are tried and adopted. Each is judged from now on."""

    def __init__(
        self, project: Project, figures: Figures | None = None, parameters: AdviceParameters = USUAL
    ) -> None:
        self.problem, self.now = project.problem, now_of(project)
        self.draft = PlanDraft(evaluate(project.problem, project.plan, figures), project.plan)
        self.outlook = Outlook(self.draft, self.now, project.alert_level or 0, parameters)
        self._gains: list[dict[Stint, float]] = [{} for _ in self.problem.desks]

    def breaches(self, desk: int, draft: PlanDraft | None = None) -> list[Violation]:
        return breaches(self.problem, desk, (draft or self.draft).desks[desk], self.now)

    def try_move(
        self, flight: int, desk: int, minute: int, then: Iterable[tuple[int, int]] = ()
    ) -> TriedMove:
        """The outcome if `desk` holds the flight from `minute` on. The plan is not changed.

        `then` lists later holders as (desk, minute).
        """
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

    def adopt(self, move: TriedMove) -> None:
        self.draft = move.draft
        for desk, row in move.rows.items():
            self.outlook.loads[desk] = row
            self._gains[desk].clear()

    def relief(self, stint: Stint) -> float:
        """What its desk gains by losing the stint."""
        known = self._gains[stint.desk]
        if stint not in known:
            extra = self.problem.passing_work.get(stint.flight, ())
            known[stint] = self.outlook.relief(stint.desk, stint.profile, extra)
        return known[stint]

    def burdens(self, flight: int, part: Profile) -> Costs:
        """What this part of the flight would cost each desk."""
        return self.outlook.burdens(part, self.problem.passing_work.get(flight, ()))

    def takers(self, flight: int, minute: int, burdens: Costs) -> Iterator[int]:
        """The desks that are open then and qualified, the least burdened first."""
        required, desks = self.problem.flights[flight].requires, self.problem.desks
        is_open = self.outlook.open_at(minute)
        for desk in np.argsort(burdens, kind="stable").tolist():
            if is_open[desk] and not (required and missing_tags(required, desks[desk].tags)):
                yield desk


def breaches(problem: Problem, desk: int, figures: DeskFigures, now: int) -> list[Violation]:
    """The desk's violations, except of the cap, which the outlook judges minute by minute.

    Rules that hold minute by minute are checked only from `now` on, so that a past violation cannot
    hide or block a later one.
    """
    found = [v for v in figures.violations if v.rule not in _JUDGED_APART]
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
