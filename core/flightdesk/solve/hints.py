"""A sentence of advice on a plan that is not what a manager would expect."""

from flightdesk.model.wording import count
from flightdesk.solve.bounds import underworked_bound
from flightdesk.solve.slack import within_slack
from flightdesk.solve.tracker import Tracker

LOPSIDED_PERCENT = 25  # a busiest desk this far above the lightest that was seen


def hint(tracker: Tracker) -> str:
    options = tracker.options
    if options.method == "greedy":
        ignored = tracker.steady or options.objective == "airports"
        return "The greedy method keeps to no region and no usual desk; auto does." * ignored
    if options.objective == "balanced" and _starves_desks(tracker):
        return f"This plan has {_underworked(tracker)}: the search found no fairer one."
    if options.objective == "total" and (faults := _lopsided(tracker)):
        return f"This plan is lopsided: it has {faults}. Try the objective balanced."
    return ""


def _starves_desks(tracker: Tracker) -> bool:
    return tracker.score.underworked > underworked_bound(tracker.instance)


def _underworked(tracker: Tracker) -> str:
    return f"{count(tracker.score.underworked, 'desk')} with under half the mean work"


def _lopsided(tracker: Tracker) -> str:
    busiest, in_load = tracker.score.busiest, tracker.instance.in_load
    lightest = min(entry.score.busiest for entry in tracker.entries)
    faults = [_underworked(tracker)] * _starves_desks(tracker)
    if busiest > within_slack(lightest, max(LOPSIDED_PERCENT, tracker.options.slack)):
        faults += [f"a busiest desk of {in_load(busiest):,} where {in_load(lightest):,} will do"]
    return " and ".join(faults)
