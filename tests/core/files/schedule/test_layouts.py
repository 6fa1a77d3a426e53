"""Schedules laid out otherwise than one known header to a field and one time to a cell."""

import datetime
import re

import pytest

MONDAY = datetime.date(2024, 5, 6)
DAY = "06:05/08:30 22:20/00:20+1"
IN_UTC = "11:55/18:10 05:05+1/10:30+1"  # JFK 07:55 LAX 11:10, and LAX 22:05 JFK 06:30, in May


def names(reading):
    return "".join(flight.name for flight in reading.schedule.flights)


@pytest.mark.parametrize(
    "text",
    [
        "STD,,STA,\n6:05,AM,8:30,AM\n10:20,PM,12:20,AM",
        "STD,STA,x,y\n605,830,A,A\n1020,1220,P,A",
        "STD,STA,Shift\n06:05,08:30,PM\n22:20,00:20,PM",
        "dep_hour,dep_min,arr_hour,arr_min\n6,5,8,30\n22,20,0,20",
        "Departure,,Arrival,\nHH,MM,HH,MM\n06,05,08,30\n22,20,00,20",
        "STD,Block hours,Block minutes\n06:05,2,25\n22:20,2,0",
        "STD,Block hours,Block minutes\n06:05,2.42,145\n22:20,2,120",
        "Flight,Times\nA1,06:05-08:30\nB2,22:20 - 00:20",
        "Flight,STD/STA\nA1,0605/0830\nB2,2220/0020+1",
        "Flight,Dep - Arr\nA1,6:05 AM to 8:30 AM\nB2,10:20 PM – 12:20 AM",
        "Dep,Time,Arr,Time\nCDG,06:05,NCE,08:30\nNCE,22:20,CDG,00:20",
        "To,Time,From,Time\nNCE,08:30,CDG,06:05\nCDG,00:20,NCE,22:20",
        '"Flight,STD,STA"\n"A1,06:05,08:30"\n"B2,22:20,00:20"',
        "Flight No  ETD   STD   STA\nXA 1             0605  0830\nXA 22      2240  2220  0020",
        "Date,STD,STA\n2023-12-31,06:05,08:30\n2023-12-31,22:20,00:20 1 Jan",
    ],
)
def test_times_in_other_layouts(read, times, text):
    assert times(text) == DAY
    assert not read(text).doubts


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("STD,,STA,\n6:05,AM,8:30,AM\n10:20,,11:20,PM", "Row 3"),
        ("Flight,Times\nA1,06:05-08:30\nB2,22:20", "Row 3"),
        ("Flight,STD\nA1,06:05-07:00\nB2,02:20-04:00", "arrival"),
        ("Flight,DEP_TIME_BLK\nA1,0600-0659", "departure"),
        ("Date,STA\n2024-05-06 00:00,08:30\n2024-05-07 00:00,08:30", "departure"),
        ("STD,STA\n2405060605,2405060830", "YYMMDDHHMM"),
    ],
)
def test_what_only_looks_like_such_a_layout_is_refused(refusal, text, words):
    assert words in refusal(text)


@pytest.mark.parametrize(
    "form", ["%a %b %d %H:%M:%S UTC %Y", "%H:%M %d.%m.%Y", "%d%b%y%H%M", "%Y-%m-%dT%H:%MZ[UTC]"]
)
def test_a_date_and_a_time_in_other_orders(times, form):
    departure = datetime.datetime(2024, 5, 6, 22, 20)
    arrival = departure + datetime.timedelta(hours=2)
    assert times(f"STD,STA\n{departure:{form}},{arrival:{form}}") == "22:20/00:20+1"


@pytest.mark.parametrize(
    ("header", "out", "back"),
    [
        ("Board point,Off point", "JFK,LAX", "LAX,JFK"),
        ("Arrival city,Departure city", "LAX,JFK", "JFK,LAX"),
        ("FRM,To", "JFK,LAX", "LAX,JFK"),
        ("Market", "JFK-LAX", "LAX-JFK"),
        ("Route", "New York (JFK) - L.A. (LAX)", "L.A. (LAX) - New York (JFK)"),
        ("TZ,TZ", "EDT,PDT", "PDT,EDT"),
        ("dep_adjust,arr_adjust", "-0400,-0700", "-0700,-0400"),
    ],
)
def test_airports_and_offsets_are_known_by_their_cells(times, header, out, back):
    text = f"STD,STA,{header}\n07:55,11:10,{out}\n22:05,06:30,{back}"
    assert times(text, date=MONDAY) == IN_UTC


