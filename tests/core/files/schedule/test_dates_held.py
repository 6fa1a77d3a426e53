import datetime
import random
from collections import Counter

import pytest

from flightdesk.files.schedule.options import ReadOptions

FIRST = datetime.date(2025, 3, 7)  # the clocks of the US change on the 9th


def day(number):
    return FIRST + datetime.timedelta(number)


@pytest.mark.parametrize("day_start", [0, 150, 240])
@pytest.mark.parametrize("first", [FIRST, datetime.date(2025, 10, 31)])
def test_each_leg_belongs_to_exactly_one_date(read, first, day_start):
    rng, lines = random.Random(3), ["flight,date,from,to,std local,block"]
    for number in range(150):
        date = first + datetime.timedelta(rng.choice([0, 1, 2, 3, 6]))
        time = f"{rng.choice([0, 1, 2, 3, 4, 12, 23, 24, 29]):02d}:{rng.choice([0, 30]):02d}"
        lines.append(f"XA{number},{date},{rng.choice(['JFK', 'LAX', 'PHX'])},ORD,{time},3:00")
    text = "\n".join(lines)
    seen = Counter()
    for date in read(text, date=first, day_start=day_start).dates:
        seen.update(f.name for f in read(text, date=date, day_start=day_start).schedule.flights)
    assert seen == Counter(f"XA{number}" for number in range(150))


@pytest.mark.parametrize("day_start", [0, 240])
def test_periods_give_the_dates_that_have_flights(read, refusal, day_start):
    text = "flight,eff,disc,days,frequency rate,std,sta\n"
    text += "A,07MAR25,16MAR25,57,,02:30,05:00\nB,04MAR25,31MAR25,2,2,12:00,14:00\n"
    dates = read(text, date=day(-3), day_start=day_start).dates
    early = [number - bool(day_start) for number in (0, 2, 7, 9)]
    assert dates == tuple(map(day, sorted([-3, 11, *early])))
    for date in dates:
        assert len(read(text, date=date, day_start=day_start).schedule.flights) == 1
    assert "no flights on" in refusal(text, date=day(4), day_start=day_start)


def test_endless_and_undated_files(read):
    dates = read("days,std,sta\n5,06:00,08:00\n6,06:00,08:00\n", date=FIRST).dates
    assert dates[dates.index(FIRST) :][:3] == (day(0), day(1), day(7))
    assert read("std,sta\n06:00,08:00\n", date=FIRST).dates == ()


def test_a_reading_keeps_its_options(read):
    reading = read("std,sta\n06:00,08:00\n", date=FIRST, clock="utc")
    assert reading.options == ReadOptions(date=FIRST, clock="utc")
