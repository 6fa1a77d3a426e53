"""Changing who holds a flight, one flight at a time, as a manager does by hand."""

from collections.abc import Iterable, Mapping

from flightdesk.model.figures import DeskFigures, Figures, evaluate_stints
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint, in_time_order, is_stranded, route, takeovers_of


class PlanDraft:
    """A plan that is being edited. Only the desks that an edit touches are evaluated again."""

    def __init__(self, figures: Figures, plan: Plan) -> None:
        self.problem: Problem = figures.problem
        self.plan = plan
        self.desks: list[DeskFigures] = list(figures.desks)

    def copy(self) -> "PlanDraft":
        return PlanDraft(Figures(self.problem, tuple(self.desks), (), ()), self.plan)

    def give(self, flight: int, desk: int, minute: int | None = None) -> None:
        """Let `desk` hold the flight from `minute` on, or from its start.

        Later takers stay where they still fit, and the lightest desks fill in for the others.
        """
        before = route(self.problem, self.plan, flight)
        if not before or minute is None or minute <= before[0].profile.start:
            plan = self.plan.moved([flight], desk)
        else:
            plan = self.plan.taken_over(flight, self._handed(before, desk, minute))
        self._adopt(flight, before, plan)

    def complete(self, flights: Iterable[int]) -> None:
        """Find a taker for each of these flights that a closing desk leaves with nobody."""
        for flight in flights:
            stints = route(self.problem, self.plan, flight)
            if stints and is_stranded(self.problem, stints[-1]):
                self._adopt(flight, stints, self.plan)

    def with_route(self, before: list[Stint], after: list[Stint]) -> Mapping[int, DeskFigures]:
        """The figures of each desk that changes when a flight takes another route."""
        changed = {}
        for desk in {stint.desk for stint in set(before) ^ set(after)}:
            kept = (stint for stint in self.desks[desk].stints if stint not in before)
            stints = in_time_order((*kept, *(stint for stint in after if stint.desk == desk)))
            changed[desk] = evaluate_stints(self.problem, desk, stints)
        return changed

    def _handed(self, stints: list[Stint], desk: int, minute: int) -> list[Takeover]:
        past = [stint for stint in stints if stint.profile.start < minute]
        later = takeovers_of(self.problem, stints[len(past) - 1 :])
        target = None if desk == past[-1].desk else desk
        past[-1] = past[-1]._replace(profile=past[-1].profile.until(minute - 1), target=target)
        return [*takeovers_of(self.problem, past), *(t for t in later if t.minute is None)]

    def _adopt(self, flight: int, before: list[Stint], plan: Plan) -> None:
        after = route(self.problem, plan, flight)
        while after and is_stranded(self.problem, after[-1]):
            taker = self._lightest_taker(before, after[-1])
            if taker is None:
                break
            plan = plan.taken_over(flight, (*takeovers_of(self.problem, after), Takeover(taker)))
            after = route(self.problem, plan, flight)
        self.plan = plan.taken_over(flight, takeovers_of(self.problem, after))
        for desk, figures in self.with_route(before, after).items():
            self.desks[desk] = figures

    def _lightest_taker(self, before: list[Stint], stint: Stint) -> int | None:
        """The lightest open desk that can take the flight after `stint` within the rules.

        Failing that, the lightest open desk. None if no desk is open.
        """
        minute, desks = stint.profile.end + 1, self.problem.desks
        rest = self.problem.profiles[stint.flight].since(minute)
        takers = sorted(
            (place for place, desk in enumerate(desks) if desk.is_open(minute)),
            key=lambda place: self.desks[place].workload.highest(minute, rest.end),
        )

        def keeps_rules(taker: int) -> bool:
            taken = Stint(stint.flight, taker, rest.until(desks[taker].span[1] - 1), stint.desk)
            own = [held for held in before if held.desk == taker]
            after = self.with_route(own, [taken]).get(taker, self.desks[taker])
            return not any(stint.flight in broken.flights for broken in after.violations)

        return next(filter(keeps_rules, takers), takers[0] if takers else None)


def with_takers(figures: Figures, plan: Plan) -> Plan:
    """The plan, with a taker for each flight that a closing desk left to nobody."""
    draft = PlanDraft(figures, plan)
    draft.complete(handover.flight for handover in figures.handovers if handover.target == NO_DESK)
    return draft.plan