def test_other_codes_are_not_taken_for_airports(read):
    flights = read("STD,STA,Kind,Base\n0600,0700,PAX,DAL\n0800,0900,CGO,DAL").schedule.flights
    assert not flights[0].origin


def test_offsets_in_minutes(times):
    assert times("STD,STA,depoff,arroff\n07:00,09:00,-300,-420") == "12:00/16:00"
    assert times("STD,STA,depoff,arroff\n07:00,09:00,-300,-400") == "10:00/13:00"


def test_offsets_that_spoil_the_flights_are_doubted(read):
    text = "From,To,STD,STA,depoff,arroff\nJFK,LAX,07:55,11:10,{0}4,{0}7"
    assert not read(text.format("-")).doubts
    assert "signs" in read(text.format("+")).doubts[0]


def test_a_date_goes_with_the_clock_that_comes_first(times):
    text = "Date,From,To,STD LT,STA LT,STD UTC,STA UTC\n06MAY24,JFK,LAX,0755,1110,1155,1810\n"
    assert times(text + "06MAY24,LAX,JFK,2205,0630,0505,1030") == IN_UTC


@pytest.mark.parametrize(
    ("header", "flown", "unflown"),
    [
        ("Pattern", "1.3....", ".2....7"),
        ("Wkday", "Mon", "Tue"),
        ("Frequency,Days of op", "2,1.3....", "1,.2....."),
        ("Days", "MoWe", "TuTh"),
        ("Days", "1.0", "204060"),
        ("M,T,W,T,F,S,S", "x,,,,,,", ",x,x,x,x,x,x"),
        ("S,M,T,W,T,F,S", ",x,,,,,", "x,,x,x,x,x,x"),
        ("1,2,3,4,5,6,7", "x,,,,,,", ",x,,,,,"),
        ("Mo,Di,Mi,Do,Fr,Sa,So", "1,0,0,0,0,0,0", "0,1,1,0,0,0,0"),
        ("Days,Opens,Closes", "1,01APR24,26OCT24", "1,01APR24,01MAY24"),
        ("Eff,Ceases", "01APR24,26OCT24", "01APR24,01MAY24"),
        ("Päivä", "20240506", "20240507"),
    ],
)
def test_days_under_unusual_headers(read, header, flown, unflown):
    text = f"Flight,STD,STA,{header}\nA,0800,1000,{flown}\nB,0800,1000,{unflown}"
    assert names(read(text, date=MONDAY)) == "A"


@pytest.mark.parametrize(
    "text",
    [
        "flight,std,sta\nSunday 5 May 2024\n{}\nMonday 6 May 2024\n{}\nTuesday 7 May 2024\n{}",
        "Date: 05MAY24\nflight,std,sta\n{}\nDate: 06MAY24\nflight,std,sta\n{}\nDate: 07MAY24\n{}",
        "flight,std,sta\nSonntag,,\n{}\nMontag,,\n{}\nDienstag,,\n{}",
    ],
)
def test_heading_rows_give_the_days(read, refusal, text):
    text = text.format("XA1,0800,1000", "XB2,0800,1000\nXB3,0900,1000", "XB4,0800,1000")
    assert names(read(text, date=MONDAY)) == "XB2XB3"
    assert "--date" in refusal(text)
    assert "no flights on" in refusal(text, date=MONDAY, carrier="XA")


def test_a_date_written_once_holds_for_the_rows_below(read):
    text = "date,flight,std,sta\n05MAY24,A,0800,1000\n,B,0900,1000\n"
    assert names(read(text + "06MAY24,C,0800,1000\n,D,0900,1000", date=MONDAY)) == "CD"


