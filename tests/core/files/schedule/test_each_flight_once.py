import datetime

import pytest

LEG = "OSL,BGO,07:00,07:55"


def table(header, *rows):
    return f"flight,from,to,std utc,sta utc,{header}\n" + "".join(
        f"{name},{LEG},{cell}\n" for name, cell in rows
    )


def names(reading):
    return [flight.name for flight in reading.schedule.flights]


@pytest.mark.parametrize(
    ("header", "partner", "operator"),
    [
        ("Codeshare of", "XA7300", ""),
        ("Remarks", "Operated as xa 7300", ""),
        ("Main flight", "XA7300", "XA7300"),
        ("Codeshares", "", "XB12"),
        ("Code share", "Y", "N"),
        ("codeshareStatus", "IsCodeshared", "IsOperator"),
        ("Operated by", "XA", "XA"),
        ("Operated by", "Example Air", ""),
    ],
)
def test_a_code_share_is_not_another_flight(read, header, partner, operator):
    reading = read(table(header, ("XB12", partner), ("XA7300", operator)))
    assert (names(reading), reading.doubts) == (["XA7300"], ())
    assert "row 2 for code shares" in " ".join(reading.schedule.notes)


def test_of_flights_that_all_name_each_other_the_lowest_number_flies(read):
    rows = ("XB6001", "XA1 XC7001"), ("XA1", "XB6001 XC7001"), ("XC7001", "XA1 XB6001")
    assert names(read(table("Also", *rows))) == ["XA1"]


def test_a_marketing_carrier_marks_a_code_share(read):
    rows = ("6001", "XB,XA"), ("1", "XA,XA")
    assert names(read(table("Marketing carrier,Operating carrier", *rows))) == ["XA1"]


def test_rivals_at_the_same_times_are_kept_with_a_warning(read):
    reading = read(table("Gate", ("XA1", "A1"), ("XB2", "A2")))
    assert names(reading) == ["XA1", "XB2"]
    assert "code shares" in reading.doubts[0]


def test_a_code_share_without_its_flight_is_kept_with_a_warning(read):
    reading = read(table("Codeshare", ("XB6001", "XA1")))
    assert names(reading) == ["XB6001"]
    assert "marks a code share in row 2" in reading.doubts[0]
    assert read(table("Codeshares", ("XA1", "XB6001"))).doubts == ()


@pytest.mark.parametrize("other", ["BGO,07:00,08:05", "BGO,10:00,10:55", "TRD,07:10,08:05"])
def test_two_versions_of_a_flight_are_named(read, other):
    text = "flight,eff,disc,from,to,std utc,sta utc\n"
    text += f"XA5,01MAY25,31MAY25,{LEG}\nXA5,20MAY25,30JUN25,OSL,{other}\n"
    assert "two versions of XA5" in read(text, date=datetime.date(2025, 5, 25)).doubts[0]
    assert read(text, date=datetime.date(2025, 5, 5)).doubts == ()


def test_a_shuttle_may_leave_one_airport_again(read):
    text = f"flight,from,to,std utc,sta utc\nXA5,{LEG}\nXA5,BGO,OSL,08:30,09:25\n"
    assert read(text + "XA5,OSL,BGO,10:00,10:55\n").doubts == ()
