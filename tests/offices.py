"""A small office through midnight, and ways to read its record."""

import datetime
import functools
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import flightdesk

FIRST = datetime.date(2025, 3, 3)
LEAD = 60
HOURS = ("06:00,14:00", "14:00,22:00", "22:00,06:00")


def three_turns(*names):
    """A desks file with two desks in each turn, round the clock."""
    turns = (f"{name},2,{hours}\n" for name, hours in zip(names, HOURS, strict=True))
    return "desk,count,opens,closes\n" + "".join(turns)


def six_desks(*names):
    """The same desks with a row each, and with the dispatchers P01 to P06."""
    desks = (f"{names[k // 2]} {k % 2 + 1},{HOURS[k // 2]},P0{k + 1}\n" for k in range(6))
    return "desk,opens,closes,dispatcher\n" + "".join(desks)


TURNS = three_turns("M", "A", "N")


def made_once(make):
    """`make(folder)` writes an office and gives its path. This gives its bytes, and keeps them."""

    @functools.cache
    def content():
        with tempfile.TemporaryDirectory() as folder:
            return make(Path(folder)).read_bytes()

    return content


def rows(days=4, first=FIRST):
    """XA<h> leaves at h o'clock each day, and takes three hours."""
    start = datetime.datetime.combine(first, datetime.time())
    for hour in range(24 * days):
        leaves = start + datetime.timedelta(hours=hour)
        lands = leaves + datetime.timedelta(hours=3)
        route = "JFK,DEN" if hour % 2 else "DEN,MEX"
        times = f"{leaves:%Y-%m-%dT%H:%MZ},{lands:%Y-%m-%dT%H:%MZ}"
        yield f"XA{leaves.hour},{route},{times},{3 + hour % 4}"


def write_schedule(path, lines=None):
    lines = rows() if lines is None else lines
    path.write_text("flight,origin,destination,departure,arrival,load\n" + "\n".join(lines) + "\n")
    return path


def make_office(folder, days=3, turns=TURNS, **settings):
    (folder / "turns.csv").write_text(turns)
    schedule, path = write_schedule(folder / "days.csv"), folder / "x.flightoffice"
    settings = {"office_zone": "UTC", "lead_time": LEAD, "time_limit": 5, **settings}
    with flightdesk.Office(path, create=True) as office:
        office.week(schedule, folder / "turns.csv", days=days, **settings)
    return path


def at(day, time):
    """An instant on the office's day of that number, from 0."""
    date = FIRST + datetime.timedelta(day)
    return datetime.datetime.fromisoformat(f"{date}T{time}Z")


def record(week):
    """By a leg's name and date: its holdings as (from, until, desk)."""
    desks, legs = {shift.id: shift.desk for shift in week.shifts}, defaultdict(list)
    for held in week.holdings:
        day = (held.departure.date() - FIRST).days
        legs[held.flight, day].append((held.since, held.until, desks[held.shift]))
    return dict(legs)


def minutes_held(timeline):
    """By leg and minute, the shift that has it. It asserts that this shift is open then."""
    held, counted = {}, Counter()
    for leg in timeline.legs.values():
        for holding in leg.holdings:
            shift = timeline.shifts.get(holding.shift)
            if shift:
                assert not shift.absent
                assert shift.opens is None or shift.opens <= holding.since
                assert shift.closes is None or holding.until <= shift.closes
            for minute in range(holding.since, holding.until):
                counted[leg.id, minute] += 1
                held[leg.id, minute] = holding.shift
    assert set(counted.values()) <= {1}
    return held
