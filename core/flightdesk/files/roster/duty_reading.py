"""The columns of `duty_columns`, turned back into handovers and the flights' state."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from flightdesk.files.intake.cells.numbers import parse_mark
from flightdesk.files.intake.cells.times import parse_time
from flightdesk.files.roster import duty_columns as columns
from flightdesk.files.roster.staff import FlightCellError, Staff, name_key
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.stints import holders, is_stranded, route
from flightdesk.model.turns import closing_after
from flightdesk.model.wording import listing
from flightdesk.project import Project

T = TypeVar("T")


def with_duty_columns_read(project: Project, staff: Staff) -> Project:
    rows = project.flights
    project = columns.with_flights(project, [_flight(row) for row in rows])
    problem, desk_of = project.problem, project.plan.desk_of
    places = {desk.name: place for place, desk in enumerate(problem.desks)}
    staff = replace(staff, names={name_key(name): name for name in places} | dict(staff.names))

    def desk_in(row: Flight, header: str) -> int:
        text = row.extras.get(header, "")
        if name_key(text) == columns.NEXT_DAY and columns.NEXT_DAY not in staff.names:
            return NO_DESK
        return places.get(staff.present_name(text, row.name, header), NO_DESK)

    usual = {f: d for f, row in enumerate(rows) if (d := desk_in(row, columns.USUAL)) != NO_DESK}
    listed = {f: its for f, row in enumerate(rows) if (its := tuple(_takeovers(row, desk_in)))}
    takeovers = {
        f: tuple(_past_reliefs(problem, f, desk_of[f], its, staff)) for f, its in listed.items()
    }
    plan = Plan(desk_of, takeovers)
    others = [flight for flight in listed if takeovers[flight] != listed[flight]]
    notes = [*problem.schedule.notes, *_notes(problem, plan, others)]
    problem = replace(problem, schedule=replace(problem.schedule, notes=tuple(notes)), usual=usual)
    return replace(project, problem=problem, plan=plan)


def _read(row: Flight, header: str, parse: Callable[[str], T]) -> T | None:
    text = row.extras.get(header, "")
    try:
        return parse(text) if text else None
    except InputError as error:
        raise FlightCellError(row.name, header, text, str(error)) from error


def _flight(row: Flight) -> Flight:
    return replace(
        row,
        extras=columns.own_extras(row),
        expected=_expected(row),
        watch=_watch(row),
        carried=bool(_read(row, columns.CARRIED, parse_mark)),
        cancelled=bool(_read(row, columns.CANCELLED, parse_mark)),
    )


def _expected(row: Flight) -> tuple[int, int] | None:
    """A departure alone keeps the flight's length. An arrival is the first such after it."""
    departure = _read(row, columns.EXPECTED[0], parse_time)
    start = row.departure if departure is None else departure

    def landing(text: str) -> int:
        minute = parse_time(text)
        if minute <= start and text[-2:-1] in ("+", "-"):
            raise InputError(f"It must be after the departure at {format_time(start)}.")
        return closing_after(start, minute)

    if (arrival := _read(row, columns.EXPECTED[1], landing)) is not None:
        return start, arrival
    return None if departure is None else (start, start + row.arrival - row.departure)


def _watch(row: Flight) -> tuple[int, int] | None:
    first, last = (_read(row, header, parse_time) for header in columns.WATCH)
    if first is not None and last is not None:
        return first, last
    if first is None and last is None:
        return None
    given = columns.WATCH[first is None]
    cause = f"Give both {listing(columns.WATCH)}, or neither."
    raise FlightCellError(row.name, given, row.extras[given], cause)


def _takeovers(row: Flight, desk_in: Callable[[Flight, str], int]) -> Iterator[Takeover]:
    most = sum(header.startswith("handed_") for header in row.extras) + 1
    for taker, at in islice(columns.handover_headers(), most):
        desk, minute = desk_in(row, taker), _read(row, at, parse_time)
        if desk != NO_DESK:
            yield Takeover(desk, minute)
        elif minute is not None and not row.extras.get(taker):
            raise FlightCellError(row.name, at, row.extras[at], f"Fill in {taker}, or clear it.")


def _past_reliefs(
    problem: Problem, flight: int, holder: int, takeovers: tuple[Takeover, ...], staff: Staff
) -> Iterator[Takeover]:
    """Only a takeover with a minute of its own wins over the desk's `hands_to`."""
    for taker, minute in takeovers:
        if minute is None and holder != NO_DESK and problem.reliefs[holder] not in (None, taker):
            desk = problem.desks[holder]
            closes = desk.span[1]
            fits = problem.desks[taker].is_open(closes) and closes <= problem.profiles[flight].end
            minute = closes if fits and desk.name not in staff.rehanded else None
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
