"""A person's cheapest legal month at given prices: a shortest path with resources.

The table is dense in hours and weekends, so that each arc is one pass over a row. A limit on how
often a turn is worked joins the counters only once the cheapest month has broken it.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from flightdesk.rota.making.kernel.arrays import (
    BARRED,
    NO_MONTH,
    NO_ROOM,
    UNLIMITED,
    Array,
    Scratch,
    Staff,
)
from flightdesk.solve.jit import inline, inner

_ARC_WORK, _DAY_WORK = 12, 300
LOW, HIGH, PLACE = range(3)


@inner
def cheapest_month(staff: Staff, room: Scratch, person: int, widest: int) -> tuple[int, int]:
    """Put the person's cheapest month in `room.month`; return (its price, a lower bound).

    The price is `NO_MONTH` if none was found. The two differ only where the counters would be more
    than `widest` wide. A turn that is worked too often is then barred on all but some of its days.
    """
    most, strides, month = staff.most[person], room.strides, room.month
    weekends = staff.terms[person].max_weekends
    width = 1 if weekends == UNLIMITED else weekends + 2
    for choice in range(len(strides)):
        strides[choice] = 0
    bound, is_exact, newest = NO_ROOM, True, 0
    while True:
        price = _shortest_path(staff, room, person, width)
        if price == NO_ROOM:
            if not newest:
                return NO_MONTH, bound
            width, strides[newest], widest = strides[newest], 0, 0
        elif is_exact:
            bound = price
        if price >= NO_MONTH:
            return NO_MONTH, bound
        newest = _most_overworked(most, month)
        if not newest:
            return price, bound
        if width * (most[newest] + 2) <= widest:
            strides[newest] = width
            width *= most[newest] + 2
        else:
            _ration(room.prices, month, newest, most[newest])
            is_exact, newest = False, 0


@inner
def _most_overworked(most: Array, month: Array) -> int:
    """Of the turns past their limit, the one with the lowest limit; or 0."""
    found = 0
    for choice in range(1, len(most)):
        if most[choice] < most[found]:
            times = 0
            for day in range(len(month)):
                times += month[day] == choice
            if times > most[choice]:
                found = choice
    return found


@inner
def _ration(prices: Array, month: Array, choice: int, most: int) -> None:
    """Bar `choice` on all days but the `most` of `month` on which it saves the most."""
    kept = 0
    for _ in range(most):
        best, gain = -1, -2 * BARRED
        for day in range(len(month)):
            if month[day] == choice and not kept >> day & 1:
                other = BARRED
                for rival in range(prices.shape[1]):
                    if rival != choice:
                        other = min(other, prices[day, rival])
                if other - prices[day, choice] > gain:
                    best, gain = day, other - prices[day, choice]
        kept |= 1 << best
    for day in range(len(month)):
        if not kept >> day & 1:
            prices[day, choice] = BARRED


@inner
def _shortest_path(staff: Staff, room: Scratch, person: int, width: int) -> int:
    """Put the cheapest month in `room.month`, and return its price, NO_MONTH or NO_ROOM.

    `width` is the number of places that the counters take for each number of units.
    """
    terms, last = staff.terms[person], room.nodes[-1, 0]
    if terms.start < 0:
        return NO_MONTH
    _list_options(staff.alike[person], room)
    follows = staff.follows[terms.automaton]
    _reach(follows, staff.units[person], room.options, room.nodes, terms.start, terms.max_units)
    last[LOW] = max(last[LOW], terms.min_units)
    if last[LOW] > last[HIGH]:
        return NO_MONTH
    if (terms.max_units + 1) * width > len(room.overflow):
        return NO_ROOM
    _mark_overflow(room, staff.most[person], terms.max_weekends, width, terms.max_units + 1)
    used = (last[HIGH] - last[LOW] + 1) * width
    last[PLACE] = -last[LOW] * width
    for place in range(used):
        room.table[place] = max(room.overflow[place], 0)
    for day in range(len(room.month) - 1, -1, -1):
        used = _fill_day(staff, room, person, width, day, used)
        if used == NO_ROOM:
            return NO_ROOM
    first = room.nodes[0, terms.start]
    if first[LOW] > 0 or room.table[first[PLACE]] >= NO_MONTH:
        return NO_MONTH
    return _trace(staff, room, person, width)


@inline
def _fill_day(staff: Staff, room: Scratch, person: int, width: int, day: int, used: int) -> int:
    """Give each state a row, from the next day's rows. Returns how much of the table is used."""
    terms, table, overflow = staff.terms[person], room.table, room.overflow
    follows, begins = staff.follows[terms.automaton, day], staff.new_weekend[terms.automaton, day]
    here, there, options = room.nodes[day], room.nodes[day + 1], room.options[day]
    units, prices = staff.units[person, day], room.prices[day]
    fewest, work = _fewest_units(there, units, options), 0
    for state in range(len(here)):
        low, high = max(here[state, LOW], fewest), here[state, HIGH]
        here[state, LOW] = low
        if low > high:
            continue
        size = (high - low + 1) * width
        if used + size > len(table):
            return NO_ROOM
        row = table[used : used + size]
        for place in range(size):
            row[place] = BARRED
        zero = here[state, PLACE] = used - low * width
        used += size
        moved, weekend = 0, int(begins[state] and terms.max_weekends != UNLIMITED)
        for choice in options:
            if choice < 0:
                break
            target, length = follows[state, choice], units[choice]
            if target < 0:
                continue
            first = max(low, there[target, LOW] - length)
            count = (min(high, there[target, HIGH] - length) - first + 1) * width
            if count > 0:
                counted = room.strides[choice] + (weekend if choice else 0)
                source = there[target, PLACE] + (first + length) * width + counted
                _lower(table, zero + first * width, source, count - counted, prices[choice])
                moved |= counted
                work += _ARC_WORK + count // 10
        if moved:
            for place in range(size):
                row[place] = max(row[place], overflow[place])
    room.work[0] += work + _DAY_WORK
    return used


