"""A roster's desks as its cells now describe them, compared with the desks as exported."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from flightdesk.files.cells.text import name_key
from flightdesk.files.cells.turns import parse_hour, parse_turn_hours
from flightdesk.files.schedule.reading import ScheduleReading
from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import parse_tags
from flightdesk.model.wording import listing

FIELDS = ("name", "opens", "closes", "dispatcher", "hands_to", "tags")
BARE_NUMBER = 3 * DAY  # a spreadsheet takes a typed 6 for six days


class FlightCellError(InputError):
    """A bad cell in a flight's row, with what is needed to find that row in the file."""

    def __init__(self, flight: str, header: str, text: str, cause: str) -> None:
        super().__init__(f"{header} of {flight} is {text!r}. {cause}")
        self.flight, self.header, self.text = flight, header, text


def has_hours_or_names(desks: Sequence[Desk]) -> bool:
    return any(desk.has_hours or desk.dispatcher for desk in desks)


@dataclass(frozen=True)
class DeskCells:
    desks: tuple[Desk, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    """By `name_key`, the present name of each desk that is or was there; '' if it is gone."""
    rehanded: frozenset[str] = frozenset()
    """The desks whose `hands_to` was edited, so that their flights' `handed_to` is out of date."""
    notes: tuple[str, ...] = ()

    @classmethod
    def as_written(cls, desks: Sequence[Desk]) -> "DeskCells":
        return cls(tuple(desks), {name_key(desk.name): desk.name for desk in desks})

    @classmethod
    def edited(
        cls, rows: Sequence[tuple[Desk, Desk | None]], written: Sequence[Desk]
    ) -> "DeskCells":
        """Compare the edited desks with those `written`, noting renamed, added and removed ones.

        `rows` pairs each desk with the one that its row was exported for, or None.
        """
        names = {name_key(desk.name): desk.name for desk, _ in rows}
        old = {name_key(desk.name): desk for desk in written}
        notes, desks, rehanded = [], [], set()
        for desk, was in rows:
            if name_key(desk.name) in old:
                continue
            if was and name_key(was.name) not in names:
                names[name_key(was.name)] = desk.name
                notes.append(f"{was.name} is now called {desk.name}.")
            else:
                notes.append(f"{desk.name} was added to the desks.")
        if gone := [desk.name for key, desk in old.items() if not names.setdefault(key, "")]:
            notes.append(f"Removed from the desks, with their flights set free: {listing(gone)}.")
        for desk, was in rows:
            relief = names.get(name_key(desk.hands_to), desk.hands_to)
            if desk.hands_to and not relief:
                notes.append(f"{desk.name} no longer hands to {desk.hands_to}.")
            if not was or name_key(was.hands_to) != name_key(desk.hands_to):
                rehanded.add(desk.name)
            if was is None or desk.span != was.span:
                notes += _open_ends(desk, was)
            repeats = names.get(name_key(desk.repeats)) or desk.repeats
            desks.append(replace(desk, hands_to=relief, repeats=repeats))
        return cls(tuple(desks), names, frozenset(rehanded), tuple(notes))

    def present_name(self, text: str, flight: str, header: str) -> str:
        if name_key(text) not in self.names and text:
            known = listing(desk.name for desk in self.desks)
            raise FlightCellError(
                flight, header, text, f"There is no such desk. The desks are {known}."
            )
        return self.names.get(name_key(text), "")

    def applied_to(self, reading: ScheduleReading) -> ScheduleReading:
        """The reading with each flight's desk under its present name, and these notes added.

        If any desk has hours, an unknown name is refused, because it would make an all-day desk.
        """
        schedule, has_hours = reading.schedule, any(desk.has_hours for desk in self.desks)
        desks = tuple(
            self.present_name(text, flight.name, "desk")
            if has_hours
            else self.names.get(name_key(text), text)
            for text, flight in zip(reading.desks, schedule.flights, strict=True)
        )
        schedule = replace(schedule, notes=(*schedule.notes, *self.notes))
        return replace(reading, schedule=schedule, desks=desks)


def desk_of_cells(cells: Mapping[str, str], was: Desk | None, clock: OfficeClock) -> Desk:
    """The desk that a row's `cells` describe, which are keyed by FIELDS.

    Without a cell for it, the dispatcher, the relief or the tags stay as in `was`.
    """
    desk = was or Desk("new")
    opens, closes = _hours(cells.get("opens", ""), cells.get("closes", ""), desk, clock)
    texts = {name: cells.get(name, getattr(desk, name)) for name in ("dispatcher", "hands_to")}
    tags = parse_tags(cells["tags"]) if "tags" in cells else desk.tags
    return Desk(
        cells["name"], tags, opens, closes, repeats=desk.repeats, breaks=desk.breaks, **texts
    )


def _hours(opens: str, closes: str, was: Desk, clock: OfficeClock) -> tuple[int | None, int | None]:
    typed = _minute("opening", opens), _minute("closing", closes)
    written = [None if m is None else clock.to_office(m) for m in (was.opens, was.closes)]
    if list(typed) == written:  # the office's clock shows one hour twice in the year
        return was.opens, was.closes
    for minute, before in zip(typed, written, strict=True):
        if minute and minute != before and minute >= BARE_NUMBER and not minute % DAY:
            hour = minute // DAY
            raise InputError(f"a bare {hour} counts as days in a spreadsheet. Type {hour:02d}:00.")
    if opens and closes:
        return parse_turn_hours(opens, closes, clock)
    first, end = (None if minute is None else clock.to_plan(minute) for minute in typed)
    return first, end


def _minute(what: str, text: str) -> int | None:
    try:
        return parse_hour(text) if text else None
    except InputError as error:
        raise InputError(
            f"the {what} time is {text!r}. Type one such as 06:00, or 06:00+1 for the next day."
        ) from error


def _open_ends(desk: Desk, was: Desk | None) -> list[str]:
    """A note if the desk newly lacks an opening or closing time, which may well be a mistake."""
    ends = {"opening": "opens", "closing": "closes"}
    lost = [
        what
        for what, name in ends.items()
        if getattr(desk, name) is None and (was is None or getattr(was, name) is not None)
    ]
    return [f"{desk.name} has no {' or '.join(lost)} time."] if lost else []
