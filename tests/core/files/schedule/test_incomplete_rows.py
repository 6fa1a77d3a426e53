import datetime

import pytest

MAY_6, MAY_9, MAY_20 = (datetime.date(2025, 5, day) for day in (6, 9, 20))


def names(reading):
    return [flight.name for flight in reading.schedule.flights]


@pytest.mark.parametrize("date", ["TBA", "t.b.c.", "To be confirmed"])
def test_a_flight_with_no_date_yet_stops_no_day(read, date):
    text = "flight,date,std,sta\nA,2025-05-06,06:00,07:00\nB,2025-05-09,06:00,07:00\n"
    reading = read(f"{text}C,{date},08:00,09:00\n", date=MAY_6)
    assert names(reading) == ["A"]
    assert "row 4 with no date yet" in reading.doubts[0]


STAMPED = (
    "flight,std,sta,atd,ata\nA,2025-05-06 06:00,2025-05-06 07:00,,\n"
    "B,2025-05-20 06:00,2025-05-20 07:00,,\n"
)


def test_actual_times_stand_in_where_none_were_scheduled(read, times):
    text = STAMPED + "EXTRA,NULL,,2025-05-20 09:10,2025-05-20 10:15\n"
    assert (names(read(text, date=MAY_6)), read(text, date=MAY_6).doubts) == (["A"], ())
    assert times(text, date=MAY_20) == "06:00/07:00 09:10/10:15"
    assert "no scheduled times in row 4" in read(text, date=MAY_20).doubts[0]


def test_actual_times_on_another_clock_do_not_stand_in(refusal):
    text = "flight,std utc,sta utc,atd local,ata local\nA,06:00,07:00,,\nB,,,09:10,10:15\n"
    assert "Row 3" in refusal(text)


def test_a_row_with_no_departure_stops_only_the_days_near_its_arrival(read, refusal):
    text = STAMPED + "C,,2025-05-20 10:15,,\n"
    assert names(read(text, date=MAY_6)) == ["A"]
    assert "Row 4" in refusal(text, date=MAY_20)
    assert "no date yet" in read(STAMPED + "C,-,-,,\n", date=MAY_6).doubts[0]


@pytest.mark.parametrize("header", ["Date", "Day of month", "Day"])
def test_a_bare_day_number_takes_its_month_from_the_date_asked_for(read, refusal, header):
    text = f"{header},flight,std,sta\n6,A,06:00,07:00\n09,B,06:00,07:00\n"
    reading = read(text, date=MAY_9)
    assert (names(reading), reading.schedule.date) == (["B"], MAY_9)
    assert "2025-05" in reading.doubts[0]
    assert "--date" in refusal(text)
    assert "no flights on 2025-05-20" in refusal(text, date=MAY_20)


def test_a_day_number_under_date_goes_with_a_month_column(read):
    text = "Year,Month,Date,flight,std,sta\n2025,May,6,A,06:00,07:00\n2025,Jun,6,B,06:00,07:00\n"
    assert names(read(text, date=MAY_6)) == ["A"]


def test_a_heading_names_the_flights_below_it(read):
    text = "airline,flight,from,to,std,sta\nXA,11,,,,\n,,OSL,BGO,06:00,07:00\n"
    text += ",,BGO,SVG,07:30,08:10\nXB,12,SVG,OSL,09:00,09:50\n,,OSL,TRD,11:00,12:00\n"
    assert names(read(text)) == ["XA11", "XA11", "XB12", "OSL-TRD 11:00"]


def test_a_name_above_another_named_row_is_a_flight_without_times(refusal):
    assert "Row 2" in refusal("flight,std,sta\nXA1,,\nXA2,06:00,07:00\n")
    assert "Row 3" in refusal("flight,std,sta\nXA2,06:00,07:00\nXA1,,\n")


@pytest.mark.parametrize(
    ("headers", "first", "second"),
    [
        ("AL,FNR", "XA,1", "XB,2"),
        ("Airline,Flight", "xa,1", "Other Air (XB),2"),
        ("Airline designator as filed by sender,Flight", "XA,1", "XB,2"),
        ("Yhtiö,Flight", "XA,1", "XB,2"),
        ("Lento,Kone", "XA1,A320", "XB2,B738"),
        ("Carrier,Commercial flight number", "XA,1", "XB,2"),
    ],
)
def test_flights_keep_their_names_under_unusual_headers(read, headers, first, second):
    text = f"{headers},std,sta\n{first},06:00,07:00\n{second},08:00,09:00\n"
    assert names(read(text)) == ["XA1", "XB2"]


def test_tails_and_types_are_no_names(read):
    text = "Reg,Type,std,sta\nHL7611,AT72,06:00,07:00\nHL7612,DH8,08:00,09:00\n"
    assert names(read(text)) == ["Flight 1", "Flight 2"]


def test_a_cancellation_code_counts_where_the_flag_is_empty(read):
    text = "flight,std,sta,cancelled,cancellation reason\n"
    text += "A,06:00,07:00,,\nB,06:00,07:00,NULL,WX\nC,06:00,07:00,0,N\nD,06:00,07:00,1,\n"
    assert names(read(text, skip_cancelled=True)) == ["A", "C"]


def test_a_load_with_a_point_before_three_digits_must_be_the_columns_way(read, refusal):
    text = "std,sta,load\n06:00,07:00,1.200\n06:00,07:00,{}\n"
    assert "thousands or decimals" in refusal(text.format("8"))
    assert [flight.load for flight in read(text.format("8.000")).schedule.flights] == [1.2, 8]
