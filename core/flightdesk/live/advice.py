"""Who is about to be overloaded, and the few moves that help most, found one after another."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from flightdesk.live.outlook import USUAL, AdviceParameters, MoveTester, Overload, TriedMove
from flightdesk.model.clock import format_time
from flightdesk.model.errors import require_whole
from flightdesk.model.figures import Figures
from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.progress import DIVERSION
from flightdesk.model.rules import MaxMoves
from flightdesk.model.stints import Stint
from flightdesk.model.units import format_load, from_units
from flightdesk.model.wording import count, listing
from flightdesk.project import Project


class Move(NamedTuple):
    """One move of the advice: `target` holds the flight from `minute` on, in place of `source`."""

    flight: int
    source: int
    target: int
    minute: int
    is_handover: bool
    """Whether `source` has the flight now, and so must brief `target`."""
    gain: float
    """The workload above the alert level that it takes away, in load-minutes."""
    peak_before: float
    peak_after: float
    """The peak of `source` after the move.

    This and `peak_before` cover only the minutes in which it would have held the flight.
    """
    mends: str = ""
    """The message of the broken rule that the move mends, or ''."""


@dataclass(frozen=True)
class Advice:
    moves: tuple[Move, ...]
    """The moves in order. Each move's gain assumes the moves before it."""
    overloads: tuple[Overload, ...]
    overloads_after: tuple[Overload, ...]
    excess: float
    """The workload above the alert level from now on, in load-minutes."""
    excess_after: float
    idle: tuple[int, ...] = ()
    """The desks with next to nothing to do during the worst overload that is left."""
    has_more: bool = False
    """Whether a further move would help, beyond those that were asked for."""

    @property
    def worst_left(self) -> Overload | None:
        return max(self.overloads_after, key=_weight, default=None)

    def needed_for(self, move: Move) -> list[Move]:
        """The earlier moves that make room for this move, followed by the move itself."""
        needed = [move]
        for earlier in reversed(self.moves[: self.moves.index(move)]):
            if any(earlier.source == later.target for later in needed):
                needed.insert(0, earlier)
        return needed


def _weight(overload: Overload) -> float:
    return overload.peak * (overload.last + 1 - overload.first)


class _Candidate(NamedTuple):
    worth: float
    """The most that a move of this stint can gain."""
    stint: Stint
    minute: int


def advise(
    project: Project,
    most_moves: int = MaxMoves.settings[0].usual,
    figures: Figures | None = None,
    parameters: AdviceParameters = USUAL,
) -> Advice:
    """Find the moves that lessen the overload most, at most `most_moves` of them.

    No move breaks a rule or touches a pinned flight. Passing the project's `figures` saves time.
    """
    require_whole("The number of moves", most_moves, 0, MaxMoves.settings[0].most)
    tester = MoveTester(project, figures, parameters)
    outlook = tester.outlook
    overloads, excess = outlook.overloads(), outlook.excess(outlook.loads)
    moves: list[Move] = []
    settled = {*project.problem.pins, *_being_diverted(project, tester.now)}
    while (best := _best_move(tester, settled) or _move_to_idle(tester, settled)) and (
        len(moves) < most_moves
    ):
        moves.append(_as_move(tester, *best))
        settled.add(moves[-1].flight)
        tester.adopt(best[-1])
    left = outlook.excess(outlook.loads)
    after = tuple(outlook.overloads())
    worst = max(after, key=_weight, default=None)
    idle = tuple(outlook.idle_during(worst.first, worst.last)) if worst else ()
    excesses = from_units(excess), from_units(left)
    return Advice(tuple(moves), tuple(overloads), after, *excesses, idle, best is not None)


def _being_diverted(project: Project, now: int) -> Iterator[int]:
    """The flights whose diversion is being dealt with. The advice does not move these."""
    for flight in project.problem.passing_work:
        work = project.flights[flight].progress.extra_work
        if any(w.cause == DIVERSION and now < (w.until or now) for w in work):
            yield flight


def _move_to_idle(
    tester: MoveTester, settled: set[int]
) -> tuple[_Candidate, int, TriedMove] | None:
    """Find a move from an overloaded desk to an idle one, or None.

    Any gain is enough here, even one too small to be worth troubling a busy desk.
    """
    outlook = tester.outlook
    for overload in outlook.overloads():
        if overload.first > tester.now + 2 * outlook.parameters.next_minutes:
            break
        if not (idle := outlook.idle_during(overload.first, overload.last)):
            continue
        found = []
        for stint in tester.draft.desks[overload.desk].stints:
            minute = max(stint.profile.start, tester.now)
            is_in_it = minute <= overload.last and overload.first <= stint.profile.end
            if (
                is_in_it
                and stint.flight not in settled
                and not _comes_by_named_relief(tester, stint)
            ):
                worth = tester.relief(stint) - _briefing_cost(tester, stint)
                found.append(_Candidate(worth, stint, minute))
        for candidate in sorted(found, key=lambda candidate: -candidate.worth):
            flight, minute = candidate.stint.flight, candidate.minute
            for desk in (k for k in idle[:3] if tester.problem.desks[k].is_open(minute)):
                tried_move = tester.try_move(flight, desk, minute)
                if tried_move.keeps_rules and tried_move.excess_removed > 0:
                    return candidate, desk, tried_move
    return None


def _comes_by_named_relief(tester: MoveTester, stint: Stint) -> bool:
    """Whether the desk is yet to take the stint over, as the giver's named relief."""
    if stint.source is None or stint.source == NO_DESK or stint.profile.start <= tester.now:
        return False
    return tester.problem.reliefs[stint.source] == stint.desk


