"""Why no turns can keep to the terms, with the hour and the setting that are in the way."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flightdesk.analysis.hours import format_hours
from flightdesk.analysis.staffing.needs import DeskNeed
from flightdesk.analysis.staffing.obstacles import describe_most
from flightdesk.model.clock import format_time
from flightdesk.model.rules import MaxLoad
from flightdesk.model.wording import count, listing
from flightdesk.office.wording import day_title, describe_instant
from flightdesk.turns.choosing import TurnChooser
from flightdesk.turns.period import DesignPeriod


def too_heavy_a_flight(period: DesignPeriod) -> str | None:
    for day in period.days:
        if day.instance.high.max() > day.instance.max_load:
            caps = (rule for rule in day.problem.rules if isinstance(rule, MaxLoad))
            strictest = min(caps, key=lambda rule: rule.load)
            return f"{day_title(day.date)}: {strictest.obstacle(day.problem)}"
    return None


def on_any_turns(
    period: DesignPeriod, chooser: TurnChooser, needs: Sequence[DeskNeed]
) -> str | None:
    """Why no number of turns can meet the needs, or None."""
    if lacking := [need for need in needs if not need.weights.any()]:
        shifts = period.terms.shifts
        return (
            f"Nobody can do the work of {_time(period, lacking[0])} on a turn of "
            f"{_lengths(period)} with starts at "
            f"{listing(map(format_time, shifts.starts), 24)}{_rules(period)}. Allow another start "
            "time, a longer turn, or an overlap."
        )
    if chooser.on_any_turns(needs) < math.inf:
        return None
    return (
        f"With at most {describe_most(period.terms.shifts)} a day, "
        f"{_worst(period, chooser, needs, any_turns=True)}. Raise a limit, or allow another length."
    )


def on_so_few_turns(period: DesignPeriod, chooser: TurnChooser, needs: Sequence[DeskNeed]) -> str:
    terms = period.terms
    settings = [f"{terms.describe_limit()} of {_lengths(period)}"]
    settings += [f"{listing(map(str, terms.fixed))} fixed"] * bool(terms.fixed)
    settings += [f"at most {describe_most(period.terms.shifts)} a day"] * bool(terms.shifts.most)
    worst = _worst(period, chooser, needs, any_turns=False)
    return f"With {listing(settings)}, {worst}{_rules(period)}. Allow more turns, or longer ones."


def _worst(
    period: DesignPeriod, chooser: TurnChooser, needs: Sequence[DeskNeed], any_turns: bool
) -> str:
    sizes = chooser.nearest(needs, any_turns)
    worst = max(needs, key=lambda need: need.desks - need.weights @ sizes)
    return (
        f"some hour stays short. In the nearest staffing, {_time(period, worst)} needs "
        f"{count(worst.desks, 'desk')} and has {worst.weights @ sizes:,}"
    )


def _rules(period: DesignPeriod) -> str:
    """The rules that ask more of a turn than to be open, in parentheses for a message; or ""."""
    rules = period.timeline.set_up.problem.rules
    keys = ("briefing", "whole-releases", "max-inherited")
    names = [rule.describe() for rule in rules if rule.key in keys]
    return f" ({'; '.join(names)})" if names else ""


def _lengths(period: DesignPeriod) -> str:
    return " or ".join(map(format_hours, period.terms.shifts.lengths))


def _time(period: DesignPeriod, need: DeskNeed) -> str:
    return describe_instant(period.timeline, need.minute)
