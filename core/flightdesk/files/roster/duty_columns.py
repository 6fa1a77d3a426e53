"""Writing and reading back the columns for a flight's handovers and its news of the day.

They are in the flight's row, so sorting or deleting rows cannot mix them up. A column that no
flight needs is left out.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import TypeVar

from flightdesk.files.cells.numbers import parse_mark
from flightdesk.files.cells.text import name_key
from flightdesk.files.cells.times import parse_time
from flightdesk.files.roster.desk_cells import DeskCells, FlightCellError
from flightdesk.files.tables.book import EditableTime
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.stints import holders, is_stranded, route
from flightdesk.model.turns import closing_after
from flightdesk.model.units import from_units
from flightdesk.model.wording import listing
from flightdesk.project import Project

EXPECTED = ("expected_departure", "expected_arrival")
WATCH = ("watch_from", "watch_until")
CARRIED, CANCELLED, USUAL = "is_carried", "is_cancelled", "usual_desk"
TAKER, TAKEN_AT = "handed_to", "handed_at"
NEXT_DAY = "(next day)"
DESK_COLUMNS = {name: f"desk_{name}" for name in ("opens", "closes", "dispatcher", "hands_to")}
ALL_DESKS = "plan_desks"
USED_LOADS = ("work_planning", "work_following")

_NAMES = (
    *(*EXPECTED, *WATCH, CARRIED, CANCELLED, USUAL),
    *(*DESK_COLUMNS.values(), ALL_DESKS, *USED_LOADS),
)
_THEIRS = " (schedule)"
_OURS = re.compile(rf"{'|'.join(_NAMES)}|(?:{TAKER}|{TAKEN_AT})(?:_\d+)?")

ColumnValue = str | float | EditableTime | None
ColumnValues = dict[str, list[ColumnValue]]

T = TypeVar("T")


def duty_columns(project: Project) -> ColumnValues:
    """The handover and news columns that the plan needs: by header, a value for each flight."""
    flights, problem = project.flights, project.problem
    columns: ColumnValues = {}
    for headers, pairs in (
        (EXPECTED, [flight.expected for flight in flights]),
        (WATCH, [flight.watch for flight in flights]),
    ):
        for end, header in enumerate(headers):
            columns[header] = [pair and EditableTime(pair[end]) for pair in pairs]
    columns[CARRIED] = ["yes" if flight.carried else None for flight in flights]
    columns[CANCELLED] = ["yes" if flight.cancelled else None for flight in flights]
    usual = {flight: problem.desks[desk].name for flight, desk in problem.usual.items()}
    columns[USUAL] = [usual.get(flight) for flight in range(len(flights))]
    columns = _handover_columns(project) | columns
    return {
        h: cells for h, cells in columns.items() if any(cells) or (h == TAKER and problem.has_hours)
    }


def _handover_columns(project: Project) -> ColumnValues:
    problem, plan = project.problem, project.plan
    columns: ColumnValues = {TAKER: [None] * len(problem.flights)}

    def write(header: str, flight: int, value: ColumnValue) -> None:
        if header not in columns:
            columns[header] = [None] * len(problem.flights)
        columns[header][flight] = value

    for flight in range(len(problem.flights)) if problem.has_hours else plan.takeovers:
        for stint, (taker, at) in zip(
            route(problem, plan, flight), _handover_headers(), strict=False
        ):
            minute = stint.profile.end + 1
            if stint.target == NO_DESK:
                write(taker, flight, NEXT_DAY if minute >= problem.last_closing else None)
            elif stint.target is not None:
                is_timed = (stint.target, minute) in plan.takeovers.get(flight, ())
                write(taker, flight, problem.desks[stint.target].name)
                write(at, flight, EditableTime(minute) if is_timed else None)
    return columns


def _handover_headers() -> Iterator[tuple[str, str]]:
    """Yield the two headers (to whom, when) for a flight's first handover, its second, etc."""
    ends = ("" if number == 1 else f"_{number}" for number in count(1))
    return ((TAKER + end, TAKEN_AT + end) for end in ends)


def used_loads(project: Project) -> ColumnValues:
    """The loads that a workload table gave, in place of the schedule's. They are not read back."""
    loads = project.problem.loads
    if not loads.workload:
        return {}
    profiles = [loads.profile(replace(flight, watch=None)) for flight in project.flights]
    planning, following = USED_LOADS
    return {
        planning: [from_units(profile.high) for profile in profiles],
        following: [from_units(profile.low) for profile in profiles],
    }


def with_columns(project: Project, columns: Mapping[str, Sequence[ColumnValue]]) -> Project:
    """The project with the columns added to its flights' extras.

    A schedule's own column that has one of our headers is renamed.
    """
    if not columns:
        return project
    flights = []
    for place, flight in enumerate(project.flights):
        ours = {header: str(cells[place] or "") for header, cells in columns.items()}
        theirs = {h + _THEIRS if is_ours(h) else h: text for h, text in flight.extras.items()}
        flights.append(replace(flight, extras=ours | theirs))
    return with_flights(project, flights)


def is_ours(header: str) -> bool:
    return bool(_OURS.fullmatch(header))


def with_flights(project: Project, flights: Sequence[Flight]) -> Project:
    schedule = replace(project.problem.schedule, flights=tuple(flights))
    return replace(project, problem=replace(project.problem, schedule=schedule))


