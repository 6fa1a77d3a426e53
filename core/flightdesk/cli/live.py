"""`replan --now`: the flags that say what has happened, and the report of the moves."""

from __future__ import annotations

import argparse
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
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
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures
from flightdesk.model.problem import Problem
from flightdesk.model.rules.hours import hours_without_a_desk
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk.project.log import LogEntry
from flightdesk.solve.result import Result

# The flags of `replan --now` that say what happens on the day.


if TYPE_CHECKING:
    from flightdesk.live.events import Event

_TIME = r"\d\d?:?\d\d"
_HOURS = rf"(?P<airport>[^=]+)=(?:(?P<since>{_TIME})-)?(?P<until>{_TIME})"
_MORE_WORK = r"(?:,\+?(?P<percent>\d{1,6})%)?"
_OVERTIME = "WHO=MINUTES", r"(?P<who>.+)=(?P<minutes>\d{1,6})"
_FLAGS = {
    "break": (
        *("Break", "WHO=MINUTES[,FROM]", rf"{_OVERTIME[1]}(?:,(?P<at>{_TIME}))?"),
        "others hold the flights meanwhile, and give them back",
    ),
    "stay-on": ("StayOn", *_OVERTIME, "overtime after the shift"),
    "come-early": ("ComeEarly", *_OVERTIME, "overtime before the shift"),
    "divert": (
        "Diversion",
        "FLIGHT=AIRPORT[,ARRIVAL]",
        rf"(?P<flight>.+)=(?P<airport>[^,\s][^,]*)(?:,(?P<arrival>{_TIME}))?",
        "it lands elsewhere, which makes extra work",
    ),
    "return": (
        *("Diversion", "FLIGHT[=ARRIVAL]", rf"(?P<flight>[^=]+)(?:=(?P<arrival>{_TIME}))?"),
        "it flies back to where it came from",
    ),
    "extra": (
        "ExtraFlight",
        "FLIGHT=FROM-TO,DEPARTURE[,ARRIVAL]",
        r"(?P<flight>.+)=(?P<origin>\w*)-(?P<destination>\w*),"
        rf"(?P<departure>{_TIME})(?:[,-](?P<arrival>{_TIME}))?",
        "a ferry or an extra flight",
    ),
    "weather": (
        "Weather",
        "AIRPORT=[FROM-]UNTIL[,MINUTES][,N%]",
        rf"{_HOURS}(?:,\+?(?P<delay>\d{{1,6}})(?:min)?)?{_MORE_WORK}",
        "its flights run that late, take that much more work, or both",
    ),
    "ground-stop": (
        *("GroundStop", "AIRPORT=[FROM-]UNTIL[,N%]", _HOURS + _MORE_WORK),
        "no flight leaves from there, or for there",
    ),
    "lift": ("Lift", "AIRPORT", "(?P<airport>.+)", "its weather and ground stops are over"),
    "released": ("Released", "FLIGHT", "(?P<flight>.+)", "its release is done"),
    "note": ("Note", "TEXT", "(?P<text>.*)", "a supervisor's note"),
    "flight-note": ("Note", "FLIGHT=TEXT", "(?P<flight>[^=]+)=(?P<text>.*)", "one about a flight"),
    "desk-note": ("Note", "WHO=TEXT", "(?P<who>[^=]+)=(?P<text>.*)", "one for a desk"),
}
"""Each flag's event, its form as --help shows it and as a pattern, and what it means."""


def add_event_options(parser: argparse.ArgumentParser) -> None:
    about = (
        "With --now. Each may be repeated, and they happen in the order given. WHO is a desk or "
        "its dispatcher, and times are HH:MM on the plan's clock."
    )
    add = parser.add_argument_group("what happens", about).add_argument
    for flag, (_, form, _, meaning) in _FLAGS.items():
        add(
            f"--{flag}",
            dest="events",
            action="append",
            type=partial(_given, flag),
            metavar=form,
            help=meaning.replace("%", "%%"),
        )
    add("--beyond-limits", action="store_true", help="record overtime that breaks a limit")
    add(
        "--messages",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="in an office: IATA MVT, DIV and ASM messages, or a folder of them",
    )
    add("--dismiss-waiting", action="store_true", help="empty the list of messages that wait")


def _given(flag: str, text: str) -> tuple[str, str]:
    return flag, text


def given_events(args: argparse.Namespace) -> Iterator[Event]:
    from flightdesk.live import events  # its package loads numpy, which --help need not wait for

    for flag, text in args.events or ():
        kind, form, pattern, _ = _FLAGS[flag]
        if not (found := re.fullmatch(pattern, text.strip(), re.DOTALL)):
            raise InputError(f"--{flag} takes {form}, not {text!r}.")
        fields: dict[str, object] = {"since": ""} if "since" in found.groupdict() else {}
        for name, value in found.groupdict().items():
            if value is not None:
                fields[name] = int(value) if name in ("minutes", "delay", "percent") else value
        if kind in ("StayOn", "ComeEarly"):
            fields["beyond_limits"] = args.beyond_limits
        yield getattr(events, kind)(**fields)


# What `replan --now` says: the news, the moves, and who is still overloaded.


if TYPE_CHECKING:
    from flightdesk.office.inbox import Receipt
    from flightdesk.office.records import Waiting

_ROWS_SHOWN = 20
_RETIMINGS = ("Delayed", "Retimed")


def live_json(
    project: Project, result: Result, before: Figures, advice: Advice, log: Sequence[LogEntry]
) -> dict[str, object]:
    problem = project.problem
    moves = [_move_json(problem, move) for move in advice.moves]
    broken = result.figures.violations if result.figures else ()
    return plan_report.result_json(problem, result) | {
        "before": plan_report.headline_json(before) | {"broken_rules": len(before.violations)},
        "now": format_time(project.now or 0),
        "alert": project.alert_level,
        "changes": moves,
        "log": list(map(_entry_json, log)),
        "above_alert": {"before": advice.excess, "after": advice.excess_after},
        "overloads": [_overload_json(problem, spell) for spell in advice.overloads_after],
        "idle": [problem.desks[desk].name for desk in advice.idle],
        "remedy": describe_remedy(project, advice) or None,
        "broken_rules": [violation.message for violation in broken],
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
    """Someone must act on a change of desk, so new times give way when there are many."""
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
