"""What the window and the command line both say about turns."""

from __future__ import annotations

from collections.abc import Sequence

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.turn_table import Turn
from flightdesk.model.wording import count, listing
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import day_title, describe_instant, describe_stretch
from flightdesk.project.wording import format_figure
from flightdesk.turns.accepting import hours_of
from flightdesk.turns.design import TurnDesign, WeekTrial, weekly_hours
from flightdesk.turns.headcount import Rotation, headcount
from flightdesk.turns.terms import WEEK

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
UNFILLED_NOTE = "The hours for other settings are estimates: no flights were planned on them."


def turn_count(turns: Sequence[Turn]) -> int:
    """The number of turns, counting rows with the same hours as one."""
    return len({hours_of(turn) for turn in turns if not turn.date} - {None})


def turn_hours(turn: Turn) -> str:
    return "–".join(format_time((minute or 0) % DAY) for minute in (turn.opens, turn.closes))


def describe_turns(design: TurnDesign, today: Sequence[Turn] = ()) -> str:
    """A summary of a design that has a plan, compared with the turns that are worked `today`."""
    assert design.hours is not None
    hours, bound, days = design.hours, design.hours_bound, design.stretch.days
    parts = [
        f"{count(turn_count(design.turns), 'turn')}: {format_figure(hours)} paid hours a week."
    ]
    if now := weekly_hours(today):
        than = f"{format_figure(abs(hours - now))} {'more' if hours > now else 'fewer'} than"
        than = than if hours != now else "as many as"
        parts.append(f"That is {than} the {format_figure(now)} of today's turns.")
    if design.status == "optimal":
        parts.append("No fewer hours can do under these settings: that is proved.")
    elif bound:
        parts.append(
            f"No other turns under these settings can save more than "
            f"{format_figure(hours - bound)} hours."
        )
    busiest = format_figure(design.week.figures.busiest)
    empty = list(map(day_title, design.empty_dates))
    planned = count(days - len(empty), "day")
    parts.append(f"{planned} planned on them, with a busiest desk of {busiest}.")
    if empty:
        parts.append(f"The schedule has no flights on {listing(empty, 4)}.")
    if days < WEEK:
        parts.append("The other weekdays have only the people that these days need.")
    return " ".join(parts)


def describe_headcount(turns: Sequence[Turn], rotation: Rotation) -> str:
    found = headcount(turns, rotation)
    return (
        f"Employ {found.people:,}: {found.people - found.relief:,} on lines of {rotation.on} on "
        f"and {rotation.off} off, and {found.relief:,} for {rotation.absence:g}% of leave, "
        "training and sickness."
    )


def headcount_in_short(turns: Sequence[Turn], rotation: Rotation) -> str:
    found = headcount(turns, rotation)
    return f"Employ {found.people:,}, with {found.relief:,} for relief"


def trial_in_short(trial: WeekTrial) -> str:
    verdicts = {"holds": "holds", "short": f"{len(trial.short):,} h short", "unfilled": "no plan"}
    return f"{verdicts[trial.verdict]}, {trial.idle_hours:,} h idle"


def trial_title(trial: WeekTrial) -> str:
    return describe_stretch(trial.stretch) + " as flown" * trial.as_flown


def describe_trial(timeline: Timeline, trial: WeekTrial) -> str:
    """A trial's outcome in words, to follow `trial_title`."""
    idle = f"{count(trial.idle_hours, 'hour')} idle"
    if short := trial.short:
        worst = max(short, key=lambda hour: hour.needed - hour.on_duty)
        return (
            f"short in {count(len(short), 'hour')}, most on "
            f"{describe_instant(timeline, worst.since)}, which needs {worst.needed:,} and has "
            f"{worst.on_duty:,}; {idle}"
        )
    if trial.unfilled:
        when = describe_instant(timeline, trial.unfilled[0])
        return f"no hour is short, but no plan was found past {when}; {idle}"
    return f"holds; {idle}"


def describe_outgrowing(trials: Sequence[WeekTrial], period: WeekTrial, whose: str) -> str:
    """A warning for the first later week that the turns do not hold as scheduled, or ''."""
    later = (t for t in trials if t.stretch.first > period.stretch.last and not t.as_flown)
    failed = next((trial for trial in later if trial.verdict != "holds"), None)
    return f"The week from {failed.stretch.first} outgrows {whose} turns." if failed else ""
