"""One run of the solver, from a problem to its last report."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import Any

from flightdesk.rota.findings import Kind
from flightdesk.rota.making.contracts import Contract, ContractMaker, staff_of
from flightdesk.rota.making.instance import MENDING, Aim, Instance, Weights
from flightdesk.rota.making.kernel.arrays import UNLIMITED, Array
from flightdesk.rota.making.reports import Job, RotaProgress, value_of
from flightdesk.rota.making.search import Search, spread_evenly
from flightdesk.rota.making.sweeper import legal_months
from flightdesk.rota.people import OFF, Member
from flightdesk.rota.problem import Duty, Need, Rota, RotaProblem
from flightdesk.rota.result import Contradiction
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.options import MAX_SECONDS, SolveOptions
from flightdesk.solve.result import Ending, OnProgress, Result

_MAY_GIVE: tuple[Kind, ...] = (
    *("min_hours", "min_run", "min_off", "max_weekends", "turn_count", "max_hours"),
    *("week_hours", "max_run", "day_off", "longest_duty", "rest"),
)
"""The limits that may be waived, in that order: a person's terms before the office's limits."""
_NEVER_GIVE: tuple[Kind, ...] = ("turns", "tags", "leave", "pinned")
READING, FILLING, PROVING = "Reading the limits", "Filling the shifts", "Looking for a better rota"
WISHES, EVENING = "Meeting wishes", "Spreading nights and weekends"
_EVENING_SHARE, _EVENING_SECONDS, _AFTER_STOP = 0.1, 1.0, 0.15
_WISH_ROUNDS = 25
_REPORT_SECONDS = 0.1
_WITH_WISHES = Weights(open=2000, change=20)


class Run:
    def __init__(self, job: Job, options: SolveOptions, clock: Clock, on_progress: OnProgress):
        self._job, self._seed, self._clock = job, options.seed, clock
        self._on_progress = on_progress
        self._latest = RotaProgress(0.0, READING, lower_bound=0)
        self._reported_at = 0.0
        self._contradictions: list[Contradiction] = []
        self._ending: Ending = "finished"
        self._statistics: dict[str, float] = {}

    def solve(self) -> Result:
        """Run to the end, and return a result that has the bound and the ending but no rota.

        The rota goes out with the progress, so that a killed worker loses nothing.
        """
        self._on_progress(self._latest)
        try:
            self._solve()
        except Interrupted as interruption:
            self._ending = interruption.ending
        return Result(
            "unknown",
            "rota",
            lower_bound=self._latest.lower_bound,
            seconds=self._clock.seconds,
            ending=self._ending,
            statistics=self._statistics,
        )

    def _solve(self) -> None:
        problem, published = self._job
        lines = [d for m in problem.people if m.terms.rotation for d in self._kept_line(m)]
        if all(member.terms.rotation for member in problem.people):
            value = value_of(self._job, Rota(tuple(lines)))
            self._report(FILLING, rota=Rota(tuple(lines)), best=value, lower_bound=value)
            return
        instance, months = self._prepare(lines)
        aim = instance.aim(Weights() if published is None else MENDING)
        months = self._search(aim, months)
        if published is not None:
            months = self._meet_wishes(aim, months)
        self._report(EVENING)
        if self._ending == "stopped":
            self._clock.wrap_up(_AFTER_STOP)
        evening = aim if published is None else instance.aim(_WITH_WISHES)
        even = spread_evenly(evening, months, self._seed, self._clock)
        months = even if aim.value(even) <= aim.value(months) else months
        self._report(EVENING, rota=instance.rota(months), best=aim.value(months))

    def _kept_line(self, member: Member) -> Iterator[Duty]:
        """Yield the duties of a person who has a line.

        Pins override the line, and so do the swaps that a published rota has made in it.
        """
        problem, published = self._job
        pins, leave = problem.pins_of(member.id), member.leave
        pinned = {pin.date for pin in pins}
        for duty in (published and published.of(member.id)) or problem.line_of(member):
            is_there = duty.date not in leave and member.is_on_staff(duty.date)
            if is_there and duty.turn != OFF and problem.covers(duty.date):
                yield from [duty] * (duty.date not in pinned)
        yield from (pin for pin in dict.fromkeys(pins) if pin.turn != OFF)

    def _prepare(self, lines: list[Duty]) -> tuple[Instance, Array]:
        problem, published = self._job
        choices = tuple(dict.fromkeys((OFF, *problem.turns, *(pin.turn for pin in problem.pinned))))
        maker, before = ContractMaker(problem, choices), published or Rota()
        people = [member for member in problem.people if not member.terms.rotation]
        contracts = [maker.contract(member, before.of(member.id)) for member in people]
        instance = Instance(problem, choices, contracts, lines, published)
        months = legal_months(instance.rough_staff, instance.allowed)
        if months.min() < 0 and instance.rough_staff is not instance.staff:
            months = legal_months(instance.staff, instance.allowed)
        if months.min() >= 0:
            return instance, months
        contracts = [
            contract if month.min() >= 0 else self._reconciled(maker, contract)
            for contract, month in zip(contracts, months, strict=True)
        ]
        instance = Instance(problem, choices, contracts, lines, published)
        return instance, legal_months(instance.staff, instance.allowed)

    def _reconciled(self, maker: ContractMaker, contract: Contract) -> Contract:
        before = (self._job.published or Rota()).of(contract.member.id)
        contract, found = _Reconciler(maker, contract, before, self._clock).reconcile()
        self._contradictions += found
        self._report(READING, contradictions=tuple(self._contradictions))
        return contract

    def _search(self, aim: Aim, months: Array) -> Array:
        clock, search = self._clock, Search(aim, months, self._seed)
        kept_back = min(_EVENING_SHARE * clock.limit, _EVENING_SECONDS)
        clock.limit -= kept_back
        try:
            for _ in search.rounds(clock):
                if perf_counter() > self._reported_at + _REPORT_SECONDS:
                    self._report_search(aim, search)
        except Interrupted as interruption:
            self._ending = interruption.ending if search.bound < search.value else "finished"
        finally:
            clock.limit += kept_back
            self._report_search(aim, search)
        self._statistics = search.statistics | {"seconds searching": clock.seconds}
        return search.months

    def _meet_wishes(self, aim: Aim, months: Array) -> Array:
        """Find a mended rota that meets more wishes and is no worse than `months` in `aim`."""
        if self._ending != "finished":
            return months
        self._report(WISHES)
        search = Search(aim.instance.aim(_WITH_WISHES), months, self._seed)
        with suppress(Interrupted), self._clock.share(0.8):
            for _ in zip(range(_WISH_ROUNDS), search.rounds(self._clock), strict=False):
                if aim.value(search.months) <= aim.value(months):
                    months = search.months
        return months

    def _report_search(self, aim: Aim, search: Search) -> None:
        is_better = search.value != self._latest.best
        self._report(
            PROVING if search.has_root else FILLING,
            rota=aim.instance.rota(search.months) if is_better else None,
            best=search.value,
            lower_bound=search.bound,
            relaxation=search.relaxation,
        )

    def _report(self, phase: str, rota: Rota | None = None, **figures: Any) -> None:
        seconds = self._clock.seconds
        self._latest = replace(self._latest, seconds=seconds, phase=phase, rota=rota, **figures)
        self._on_progress(self._latest)
        self._reported_at = perf_counter()


class _Reconciler:
    """For a person with no legal month, finds which limits clash and eases them the least."""

    def __init__(
        self, maker: ContractMaker, contract: Contract, published: Sequence[Duty], clock: Clock
    ) -> None:
        self._maker, self._published, self._clock = maker, published, clock
        self._contract = contract

    def reconcile(self) -> tuple[Contract, list[Contradiction]]:
        found: list[Contradiction] = []
        waived: list[Kind] = []
        while not self._has_month(_without(self._contract, waived)):
            kinds = self._clash(waived)
            waived.append(next(kind for kind in _MAY_GIVE if kind in kinds))
            found.append(Contradiction(self._contract.member.id, kinds, waived[-1]))
        contract = _without(self._contract, waived)
        for kind in reversed(waived):
            contract = self._tightened(contract, kind)
        return contract, found

    def _clash(self, waived: Collection[Kind]) -> tuple[Kind, ...]:
        """A minimal set of limits that cannot all be kept, apart from those already `waived`.

        Each limit is dropped in turn, and stays dropped if the rest still clash.
        """
        dropped = set(waived)
        for kind in (*_NEVER_GIVE, *reversed(_MAY_GIVE)):
            ignored = frozenset({*dropped, kind})
            contract = self._maker.contract(self._contract.member, self._published, ignored)
            if not self._has_month(_without(contract, ignored)):
                dropped.add(kind)
        return tuple(kind for kind in (*_MAY_GIVE, *_NEVER_GIVE) if kind not in dropped)

    def _tightened(self, loose: Contract, kind: Kind) -> Contract:
        """Restore as much of a waived limit as can be kept, so that the solver cannot abuse it."""
        strict, longest = self._contract, int(self._contract.minutes.max(axis=1).sum())
        if kind == "min_hours":
            least = strict.min_minutes
            return self._nearest(least, lambda by: replace(loose, min_minutes=least - by))
        if kind == "max_hours":
            most = strict.max_minutes or 0
            return self._nearest(longest, lambda by: replace(loose, max_minutes=most + by))
        if kind == "max_weekends":
            most = strict.max_weekends or 0
            return self._nearest(UNLIMITED, lambda by: replace(loose, max_weekends=most + by))
        if kind == "turn_count":
            for choice, most in enumerate(strict.most):
                if most != UNLIMITED:
                    loose = self._with_fewest(loose, choice, most)
            return loose
        for day in range(len(loose.allowed) + 1):
            calendar = loose.calendar._replace(waived=loose.calendar.waived - {(kind, day)})
            if self._has_month(tighter := replace(loose, calendar=calendar)):
                loose = tighter
        return loose

    def _with_fewest(self, loose: Contract, choice: int, most: int) -> Contract:
        before, after = loose.most[:choice], loose.most[choice + 1 :]
        days = len(loose.allowed)
        return self._nearest(days, lambda by: replace(loose, most=(*before, most + by, *after)))

    def _nearest(self, enough: int, eased: Callable[[int], Contract]) -> Contract:
        """`eased(by)` for the least `by`, up to `enough`, that leaves the person a legal month."""
        too_little = -1
        while enough - too_little > 1:
            middle = (too_little + enough) // 2
            if self._has_month(eased(middle)):
                enough = middle
            else:
                too_little = middle
        return eased(enough)

    def _has_month(self, contract: Contract) -> bool:
        self._clock.check()
        return bool(legal_months(staff_of([contract]), contract.allowed[None]).min() >= 0)


def _without(contract: Contract, kinds: Collection[Kind]) -> Contract:
    days = range(len(contract.allowed) + 1)
    waived = frozenset((kind, day) for kind in kinds for day in days)
    return replace(
        contract,
        calendar=contract.calendar._replace(waived=waived),
        min_minutes=0 if "min_hours" in kinds else contract.min_minutes,
        max_minutes=None if "max_hours" in kinds else contract.max_minutes,
        max_weekends=None if "max_weekends" in kinds else contract.max_weekends,
        most=(UNLIMITED,) * len(contract.most) if "turn_count" in kinds else contract.most,
    )


def call_kernel() -> None:
    """Make a rota of one person and one day, to compile or load the kernel."""
    date = datetime.date(2001, 1, 1)
    job = Job(RotaProblem(date, 1, (Member("", ""),), (Need(date, "Day", 0, 1),)), None)
    Run(job, SolveOptions(), Clock(MAX_SECONDS), lambda _: None).solve()
