"""Who works which turn on which date."""

from __future__ import annotations

import datetime
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from flightdesk.api.functions import date_of
from flightdesk.files.rota.bringing import Answers
from flightdesk.files.rota.problem import following_on, read_kept_rota, read_problem, require_output
from flightdesk.model.errors import InputError
from flightdesk.rota.check import checked
from flightdesk.rota.make import make_rota
from flightdesk.rota.problem import RotaProblem, limits_from
from flightdesk.rota.result import RotaOptions, RotaResult
from flightdesk.rota.wording import summary

Where = str | Path


class StaffRota:
    """Its attributes are the keys of `flightdesk rota --json`, with dates as text."""

    status: str
    cost: int | None
    lower_bound: int
    seconds: float
    seconds_to_best: float
    ending: str
    reason: str
    spare: int | None
    wishes_missed: int | None
    open: list[dict[str, Any]]
    people: list[dict[str, Any]]
    findings: list[dict[str, Any]]
    contradictions: list[dict[str, Any]]
    changes: list[dict[str, Any]]

    def __init__(
        self, files: Sequence[Where | None], problem: RotaProblem, result: RotaResult
    ) -> None:
        self._files, self._problem, self._rota = files, problem, result.rota
        vars(self).update(summary(problem, result))

    def __repr__(self) -> str:
        return f"<StaffRota {self.status}: cost {self.cost}, {len(self.open)} open>"

    def write(self, path: str | Path) -> None:
        """As a workbook, which reads back."""
        from flightdesk.files.rota.workbook import write_rota_workbook

        if self._rota is None:
            raise InputError(self.reason)
        require_output(path, self._files)
        write_rota_workbook(path, self._problem, self._rota)


def rota(
    desks: Where,
    people: Where | None = None,
    wishes: Where | None = None,
    *,
    date: datetime.date | str | None = None,
    days: int | None = None,
    check: Where | None = None,
    mend: Where | None = None,
    after: Where | None = None,
    sheet: str = "",
    codes: Mapping[str, str] | None = None,
    names: Mapping[str, str] | None = None,
    limits: str | None = None,
    rest: float | None = None,
    longest_duty: float | None = None,
    day_off: float | None = None,
    week_hours: float | None = None,
    max_run: int | None = None,
    office_zone: str = "",
    time_limit: float = RotaOptions.time_limit,
    seed: int = 0,
) -> StaffRota:
    """Make a rota, or check or mend one. The keywords are the flags of `flightdesk rota`."""
    if check and mend:
        raise InputError("Give a rota to check or one to mend, and not both.")
    options = RotaOptions(time_limit, seed)
    in_force = limits_from(
        limits,
        rest=rest,
        longest_duty=longest_duty,
        day_off=day_off,
        week_hours=week_hours,
        max_run=max_run,
    )
    doubts: list[str] = []
    terms = date_of(date), days, in_force, office_zone, doubts.append
    answers, files = Answers(codes or {}, names or {}), (desks, people, wishes)
    if kept := check or mend:
        problem, given = read_kept_rota(kept, answers, sheet, files, *terms)
    elif people is None:
        raise InputError("Give the people file. Only a check can do without one.")
    else:
        problem, given = read_problem(desks, people, wishes, *terms)[0], None
    if after:
        problem = following_on(problem, after, answers, desks, doubts.append)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    if check and given:
        result = checked(problem, given)
    else:
        result = make_rota(problem, options, published=given, in_worker=False)
    return StaffRota((*files, kept, after), problem, result)
