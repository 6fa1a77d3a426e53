"""Some days of an office, with its whole set-up, in memory."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import msgspec

from flightdesk.model.desk import numbered_desks
from flightdesk.model.loads import LoadModel
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.model.stretch import Stretch
from flightdesk.model.turn_table import Turn
from flightdesk.office.records import (
    Disrupted,
    Leg,
    OfficeNote,
    Person,
    PersonDay,
    Record,
    Remark,
    Setting,
    Shift,
    TurnTable,
    Waiting,
    instant_of,
    key_of,
    midnight,
    moment_of,
)
from flightdesk.project import Project
from flightdesk.project.project import Source
from flightdesk.project.settings import SETTING_NAMES, all_settings, with_settings

UTC, SOURCE, SOLVED_BUSIEST = "utc", "source", "solved-busiest"
"""The settings that an office has beside those of a project."""
FORMER_LOADS = "former-loads"
"""Pairs of an instant and the load settings of the legs that depart before it, oldest first."""
_LOAD_SETTINGS = ("workload", "release", "lead-time", "two-phase")
_TABLES = {
    Leg: "legs",
    Shift: "shifts",
    Person: "people",
    PersonDay: "person_days",
    Setting: "settings",
    TurnTable: "turn_tables",
    Remark: "remarks",
    Disrupted: "disruptions",
    Waiting: "waiting",
}


@dataclass(frozen=True)
class Timeline:
    """An office's records: a table for each kind, by id. Dated ones are of the loaded days only."""

    legs: Mapping[str, Leg] = field(default_factory=dict)
    shifts: Mapping[str, Shift] = field(default_factory=dict)
    people: Mapping[str, Person] = field(default_factory=dict)
    settings: Mapping[str, Setting] = field(default_factory=dict)
    turn_tables: Mapping[str, TurnTable] = field(default_factory=dict)
    person_days: Mapping[str, PersonDay] = field(default_factory=dict)
    remarks: Mapping[str, Remark] = field(default_factory=dict)
    disruptions: Mapping[str, Disrupted] = field(default_factory=dict)
    waiting: Mapping[str, Waiting] = field(default_factory=dict)
    past: int | None = None
    """The first minute that was not yet past when the last change was made."""
    notes: tuple[OfficeNote, ...] = ()
    """What the changes of these days did, in order."""
    created: int | None = field(default=None, compare=False)
    """When its file was made, if it has one."""

    def table(self, kind: type[Record]) -> Mapping[str, Record]:
        records: Mapping[str, Record] = getattr(self, _TABLES[kind])
        return records

    @property
    def tables(self) -> list[Mapping[str, Record]]:
        return [getattr(self, name) for name in _TABLES.values()]

    def has(self, record: Record) -> bool:
        """Whether it has a record of that kind and id."""
        return record.id in self.table(type(record))

    def with_records(self, records: Iterable[Record], without: Iterable[Record] = ()) -> Timeline:
        copies: dict[str, Any] = {}

        def copy_for(record: Record) -> Any:
            name = _TABLES[type(record)]
            if name not in copies:
                copies[name] = dict(getattr(self, name))
            return copies[name]

        for record in without:
            copy_for(record).pop(record.id, None)
        for record in records:
            copy_for(record)[record.id] = record
        return replace(self, **copies) if copies else self

    def setting(self, name: str, otherwise: Any = None) -> Any:
        return self.settings[name].value if name in self.settings else otherwise

    def with_values(self, values: Mapping[str, object]) -> Timeline:
        """The timeline with these settings, converted to plain JSON values. None removes one."""
        plain = msgspec.json.decode(msgspec.json.encode(values))
        changed = [Setting(name, v) for name, v in plain.items() if v != self.setting(name)]
        gone = [setting for setting in changed if setting.value is None]
        after = self.with_records((s for s in changed if s.value is not None), gone)
        if any(setting.id in _LOAD_SETTINGS for setting in changed):
            return after.keeping_past_loads(self, self.now())
        return after

    def keeping_past_loads(self, before: Timeline, now: int | None) -> Timeline:
        """If the load settings have changed, keep the old ones for legs that may have begun."""
        old, new = before._load_settings, self._load_settings
        begun = [g for g in before.legs.values() if now is not None and before.span(g)[0] < now]
        is_unplanned = begun and not any(leg.holdings for leg in begun)
        if now is None or old == new or is_unplanned:
            return self
        until = now + max(before.lead_time, self.lead_time)
        former = before.setting(FORMER_LOADS, [])
        if former and former[-1] == [until, new]:  # the last change is taken back at once
            former = former[:-1]
        elif not former or former[-1][0] < until:
            former = [*former, [until, old]]
        return self.with_values({FORMER_LOADS: former or None})

    @property
    def _load_settings(self) -> dict[str, Any]:
        return {name: self.setting(name) for name in _LOAD_SETTINGS if name in self.settings}

    @cached_property
    def _former_loads(self) -> list[tuple[int, LoadModel]]:
        return [
            (until, _set_up(msgspec.json.encode(settings)).problem.loads)
            for until, settings in self.setting(FORMER_LOADS, [])
        ]

    def former_loads(self, leg: Leg) -> LoadModel | None:
        """The load model under which the leg began, if the office has changed it since."""
        for until, loads in self._former_loads:
            if leg.departure < until:
                return loads
        return None

    def with_set_up_of(self, project: Project) -> Timeline:
        """The timeline with the project's rules, loads and options in place of the office's."""
        return self.with_values(dict.fromkeys(SETTING_NAMES) | all_settings(project))

    def with_source(self, source: Source | None) -> Timeline:
        """The timeline with the schedule's file and reading options stored, except the date."""
        if source is None:
            return self
        options = {name: value for name, value in source.options.items() if name != "date"}
        return self.with_values({SOURCE: replace(source, options=options)})

    @property
    def set_up(self) -> Project:
        """The office's settings, as a project with no flights."""
        return _set_up(msgspec.json.encode({n: s.value for n, s in self.settings.items()}))

    @property
    def is_utc(self) -> bool:
        """Whether instants are UTC. If not, they are the schedule's own clock as it is written."""
        return bool(self.setting(UTC, False))

    @cached_property
    def lead_time(self) -> int:
        return int(self.setting("lead-time", 0))

    def usual_start(self, leg: Leg) -> int:
        """When work on the leg normally begins: the lead time before its scheduled departure."""
        return leg.departure - (self.former_loads(leg) or self).lead_time

    def clock(self, date: datetime.date) -> OfficeClock:
        return OfficeClock(self.setting("office-zone", "") if self.is_utc else "", date)

    def turn_table(self, date: datetime.date) -> TurnTable:
        """The table in force on that date. The first also holds for the days before it."""
        tables = sorted(self.turn_tables.values(), key=lambda table: table.since)
        begun = [table for table in tables if table.since <= date]
        return (begun or tables[:1] or [TurnTable("", date, ())])[-1]

    def turns_on(self, date: datetime.date) -> tuple[Turn, ...]:
        return self.turn_table(date).turns

    def turn_clock(self, date: datetime.date) -> OfficeClock:
        """The clock on which that date's turns have their hours."""
        zone = self.turn_table(date).zone
        return OfficeClock(zone, date) if zone and self.is_utc else self.clock(date)

    def has_hours_on(self, date: datetime.date) -> bool:
        return any(turn.opens is not None for turn in self.turns_on(date))

    def date_at(self, instant: int) -> datetime.date:
        """The date whose view to show at this instant.

        That is the date on the office's clock if the desks have hours, and else the date of the
        instant itself.
        """
        date = moment_of(instant).date()
        if not self.has_hours_on(date):
            return date
        return moment_of(self.wall_time(instant)).date()

    def wall_time(self, instant: int) -> int:
        """The instant shifted by the office's UTC offset, so that it reads as the wall clock."""
        date = moment_of(instant).date()
        return midnight(date) + self.clock(date).to_office(instant - midnight(date))

    def span(self, leg: Leg) -> tuple[int, int]:
        """The leg's first loaded minute, and the one after its last."""
        if leg.cancelled and leg.holdings:
            return leg.holdings[0].since, leg.holdings[-1].until
        start = self.usual_start(leg) if leg.start is None else leg.start
        return start, start if leg.cancelled else max(leg.times[1], start) + 1

    def legs_in(self, stretch: Stretch) -> list[Leg]:
        """The stretch's legs by departure, without those cancelled before any work on them."""
        legs = (g for g in self.legs.values() if g.date in stretch and not is_void(g))
        return sorted(legs, key=lambda leg: (leg.departure, leg.id))

    def person_name(self, shift: Shift) -> str:
        return self.people[shift.person].name if shift.person else ""

    def tags_of(self, shift: Shift) -> frozenset[str]:
        """The qualifications of the shift's person on its date; where unknown, those of its
        desk."""
        terms = self.people[shift.person].terms if shift.person else None
        return shift.tags if terms is None else terms.tags_on(shift.date)

    def ids_by_name(self) -> dict[str, str]:
        """The people's ids by `key_of` each name. A name in use wins over a former one."""
        people = self.people.values()
        former = {key_of(name): person.id for person in people for name in person.other_names}
        return former | {key_of(person.name): person.id for person in people}

    def with_people(self, names: Iterable[str]) -> tuple[Timeline, dict[str, str]]:
        """The timeline with a person added for each new name, and each name's id ('' for '')."""
        known = self.ids_by_name() | {"": ""}
        ids, new = {}, []
        for name in dict.fromkeys(names):
            if (key := key_of(name)) not in known:
                known[key] = free_id(key, self.people)
                new.append(Person(known[key], " ".join(name.split())))
            ids[name] = known[key]
        return self.with_records(new), ids

    def now(self, given: int | None = None) -> int | None:
        """The first minute that a change may touch.

        The real clock counts too, unless these days were over when the office was made: history
        can be planned and rehearsed.
        """
        created = self.created
        is_real = created is not None and any(g.arrival >= created for g in self.legs.values())
        real = real_instant(self.is_utc) if is_real and given is None else None
        return max((m for m in (self.past, given, real) if m is not None), default=None)


def is_void(leg: Leg) -> bool:
    return leg.cancelled and not leg.holdings


def free_id(wanted: str, *taken: Mapping[str, object]) -> str:
    """`wanted`, with a number appended if it is taken. The same changes give the same ids."""
    number, found = 1, wanted
    while any(found in table for table in taken):
        number += 1
        found = f"{wanted}/{number}"
    return found


def wall_clock() -> datetime.datetime:
    return datetime.datetime.now().astimezone()


def real_instant(is_utc: bool = True) -> int:
    """The instant now. A schedule that is not on UTC is taken to be on this computer's clock."""
    return instant_of(wall_clock() if is_utc else wall_clock().replace(tzinfo=None))


@lru_cache(maxsize=16)
def _set_up(encoded: bytes) -> Project:
    values = msgspec.json.decode(encoded)
    schedule = Schedule((), utc=values.get(UTC, False))
    blank = Project(Problem(schedule, numbered_desks(1)), Plan.empty(0))
    project = with_settings(blank, {n: v for n, v in values.items() if n in SETTING_NAMES})
    source = msgspec.convert(values.get(SOURCE), Source | None)
    return replace(project, source=source, solved_busiest=values.get(SOLVED_BUSIEST))
