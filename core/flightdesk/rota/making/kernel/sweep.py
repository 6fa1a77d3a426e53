"""Improving a rota: each person's cheapest month in turn, and swaps that even it out."""

import math

from flightdesk.rota.making.kernel.arrays import (
    BARRED,
    NO_MONTH,
    UNLIMITED,
    Array,
    Board,
    Pace,
    Scratch,
    Staff,
)
from flightdesk.rota.making.kernel.pricing import cheapest_month
from flightdesk.solve.jit import below, entry, inline, inner

_CELL_WORK = 6
NIGHT_WEIGHT, WEEKEND_WEIGHT = 2, 3
BURDEN_UNIT = 1000
"""More than the square of any month's days worked, which therefore only break ties."""
_LONGEST_SWAP = 10


@entry
def sweep(staff: Staff, room: Scratch, board: Board, pace: Pace, widest: int, times: int) -> None:
    """Give each person in turn their cheapest month, at a pay that follows what the turns lack.

    With a small step the shares approach the relaxed rota, and the pay its duals. A habit then
    draws each person to one month, and the months become a good rota.
    """
    order = board.order
    for done in range(times):
        for place in range(len(order)):
            other = below(board.run, place + 1)
            order[place], order[other] = order[other], order[place]
        for person in order:
            _set_prices(room, board, person, pace, pace.habit + done * pace.rise)
            price, board.bounds[person] = cheapest_month(staff, room, person, widest)
            if price < NO_MONTH:
                for day in range(len(room.month)):
                    board.months[person, day] = room.month[day]
            if pace.step:
                _move_shares(board, person, pace.step)
        if pace.learning:
            _learn(board, pace.learning)
        _keep_if_best(board)
        room.work[0] += _CELL_WORK * board.costs.size


@inline
def _set_prices(room: Scratch, board: Board, person: int, pace: Pace, habit: float) -> None:
    run = board.run[0]
    costs, allowed, shares = board.costs[person], board.allowed[person], board.shares[person]
    for day in range(len(costs)):
        for choice in range(costs.shape[1]):
            if not allowed[day, choice]:
                room.prices[day, choice] = BARRED
                continue
            pay = board.pay[day, choice]
            if pace.push and choice:
                pay += pace.push * board.short[day, choice] + habit * (shares[day, choice] - 0.5)
                pay = min(max(pay, -run.spare), run.open)
                pay += pace.noise * (below(board.run, 1024) / 1024 - 0.5)
            room.prices[day, choice] = (costs[day, choice] - pay) * run.scale


@inline
def _move_shares(board: Board, person: int, step: float) -> None:
    shares, month = board.shares[person], board.months[person]
    for day in range(len(shares)):
        for choice in range(shares.shape[1]):
            share = shares[day, choice] + step * ((month[day] == choice) - shares[day, choice])
            share = share if share > 1e-9 else 0.0  # numbers near zero are very slow
            board.short[day, choice] -= share - shares[day, choice]
            shares[day, choice] = share


@inline
def _learn(board: Board, learning: float) -> None:
    run, pay = board.run[0], board.pay
    for day in range(len(pay)):
        for choice in range(1, pay.shape[1]):
            raised = pay[day, choice] + learning * board.short[day, choice]
            pay[day, choice] = min(max(raised, -run.spare), run.open)


@inner
def _keep_if_best(board: Board) -> None:
    run, months, missing = board.run[0], board.months, board.missing
    value = 0
    for day in range(len(missing)):
        for choice in range(missing.shape[1]):
            missing[day, choice] = board.need[day, choice]
        for person in range(len(months)):
            missing[day, months[person, day]] -= 1
            value += board.costs[person, day, months[person, day]]
        for choice in range(1, missing.shape[1]):
            value += max(missing[day, choice] * run.open, -missing[day, choice] * run.spare)
    if value < run.best:
        run.best = value
        for person in range(len(months)):
            for day in range(len(missing)):
                board.best[person, day] = months[person, day]


@entry
def even_out(staff: Staff, board: Board, nights: Array, heat: float, tries: int) -> int:
    """Spread nights and weekends by annealing, and return the sum of the people's burdens.

    Two people swap some days in a row, so each turn keeps its number of people. No swap raises the
    cost.
    """
    months, costs, allowed = board.months, board.costs, board.allowed
    people, days = months.shape
    burdens = board.bounds
    for person in range(people):
        burdens[person] = _burden(staff, nights, person, months[person])
    for _ in range(tries):
        one, other = below(board.run, people), below(board.run, people)
        first = below(board.run, days)
        last = min(first + 1 + below(board.run, 1 + below(board.run, _LONGEST_SWAP)), days)
        dearer, differs, may = 0, False, True
        for day in range(first, last):
            mine, theirs = months[one, day], months[other, day]
            differs |= mine != theirs
            may &= allowed[one, day, theirs] & allowed[other, day, mine]
            dearer += costs[one, day, theirs] + costs[other, day, mine]
            dearer -= costs[one, day, mine] + costs[other, day, theirs]
        if dearer > 0 or not differs or not may:
            continue
        _swap(months[one], months[other], first, last)
        mine = _burden(staff, nights, one, months[one])
        theirs = _burden(staff, nights, other, months[other]) if mine >= 0 else -1
        heavier = mine + theirs - burdens[one] - burdens[other]
        if theirs >= 0 and (
            dearer < 0
            or heavier <= 0
            or below(board.run, 2**20) < 2**20 * math.exp(-heavier / heat)
        ):
            burdens[one], burdens[other] = mine, theirs
        else:
            _swap(months[one], months[other], first, last)
    total = 0
    for person in range(people):
        total += burdens[person]
    return total


@inline
def _swap(one: Array, other: Array, first: int, last: int) -> None:
    for day in range(first, last):
        one[day], other[day] = other[day], one[day]


@inner
def _burden(staff: Staff, nights: Array, person: int, month: Array) -> int:
    """A weighted sum of the squared nights, weekends and days worked; -1 if it is illegal."""
    terms, most = staff.terms[person], staff.most[person]
    follows, begins = staff.follows[terms.automaton], staff.new_weekend[terms.automaton]
    state, units, weekends, night_count = terms.start, 0, 0, terms.past_nights
    worked = 0
    for day in range(len(month)):
        choice = month[day]
        weekends += begins[day, state] if choice else 0
        state = follows[day, state, choice]
        if state < 0:
            return -1
        units += staff.units[person, day, choice]
        night_count += nights[day, choice]
        worked += choice > 0
    if weekends > terms.max_weekends or not terms.min_units <= units <= terms.max_units:
        return -1
    for choice in range(1, len(most)):
        if most[choice] != UNLIMITED:
            times = 0
            for day in range(len(month)):
                times += month[day] == choice
            if times > most[choice]:
                return -1
    weekends += terms.past_weekends
    unwelcome = NIGHT_WEIGHT * night_count * night_count + WEEKEND_WEIGHT * weekends * weekends
    return BURDEN_UNIT * unwelcome + worked * worked  # type: ignore[no-any-return]
