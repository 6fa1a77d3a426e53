"""Operations on a stored office's rota, shared by the command line and the API."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from flightdesk.files.office.office import StoredOffice
from flightdesk.files.rota.bringing import Answers, brought, hints_of
from flightdesk.files.rota.people import read_people, read_wishes
from flightdesk.files.rota.reader import read_sheet
from flightdesk.files.tables.short import Warn
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import MOST_DAYS, Stretch
from flightdesk.model.wording import count, listing
from flightdesk.office.changes import Change, apply, between
from flightdesk.office.people import find_person, with_members, with_person, with_wishes
from flightdesk.office.records import Shift, format_instant
from flightdesk.office.rota import (
    OfficeRota,
    limits_of,
    period_of,
    turn_of_shift,
    with_days_around,
    with_limits,
)
from flightdesk.office.rota_wording import describe_cover, describe_price, describe_shift
from flightdesk.office.seating import with_rota
from flightdesk.office.sick_call import Cover, covers, first_sick_day, off_sick, swapped
from flightdesk.office.tending import require_not_past
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_stretch
from flightdesk.rota.check import checked
from flightdesk.rota.people import Member
from flightdesk.rota.problem import FOUR_WEEKS, DutyLimits, limits_from
from flightdesk.rota.result import RotaResult
from flightdesk.rota.wording import summary

YEAR_AHEAD = 400  # days: as far as a rota may have been made


class OpenShift(NamedTuple):
    """A shift that a sick call leaves open."""

    shift: Shift
    covers: list[Cover]
    taken: Cover | None


class RotaDraft:
    """Some days of an office, edited in memory until `keep` stores all of it as one change."""

    def __init__(self, office: StoredOffice, stretch: Stretch, now: int | None = None) -> None:
        self._office, self.stretch = office, stretch
        self._before = office.store.timeline(with_days_around(stretch))
        if now is not None:
            require_not_past(self._before, now)
        self.rota = OfficeRota(self._before, stretch, self._before.now(now))
        self._titles: list[str] = []

    @property
    def is_edited(self) -> bool:
        return bool(self._titles)

    def edit(self, title: str, make: Callable[[OfficeRota], Timeline]) -> None:
        self.rota = OfficeRota(make(self.rota), self.stretch, self.rota.now)
        self._titles.append(title)

    def load(self, people: str | Path | None, wishes: str | Path | None, warn: Warn) -> None:
        if people is not None:
            self.edit(
                f"Load {Path(people).name}", lambda rota: with_people_from(rota, people, warn)
            )
        if wishes is not None:
            members, days = wishes_from(self.rota, wishes, warn)
            self._reach(days)
            self.edit(f"Load {Path(wishes).name}", lambda rota: with_wishes(rota.given, members))

    def set_limits(self, preset: str | None, given: Mapping[str, float | None]) -> None:
        """Set the limits from a preset and those that are given. Without a preset, amend the
        office's."""
        if unknown := given.keys() - dataclasses.asdict(DutyLimits()).keys():
            raise InputError(f"There is no limit {listing(sorted(unknown))}.")
        if preset or any(value is not None for value in given.values()):
            own = {} if preset else dataclasses.asdict(limits_of(self.rota.timeline))
            limits = limits_from(preset, **own | {n: v for n, v in given.items() if v is not None})
            self.edit("Set the rota's limits", lambda rota: with_limits(rota.given, limits))

    def bring(
        self,
        path: str | Path,
        answers: Answers,
        first: datetime.date | None,
        sheet: str,
        warn: Warn,
    ) -> None:
        """Load a file's rota into the draft. Without `first`, the period becomes the file's."""
        hints = hints_of(self.rota.timeline, self.stretch)
        found = read_sheet(path, dataclasses.replace(hints, first=first, sheet=sheet))
        self._reach(with_days_around(found.stretch))
        timeline, remarks = brought(self.rota.given, found, answers, self.rota.now)
        for remark in remarks:
            warn(remark)
        if first is None:
            self.stretch = Stretch(found.stretch.first, min(found.stretch.days, MOST_DAYS))
        self.edit(f"Bring the rota of {Path(path).name}", lambda _: timeline)

    def take(self, result: RotaResult, is_mended: bool) -> None:
        if made := result.rota:
            title = (
                f"{'Mend' if is_mended else 'Make'} the rota of {describe_stretch(self.stretch)}"
            )
            self.edit(title, lambda rota: with_rota(rota, made))

    def swap(self, first: str, second: str, dates: tuple[datetime.date, datetime.date]) -> None:
        one, other = (find_person(self.rota.timeline, name) for name in (first, second))
        places = (one.id, dates[0]), (other.id, dates[1])
        self.edit(f"Swap {one.name} and {other.name}", lambda rota: swapped(rota, *places))

    def call_in_sick(self, name: str, days: Stretch, choice: int | None) -> list[OpenShift]:
        """Mark the person sick on these days, and return the shifts that fall open, in order.

        If `choice` is given, each shift takes its cover of that number, counted from 1.
        """
        person = find_person(self.rota.timeline, name)
        timeline, shifts = off_sick(self.rota, person.id, days)
        self.edit(f"{person.name} is sick", lambda _: timeline)
        openings = []
        for shift in shifts:
            ways, taken = covers(self.rota, shift, person.id), None
            if choice is not None:
                if not 1 <= choice <= len(ways):
                    raise InputError(
                        f"{describe_shift(self.rota, shift)} has {count(len(ways), 'legal way')} "
                        f"to cover it, so there is no number {choice}."
                    )
                taken = ways[choice - 1]
                self.rota = self.rota.after(taken.apply())
            openings.append(OpenShift(shift, ways, taken))
        return openings

    def change(self) -> Change:
        """The edits as one change, validated: only another writer can stop it being stored."""
        title = "; ".join(self._titles)
        change = between(self._before, self.rota.given, "edit", title, self.rota.now)
        apply(self._before, change)
        return change

    def keep(self) -> None:
        if (change := self.change()).edits:
            self._office.update(None, lambda _: change)

    def _reach(self, days: Stretch) -> None:
        """Load these days too."""
        more = self._office.store.timeline(days)
        unseen = [r for table in more.tables for r in table.values() if not self._before.has(r)]
        self._before = self._before.with_records(unseen)
        timeline = self.rota.given.with_records(unseen)
        self.rota = OfficeRota(timeline, self.stretch, self._before.now(self.rota.now))


