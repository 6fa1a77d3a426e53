import datetime

import pytest

from flightdesk.model.clock import format_time


@pytest.fixture
def expected(read):
    def expected(text, **options):
        reading = read(text, estimates=True, **options)
        assert reading.schedule.flights == read(text, **options).schedule.flights
        return " ".join("/".join(map(format_time, e)) if e else "-" for e in reading.expected)

    return expected


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        (",,,", "-"),
        ("22:30,,,", "22:30/00:30+1"),
        ("22:30,00:10,,", "22:30/00:10+1"),
        ("22:30,00:40,22:35,", "22:35/00:40+1"),
        ("22:30,00:40,22:35,00:44", "22:35/00:44+1"),
        (",00:20,,", "22:00/00:20+1"),
        ("01:15,,,", "01:15+1/03:15+1"),
        ("21:50,23:45,,", "21:50/23:45"),
        ("22:30,NA,-,", "22:30/00:30+1"),
    ],
)
def test_actual_times_win_over_estimates_at_each_end(expected, cells, times):
    assert expected(f"std,sta,etd,eta,atd,ata\n22:00,00:00,{cells}\n") == times


def test_delays(expected):
    text = "std,sta,dep_delay,arr_delay,weather_delay\n06:00,08:00,45,,9\n06:00,08:00,-5.00,0,9\n"
    assert expected(text) == "06:45/08:45 05:55/08:00"
    assert expected("std,sta,Delay (min)\n06:00,08:00,1:10\n") == "07:10/09:10"


def test_a_delay_tells_the_day_of_an_actual_time(expected):
    text = "CRS_DEP_TIME,DEP_TIME,DEP_DELAY,CRS_ARR_TIME\n0600,0500,1380,0800\n0600,0610,,0800\n"
    assert expected(text) == "05:00+1/07:00+1 06:10/08:10"


def test_local_estimates_are_converted_across_a_clock_change(expected):
    text = "from,to,std local,sta local,etd,eta\nJFK,LAX,01:30,05:30,03:10,06:00\n"
    assert expected(text, date=datetime.date(2025, 3, 9)) == "07:10/13:00"


def test_estimates_on_another_clock_or_with_a_date(expected):
    text = "date,from,to,std utc,sta utc,etd local\n2025-01-10,JFK,ORD,13:00,15:30,08:20\n"
    assert expected(text) == "13:20/15:50"
    assert expected("std,sta,etd\n2025-01-10 13:00,15:30,2025-01-11 12:00\n") == "12:00+1/14:30+1"


@pytest.mark.parametrize("etd", ["08:20", "13:20"])
def test_a_roster_may_keep_its_estimates_in_local_time(expected, etd):
    text = "flight,origin,destination,departure_utc,arrival_utc,load,desk,pinned,date,ETD"
    text += ",planning_end,post_load\n"
    assert expected(f"{text}A,JFK,ORD,13:00,15:30,7,,,2025-01-10,{etd}\n") == "13:20/15:50"


def test_an_unreadable_estimate_is_warned_of_only_when_asked_for(read):
    text = "std utc,sta utc,etd\n06:00,08:00,soon\n"
    assert "row 2" in read(text, estimates=True).doubts[0]
    assert (read(text).doubts, read(text).expected) == ((), (None,))
