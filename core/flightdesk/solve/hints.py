"""A sentence of advice on a plan that is not what a manager would expect."""

from flightdesk.model.wording import count
from flightdesk.solve.slack import within_slack
from flightdesk.solve.tracker import Tracker

LOPSIDED_PERCENT = 25  # a busiest desk this far above the lightest that was seen


def hint(tracker: Tracker) -> str:
    options, score = tracker.options, tracker.score
    if options.method == "greedy" and tracker.spends_slack:
        return "The greedy method follows no objective and no usual desks; the method auto does."
    if tracker.steady or options.objective not in ("total", "balanced") or not tracker.leaders:
        return ""
    short = f"{count(score.underworked, 'desk')} with under half the mean work"
    if options.objective == "balanced":
        return f"The search found no plan within the slack without {short}." * bool(
            score.underworked
        )
    in_load, lightest = tracker.instance.in_load, tracker.leaders.lightest.score.busiest
    faults = [short] * bool(score.underworked)
    if score.busiest > within_slack(lightest, max(LOPSIDED_PERCENT, options.slack)):
        faults += [
            f"a busiest desk of {in_load(score.busiest):,} where {in_load(lightest):,} will do"
        ]
    if not faults:
        return ""
    return f"This plan is lopsided, with {' and '.join(faults)}: try the objective balanced."
