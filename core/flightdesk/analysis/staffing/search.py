"""The steps of a search for shifts, in order."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.staffing import aims
from flightdesk.analysis.staffing.best import Best
from flightdesk.analysis.staffing.design import Design
from flightdesk.analysis.staffing.finishing import even_out, plan_the_day_alone, price_other_caps
from flightdesk.analysis.staffing.hiring import Hiring
from flightdesk.analysis.staffing.obstacles import find_plain_obstacle, find_shortage, why_refuted
from flightdesk.analysis.staffing.office import Office
from flightdesk.analysis.staffing.qualifying import ever_fewer_tags
from flightdesk.model.desk import MAX_DESKS
from flightdesk.model.errors import InputError
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import ShouldStop

# The share of the time left that each step may use. The rest is for those after it.
LIGHTENING_SHARE, SAVING_SHARE, GATHERING_SHARE, FINISHING_SHARE = 0.5, 0.65, 0.25, 0.5


class ShiftSearch:
    def __init__(
        self, office: Office, options: SolveOptions, clock: Clock, should_stop: ShouldStop | None
    ) -> None:
        self._office, self._options = office, options
        self._clock, self._should_stop = clock, should_stop
        self._was_hurried = False

    def run(self, design: Design, report: Callable[[str, Design], None]) -> None:
        """Reports each better design. Raises Interrupted where it did not come to its end."""
        office, cap = self._office, self._office.instance.max_load
        if reason := find_plain_obstacle(office):
            return report("", Design(design.aim, impossible=True, reason=reason))
        hiring = Hiring(office, self._options.seed, self._clock)
        best, needs = Best(hiring, design, report), hiring.demand.needs(cap)
        best.begin("Counting the people that each hour needs")
        if reason := find_shortage(office, hiring.covering, needs):
            return best.note(impossible=True, reason=reason)
        people = office.terms.dispatchers or hiring.covering.fewest_people(needs) or 0
        if people * office.day_count > MAX_DESKS:
            raise InputError(
                f"That takes at least {people * office.day_count:,} shifts, and a plan holds at "
                f"most {MAX_DESKS:,}."
            )
        best.note(days=office.day_count)
        cap = self._for_people(best) if office.terms.dispatchers else self._for_cap(best)
        if best.design.impossible:
            best.note(reason=why_refuted(office), hours_bound=None, busiest_bound=None)
        elif best.staffed:
            self._finish(best, cap)
        if self._was_hurried:
            raise Interrupted("time limit")
        return None

    def _for_cap(self, best: Best) -> int:
        instance = self._office.instance
        best.begin("Making a first plan")
        aims.first_plan(best, instance.max_load)
        if workload_cap(self._office.day):
            price_other_caps(best, instance.max_load)
        with self._share(best, SAVING_SHARE):
            aims.fewest_hours(best, instance.max_load)
        return instance.max_load

    def _for_people(self, best: Best) -> int:
        bound = aims.least_busiest(best)
        best.begin("Making a first plan")
        aims.first_plan_for_people(best, bound)
        with self._share(best, LIGHTENING_SHARE):
            aims.lightest_desks(best, bound)
        cap = best.busiest
        if best.staffed:
            price_other_caps(best, cap)
            with self._share(best, SAVING_SHARE):
                aims.fewest_hours(best, cap)
        return cap

    def _finish(self, best: Best, cap: int) -> None:
        best.begin("Gathering the shifts into fewer turns")
        with self._share(best, GATHERING_SHARE):
            aims.fewest_turns(best, cap)
        assert best.staffed
        if self._office.tags:
            best.begin("Finding who needs which qualification")
            with self._share(best, FINISHING_SHARE):
                for staffed in ever_fewer_tags(best.hiring, best.staffed, cap):
                    best.keep(staffed)
        if self._office.terms.daily:
            best.begin("Planning the day on its pattern")
            with self._share(best, FINISHING_SHARE):
                plan_the_day_alone(best, cap)
        even_out(best, self._options, self._should_stop)

    @contextmanager
    def _share(self, best: Best, share: float) -> Iterator[None]:
        """Until there is a plan, a step may have all the time."""
        clock, limit = self._clock, self._clock.limit
        if best.staffed:
            clock.limit = clock.seconds + share * clock.left
        try:
            yield
        except Interrupted as interruption:
            if interruption.ending == "stopped":
                raise
            self._was_hurried = True
        finally:
            clock.limit = limit
