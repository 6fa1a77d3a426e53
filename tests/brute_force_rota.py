"""Small random rota problems, and their best cost by trying everything. No checker or solver of
the product's is used. The known days make up four weeks, so each limit holds as it is written."""

import datetime
import random
from collections import Counter
from functools import cache
from itertools import groupby, pairwise, product

from flightdesk.rota.people import AllowedTurn, Member, Qualification, Terms, Wish
from flightdesk.rota.problem import Duty, DutyLimits, Need, RotaProblem

HOURS = {"E": (360, 840), "L": (840, 1320), "N": (1320, 1920), "S": (840, 1090)}


def random_problem(seed, people=3, days=5, turns=2):
    chance = random.Random(seed)

    def maybe(*values, odds=0.4):
        return chance.choice(values) if chance.random() < odds else None

    first = datetime.date(2024, 4, 1) + datetime.timedelta(chance.randrange(7))
    names, after = chance.sample(sorted(HOURS), turns), chance.choice([0, 0, 3, 7])
    dates = [first + datetime.timedelta(day) for day in range(days - 28, days + after)]
    period, tagged = dates[28 - days : 28], maybe(*names)
    needs = [
        Need(
            date,
            turn,
            *HOURS[turn],
            chance.choice([0, 1, 1, 2]),
            frozenset({"X"} if turn == tagged else ()),
        )
        for date in dates
        for turn in names
    ]
    members, around, pinned = [], [], []
    for name in "ABCDEF"[:people]:
        known = [d for d in dates[20 - days :] if d not in period and chance.random() < 0.6]
        own = [Duty(name, date, chance.choice(names)) for date in known]
        past = [duty for duty in own if duty.date < first]
        hours = sum(HOURS[duty.turn][1] - HOURS[duty.turn][0] for duty in past) / 60
        often = sum(duty.turn == names[0] for duty in past) + chance.choice([1, 2])
        terms = Terms(
            (Qualification("X", maybe(*period)),) * (chance.random() < 0.7),
            maybe(
                (AllowedTurn(names[0], often), *map(AllowedTurn, names[1:])),
                (AllowedTurn(names[-1]),),
            )
            or (),
            maybe(hours + 8, hours + 17),
            maybe(hours + 18, hours + 26),
            maybe(2, 3, odds=0.3),
            maybe(2, 3, 5),
            maybe(2, 3, odds=0.3),
            maybe(1, 2),
        )
        wishes = [
            Wish(
                chance.choice(period),
                kind,
                "" if kind == "leave" else chance.choice([*names, ""]),
                chance.choice([1, 2, 3, 150]),
            )
            for kind in chance.choices(["leave", "want", "avoid"], [1, 3, 3], k=3)
        ]
        members.append(Member(name, name, terms, tuple(wishes)))
        around += own
        free = [date for date in period if date not in members[-1].leave]
        if turn := maybe("off", *(t for t in names if t != tagged and not terms.turns), odds=0.3):
            pinned.append(Duty(name, chance.choice(free), "" if turn == "off" else turn))
    limits = DutyLimits(
        chance.choice([0, 8, 11, 14, 17]),
        maybe(9, 13),
        maybe(4, odds=0.2),
        maybe(24, 36),
        maybe(40, 50, odds=0.2),
    )
    return RotaProblem(
        first,
        days,
        tuple(members),
        tuple(needs),
        limits,
        tuple(pinned),
        tuple(around),
        28 - days,
        after,
    )


def rigid_problem(seed):
    """Six people on the same terms, whose runs fit together so badly that it takes branching."""
    chance, first = random.Random(seed), datetime.date(2024, 4, 1)
    dates = [first + datetime.timedelta(day) for day in range(13)]
    terms = Terms(min_hours=48, max_hours=56, min_run=2, max_run=4, min_off=2)
    people = tuple(
        Member(name, name, terms, tuple(Wish(d, "want", "E", 2) for d in chance.sample(dates, 5)))
        for name in "ABCDEF"
    )
    needs = tuple(Need(date, "E", *HOURS["E"], chance.choice([2, 3, 3, 4])) for date in dates)
    return RotaProblem(first, 13, people, needs, days_before=15)