def test_an_arrival_day_counts_as_the_departure_day_does(times):
    assert times("dep_day,std,arr_day,sta\n1,06:05,1,08:30\n1,22:20,2,00:20") == DAY


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Schedule for 7 May 2024\nSTD,STA\n0800,1000", "2024-05-07"),
        ("STD,STA,Frequency\n0800,1000,1\n0900,1000,7", "counts flights"),
        ("ETD,ETA,Original STD\n0810,1010,0800", "--column departure=3"),
        ("sched_dep_time,dep_time,arr_time\n0800,0810,1010", "no scheduled arrival"),
        ("Päivä,STD,STA\n" + "2024-05-01,0800,1000\n" * 300, "--column date=1"),
    ],
    ids=["title", "frequency", "unknown header", "actual arrival", "long file"],
)
def test_what_may_be_misread_is_doubted(read, text, words):
    assert words in read(text, date=MONDAY).doubts[0]


def test_unreadable_days_are_named_and_not_taken_for_a_day_off(refusal):
    assert "Row 2" in refusal("STD,STA,Days\n0800,1000,often\n0900,1000,2", date=MONDAY)


def test_the_operating_carrier_and_its_code_are_preferred(read):
    text = "Mkt Carrier,Mkt Flight,Op Carrier,Op Flight,STD,STA\nXA,9,XB,1,0800,1000"
    assert names(read(text, carrier="XB")) == "XB1"
    text = "Airline,Flight,STD,STA\nExample Air,XA1,0800,1000\nOther Air,XB2,0800,1000"
    assert names(read(text, carrier="XA")) == names(read(text, carrier="Example Air")) == "XA1"


@pytest.mark.parametrize(
    "text",
    [
        "year,month,day,dep,arr\n2024,5,6,605,830\n2024,5,6,2220,20\n2024,5,7,700,900",
        "date,dep,arr\n20240506,605,830\n20240506,2220,20\n20240507,700,900",
        "dep_hour,dep_min,arr_hour,arr_min\n6,5,8,30\n22,20,0,20",
        "dep,block minutes\n605,145\n2220,120",
        "days,dep,arr\n1234567,605,830\n135,2220,20\n67,700,900",
    ],
)
def test_whole_numbers_may_be_written_as_floats(times, text):
    assert times(text, date=MONDAY) == DAY
    assert times(re.sub(r"\d+", r"\g<0>.0", text), date=MONDAY) == DAY


def test_a_total_row_is_no_flight_even_where_its_sums_look_like_times(read):
    reading = read("flight,dep,arr\nA,605,830\nB,700,910\nTotal,1305,1740")
    assert names(reading) == "AB"
    assert "row 4" in " ".join(reading.schedule.notes)


def test_an_airline_may_be_called_total(read):
    assert len(read("airline,dep,arr\nTotal,605,830\nTotal,700,910").schedule.flights) == 2


def test_off_is_an_offset_only_above_offsets(times, refusal):
    assert times("STD,STA,Off\n08:05,10:30,+02:00") == "06:05/08:30"
    assert "departure=2 --column arrival=3" in refusal("Flt,Off,On\nA1,06:05,08:30")


def test_a_carrier_without_a_code_is_named_where_the_number_alone_would_not_tell(read):
    text = "Airline,Flight,STD,STA\nExample Air,1,0800,1000\n"
    assert names(read(text)) == "1"
    text += "Other Air,1,0900,1100\n"
    assert [flight.name for flight in read(text).schedule.flights] == [
        "Example Air 1",
        "Other Air 1",
    ]
    assert names(read(text, carrier="Other Air")) == "1"


@pytest.mark.parametrize("number", ["1405", '"1,405"', "1.405", "1\xa0405", "１４０５"])
def test_a_flight_number_joins_its_carrier_in_any_number_format(read, number):
    assert names(read(f"Airline,Flight,STD,STA\nXA,{number},0800,1000\n")) == "XA1405"


def test_an_accent_that_is_written_apart_gives_the_same_name(read):
    text = "Flight,STD,STA,Desk\nA,0800,1000,Ame\u0301rique\nB,0900,1100,Am\xe9rique\n"
    assert read(text).desks == ("Am\xe9rique", "Am\xe9rique")
