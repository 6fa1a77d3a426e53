"""The day as it happens. Each change returns a new project, with entries added to its `log`.

`at_time` sets the time; `delay`, `cancel`, `go_home`, `open_relief` and `with_revised_schedule` say
what happened then; `advise` finds the moves that would help, and `accept` makes them. Who held a
flight before `Project.now` never changes.
"""

from flightdesk.live.advice import Advice, Move, advise
from flightdesk.live.desks import go_home, open_relief
from flightdesk.live.flights import cancel, delay
from flightdesk.live.now import at_time, earliest_now
from flightdesk.live.outlook import Overload
from flightdesk.live.past import accept, move_from_now
from flightdesk.live.revised import with_revised_schedule

__all__ = [
    "Advice",
    "Move",
    "Overload",
    "accept",
    "advise",
    "at_time",
    "cancel",
    "delay",
    "earliest_now",
    "go_home",
    "move_from_now",
    "open_relief",
    "with_revised_schedule",
]
