import datetime

import pytest

MONDAY = datetime.date(2024, 5, 6)


def three_days(header, form):
    days = [MONDAY + datetime.timedelta(n) for n in range(3)]
    return f"{header},std,sta\n" + "".join(f"{d:{form}},08:00,{9 + d.day}:00\n" for d in days)


def names(reading):
    return [flight.name for flight in reading.schedule.flights]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("date", "%Y-%m-%d"),
        ("FL_DATE", "%m/%d/%Y"),
        ("Flight Date", "%d/%m/%y"),
        ("Datum", "%d.%m.%Y"),
        ("Day", "%d%b%y"),
        ("DOF", "%Y%m%d"),
        ("Date", "%a %d %b"),
        ("Date", "%m/%d"),
        ("Service Date", "%d.%m."),
        ("YEAR,MONTH,DAY", "%Y,%m,%d"),
        ("Month,DayofMonth", "%b,%d"),
    ],
)
def test_a_longer_file_needs_a_date(times, refusal, header, form):
    text = three_days(header, form)
    assert "--date" in refusal(text) and "05-08" in refusal(text)
    assert times(text, date=datetime.date(2024, 5, 7)) == "08:00/16:00"
    assert "no flights on 2024-06-01" in refusal(text, date=datetime.date(2024, 6, 1))


def test_departures_within_36_hours_are_one_day(times, refusal):
    text = "std,sta\n2024-05-06 06:00,2024-05-06 08:00\n2024-05-07 18:00,2024-05-07 20:00\n"
    assert times(text) == "06:00/08:00 18:00+1/20:00+1"
    assert "2024-05-06 and 2024-05-07" in refusal(text.replace("18:00", "18:01"))


def test_a_date_that_reads_two_ways_is_not_guessed(read, refusal):
    text = "date,std,sta\n05/06/2024,08:00,10:00\n"
    assert read(text).schedule.date is None and "2024-06-05" in read(text).doubts[0]
    assert read(text, date=MONDAY).schedule.date == read(text, date_order="mdy").schedule.date
    assert "--date-order" in refusal("eff,disc,std,sta\n01/04/24,10/11/24,0800,1000", date=MONDAY)


def test_the_day_can_start_after_midnight(times):
    one = "date,std,sta\n2024-05-06,00:30,03:00\n2024-05-06,05:10,07:00\n"
    assert times(one, day_start=240) == "00:30+1/03:00+1 05:10/07:00"
    two = one + "2024-05-07,01:15,02:00\n2024-05-07,04:00,07:00\n"
    assert times(two, day_start=240, date=MONDAY) == "05:10/07:00 01:15+1/02:00+1"


@pytest.mark.parametrize(
    ("header", "monday", "tuesday", "june"),
    [
        ("Eff Date,Disc Date,Op Days", "01APR24,06MAY24,1", "01APR24,,.2.....", "01JUN24,,1234567"),
        (
            "From,To,Frequency",
            "2024-05-06,9999-12-31,Daily",
            "2024-05-06,2024-10-26,X1",
            "2024-06-01,2024-10-26,1",
        ),
        ("Eff,Disc,Days", "27OCT,06MAY,1", "27OCT,29MAR,1", "07MAY,05MAY,1"),
        ("Period,Days", "01APR24-26OCT24,Mo", "01APR24 - 26OCT24,Tu", "01JUN2426OCT24,Mo"),
        ("Valid from,Mon,Tue,Wed,Thu,Fri", "1.4.2024,x,,,,", "1.4.2024,,x,x,,", "1.6.2024,x,,,,"),
    ],
)
def test_periods_and_days_of_operation(read, refusal, header, monday, tuesday, june):
    rows = zip("ABC", (monday, tuesday, june), strict=True)
    text = f"flight,std,sta,{header}\n" + "".join(f"{n},0800,1000,{cells}\n" for n, cells in rows)
    assert names(read(text, date=MONDAY)) == ["A"]
    assert "--date" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "std,sta\nMonday\n0800,1000\nTuesday\n0800,1000\n",
        "std,sta\n0800,1000\n07MAY24\n0800,1000\n",
        "std,sta\nProgram day 1\n0800,1000\nProgram day 2\n0800,1000\n",
        "day,std,sta\n1,0800,1000\n2,0800,1000\n",
        "day,std,sta\nMon,0800,1000\nTue,0800,1000\n",
        "date,std,sta\n2024-05-06,0800,1000\n,0900,1100\n2024-05-07,0800,1000\n",
    ],
)
def test_several_days_are_never_read_as_one_by_mistake(refusal, text):
    assert "date" in refusal(text)


def test_dates_under_an_unknown_header_are_doubted(read):
    assert "--column date=1" in read(three_days("Päivä", "%Y-%m-%d")).doubts[0]


def test_faults_on_other_days_do_not_matter(times):
    assert times(three_days("date", "%F") + "2024-05-08,9:75,\n", date=MONDAY) == "08:00/15:00"


def test_an_arrival_day_or_date_has_its_own_column(times):
    assert times("std,sta,Arr Day\n0800,1000,\n0900,0830,1\n") == "08:00/10:00 09:00/08:30+1"
    text = "Start date,Start time,End date,End time\n2024-05-06,09:00,2024-05-07,08:30\n"
    assert times(text) == "09:00/08:30+1"


def test_a_carrier_is_picked_by_its_column_or_by_the_flight_names(read, refusal):
    by_column = "Airline,Flight,std,sta\nXA,1,0800,1000\n9X,2,0800,1000\n"
    by_name = "Flight,std,sta\nXA1,0800,1000\n9X2,0800,1000\nXAB3,0800,1000\n"
    assert names(read(by_column, carrier="9x")) == names(read(by_name, carrier="9X")) == ["9X2"]
    assert names(read(by_name, carrier="XA")) == ["XA1"]
    assert "It has 9X and XA" in refusal(by_column, carrier="ZZ")


def test_a_repeated_flight_is_doubted(read):
    assert "row 3" in read("flight,std,sta\nA,0800,1000\nA,0800,1000\n").doubts[0]