@inline
def _fewest_units(there: Array, units: Array, options: Array) -> int:
    """The fewest units so far from which some state of the next day can still be reached."""
    fewest, longest = BARRED, 0
    for state in range(len(there)):
        if there[state, LOW] <= there[state, HIGH]:
            fewest = min(fewest, there[state, LOW])
    for choice in options:
        if choice < 0:
            break
        longest = max(longest, units[choice])
    return fewest - longest


@inline
def _trace(staff: Staff, room: Scratch, person: int, width: int) -> int:
    """Follow the table from the first day to fill `room.month`, and return the month's price."""
    terms, units = staff.terms[person], staff.units[person]
    follows, begins = staff.follows[terms.automaton], staff.new_weekend[terms.automaton]
    state, so_far, counters = terms.start, 0, 0
    price: int = room.table[room.nodes[0, state, PLACE]]
    left = price
    for day in range(len(room.month)):
        there = room.nodes[day + 1]
        weekend = int(begins[day, state] and terms.max_weekends != UNLIMITED)
        for choice in room.options[day]:
            target, total = follows[day, state, choice], so_far + units[day, choice]
            if target >= 0 and there[target, LOW] <= total <= there[target, HIGH]:
                counted = counters + room.strides[choice] + (weekend if choice else 0)
                rest = room.table[there[target, PLACE] + total * width + counted]
                if rest + room.prices[day, choice] == left:
                    room.month[day] = choice
                    state, so_far, counters, left = target, total, counted, rest
                    break
    return price


@inner
def _list_options(alike: Array, room: Scratch) -> None:
    """Fill `room.options` with each day's choices that can be on a shortest path.

    Of the uncounted turns with the same hours, only the cheapest can.
    """
    prices, strides = room.prices, room.strides
    for day in range(len(prices)):
        options, count = room.options[day], 0
        for choice in range(len(strides)):
            if prices[day, choice] < NO_MONTH:
                place = count
                for earlier in range(0 if strides[choice] else count):
                    rival = options[earlier]
                    if alike[day, rival] == alike[day, choice] and not strides[rival]:
                        place = earlier
                if place == count:
                    options[count] = choice
                    count += 1
                elif prices[day, choice] < prices[day, options[place]]:
                    options[place] = choice
        options[count] = -1


@inner
def _reach(
    follows: Array, units: Array, options: Array, nodes: Array, start: int, most: int
) -> None:
    """Fill `nodes` with the fewest and the most units with which each state can be reached."""
    for day in range(len(nodes)):
        for state in range(nodes.shape[1]):
            nodes[day, state, LOW], nodes[day, state, HIGH] = most + 1, -1
    nodes[0, start, LOW] = nodes[0, start, HIGH] = 0
    for day in range(len(options)):
        here, there = nodes[day], nodes[day + 1]
        for state in range(len(here)):
            low, high = here[state, LOW], here[state, HIGH]
            if low <= high:
                for choice in options[day]:
                    if choice < 0:
                        break
                    target, length = follows[day, state, choice], units[day, choice]
                    if target >= 0:
                        there[target, LOW] = min(there[target, LOW], low + length)
                        there[target, HIGH] = max(there[target, HIGH], min(high + length, most))


@inner
def _mark_overflow(room: Scratch, most: Array, weekends: int, width: int, rows: int) -> None:
    """Fill `room.overflow`, which bars the places where a counter is past its limit.

    Each counter has one place beyond its limit, so that a step past it lands on no other counter.
    """
    overflow = room.overflow
    for place in range(width):
        is_over = weekends != UNLIMITED and place % (weekends + 2) > weekends
        for choice in range(len(most)):
            stride = room.strides[choice]
            if stride:
                is_over |= place // stride % (most[choice] + 2) > most[choice]
        overflow[place] = BARRED if is_over else -BARRED
    for place in range(width, rows * width):
        overflow[np.uint64(place)] = overflow[np.uint64(place - width)]


def _lowering(lanes: int) -> Any:
    """An intrinsic that does `_lower` on `lanes` places at once.

    LLVM's own vector loops start too slowly.
    """
    vector = ir.VectorType(ir.IntType(32), lanes)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        table, to, source, price = arguments
        data = context.make_array(signature.args[0])(context, builder, table).data
        target, origin = (
            builder.bitcast(builder.gep(data, [place]), vector.as_pointer())
            for place in (to, source)
        )
        prices = ir.Constant(vector, None)
        for lane in range(lanes):
            prices = builder.insert_element(prices, price, ir.IntType(32)(lane))
        old, new = builder.load(target, align=4), builder.add(builder.load(origin, align=4), prices)
        builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), target, align=4)

    def typed(context: Any, table: Any, to: Any, source: Any, price: Any) -> Any:
        return types.void(table, types.int64, types.int64, types.int32), generate

    return intrinsic(typed)


_lower_8, _lower_4, _lower_1 = _lowering(8), _lowering(4), _lowering(1)


@inline
def _lower(table: Array, to: int, source: int, length: int, price: int) -> None:
    """table[to + k] = min(table[to + k], table[source + k] + price), for each k under `length`."""
    end, shift = to + length, source - to
    while to + 8 <= end:
        _lower_8(table, to, to + shift, price)
        to += 8
    if to + 4 <= end:
        _lower_4(table, to, to + shift, price)
        to += 4
    while to < end:
        _lower_1(table, to, to + shift, price)
        to += 1