def with_people_from(rota: OfficeRota, path: str | Path, warn: Warn) -> Timeline:
    members = read_people(path, _turn_names(rota), warn)
    timeline = with_members(rota.given, members)
    listed = {find_person(timeline, member.name).id for member in members}
    if others := [person.name for person in rota.people if person.id not in listed]:
        warn(f"Those who are not in {Path(path).name} stay as they are: {listing(others)}.")
    return timeline


def wishes_from(rota: OfficeRota, path: str | Path, warn: Warn) -> tuple[Sequence[Member], Stretch]:
    """The office's people with the file's wishes, and the days that those lie in."""
    people = [Member(person.id, person.name) for person in rota.timeline.people.values()]
    members = read_wishes(path, people, _turn_names(rota), warn)
    dates = [wish.date for member in members for wish in member.wishes] or [rota.stretch.first]
    return members, Stretch.through(min(dates), max(dates))


def _turn_names(rota: OfficeRota) -> list[str]:
    tables = rota.timeline.turn_tables.values()
    return list(dict.fromkeys(turn.name for table in tables for turn in table.turns))


def edit_person(
    office: StoredOffice, name: str, new_name: str, last_day: datetime.date | None
) -> None:
    def change(before: Timeline) -> Change:
        known, now = find_person(before, name), before.now()
        person = replace(known, name=new_name or known.name, last_day=last_day or known.last_day)
        return between(before, with_person(before, person, now), "edit", f"Edit {known.name}", now)

    office.update(Stretch(last_day, YEAR_AHEAD) if last_day else None, change)


def period_in(office: StoredOffice, date: datetime.date | None, days: int | None) -> Stretch:
    """The rota's period: `days` days (by default 28) from `date`.

    Without a date, it starts with the four weeks that hold today or the nearest planned day.
    """
    first = date or period_of(office.store.timeline(), office.today()).first
    return Stretch.checked(first, FOUR_WEEKS if days is None else days)


def period_around(office: StoredOffice, days: Stretch) -> Stretch:
    """The stretch of whole four-week periods that covers `days`, since limits count by period."""
    set_up = office.store.timeline()
    return Stretch.through(period_of(set_up, days.first).first, period_of(set_up, days.last).last)


def sick_days(
    office: StoredOffice, name: str, date: datetime.date | None, days: int | None, now: int | None
) -> Stretch:
    """The days of a sick call. Without a date, from the shift that the person is on, or from
    today."""
    if date is None:
        set_up = office.store.timeline()
        date = office.today() if now is None else set_up.date_at(now)
        timeline = office.store.timeline(Stretch(date), margin=1)
        date = first_sick_day(timeline, find_person(timeline, name).id, date, timeline.now(now))
    return Stretch.checked(date, 1 if days is None else days)


def rota_of(draft: RotaDraft) -> dict[str, Any]:
    return office_summary(draft.rota, checked(draft.rota.problem, draft.rota.rota))


def office_summary(rota: OfficeRota, result: RotaResult) -> dict[str, Any]:
    """The rota's JSON, with each shift's desk, and a finding where its person is not qualified."""
    answer = summary(rota.problem, result)
    for person, own in zip(rota.people, answer["people"], strict=False):
        for shift in own["shifts"]:
            place = person.id, datetime.date.fromisoformat(shift["date"])
            desks = (
                s.name for s in rota.shifts.get(place, ()) if turn_of_shift(s) == shift["turn"]
            )
            shift["desk"] = next(desks, "")
    answer["findings"] += (
        {
            "name": rota.timeline.person_name(misfit.shift),
            "date": str(misfit.shift.date),
            "turn": misfit.shift.turn,
            "limit": "flights",
            "broken": True,
            "text": rota.describe_misfit(misfit),
        }
        for misfit in rota.misfits
    )
    return {"date": str(rota.stretch.first), "days": rota.stretch.days} | answer


def opening_summary(rota: OfficeRota, opening: OpenShift) -> dict[str, Any]:
    shift, timeline = opening.shift, rota.timeline
    return {
        "date": str(shift.date),
        "desk": shift.name,
        "opens": format_instant(shift.span[0]),
        "closes": format_instant(shift.span[1]),
        "covers": [
            {
                "way": cover.way,
                "people": list(dict.fromkeys(timeline.people[s.person].name for s in cover.steps)),
                "hours": round(cover.minutes / 60, 2),
                "wishes_missed": cover.wishes,
                "busiest": cover.closing and cover.closing.peaks[1],
                "text": describe_cover(timeline, cover),
                "price": describe_price(cover),
                "taken": cover is opening.taken,
            }
            for cover in opening.covers
        ],
    }
