"""Rows that are one flight: repeated, sold under several names, or listed in two versions."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace
from itertools import pairwise

from flightdesk.files.cells.flights import AIRLINE_CODE
from flightdesk.files.cells.text import is_blank, plain, squashed
from flightdesk.files.schedule.columns.meaning import meaning_of
from flightdesk.files.schedule.flights import FlightEntry
from flightdesk.files.schedule.reading import Findings, rows_named
from flightdesk.model.flight import Flight
from flightdesk.model.wording import listing

_DESIGNATOR = re.compile(rf"\b({AIRLINE_CODE})[ -]?0*(\d{{1,4}})[A-Z]?\b")
_CODE_SHARE = re.compile(r"codeshare|^cs$|duplicate|compartilh|compartid")
_OPERATOR = re.compile(r"operatedby|operat\w*(flight|flt)|(master|main|prime)(flight|flt)")
_PARTNERS = re.compile(r"shares$|partner|market|flights|numbers")
_NO_CODE_SHARE = re.compile(r"N|NO|F|FALSE|0([.,]0)?|UNKNOWN|(IS ?)?OPERAT\w+|MASTER|PRIME")
_BY_CHANCE = 0.05  # the share of flights that rivals may fly at the very same times
_HALF_A_DAY = 12 * 60


def each_flight_once(entries: list[FlightEntry], findings: Findings) -> list[FlightEntry]:
    entries = _without_repeats(entries, findings)
    if not entries or entries[0].timed.leg.row.table.is_own:
        return entries
    entries = _without_code_shares(entries, findings)
    _warn_of_versions(entries, findings)
    return entries


def _without_repeats(entries: list[FlightEntry], findings: Findings) -> list[FlightEntry]:
    """Drop rows that repeat a flight, as timetables do for each routing that a leg is part of.

    Rows that lack airports, or differ in anything that a plan uses, might be different flights.
    They are kept, with a warning.
    """
    first: dict[object, FlightEntry] = {}
    kept, dropped, doubted = [], [], []
    for entry in entries:
        flight, row = entry.flight, entry.timed.leg.row
        key = row["carrier"], flight.name, flight.origin, flight.destination
        part = flight.extras.get("watch_from")  # a roster lists the day before's flights in parts
        same = first.setdefault((*key, flight.departure, flight.arrival, part), entry)
        if same is not entry and row["flight"]:
            is_alike = (replace(flight, extras=same.flight.extras), *entry[1:3]) == same[:3]
            if is_alike and flight.origin and flight.destination and not row.table.is_own:
                dropped.append(row.number)
                continue
            doubted.append(row.number)
        kept.append(entry)
    for rows, outcome in ((dropped, "It counts once"), (doubted, "Each row counts as a flight")):
        if rows:
            findings.doubt(
                f"The same flight at the same times comes again in {rows_named(rows)}. {outcome}."
            )
    return kept


def _without_code_shares(entries: list[FlightEntry], findings: Findings) -> list[FlightEntry]:
    """Drop code shares: rows with another row's airports and times, if a column links the two."""
    shared: set[int] = set()
    untied: list[int] = []
    accounted_for: set[int] = set()
    for twins in _groups(entries, _airports_and_times):
        if len({entry.flight.name for entry in twins}) == 1:
            continue
        if sold := _sold_under_other_names(twins):
            shared.update(map(_number, sold))
            accounted_for.update(map(_number, twins))
        elif len({_designator(entry)[0] for entry in twins}) > 1:
            untied += map(_number, twins[1:])
    if shared:
        findings.note(
            f"Left out {rows_named(sorted(shared))} for code shares of flights that have their "
            "own rows.",
            f"{len(shared):,} code shares left out" if len(shared) > 1 else "a code share left out",
        )
    if len(untied) > _BY_CHANCE * len(entries):
        findings.doubt(
            f"In {rows_named(untied)}, another airline's flight has the same airports and times. "
            "Each counts as a flight; if they are code shares, take one airline with --carrier."
        )
    _warn_of_lone_code_shares([e for e in entries if _number(e) not in accounted_for], findings)
    kept = [entry for entry in entries if _number(entry) not in shared]
    return _without_empty_extras(kept) if shared else kept


def _without_empty_extras(entries: list[FlightEntry]) -> list[FlightEntry]:
    """Drop extra columns that are now empty, since only the dropped code shares had filled them."""
    used = {header for entry in entries for header, cell in entry.flight.extras.items() if cell}

    def pruned(flight: Flight) -> Flight:
        return replace(flight, extras={h: cell for h, cell in flight.extras.items() if h in used})

    return [entry._replace(flight=pruned(entry.flight)) for entry in entries]


def _airports_and_times(entry: FlightEntry) -> Hashable:
    flight = entry.flight
    return flight.origin, flight.destination, flight.departure, flight.arrival


