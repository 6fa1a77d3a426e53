import datetime

import pytest

from flightdesk.files.schedule.clock.marks import both_seasons

JUNE = datetime.date(2025, 6, 12)
ZONED = (
    "flight,from,to,dep timezone,arr timezone,std,sta\n"
    "XA1,MIA,ATL,America/New_York,America/New_York,10:00+00:00,12:00+00:00\n"
)


@pytest.mark.parametrize(
    ("headers", "mark"),
    [("departure_utc,arrival_utc", ""), ("STD UTC,STA UTC", ""), ("std,sta", "Z")],
)
def test_lengths_give_away_local_times_that_are_marked_utc(read, times, headers, mark):
    local = f"from,to,{headers}\nJFK,LAX,08:00{mark},11:10{mark}\n"
    assert "--clock local" in read(local, date=JUNE).doubts[0]
    assert times(local, date=JUNE, clock="local") == "12:00/18:10"


@pytest.mark.parametrize(("headers", "mark"), [("departure_utc,arrival_utc", ""), ("std,sta", "Z")])
def test_a_true_mark_of_utc_holds_against_the_option(read, times, headers, mark):
    text = f"from,to,{headers}\nJFK,LAX,12:00{mark},18:10{mark}\n"
    assert read(text, date=JUNE).doubts == ()
    assert times(text, date=JUNE, clock="local") == "12:00/18:10"


def test_a_zone_beside_a_mark_of_utc_is_doubted_until_a_flight_settles_it(read, times):
    assert "America/New_York" in read(ZONED, date=JUNE).doubts[0]
    assert times(ZONED, date=JUNE, clock="local") == "14:00/16:00"
    across = "XA2,JFK,LAX,America/New_York,America/Los_Angeles,12:00+00:00,18:10+00:00\n"
    assert read(ZONED + across, date=JUNE).doubts == ()


def test_departures_in_the_small_hours_give_away_local_times_within_one_zone(read):
    def day(hours):
        rows = (f"SFO,LAX,{hour % 24:02d}:40,{(hour + 2) % 24:02d}:05\n" for hour in hours)
        return read("from,to,std utc,sta utc\n" + "".join(rows), date=JUNE)

    assert "between 00:30 and 05:00" in day(range(6, 22)).doubts[0]
    assert day(range(13, 29)).doubts == ()


@pytest.mark.parametrize(
    ("rows", "date", "expected"),
    [
        ("HAV,MIA,09:00 CDT,10:10 EDT", JUNE, "13:00/14:10"),
        ("HAV,IAH,09:00 CDT,10:50 CDT", JUNE, "13:00/15:50"),
        ("HAV,MIA,09:00 CST,10:10 EST", datetime.date(2025, 1, 9), "14:00/15:10"),
        # One clock for all, since New York never keeps CDT.
        (
            "ORD,JFK,09:00 CDT,11:00 CDT\nHAV,ORD,09:00 CDT,12:30 CDT",
            JUNE,
            "14:00/16:00 14:00/17:30",
        ),
        # Mexico City had summer time then.
        ("MEX,HAV,09:00 CDT,12:50 CDT", datetime.date(2019, 6, 12), "14:00/16:50"),
    ],
)
def test_the_same_letters_name_each_airports_own_offset(times, rows, date, expected):
    assert times(f"from,to,std,sta\n{rows}\n", date=date) == expected


def test_an_undated_schedule_goes_by_the_seasons_to_come():
    today = datetime.date.today()
    assert [day.month for day in both_seasons()] == [1, 7]
    assert all(0 <= (day - today).days <= 366 for day in both_seasons())
