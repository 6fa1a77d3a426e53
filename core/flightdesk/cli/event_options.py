"""The flags of `replan --now` that say what happens on the day."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from flightdesk.model.errors import InputError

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
    from flightdesk.live import events  # it loads numpy, which --help need not wait for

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