def _sold_under_other_names(twins: list[FlightEntry]) -> list[FlightEntry]:
    """The code shares among flights with the same airports and times: those that name another of
    them or are named by one, or else those that are marked as code shares."""
    has_airports = twins[0].flight.origin and twins[0].flight.destination
    by_name = {_designator(entry): _number(entry) for entry in twins}
    operates: Counter[int] = Counter()
    for entry in twins:
        for header, cell in entry.flight.extras.items():
            if not (has_airports or _is_about_code_shares(header)):
                continue
            named = {by_name.get(name, 0) for name in _designators(cell)} - {0, _number(entry)}
            # A flight lists its partners, or a partner names the flight.
            lists_partners = len(named) > 1 or bool(_PARTNERS.search(squashed(header)))
            for other in named:
                operates.update({_number(entry): lists_partners, other: not lists_partners})
    if tied := [entry for entry in twins if _number(entry) in operates]:
        # Where they all name each other, the partners' numbers are the higher ones.
        flown = max(tied, key=lambda e: (operates[_number(e)], -_designator(e)[1]))
        return [entry for entry in tied if entry is not flown]
    marked = list(filter(_is_marked_as_shared, twins))
    return marked if len(marked) < len(twins) else []


def _is_marked_as_shared(entry: FlightEntry) -> bool:
    """Whether a flag says so, or its marketing carrier is not the operating one."""
    carrier = plain(entry.timed.leg.row["carrier"])
    for header, cell in entry.flight.extras.items():
        meaning = meaning_of(header)
        is_marketer = meaning.field == "carrier" and "marketed" in meaning.ideas
        if is_marketer and len(cell) == len(carrier) and plain(cell) != carrier:
            return True
        if _is_about_code_shares(header) and _points_elsewhere(entry, header):
            return True
    return False


def _points_elsewhere(entry: FlightEntry, header: str) -> bool:
    """Whether a cell about code shares says that this row is not the flight that operates."""
    cell, (airline, number) = plain(entry.flight.extras[header]), _designator(entry)
    if is_blank(cell) or _NO_CODE_SHARE.fullmatch(cell) or _PARTNERS.search(squashed(header)):
        return False
    return cell != airline and (airline, number) not in _designators(cell)


def _warn_of_lone_code_shares(entries: list[FlightEntry], findings: Findings) -> None:
    headers = entries[0].flight.extras if entries else ()
    for header in (header for header in headers if _CODE_SHARE.search(squashed(header))):
        if rows := [_number(entry) for entry in entries if _points_elsewhere(entry, header)]:
            findings.doubt(
                f'The column "{header}" marks a code share in {rows_named(rows)}. Each counts as '
                "a flight; delete those that another airline flies."
            )
            return


def _warn_of_versions(entries: list[FlightEntry], findings: Findings) -> None:
    """Warn of a flight that seems to be listed in two versions, as overlapping periods cause.

    A flight normally leaves an airport once a day.
    """
    named = [entry for entry in entries if entry.timed.leg.row["flight"]]
    doubled: list[FlightEntry] = []
    for legs in _groups(named, lambda entry: (entry.timed.leg.row["carrier"], entry.flight.name)):
        for same in _groups(legs, lambda entry: entry.flight.origin):
            comes_back = any(leg.flight.destination == same[0].flight.origin for leg in legs)
            same.sort(key=lambda entry: entry.flight.departure)
            for pair in pairwise(same):
                if _are_versions(*pair, may_shuttle=comes_back or len(same) > 2):
                    doubled += pair
    if doubled:
        names = listing(dict.fromkeys(entry.flight.name for entry in doubled), 5)
        findings.doubt(
            f"The file seems to hold two versions of {names}, in "
            f"{rows_named(sorted(set(map(_number, doubled))))}. Each row counts as a flight; "
            "delete the one that no longer holds."
        )


def _are_versions(earlier: FlightEntry, later: FlightEntry, may_shuttle: bool) -> bool:
    first, second = earlier.flight, later.flight
    if _airports_and_times(earlier) == _airports_and_times(later):
        return False  # a repeat, which has its own warning
    if not first.origin:
        return first.departure == second.departure
    if second.departure < first.arrival:
        return True
    is_same_route = first.destination == second.destination
    return is_same_route and not may_shuttle and second.departure - first.departure < _HALF_A_DAY


def _groups(
    entries: list[FlightEntry], key: Callable[[FlightEntry], Hashable]
) -> list[list[FlightEntry]]:
    """The groups of two or more entries with the same key."""
    groups: dict[Hashable, list[FlightEntry]] = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return [group for group in groups.values() if len(group) > 1]


def _is_about_code_shares(header: str) -> bool:
    return any(words.search(squashed(header)) for words in (_CODE_SHARE, _OPERATOR))


def _designators(text: str) -> list[tuple[str, int]]:
    """The airline and the number of each flight that a cell names."""
    return [(airline, int(number)) for airline, number in _DESIGNATOR.findall(plain(text[:400]))]


def _designator(entry: FlightEntry) -> tuple[str, int]:
    return next(iter(_designators(entry.flight.name)), (entry.timed.leg.row["carrier"], 0))


def _number(entry: FlightEntry) -> int:
    return entry.timed.leg.row.number
