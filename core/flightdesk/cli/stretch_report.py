"""A stretch of days, as text and as JSON."""

from __future__ import annotations

from typing import Any

from flightdesk.cli import plan_report
from flightdesk.cli.terminal import print_json, print_table
from flightdesk.model.units import to_units
from flightdesk.office.figures import StretchFigures
from flightdesk.office.records import NOBODY, format_instant
from flightdesk.office.week import Week, WeekDay
from flightdesk.office.wording import day_title

_HEADERS = ("Day", "Flights", "Carried", "Busiest", "Lightest", "Recurring", "Kept", "Seconds")


def stretch_json(figures: StretchFigures) -> dict[str, Any]:
    """A stretch's shifts and holdings as JSON. Holdings that no shift has are left out."""
    shifts = [
        {
            "id": shift.id,
            "desk": shift.name,
            "turn": shift.turn,
            "date": shift.date.isoformat(),
            "opens": None if shift.opens is None else format_instant(shift.opens),
            "closes": None if shift.closes is None else format_instant(shift.closes),
            "dispatcher": figures.timeline.person_name(shift),
            "peak": figures.peaks[shift.id],
        }
        for shift in figures.shifts
    ]
    holdings = [
        {
            "leg": leg.id,
            "flight": leg.name,
            "origin": leg.origin,
            "departure": format_instant(leg.departure),
            "shift": holding.shift,
            "from": format_instant(holding.since),
            "until": format_instant(holding.until),
        }
        for leg in figures.legs
        for holding in leg.holdings
        if holding.shift != NOBODY
    ]
    return {"shifts": shifts, "holdings": holdings}


def report_week(week: Week, as_json: bool) -> None:
    if as_json:
        print_json(_run_json(week) | week_json(week))
    else:
        print_week(week)


def week_json(week: Week) -> dict[str, Any]:
    figures = week.figures
    about = {"busiest": figures.busiest, "briefed": figures.briefed}
    return about | stretch_json(figures) | {"short_rests": _rests_json(week)}


def _run_json(week: Week) -> dict[str, Any]:
    assert week.run
    bound, objective = week.run.lower_bound, week.timeline.set_up.options.objective
    is_whole = len(week.plans) == len(week.days)
    is_proven = bound is not None and to_units(bound) == to_units(week.figures.busiest)
    return {
        "status": ("optimal" if is_proven else "feasible") if is_whole else "unknown",
        "lower_bound": bound,
        "seconds": round(week.run.seconds, 4),
        "ending": week.run.ending,
        "days": [_day_json(day, objective) for day in week.days],
    }


def print_week(week: Week) -> None:
    headers = _HEADERS if week.run else _HEADERS[:-1]
    print_table(headers, [_day_row(week, day)[: len(headers)] for day in week.days])
    print(f"\n{week.describe()}")
    for day in week.days:
        for remark in filter(None, (day.reason, *day.notes)):
            print(f"{day_title(day.date)}: {remark}")
    for rest in week.short_rests:
        print(f"Warning: {rest}")


def _day_row(week: Week, day: WeekDay) -> tuple[object, ...]:
    if not (figures := week.day_figures(day)):
        return (day_title(day.date), "no plan", *[""] * (len(_HEADERS) - 2))
    sizes = (figures.flights, figures.carried, figures.busiest, figures.lightest, figures.recurring)
    return (
        day_title(day.date),
        *sizes,
        figures.kept_share,
        round(day.run.seconds, 1) if day.run else "",
    )


def _day_json(day: WeekDay, objective: str) -> dict[str, Any]:
    result = day.result
    if day.planned and result:
        solved = plan_report.result_json(day.planned.problem, result)
    else:
        solved = plan_report.unsolved_json(objective, day.reason, result)
    return {"date": day.date.isoformat(), **solved, "notes": day.notes}


def _rests_json(week: Week) -> list[dict[str, Any]]:
    return [
        {
            "dispatcher": rest.dispatcher,
            "date": rest.after.date.isoformat(),
            "desk": rest.after.name,
            "after": rest.before.name,
            "minutes": rest.minutes,
        }
        for rest in week.short_rests
    ]
