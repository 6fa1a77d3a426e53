"""What the grid shows of a rota: its cells, each person's figures, and each day's cover."""

import datetime
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from flightdesk.model.tags import format_tags
from flightdesk.office.rota import OfficeRota, Place
from flightdesk.office.rota_wording import code_of, describe_tally, rows_on, short_codes
from flightdesk.rota.check import check_person
from flightdesk.rota.cost import Tally, needed, staffed, tally
from flightdesk.rota.findings import Finding
from flightdesk.rota.wording import describe

ALL_TURNS = ""
_WISHES = {"want": "Wants", "avoid": "Would avoid"}


class Cell(NamedTuple):
    text: str
    colour: int | None
    """The turn's index, which picks the fill, or None for no fill."""
    is_away: bool
    is_spare: bool
    is_pinned: bool
    has_wish: bool
    is_broken: bool
    is_gone: bool
    """The person is not on the staff then."""


class Fault(NamedTuple):
    date: datetime.date
    person: str
    turn: str
    text: str
    tone: str


class ShownRota:
    """A rota with its findings and tallies, ready for the grid.

    Given an `earlier` one, only the people whose days have changed are checked again.
    """

    def __init__(self, rota: OfficeRota, earlier: "ShownRota | None" = None) -> None:
        self.rota, self.problem = rota, rota.problem
        self.people, self.dates, self.turns = rota.people, rota.stretch.dates, self.problem.turns
        self.codes = short_codes(self.turns)
        self.staffed, self.needed = staffed(self.problem, rota.rota), needed(self.problem)
        self._cells: dict[tuple[int, int], Cell] = {}
        problem = self.problem
        self._ground = (
            rota.stretch,
            problem.needs,
            problem.limits,
            problem.days_before,
            problem.days_after,
            problem.zone,
        )
        known = earlier._checked if earlier and earlier._ground == self._ground else {}
        self._checked: dict[str, tuple[object, list[Finding], Tally]] = {}
        for member in problem.people:
            key, duties = member.id, rota.rota.of(member.id)
            facts = member, duties, problem.around_of(key), problem.pins_of(key)
            if key in known and known[key][0] == facts:
                self._checked[key] = known[key]
            else:
                self._checked[key] = (
                    facts,
                    check_person(problem, member, duties),
                    tally(problem, duties),
                )

    def place(self, row: int, column: int) -> Place:
        return self.people[row].id, self.dates[column]

    def tally(self, row: int) -> Tally:
        return self._checked[self.people[row].id][2]

    def breaches(self, row: int) -> list[Finding]:
        return [finding for finding in self._checked[self.people[row].id][1] if finding.is_breach]

    def about(self, row: int) -> list[str]:
        person = self.people[row]
        tags = format_tags(person.terms.tags_on(self.dates[0])) if person.terms else ""
        broken = (describe(self.problem, finding) for finding in self.breaches(row))
        return [describe_tally(self.rota, person.id), tags, *broken, "Double-click to edit."]

    def cover(self, turn: str, date: datetime.date) -> tuple[int, int, bool]:
        """The numbers staffed and needed on a date, and whether a shift is open."""
        keys = [(date, each) for each in (self.turns if turn == ALL_TURNS else [turn])]
        have, need = ([counts[key] for key in keys] for counts in (self.staffed, self.needed))
        return sum(have), sum(need), any(a < b for a, b in zip(have, need, strict=True))

    @cached_property
    def all_faults(self) -> list[Fault]:
        """All the faults: broken limits first, and then open shifts."""
        problem, rota = self.problem, self.rota
        found = [f for row in range(len(self.people)) for f in self.breaches(row)]
        broken = [Fault(f.date, f.person, f.turn, describe(problem, f), "bad") for f in found]
        broken += (
            Fault(m.shift.date, m.shift.person, m.shift.turn, rota.describe_misfit(m), "bad")
            for m in rota.misfits
        )
        short = (
            Finding("open", date, "", turn, self.needed[date, turn], self.staffed[date, turn])
            for date, turn in self.needed - self.staffed
        )
        return sorted(broken) + [
            Fault(f.date, "", f.turn, describe(problem, f), "warning") for f in short
        ]

    @cached_property
    def _faults(self) -> dict[Place, list[str]]:
        """The faults' texts by person and date. One outside the period goes to its nearest day."""
        faults = defaultdict(list)
        for fault in self.all_faults:
            date = min(max(fault.date, self.dates[0]), self.dates[-1])
            faults[fault.person, date].append(fault.text)
        return dict(faults)

    def faults(self, row: int, column: int) -> list[str]:
        return self._faults.get(self.place(row, column), [])

    def code(self, row: int, column: int) -> str:
        return code_of(self.rota, *self.place(row, column))

    def cell(self, row: int, column: int) -> Cell:
        if (row, column) not in self._cells:
            place = self.place(row, column)
            turns, day = [d.turn for d in self.rota.duties.get(place, ())], self.rota.day(*place)
            text = "+".join(self.codes.get(turn, turn) for turn in turns)
            has_overtime = any(shift.overtime for shift in self.rota.shifts.get(place, ()))
            self._cells[row, column] = Cell(
                text + "*" * has_overtime or self.code(row, column),
                self.turns.index(turns[0]) if turns and turns[0] in self.turns else None,
                day.is_away and not turns,
                bool(day.spare),
                day.pinned,
                any(wish.kind != "leave" for wish in day.wishes),
                place in self._faults,
                not self.people[row].is_on_staff(place[1]),
            )
        return self._cells[row, column]

    def changed_from(self, earlier: "ShownRota") -> list[tuple[int, int]]:
        """The (row, column) of each cell that needs repainting since `earlier`."""
        if (self.people, self.dates, self.turns) != (earlier.people, earlier.dates, earlier.turns):
            return [(row, k) for row in range(len(self.people)) for k in range(len(self.dates))]
        return [spot for spot, cell in earlier._cells.items() if self.cell(*spot) != cell]

    def explanation(self, row: int, column: int) -> list[str]:
        place = self.place(row, column)
        day, rows = self.rota.day(*place), rows_on(self.rota, *place)
        lines = [", ".join(filter(None, dict.fromkeys(each[1:]))) for each in rows]
        lines += (
            f"{_WISHES[w.kind]} {w.turn or 'work'} (weight {w.weight})"
            for w in day.wishes
            if w.kind != "leave"
        )
        return [*lines, *["Pinned"] * day.pinned, *self.faults(row, column)]
