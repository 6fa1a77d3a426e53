"""What a search for shifts knows so far: its best staffing, and its bounds."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from flightdesk.analysis.staffing.design import Design, in_hours
from flightdesk.analysis.staffing.hiring import Hiring, Staffed, chains_on
from flightdesk.analysis.staffing.office import Seat
from flightdesk.analysis.staffing.qualifying import with_tags_in_use
from flightdesk.model.desk import Desk
from flightdesk.model.plan import NO_DESK
from flightdesk.solve.duty.standing import measure
from flightdesk.solve.instance import Ints


class Best:
    def __init__(self, hiring: Hiring, design: Design, report: Callable[[str, Design], None]):
        self.hiring, self.office = hiring, hiring.office
        self.design = design
        self.staffed: Staffed | None = None
        self.busiest = self.office.instance.max_load + 1
        """In grains, over all the office's days. Without a plan, more than any may have."""
        self._report, self._phase = report, ""

    def begin(self, phase: str) -> None:
        self._phase = phase
        self.note()

    def note(self, **changes: Any) -> None:
        self.design = replace(self.design, **changes, seconds=self.hiring.clock.seconds)
        self._report(self._phase, self.design)

    def note_least_minutes(self, minutes: float) -> None:
        self.note(hours_bound=in_hours(minutes))

    def if_cheaper(self, sizes: Ints | None) -> Ints | None:
        """Fewer hours, or as many with fewer people."""
        if sizes is None or self.staffed is None:
            return sizes
        new, old = ((self.office.minutes(s), s.sum()) for s in (sizes, self.staffed.sizes))
        return sizes if new < old else None

    def keep(self, staffed: Staffed | None) -> bool:
        """Returns whether there was anything to keep."""
        if staffed is None:
            return False
        self.staffed = staffed = with_tags_in_use(self.office, staffed)
        self.busiest = measure(self.hiring.instance(staffed.desks), staffed.chains).busiest
        own = staffed._replace(chains=staffed.chains[: len(self.office.day.flights)])
        seats = list(staffed.desks)
        used = {(seats[d].turn, seats[d].day) for d in np.unique(own.chains) if d != NO_DESK}
        desks = {s: d for s, d in staffed.desks.items() if not s.day or (s.turn, s.day) in used}
        self.design = replace(self.design, seconds_to_best=self.hiring.clock.seconds)
        self.keep_day(desks, chains_on(own, desks))
        return True

    def keep_day(self, desks: Mapping[Seat, Desk], chains: Ints) -> None:
        """A plan for the day's own flights, on the best staffing."""
        instance = self.hiring.instance(desks, self.office.day)
        chains = np.pad(chains, ((0, 0), (0, instance.links)), constant_values=NO_DESK)
        chains = chains[:, : instance.links]  # as many as these desks' closings allow
        busiest = instance.in_load(max(measure(instance, chains).busiest, self.busiest))
        self.note(desks=tuple(desks.values()), plan=instance.plan(chains), busiest=busiest)
