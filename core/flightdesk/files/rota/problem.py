"""Reading a rota problem from its files, for both the command line and the API."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from flightdesk.files.desks import read_turns
from flightdesk.files.rota.bringing import Answers, rota_to_check
from flightdesk.files.rota.meanings import understand
from flightdesk.files.rota.people import read_people, read_wishes
from flightdesk.files.rota.reader import read_sheet
from flightdesk.files.rota.sheet import Hints
from flightdesk.files.tables.short import Warn
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import load_zone
from flightdesk.model.stretch import MOST_DAYS, Stretch
from flightdesk.model.turn_table import Turn
from flightdesk.model.wording import count, listing
from flightdesk.rota.people import Member, Qualification, Terms
from flightdesk.rota.problem import FOUR_WEEKS, Duty, DutyLimits, Rota, RotaProblem, needs_of


def read_problem(
    desks: str | Path,
    people: str | Path | Sequence[Member],
    wishes: str | Path | None,
    date: datetime.date | None,
    days: int | None,
    limits: DutyLimits,
    zone: str,
    warn: Warn,
) -> tuple[RotaProblem, tuple[Turn, ...]]:
    """Read a rota problem, and the turns, from the desks, people and wishes files.

    Without a date, the period starts on the first date that the desks file lists.
    """
    turns, named_zone = read_turns(desks, warn=warn)
    if zone := zone if named_zone is None else named_zone:
        load_zone(zone)
    stretch = _period(turns, date, days, desks)
    names = list(dict.fromkeys(turn.name for turn in turns))
    members = read_people(people, names, warn) if isinstance(people, str | Path) else tuple(people)
    if wishes is not None:
        members = read_wishes(wishes, members, names, warn)
    needs = needs_of(turns, stretch.widened(FOUR_WEEKS).dates)
    problem = RotaProblem(stretch.first, stretch.days, members, needs, limits, zone=zone)
    for doubt in _doubts(problem, members):
        warn(doubt)
    return problem, turns


def read_kept_rota(
    path: str | Path,
    answers: Answers,
    sheet: str,
    files: tuple[str | Path, str | Path | None, str | Path | None],
    date: datetime.date | None,
    days: int | None,
    limits: DutyLimits,
    zone: str,
    warn: Warn,
) -> tuple[RotaProblem, Rota]:
    """Read a rota that the office keeps in a file, and the problem to check it against.

    `files` are the desks, people and wishes files. Without a date, the period is the rota's own.
    Without a people file, those whom the rota names have only the office's limits.
    """
    desks, people, wishes = files
    turns = read_turns(desks)[0]
    turn_names = list(dict.fromkeys(turn.name for turn in turns))
    names = None if people is None else [m.name for m in read_people(people, turn_names)]
    found = read_sheet(path, Hints(names or (), turn_names, date, zone, sheet))
    understood = understand(found, turns, names, answers.codes, answers.names)
    understood.require_answers()
    for remark in found.remarks:
        warn(remark)
    held, first = found.stretch, date or found.stretch.first
    if days is None:
        left = Stretch.through(first, held.last).days
        days = left if 0 < left <= MOST_DAYS else FOUR_WEEKS
    everyone = [Member(name, name, _qualified_for(turns)) for name in understood.duties]
    problem, _ = read_problem(desks, people or everyone, wishes, first, days, limits, zone, warn)
    if held.last > problem.dates[-1] or held.first < first:
        warn(f"The period is {first} to {problem.dates[-1]}. The rota's other days lie around it.")
    return rota_to_check(problem, understood)


def following_on(
    problem: RotaProblem, path: str | Path, answers: Answers, desks: str | Path, warn: Warn
) -> RotaProblem:
    """The problem with the preceding days' duties from another rota, so that limits span both."""
    names, eve = [member.name for member in problem.people], problem.date(-1)
    found = read_sheet(path, Hints(names, problem.turns, None, problem.zone))
    understood = understand(found, read_turns(desks)[0], names, answers.codes, answers.names)
    understood.require_answers()
    for remark in found.remarks:
        warn(f"{path}: {remark}")
    if eve not in (held := found.stretch):
        raise InputError(f"{path} is for {held.first} to {held.last}, and so lacks {eve}.")
    before = [Duty(name, date, post.turn) for name, date, post in understood.posts() if date <= eve]
    later = [duty for duty in problem.around if duty.date > eve]
    return replace(problem, around=(*before, *later), days_before=-problem.day(held.first))


def require_output(path: str | Path, read: Iterable[str | Path | None]) -> None:
    """Fail before the solving if the workbook cannot be written, or is one of the files `read`."""
    from flightdesk.files.rota.workbook import require_workbook

    require_workbook(path)
    if any(Path(given).resolve() == Path(path).resolve() for given in filter(None, read)):
        raise InputError(f"That would overwrite {path}, which is read. Choose another name.")


def _qualified_for(turns: Sequence[Turn]) -> Terms:
    tags = {tag.upper() for turn in turns for desk in turn.desks for tag in desk.tags}
    return Terms(tuple(map(Qualification, sorted(tags))))


def _period(
    turns: Sequence[Turn], date: datetime.date | None, days: int | None, where: str | Path
) -> Stretch:
    dates = sorted({turn.date for turn in turns if turn.date})
    is_by_date = all(turn.date for turn in turns)
    if date is None and not is_by_date:
        raise InputError("Give the rota's first day (--date).")
    stretch = Stretch.checked(date or dates[0], FOUR_WEEKS if days is None else days)
    if is_by_date and not any(listed in stretch for listed in dates):
        raise InputError(
            f"{where} has no turns from {stretch.first} to {stretch.last}. "
            f"It has rows for {dates[0]} to {dates[-1]}."
        )
    return stretch


def _doubts(problem: RotaProblem, members: Sequence[Member]) -> list[str]:
    doubts = []
    staffed = {need.date for need in problem.needs if need.count}
    if idle := [str(date) for date in problem.dates if date not in staffed]:
        doubts.append(f"Nobody is needed on {listing(idle, 4)}.")
    wishes = [wish for member in members for wish in member.wishes]
    if wishes and not any(problem.covers(wish.date) for wish in wishes):
        doubts.append(f"The period has none of the {count(len(wishes), 'date')} with a wish.")
    asked = {tag for need in problem.needs if problem.covers(need.date) for tag in need.tags}
    if unheld := asked - {q.tag for member in members for q in member.terms.tags}:
        doubts.append(f"Nobody has {listing(sorted(unheld))}, which a turn needs.")
    return doubts
