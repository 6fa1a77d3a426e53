"""What `replan --now` says: the news, the moves, and who is still overloaded."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from flightdesk.cli import plan_report
from flightdesk.cli.terminal import print_table
from flightdesk.live import Advice, Move, Overload
from flightdesk.live.advice import (
    describe_gain,
    describe_outcome,
    describe_overload,
    describe_remedy,
)
from flightdesk.model.clock import format_time
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.problem import Problem
from flightdesk.model.rules.hours import hours_without_a_desk
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk.project.log import LogEntry
from flightdesk.solve.result import Result

if TYPE_CHECKING:
    from flightdesk.office.inbox import Receipt
    from flightdesk.office.records import Waiting

_ROWS_SHOWN = 20
_RETIMINGS = ("Delayed", "Retimed")


def live_json(
    before: Project,
    project: Project,
    figures: Figures,
    advice: Advice,
    log: Sequence[LogEntry],
    seconds: float,
) -> dict[str, object]:
    problem = project.problem
    result = Result("feasible", "alert", project.plan, figures, None, None, seconds, seconds)
    return plan_report.result_json(problem, result) | {
        "before": plan_report.before_json(evaluate(before.problem, before.plan)),
        "now": format_time(project.now or 0),
        "alert": project.alert_level,
        "changes": [_move_json(problem, move) for move in advice.moves],
        "log": list(map(_entry_json, log)),
        "above_alert": {"before": advice.excess, "after": advice.excess_after},
        "overloads": [_overload_json(problem, spell) for spell in advice.overloads_after],
        "idle": [problem.desks[desk].name for desk in advice.idle],
        "remedy": describe_remedy(project, advice) or None,
        "broken_rules": [violation.message for violation in figures.violations],
    }


def messages_json(receipt: Receipt, waiting: Sequence[Waiting]) -> dict[str, object]:
    listed = [{"text": message.text, "reason": message.reason} for message in waiting]
    counts = {name: getattr(receipt, name) for name in ("taken", "repeated", "dropped")}
    return counts | {"waiting": listed}


def print_messages(receipt: Receipt | None, waiting: Sequence[Waiting]) -> None:
    if receipt:
        print(f"\n{receipt}")
    if waiting:
        print("\nThese messages wait, the latest first. --dismiss-waiting forgets them.")
        _print_some([f"{message.gist}: {message.reason}" for message in reversed(waiting)])


def _move_json(problem: Problem, move: Move) -> dict[str, object]:
    return {
        "kind": "handed over" if move.is_handover else "moved",
        **plan_report.leg_json(problem, move.flight),
        "at": format_time(move.minute),
        "from": problem.desks[move.source].name,
        "to": problem.desks[move.target].name,
        "gain": move.gain,
    }


def _entry_json(entry: LogEntry) -> dict[str, object]:
    texts = {"flight": entry.flight, "from": entry.source, "to": entry.target}
    texts |= {"details": entry.details}
    about = {name: text or None for name, text in texts.items()}
    return {"at": format_time(entry.minute), "kind": entry.kind.lower(), **about}


def _overload_json(problem: Problem, overload: Overload) -> dict[str, object]:
    desk, first, last, peak = overload
    name = problem.desks[desk].name
    return {"desk": name, "from": format_time(first), "to": format_time(last), "peak": peak}


def print_live(
    project: Project, figures: Figures, advice: Advice, news: Sequence[LogEntry]
) -> None:
    problem, now, clock = project.problem, project.now or 0, project.office_clock
    print(f"Now {format_time(now)}" + (f" ({clock.format(now)} {clock.label})" * bool(clock.zone)))
    for gap in hours_without_a_desk(problem, now):
        print(f"\nWarning: {gap} --open DESK brings a relief.")
    _print_news(news)
    if advice.moves:
        print()
        rows = [_move_row(problem, move) for move in advice.moves]
        print_table(("Do", "Flight", "Departs", "From desk", "To desk", "Gain"), rows)
    print(f"\n{describe_outcome(advice, project.alert_level or 0)}")
    _print_some([describe_overload(problem, spell) for spell in advice.overloads_after])
    if remedy := describe_remedy(project, advice):
        print(remedy)
    if figures.violations:
        print(f"\n{count(len(figures.violations), 'broken rule')}, past or to come:")
        _print_some([violation.message for violation in figures.violations])


def _print_news(news: Sequence[LogEntry]) -> None:
    """Print the news as a table.

    If many flights have new times, those are only counted, so that changes of desk stand out.
    """
    if not news:
        return
    others = [entry for entry in news if entry.kind not in _RETIMINGS]
    shown = news if len(news) - len(others) <= _ROWS_SHOWN else others
    if rows := [(n.kind, n.flight, n.source, n.target, n.details) for n in shown]:
        print()
        print_table(("Change", "Flight", "From desk", "To desk", "Details"), rows)
    if len(shown) < len(news):
        kinds = Counter(entry.kind.lower() for entry in news if entry.kind in _RETIMINGS)
        listed = " and ".join(f"{number:,} {kind}" for kind, number in kinds.items())
        print(f"\nThe log has the flights with new times: {listed}.")


def _move_row(problem: Problem, move: Move) -> tuple[str, ...]:
    flight = problem.flights[move.flight]
    desks = (problem.desks[desk].name for desk in (move.source, move.target))
    verb = "Hand over" if move.is_handover else "Move"
    return verb, flight.name, format_time(flight.departure), *desks, describe_gain(move)


def _print_some(lines: Sequence[str]) -> None:
    for line in lines[:_ROWS_SHOWN]:
        print(f"  {line}")
    if len(lines) > _ROWS_SHOWN:
        print(f"  and {len(lines) - _ROWS_SHOWN:,} more")