def broken(problem, member, line):
    """The kinds of limit that a line, a turn or '' for each day of the period, breaks."""
    terms, limits, days = member.terms, problem.limits, problem.days
    known = range(-problem.days_before, days + problem.days_after)
    turn = dict.fromkeys(known, "") | dict(enumerate(line))
    turn |= {(d.date - problem.first).days: d.turn for d in problem.around if d.person == member.id}
    worked = [day for day in known if turn[day]]
    opens, closes = ({d: 1440 * d + HOURS[turn[d]][end] for d in worked} for end in (0, 1))
    own, counted = [d for d in worked if 0 <= d < days], [d for d in worked if d < days]
    date = {day: problem.first + datetime.timedelta(day) for day in known}
    found = set()

    def note(kind, is_broken, first=0, last=0):
        if is_broken and last >= 0 and first < days:
            found.add(kind)

    def hours(some):
        return sum(closes[day] - opens[day] for day in some) / 60

    for day in own:
        note("leave", any(w.kind == "leave" and w.date == date[day] for w in member.wishes))
        note("turns", terms.turns and turn[day] not in [allowed.turn for allowed in terms.turns])
        if any(n.tags for n in problem.needs if n.turn == turn[day]):
            note("tags", not terms.tags)
            note("lapsed", any(q.lapses and q.lapses <= date[day] for q in terms.tags))
    for pin in problem.pinned:
        note(
            "pinned", pin.person == member.id and line[(pin.date - problem.first).days] != pin.turn
        )
    no_day_off = set(worked)
    for a, b in pairwise(worked):
        note("rest", opens[b] - closes[a] < 60 * limits.rest, a, b)
        if opens[b] - closes[a] < 60 * (limits.day_off or 0):
            no_day_off.update(range(a, b))
    for last in worked if limits.longest_duty else ():
        first = last
        while first - 1 in closes and closes[first - 1] >= opens[first]:
            first -= 1
        note("longest_duty", closes[last] - opens[first] > 60 * limits.longest_duty, first, last)
    for first in known if limits.day_off else ():
        note("day_off", no_day_off >= set(range(first, first + 7)), first, first + 6)
    runs = [list(run) for _, run in groupby(known, lambda day: bool(turn[day]))]
    for run in runs:
        for most in filter(None, (terms.max_run, limits.max_run)):
            note("max_run", turn[run[0]] and len(run) > most, run[0], run[-1])
    for run in runs[1:-1]:
        kind = "min_run" if turn[run[0]] else "min_off"
        note(kind, len(run) < (getattr(terms, kind) or 0), run[0] - 1, run[-1] + 1)
    week = {day: date[day].isocalendar().week for day in worked}
    for day in own if limits.week_hours else ():
        note("week_hours", hours(d for d in worked if week[d] == week[day]) > limits.week_hours)
    note("min_hours", hours(counted) < (terms.min_hours or 0) - 1e-6)
    note("max_hours", terms.max_hours and hours(counted) > terms.max_hours + 1e-6)
    weekends = {week[day] for day in counted if date[day].weekday() >= 5}
    past = {week[day] for day in counted if date[day].weekday() >= 5 and day < 0}
    note("max_weekends", terms.max_weekends and len(weekends) > max(terms.max_weekends, len(past)))
    for allowed in terms.turns:
        note(
            "turn_count",
            allowed.most and sum(turn[d] == allowed.turn for d in counted) > allowed.most,
        )
    return found


def all_lines(problem):
    turns = dict.fromkeys(need.turn for need in problem.needs)
    return list(product(["", *turns], repeat=problem.days))


@cache
def legal_lines(problem, member):
    return [line for line in all_lines(problem) if not broken(problem, member, line)]


def wishes_missed(problem, member, line):
    missed = 0
    for wish in member.wishes:
        worked = line[(wish.date - problem.first).days]
        has = worked == wish.turn if wish.turn else bool(worked)
        missed += wish.weight * (wish.kind != "leave" and has != (wish.kind == "want"))
    return missed


def least(problem, line_cost=wishes_missed, spare=1):
    """Over all ways to give each person a legal line. None if someone has none."""
    need = Counter()
    for row in problem.needs:
        if 0 <= (day := (row.date - problem.first).days) < problem.days:
            need[day, row.turn] = row.count
    cells = {cell: 4**place for place, cell in enumerate(need)}
    by_cover = {0: 0}
    assert len(problem.people) < 4
    for member in problem.people:
        lines = [
            (sum(cells.get(cell, 0) for cell in enumerate(line)), line_cost(problem, member, line))
            for line in legal_lines(problem, member)
        ]
        joined = {}
        for (cover, cost), (more, dearer) in product(by_cover.items(), lines):
            joined[cover + more] = min(joined.get(cover + more, 10**9), cost + dearer)
        by_cover = joined

    def cover_cost(cover):
        missing = (need[cell] - cover // value % 4 for cell, value in cells.items())
        return sum(100 * short if short > 0 else -spare * short for short in missing)

    return min((cost + cover_cost(cover) for cover, cost in by_cover.items()), default=None)


def duties_of(problem, member, line):
    return [
        Duty(member.id, date, turn) for date, turn in zip(problem.dates, line, strict=True) if turn
    ]


def line_of(problem, rota, member):
    turns = {duty.date: duty.turn for duty in rota.duties if duty.person == member.id}
    return tuple(turns.get(date, "") for date in problem.dates)
