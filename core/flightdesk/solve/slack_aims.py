"""The aims that spend the slack: `balanced`, `airports`, and keeping flights on usual desks.

Each needs the lightest busiest desk, which a search for that alone finds on the side.
"""

from collections.abc import Sequence
from concurrent.futures import Executor

from flightdesk.solve.instance import Ints
from flightdesk.solve.methods import METHODS, close_gap
from flightdesk.solve.search.annealed_aims import gather_airports, restore_usual_desks
from flightdesk.solve.search.parameters import PARAMETERS
from flightdesk.solve.search.rounds import improve, level, search_on, stall_effort
from flightdesk.solve.search.search import Search
from flightdesk.solve.search.underworked import feed_underworked
from flightdesk.solve.slack import within_slack


def spend_slack(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    tracker = search.tracker
    if tracker.options.objective == "balanced" and not tracker.steady:
        _balance(search, starts, core)
        return
    _prepare(search, starts, core, "busiest")
    if not tracker.has_plan:
        return
    if tracker.options.objective == "balanced":
        feed_underworked(search)
    if tracker.steady:
        restore_usual_desks(search)
    if tracker.objective == "airports":
        gather_airports(search)
    else:
        improve(search, stall_effort(search.instance, PARAMETERS.first_stall))


def _balance(search: Search, starts: Sequence[Ints], core: Executor) -> None:
    tracker, automatic = search.tracker, search.tracker.options.method == "auto"
    if not automatic:
        _prepare(search, starts, core, "total")
    elif not search.instance.zone_penalty:  # this settles a plain day
        search_on(search, starts, PARAMETERS.first_stall)
    surely_within = within_slack(tracker.bounds["busiest"], tracker.options.slack)
    if not (tracker.proved and tracker.score.busiest <= surely_within):
        _prepare(search, starts, core, "busiest", "auto")
    if not tracker.has_plan:
        return
    feed_underworked(search)
    if automatic:
        close_gap(search, starts, core)
    else:
        search_on(search, starts, PARAMETERS.stall)
    level(search)


def _prepare(
    search: Search, starts: Sequence[Ints], core: Executor, aim: str, method: str = ""
) -> None:
    """Pursue one of the peak aims alone. Once there is a plan, it may use only part of the time."""
    clock, method = search.tracker.clock, method or search.tracker.options.method
    aside = Search(search.tracker.aside(aim))
    if not aside.tracker.has_plan:
        search_on(aside, starts, PARAMETERS.first_stall, [aim])
    if method == "auto" and not aside.tracker.has_plan:
        close_gap(aside, starts, core)
        return
    with clock.share(PARAMETERS.preparing_share if aside.tracker.has_plan else 1):
        if method == "auto":
            search_on(aside, starts, PARAMETERS.lightest_stall, [aim])
        else:
            METHODS[method](aside, starts, core)
