"""Share a day's flights among dispatcher desks.

    day = flightdesk.read("schedule.csv")
    roster = flightdesk.solve(day, desks=6, tau=5)
    flightdesk.write("roster.xlsx", roster)

The names exported here are kept from release to release. The subpackages are not a promise.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "3.0.0"

# Each name is loaded on first use, so that `flightdesk --help` need load none.
_HOMES = {
    **dict.fromkeys(("read", "solve", "evaluate", "write", "NoPlanError"), "api.functions"),
    "replan": "api.replanning",
    "week": "api.week",
    **dict.fromkeys(("Roster", "WeekRoster"), "api.roster"),
    **dict.fromkeys(("staff", "write_desks", "Staff"), "api.staffing"),
    **dict.fromkeys(("design_turns", "try_turns", "Turns"), "api.turns"),
    **dict.fromkeys(("rota", "StaffRota"), "api.rota"),
    "Office": "api.office",
    "Project": "project",
    "Desk": "model.desk",
    "Flight": "model.flight",
    "InputError": "model.errors",
}

if TYPE_CHECKING:
    from flightdesk.api.functions import NoPlanError as NoPlanError
    from flightdesk.api.functions import evaluate as evaluate
    from flightdesk.api.functions import read as read
    from flightdesk.api.functions import solve as solve
    from flightdesk.api.functions import write as write
    from flightdesk.api.office import Office as Office
    from flightdesk.api.replanning import replan as replan
    from flightdesk.api.roster import Roster as Roster
    from flightdesk.api.roster import WeekRoster as WeekRoster
    from flightdesk.api.rota import StaffRota as StaffRota
    from flightdesk.api.rota import rota as rota
    from flightdesk.api.staffing import Staff as Staff
    from flightdesk.api.staffing import staff as staff
    from flightdesk.api.staffing import write_desks as write_desks
    from flightdesk.api.turns import Turns as Turns
    from flightdesk.api.turns import design_turns as design_turns
    from flightdesk.api.turns import try_turns as try_turns
    from flightdesk.api.week import week as week
    from flightdesk.model.desk import Desk as Desk
    from flightdesk.model.errors import InputError as InputError
    from flightdesk.model.flight import Flight as Flight
    from flightdesk.project import Project as Project
else:
    __all__ = sorted(_HOMES)

    # `solve` and `rota` are also subpackages, whose names Python binds here when it first loads
    # them. That is done and undone now, so that each is the function whatever is imported later.
    import_module("flightdesk.solve")
    import_module("flightdesk.rota")
    del globals()["solve"], globals()["rota"]

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'flightdesk' has no attribute {name!r}")
        return getattr(import_module(f"flightdesk.{_HOMES[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]
