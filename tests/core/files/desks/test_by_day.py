"""Desks files with people by weekday, or with rows by date."""

import datetime

import pytest

from flightdesk.files.desks import paste_desks, read_turns
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock

WEEK = (
    "desk,opens,closes,mon,tue,wed,thu,fri,sat,sun\n"
    "A,04:00,12:00,2,2,2,2,2,2,1\n"
    "B,20:00,04:00,1,1,1,1,1,0,\n"
)
DATED = "desk,count,opens,closes,date,dispatcher\nA,2,04:00,12:00,\nB,1,12:00,20:00,\n"


def on(day, text):
    desks = paste_desks(text, OfficeClock("", datetime.date(2025, 6, day)))
    return {desk.name: desk.opens // 60 for desk in desks}


@pytest.mark.parametrize(
    ("header", "zone"),
    [("opens", None), ("opens (Z)", "UTC"), ("opens (America/Chicago)", "America/Chicago")],
)
def test_turns_keep_their_hours_as_written(tmp_path, header, zone):
    (tmp_path / "turns.csv").write_text(WEEK.replace("opens", header))
    turns, named = read_turns(tmp_path / "turns.csv")
    assert named == zone
    assert [(turn.name, turn.opens, turn.closes, turn.people) for turn in turns] == [
        ("A", 240, 720, (2, 2, 2, 2, 2, 2, 1)),
        ("B", 1200, 1680, (1, 1, 1, 1, 1, 0, 0)),
    ]


def test_a_desk_is_staffed_on_the_weekdays_that_have_so_many_people():
    assert on(13, WEEK) == {"A 1": 4, "A 2": 4, "B 1": 20}
    assert on(15, WEEK) == {"A 1": 4}


@pytest.mark.parametrize(
    ("row", "desks"),
    [
        ("A,1,05:00,13:00,2025-06-10", {"A 1": 5, "B 1": 12}),
        ("A,0,,,2025-06-10", {"B 1": 12}),
        ("A,3,,,2025-06-10", {"A 1": 4, "A 2": 4, "A 3": 4, "B 1": 12}),
        ("A 2,0,,,2025-06-10", {"A 1": 4, "B 1": 12}),
        ("A 2,,06:00,14:00,2025-06-10", {"A 1": 4, "A 2": 6, "B 1": 12}),
    ],
)
def test_a_dated_row_replaces_its_turn_or_desk_on_that_day_alone(row, desks):
    assert on(10, DATED + row) == desks
    assert on(11, DATED + row) == {"A 1": 4, "A 2": 4, "B 1": 12}


@pytest.mark.parametrize("dates", [("10/06/2025", "11/06/2025"), ("6/10/25", "6/11/25")])
def test_days_that_follow_each_other_settle_the_order_of_day_and_month(dates):
    text = "name,date,start,end\nP01,{},6,14\nP01,{},14,22\n".format(*dates)
    assert (on(10, text), on(11, text)) == ({"P01": 6}, {"P01": 14})


def test_a_date_that_reads_both_ways_is_refused():
    with pytest.raises(InputError, match=r"row 2: .* may be 2025-06-10 or 2025-10-06"):
        on(10, "name,date,start,end\nP01,10/06/2025,6,14\n")


def test_a_file_that_varies_needs_the_date_and_somebody_on_it():
    with pytest.raises(InputError, match=r"from day to day.*--date"):
        paste_desks(WEEK)
    one_day = "name,date,start,end\nP01,2025-06-10,6,14\n"
    assert [desk.name for desk in paste_desks(one_day)] == ["P01"]
    with pytest.raises(InputError, match=r"nobody on duty on Thursday 2025-06-12.*2025-06-10"):
        on(12, one_day)
