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


DIVERTED = "date,from,to,{times},ETA,{header}\n2025-01-10,SEA,BOS,{cells}\n"
LOCAL = "std local,sta local"


@pytest.mark.parametrize(
    ("times", "header", "cells"),
    [
        (LOCAL, "Diverted To", "07:00,15:20,12:30,MSP"),
        (LOCAL, "Diversion airport", "07:00,15:20,12:30,MSP"),
        (LOCAL, "Actual destination", "07:00,15:20,12:30,MSP"),
        (LOCAL, "Status", "07:00,15:20,12:30,Diverted to MSP"),
        (LOCAL, "Diverted,Diverted to", "07:00,15:20,12:30,yes,MSP"),
        ("std utc,sta utc", "Diverted To", "15:00,20:20,18:30,MSP"),
        ("std,dep tz,sta,arr tz", "Diverted To", "07:00,-0800,15:20,-0500,12:30,MSP"),
        ("std,sta", "Diverted To", "07:00 PST,15:20 EST,12:30 CST,MSP"),
        ("std,sta,time zone", "Diverted To", "07:00,12:20,-08:00,10:30,MSP"),
    ],
)
def test_a_diversion_lands_on_the_new_airports_clock(read, expected, times, header, cells):
    text = DIVERTED.format(times=times, header=header, cells=cells)
    assert expected(text) == "15:00/18:30"
    (flight,) = read(text).schedule.flights
    assert (flight.destination, format_time(flight.arrival)) == ("MSP", "20:20")


def test_a_diversion_may_land_many_hours_early(expected):
    text = DIVERTED.format(times=LOCAL, header="Diverted to", cells="07:00,15:20,07:40,SEA")
    assert expected(text) == "15:00/15:40"


@pytest.mark.parametrize("cell", ["", "0", "1.00", "no", "TRUE", "KBOS", "Diverted DUE WX", "N/A"])
def test_a_cell_that_names_no_other_airport_diverts_nothing(read, cell):
    text = DIVERTED.format(times=LOCAL, header="Diverted", cells=f"07:00,15:20,,{cell}")
    assert read(text).schedule.flights[0].destination == "BOS"


def test_an_estimate_at_an_unknown_airport_is_not_guessed(read):
    text = DIVERTED.format(times=LOCAL, header="Diverted to", cells="07:00,15:20,12:30,QQQQ")
    reading = read(text, estimates=True)
    assert reading.expected == (None,)
    assert "was not used" in reading.doubts[0]


def test_estimates_share_a_false_mark_of_utc(expected):
    text = "date,from,to,std,sta,eta\n2025-01-10,SEA,BOS,07:00Z,15:20Z,15:50Z\n"
    assert expected(text, clock="local") == "15:00/20:50"