def _best_move(tester: MoveTester, settled: set[int]) -> tuple[_Candidate, int, TriedMove] | None:
    parameters = tester.outlook.parameters
    best, to_beat, tried = None, parameters.least_gain, 0
    for candidate in sorted(_candidates(tester, settled), key=lambda candidate: -candidate.worth):
        worth, stint, minute = candidate
        if worth <= to_beat or tried >= parameters.moves_tried[best is None]:
            break
        burdens = tester.burdens(stint.flight, stint.profile)
        takers = (k for k in tester.takers(stint.flight, minute, burdens) if k != stint.desk)
        for desk in islice(takers, parameters.desks_tried):
            if worth - burdens[desk] <= to_beat:
                break
            tried_move, tried = tester.try_move(stint.flight, desk, minute), tried + 1
            gain = (
                tried_move.gain
                + parameters.mending * tried_move.mended
                - _briefing_cost(tester, stint)
            )
            if tried_move.keeps_rules and gain > to_beat and _helps(tester, tried_move):
                best, to_beat = (candidate, desk, tried_move), gain
                break
    return best


def _helps(tester: MoveTester, tried_move: TriedMove) -> bool:
    """Whether the move mends a rule or removes overload. More room alone is no reason to move."""
    over_cap = tester.outlook.level < tester.outlook.alert
    return tried_move.mended > 0 or tried_move.excess_removed > 0 or over_cap


def _briefing_cost(tester: MoveTester, stint: Stint) -> float:
    return tester.outlook.parameters.handover * (stint.profile.start < tester.now)


def _candidates(tester: MoveTester, settled: set[int]) -> Iterator[_Candidate]:
    outlook = tester.outlook
    is_overloaded = np.any(outlook.loads > outlook.level, axis=1)
    for desk, figures in enumerate(tester.draft.desks):
        broken = {flight for breach in tester.breaches(desk) for flight in breach.flights}
        for stint in figures.stints if is_overloaded[desk] or broken else ():
            minute = max(stint.profile.start, tester.now)
            if (
                stint.flight in settled
                or stint.profile.end < minute
                or _comes_by_named_relief(tester, stint)
            ):
                continue
            mending = 2 * outlook.parameters.mending * (stint.flight in broken)
            worth = tester.relief(stint) + mending - _briefing_cost(tester, stint)
            yield _Candidate(worth, stint, minute)


def _as_move(tester: MoveTester, candidate: _Candidate, target: int, tried_move: TriedMove) -> Move:
    _, (flight, source, profile, _, _), minute = candidate
    before, after = (
        from_units(draft.desks[source].workload.highest(minute, profile.end))
        for draft in (tester.draft, tried_move.draft)
    )
    mended = (breach.message for breach in tester.breaches(source) if flight in breach.flights)
    mends = next(mended, "") if tried_move.mended > 0 else ""
    gain = from_units(tried_move.excess_removed)
    return Move(flight, source, target, minute, profile.start < minute, gain, before, after, mends)


def describe_gain(move: Move) -> str:
    """A move's gain as text: 'peak 84 → 69, 310 load-minutes less above the alert level'."""
    parts = []
    if move.peak_after < move.peak_before:
        parts.append(f"peak {format_load(move.peak_before)} → {format_load(move.peak_after)}")
    if move.gain > 0:
        parts.append(f"{round(move.gain):,} load-minutes less above the alert level")
    if move.mends:
        parts.append("mends a broken rule")
    return ", ".join(parts)


def describe_overload(problem: Problem, overload: Overload) -> str:
    desk, first, last, peak = overload
    when = f"from {format_time(first)} to {format_time(last)}"
    when = f"at {format_time(first)}" if first == last else when
    return f"{problem.desks[desk].name}: up to {format_load(peak)}, {when}"


def describe_remedy(project: Project, advice: Advice) -> str:
    """What to do about the overload that is left: more moves, an idle desk, or a relief."""
    if (worst := advice.worst_left) is None:
        return ""
    if advice.has_more:
        return "Further moves would help."
    time, desks = project.office_clock.format, project.problem.desks
    none = "No further move helps" if advice.moves else "No move helps"
    when = f"from {time(worst.first)} to {time(worst.last + 1)}"
    if advice.idle:
        idle = listing((desks[desk].name for desk in advice.idle), 3)
        verb = "is" if len(advice.idle) == 1 else "are"
        if worst.first > (project.now or 0) + 2 * USUAL.next_minutes:
            return f"{none} yet. {idle} {verb} idle {when}, so no relief is needed."
        return (
            f"{none}. {idle} {verb} idle {when}, but a rule, a pin or the hours keep "
            f"{desks[worst.desk].name}'s flights where they are: look at that before you call in "
            "a relief."
        )
    return f"{none}, and no desk is idle {when}. Call in a relief if that is too much."


def describe_outcome(advice: Advice, alert: float) -> str:
    level = f"the alert level of {format_load(alert)}"
    if not advice.overloads and not advice.overloads_after:
        return f"No desk is above {level} from now on."
    desks = count(len({overload.desk for overload in advice.overloads}), "desk")
    before = f"Above {level} from now on: {desks}, by {round(advice.excess):,} load-minutes"
    if not advice.moves:
        return f"{before}."
    return f"{before}; after {count(len(advice.moves), 'move')}, {round(advice.excess_after):,}."