def read_duty_columns(project: Project, desks: DeskCells) -> Project:
    """Turn the columns of `duty_columns` back into handovers and the flights' news."""
    rows = project.flights
    project = with_flights(project, [_flight(row) for row in rows])
    problem, desk_of = project.problem, project.plan.desk_of
    places = {desk.name: place for place, desk in enumerate(problem.desks)}
    desks = replace(desks, names={name_key(name): name for name in places} | dict(desks.names))

    def desk_in(row: Flight, header: str) -> int:
        text = row.extras.get(header, "")
        if name_key(text) == NEXT_DAY and NEXT_DAY not in desks.names:
            return NO_DESK
        return places.get(desks.present_name(text, row.name, header), NO_DESK)

    usual = {f: d for f, row in enumerate(rows) if (d := desk_in(row, USUAL)) != NO_DESK}
    listed = {f: named for f, row in enumerate(rows) if (named := tuple(_takeovers(row, desk_in)))}
    takeovers = {
        f: tuple(_past_reliefs(problem, f, desk_of[f], named, desks)) for f, named in listed.items()
    }
    plan = Plan(desk_of, takeovers)
    others = [flight for flight in listed if takeovers[flight] != listed[flight]]
    notes = [*problem.schedule.notes, *_notes(problem, plan, others)]
    problem = replace(problem, schedule=replace(problem.schedule, notes=tuple(notes)), usual=usual)
    return replace(project, problem=problem, plan=plan)


def _flight(row: Flight) -> Flight:
    return replace(
        row,
        extras=_own_extras(row),
        expected=_expected(row),
        watch=_watch(row),
        carried=bool(_read(row, CARRIED, parse_mark)),
        cancelled=bool(_read(row, CANCELLED, parse_mark)),
    )


def _own_extras(flight: Flight) -> dict[str, str]:
    """The flight's extras as they were before `with_columns`."""
    return {
        bare if is_ours(bare := header.removesuffix(_THEIRS)) else header: text
        for header, text in flight.extras.items()
        if not is_ours(header)
    }


def _expected(row: Flight) -> tuple[int, int] | None:
    """The row's expected departure and arrival, or None if it gives neither.

    With a departure alone, the flight keeps its length. An arrival is taken as the first such time
    after the departure.
    """
    departure = _read(row, EXPECTED[0], parse_time)
    start = row.departure if departure is None else departure

    def landing(text: str) -> int:
        minute = parse_time(text)
        if minute <= start and text[-2:-1] in ("+", "-"):
            raise InputError(f"It must be after the departure at {format_time(start)}.")
        return closing_after(start, minute)

    if (arrival := _read(row, EXPECTED[1], landing)) is not None:
        return start, arrival
    return None if departure is None else (start, start + row.arrival - row.departure)


def _read(row: Flight, header: str, parse: Callable[[str], T]) -> T | None:
    text = row.extras.get(header, "")
    try:
        return parse(text) if text else None
    except InputError as error:
        raise FlightCellError(row.name, header, text, str(error)) from error


def _watch(row: Flight) -> tuple[int, int] | None:
    first, last = (_read(row, header, parse_time) for header in WATCH)
    if first is not None and last is not None:
        return first, last
    if first is None and last is None:
        return None
    given = WATCH[first is None]
    cause = f"Give both {listing(WATCH)}, or neither."
    raise FlightCellError(row.name, given, row.extras[given], cause)


def _takeovers(row: Flight, desk_in: Callable[[Flight, str], int]) -> Iterator[Takeover]:
    most = sum(header.startswith("handed_") for header in row.extras) + 1
    for taker, at in islice(_handover_headers(), most):
        desk, minute = desk_in(row, taker), _read(row, at, parse_time)
        if desk != NO_DESK:
            yield Takeover(desk, minute)
        elif minute is not None and not row.extras.get(taker):
            raise FlightCellError(row.name, at, row.extras[at], f"Fill in {taker}, or clear it.")


def _past_reliefs(
    problem: Problem, flight: int, holder: int, takeovers: tuple[Takeover, ...], desks: DeskCells
) -> Iterator[Takeover]:
    """Yield the takeovers, giving the holder's closing time to those that bypass its relief.

    Only a takeover with a minute wins over the desk's `hands_to`. None is given if the handover
    does not fit then, or if `hands_to` was edited.
    """
    for taker, minute in takeovers:
        if minute is None and holder != NO_DESK and problem.reliefs[holder] not in (None, taker):
            desk = problem.desks[holder]
            closes = desk.span[1]
            fits = problem.desks[taker].is_open(closes) and closes <= problem.profiles[flight].end
            minute = closes if fits and desk.name not in desks.rehanded else None
        yield Takeover(taker, minute)
        holder = taker


def _notes(problem: Problem, plan: Plan, past_reliefs: list[int]) -> Iterator[str]:
    if past_reliefs:
        yield (
            "These go to the desk in their handed_to, and not to the one that their desk hands to: "
            f"{problem.names(past_reliefs)}."
        )
    passed_over = [
        f"{problem.flights[flight].name} to {problem.desks[desk].name}"
        for flight, takeovers in plan.takeovers.items()
        for desk, _ in takeovers
        if desk not in holders(problem, plan, flight)[1:]
    ]
    if passed_over:
        yield (
            "These handovers do not fit the desks' hours, or whom they hand to, and are passed "
            f"over: {listing(passed_over)}."
        )
    ends = (s for f in range(len(problem.flights)) for s in route(problem, plan, f)[-1:])
    if left := [s.flight for s in ends if is_stranded(problem, s)]:
        yield f"Nobody takes over {problem.names(left)}: fill in handed_to, or solve again."


def holds_times(header: str) -> bool:
    return header in (*EXPECTED, *WATCH) or (is_ours(header) and header.startswith(TAKEN_AT))
