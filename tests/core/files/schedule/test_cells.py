import datetime
import random

import airportsdata
import pytest

from flightdesk.files.cells.dates import parse_date, parse_period
from flightdesk.files.cells.flights import split_route
from flightdesk.files.cells.numbers import parse_distance, parse_load
from flightdesk.files.cells.times import (
    parse_days_later,
    parse_duration,
    parse_offset,
    parse_stamp,
    parse_time,
)
from flightdesk.files.cells.weekdays import parse_weekdays
from flightdesk.files.schedule.clock.marks import parse_clock
from flightdesk.model.airports import find_airport, miles_between
from flightdesk.model.clock import HORIZON, format_time
from flightdesk.model.errors import InputError

MAY_6 = datetime.date(2024, 5, 6)


@pytest.mark.parametrize(
    ("minute", "texts"),
    [
        (365, "06:05|6:05|0605|605|605.0|06:05:00|6.05|6h05|6:05 AM|6:05a|6:05 a.m.|0605Z|0605L"),
        (365, "06:05 UTC|０６：０５|06:05 Uhr|0605 hrs|06:04:59.999|0.253472|1899-12-30 06:05:00"),
        (20, "20|0020|12:20 AM|0:20"),
        (720, "12:00 PM|12 pm|noon|12h"),
        (1440, "2400|24:00|00:00+1"),
        (
            1510,
            "25:10|01:10+1|01:10 (+1)|0110+1|1:10 AM +1|01:10⁺¹|01:10+1d|1 day, 1:10:00|0110Z+1",
        ),
        (-170, "21:10-1|21:10 −1"),
    ],
)
def test_a_time_reads_the_same_in_every_form(minute, texts):
    assert {text: parse_time(text) for text in texts.split("|")} == dict.fromkeys(
        texts.split("|"), minute
    )


@pytest.mark.parametrize(
    "text",
    [
        "",
        "09:75",
        "975",
        "6:5",
        "13:00 AM",
        "TBA",
        "-605",
        "06:05-08:30",
        "06:05+01",
        "200:00",
        "2024-05-06",
        "6 May 2024",
        "6.5",
    ],
)
def test_what_is_not_plainly_one_time_is_refused(text):
    with pytest.raises(InputError):
        parse_time(text)


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("2024-05-06T06:05:00-04:00", -240),
        ("2024-05-06 06:05:00.000+0530", 330),
        ("2024-05-06 06:05:00+02", 120),
        ("2024-05-06T06:05Z", 0),
        ("20240506T060500Z", 0),
        ("2024-05-06 06:05 EDT", -240),
        ("Mon, 06 May 2024 06:05:00 GMT", 0),
        ("1714975500", 0),
        ("1714975500000", 0),
        ("202405060605", None),
        ("06MAY24 0605", None),
        ("06MAY2024:06:05:00", None),
        ("06.05.2024 06:05", None),
        ("6/5/24, 6:05 AM", None),
        ("May 6, 2024 at 6:05 AM", None),
    ],
)
def test_a_time_may_bring_its_date_and_offset(text, offset):
    assert parse_stamp(text)[:3] == (365, MAY_6, offset)


def test_every_minute_of_the_horizon_reads_back_as_it_is_written():
    assert all(parse_time(format_time(m)) == m for m in range(-HORIZON, HORIZON + 1, 7))


def test_any_text_gives_a_value_or_a_clear_error():
    rng = random.Random(4)
    pieces = [*"0123456789" * 3, *":::..,,+-/ TZLhHaApPmM()²٣−\n\0é", "AM", "UTC", "MAY", " day"]
    pieces += ["2024-05-06", "06:05", "9999", "0000", "1e99", "nan", "31.12.", "00", "9" * 30]
    parsers = [parse_date, parse_period, parse_offset, parse_clock, parse_load, parse_distance]
    parsers += [parse_weekdays, parse_days_later, split_route]
    values = 0
    for _ in range(12_000):
        text = "".join(rng.choices(pieces, k=rng.randint(0, 7)))
        notation = rng.choice(["hhmm", "hh.mm", "hhmmss", "minutes", "hours", "days", "seconds"])
        try:
            assert abs(parse_time(text)) <= HORIZON
            values += 1
        except InputError as error:
            assert str(error).endswith(".")
        calls = [(parse_stamp, notation), (parse_duration, notation), *zip(parsers)]
        for parse, *more in calls:
            try:
                parse(text, *more)
            except InputError as error:
                assert str(error).endswith(".")
    assert values > 300


@pytest.mark.parametrize(
    "text",
    [
        "2024-05-06",
        "2024/5/6",
        "20240506",
        "06MAY24",
        "6-May-2024",
        "May 6th, 2024",
        "Monday, 6 May 2024",
        "45418",
        "06.05.24",
        "6. Mai 2024",
        "6 de mayo de 2024",
        "2024年5月6日",
        "Mo, 06.05.2024",
        "2024-05-06 00:00:00",
    ],
)
def test_dates(text):
    assert parse_date(text) == MAY_6


@pytest.mark.parametrize(
    ("days", "texts"),
    [
        ({1, 3, 5}, "1.3.5..|135|1 3 5|1-3-5--|1030500|1,3,5|1010100|YNYNYNN|M.W.F..|Mon/Wed/Fri"),
        ({1, 2, 3, 4, 5}, "1-5|X67|Mon-Fri|Mo-Fr|12345..|weekdays|Daily except Sat, Sun"),
        ({1, 2, 3, 4, 5, 6, 7}, "Daily|1234567|1111111"),
        ({7}, "......7|7|0000001|Sunday"),
    ],
)
def test_days_of_operation(days, texts):
    assert [parse_weekdays(text) for text in texts.split("|")] == [days] * len(texts.split("|"))


@pytest.mark.parametrize("text", ["10100", "SMTWTFS", "8", "", "often"])
def test_unclear_days_of_operation_are_refused(text):
    with pytest.raises(InputError):
        parse_weekdays(text)


@pytest.mark.parametrize(
    "text",
    [
        "2:25",
        "02:25:00",
        "2h25",
        "2h 25m",
        "2 hrs 25 mins",
        "PT2H25M",
        "145",
        "145.00",
        "145 min",
        "2+25",
    ],
)
def test_durations(text):
    assert parse_duration(text, "minutes") == 145


def test_offsets():
    texts = ["-04:00", "-0400", "-400", "-4", "-4.0", "UTC-4", "-240", "EDT"]
    assert {parse_offset(text) for text in texts} == {-240}
    assert {parse_offset(text) for text in ["+05:30", "530", "5.5", "5,5"]} == {330}


def test_numbers():
    assert [parse_load(text) for text in ["1,5", " 1.50 ", "12", "1 200"]] == [1.5, 1.5, 12, 1200]
    for text in ["-2", "1.234", "1,200", "nan", "85%", ""]:
        with pytest.raises(InputError):
            parse_load(text)
    assert {parse_distance(text)[0] for text in ["2,330", "2.330", "2330.00", "2 330 km"]} == {2330}


def test_airports_are_those_that_airportsdata_loads():
    for code, entry in list(airportsdata.load("IATA").items())[::40]:
        assert find_airport(code)[:3] == (entry["tz"], entry["lat"], entry["lon"])


def test_airports_are_found_by_code_alone():
    kennedy = find_airport("JFK")
    assert kennedy == find_airport("KJFK") == find_airport("New York (JFK)") == find_airport("jfk")
    assert miles_between(kennedy, find_airport("LAX")) == pytest.approx(2475, abs=10)
    assert [find_airport(text) for text in ["Lima", "QQQ", "NYC", ""]] == [None] * 4
