"""A rota problem as arrays: what is left to fill once the lines stand, and what a choice costs."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from flightdesk.model.errors import InputError
from flightdesk.rota.cost import OPEN_COST, SPARE_COST, cost_of, differences
from flightdesk.rota.making.contracts import Contract, staff_of
from flightdesk.rota.making.kernel.arrays import DEAREST, Array, Staff
from flightdesk.rota.people import OFF, Member
from flightdesk.rota.problem import Duty, Rota, RotaProblem, is_night

_FEW_UNITS = 250
_LEAST_KEPT = 0.5
"""The share of a person's allowed range of hours that rounding the lengths must keep."""
MOST_PAY = 8
"""The highest pay (dual price) of a turn, as a multiple of an open shift's cost.

A turn pays more than one open shift only where a branch forbids leaving it open.
"""


class Weights(NamedTuple):
    open: int = OPEN_COST
    spare: int = SPARE_COST
    wish: int = 1
    change: int = 0


MENDING = Weights(spare=0, wish=0, change=1)


class Instance:
    """A rota problem as arrays, for the people who have no line.

    A rota is an array `months` here: a choice for each person with a contract, and each day.
    """

    def __init__(
        self,
        problem: RotaProblem,
        choices: Sequence[str],
        contracts: Sequence[Contract],
        lines: Sequence[Duty],
        published: Rota | None = None,
    ) -> None:
        self.problem, self.choices, self.contracts = problem, choices, contracts
        self._lines, self._published = tuple(lines), published or Rota()
        self.staff = staff_of(contracts)
        self.rough_staff = _with_rounded_hours(self.staff)
        self.allowed = np.array([contract.allowed for contract in contracts])
        self.need = self._need_left()
        self.nights = np.zeros(self.need.shape, np.uint8)
        for need in problem.needs:
            if problem.covers(need.date):
                self.nights[self._cell(need.date, need.turn)] = is_night((need.opens, need.closes))
        self._wishes = np.array([self._wishes_missed(contract.member) for contract in contracts])
        self._changes = np.array([self._changes_made(contract) for contract in contracts])

    def aim(self, weights: Weights) -> Aim:
        costs = weights.wish * self._wishes + weights.change * self._changes
        dearest = int(costs.max()) + (MOST_PAY + 1) * weights.open
        if (scale := DEAREST // (self.problem.days * dearest)) < 1:
            raise InputError("The weights of one person's wishes for one date are too large.")
        aim = Aim(self, weights, costs, 1 << scale.bit_length() - 1, 0)
        # What the lines cost is the same for any months, so one rota shows it.
        months = self.allowed.argmax(axis=2)
        return aim._replace(constant=self._true_value(weights, months) - aim.value(months))

    def cover(self, months: Array) -> Array:
        days, choices = self.need.shape
        cells = (months + np.arange(days) * choices).ravel()
        return np.bincount(cells, minlength=days * choices).reshape(days, choices)

    def rota(self, months: Array) -> Rota:
        duties = list(self._lines)
        for contract, month in zip(self.contracts, months.tolist(), strict=True):
            for day, choice in enumerate(month):
                if choice:
                    duty = Duty(contract.member.id, self.problem.dates[day], self.choices[choice])
                    duties += contract.given.get((day, choice), [duty])
        return Rota(tuple(duties))

    def _true_value(self, weights: Weights, months: Array) -> int:
        rota = self.rota(months)
        cost = cost_of(self.problem, rota)
        changes = len(differences(self.problem, self._published, rota)) if weights.change else 0
        amounts = cost.open, cost.spare, cost.wishes, changes
        return sum(weight * amount for weight, amount in zip(weights, amounts, strict=True))

    def _need_left(self) -> Array:
        need = np.zeros(self.allowed.shape[1:], np.int64)
        for wanted in self.problem.needs:
            if self.problem.covers(wanted.date):
                need[self._cell(wanted.date, wanted.turn)] = wanted.count
        second_pins = (
            duty
            for contract in self.contracts
            for (_, choice), duties in contract.given.items()
            for duty in duties
            if duty.turn != self.choices[choice]
        )
        for _, date, turn in {(d.person, d.date, d.turn) for d in (*self._lines, *second_pins)}:
            if turn in self.choices:
                need[self._cell(date, turn)] -= 1
        return need.clip(0)

    def _wishes_missed(self, member: Member) -> Array:
        missed = np.zeros(self.need.shape, np.int64)
        for wish in member.wishes:
            if wish.kind != "leave" and self.problem.covers(wish.date):
                is_met = [wish.is_met_by(() if turn == OFF else (turn,)) for turn in self.choices]
                missed[self.problem.day(wish.date)] += wish.weight * ~np.array(is_met)
        return missed

    def _changes_made(self, contract: Contract) -> Array:
        before: list[set[str]] = [set() for _ in self.problem.dates]
        for duty in self._published.of(contract.member.id):
            if self.problem.covers(duty.date) and duty.turn != OFF:
                before[self.problem.day(duty.date)].add(duty.turn)
        after = [{turn} - {OFF} for turn in self.choices]
        return np.array([[was != now for now in after] for was in before], np.int64)

    def _cell(self, date: datetime.date, turn: str) -> tuple[int, int]:
        return self.problem.day(date), self.choices.index(turn)


class Aim(NamedTuple):
    """The objective that a run minimises: an instance with its weights and costs."""

    instance: Instance
    weights: Weights
    costs: Array
    """The cost of missed wishes and changes, by person, day and choice."""
    scale: int
    """The factor that makes prices integers for the pricing, so a bound has no rounding error."""
    constant: int

    def value(self, months: Array) -> int:
        missing = (self.instance.need - self.instance.cover(months))[:, 1:]
        cover = np.maximum(missing * self.weights.open, -missing * self.weights.spare).sum()
        return int(self.constant + cover + self.month_costs(months).sum())

    def month_costs(self, months: Array) -> Array:
        return picked(self.costs, months)


def picked(amounts: Array, months: Array) -> Array:
    """For each person, the sum of `amounts[person, day, choice]` over their month's choices."""
    return np.take_along_axis(amounts, months[:, :, None], 2).sum(axis=(1, 2))  # type: ignore[no-any-return]


def _with_rounded_hours(staff: Staff) -> Staff:
    """The staff with hours in longer units, for a quicker search; itself if that gains nothing.

    Turns of 8 h 05 and 10 h make the pricing count in five minutes. Rounded, they take a fraction
    of that time. The limits are drawn in by the most that the rounding can add up to, so every
    month found is legal. Some legal months are lost, so no bound comes from the rounded hours.
    """
    fine = np.flatnonzero(staff.terms["max_units"] > 2 * _FEW_UNITS)
    if not len(fine):
        return staff
    terms, units = staff.terms.copy(), staff.units.copy()
    for person in fine:
        least, most = int(terms["min_units"][person]), int(terms["max_units"][person])
        lengths = tuple(np.setdiff1d(units[person], 0).tolist())
        if rounding := _best_rounding(lengths, least, most):
            factor, terms["min_units"][person], terms["max_units"][person] = rounding
            units[person] = np.rint(units[person] / factor)
    return staff._replace(terms=terms, units=units)


@lru_cache(maxsize=256)
def _best_rounding(lengths: tuple[int, ...], least: int, most: int) -> tuple[int, int, int] | None:
    """The best longer unit, as (old units in a new one, least, most in new units); or None."""
    best, widest = None, _LEAST_KEPT * (most - least)
    for factor in range(lengths[0], math.ceil(most / _FEW_UNITS) - 1, -1):
        rates = [Fraction(round(length / factor), length) for length in lengths]
        low, high = math.ceil(least * max(rates)), math.floor(most * min(rates))
        if (kept := (high - low) * factor) > widest:
            best, widest = (factor, low, high), kept
    return best
