import datetime

import pytest

from flightdesk.files.desks import paste_desks
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock

HEAD = "desk,count,opens,closes,dispatcher,hands_to\n"


def test_a_count_makes_numbered_desks_with_their_people_and_reliefs():
    desks = paste_desks(
        f"{HEAD}Day,2,06:00,18:00,AB; CD,Night\nDay,1,08:00,18:00\nNight,1,18:00,06:00,,Day 1\n"
    )
    assert [(desk.name, desk.span, desk.dispatcher, desk.hands_to) for desk in desks] == [
        ("Day 1", (360, 1080), "AB", "Night 1"),
        ("Day 2", (360, 1080), "CD", "Night 1"),
        ("Day 3", (480, 1080), "", ""),
        ("Night 1", (1080, 1800), "", "Day 1"),
    ]


@pytest.mark.parametrize(
    ("hours", "span"),
    [
        ("22:00,06:00", (22, 30)),
        ("22:00,06:00+1", (22, 30)),
        ("22:00-1,06:00", (-2, 6)),
        ("14:00-1,22:00", (-10, -2)),
        ("06:00+1,14:00", (30, 38)),
        ("22:00+1,06:00", (46, 54)),
        ("06:00,06:00", (6, 30)),
        ("16:00,24:00", (16, 24)),
        ("16:00,00:00", (16, 24)),
        ("0600,1400", (6, 14)),
        ("6,14", (6, 14)),
        ("6 am,2:00 PM", (6, 14)),
    ],
)
def test_hours_are_read_as_people_write_them(hours, span):
    (desk,) = paste_desks(f"desk,opens,closes\nA,{hours}\n")
    assert desk.span == (60 * span[0], 60 * span[1])


@pytest.mark.parametrize(
    "text", ["Shift;People;Hours\nNight;2;22:00-06:00\n", "Night\t2\t22:00\t06:00\n"]
)
def test_other_layouts_give_the_same_desks(text):
    assert paste_desks(text) == paste_desks(f"{HEAD}Night,2,22:00,06:00\n")


@pytest.mark.parametrize(
    ("date", "span"),
    [
        (datetime.date(2024, 1, 15), (28, 36)),
        (datetime.date(2024, 7, 15), (27, 35)),
        (datetime.date(2024, 11, 2), (27, 36)),  # the clocks go back that night
        (None, (28, 36)),
    ],
)
def test_the_offices_hours_are_put_on_the_plans_clock(date, span):
    (desk,) = paste_desks(f"{HEAD}Night,,22:00,06:00\n", OfficeClock("America/Chicago", date))
    assert desk.span == (60 * span[0], 60 * span[1])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("A,two,06:00,14:00", "the count is 'two'"),
        ("A,-1,06:00,14:00", "the count is '-1'"),
        ("A,1,06:00,", "the closing time is missing"),
        ("A,1,dawn,14:00", "the opening time is 'dawn'"),
        ("A,1,06:00,14:00,,B", "it hands to 'B', which is not a desk"),
        ("A,,06:00,14:00,,A", "A cannot hand its flights to itself"),
        ("A,2,06:00,14:00,X;Y;Z", "it names 3 dispatchers for 2 desks"),
    ],
)
def test_a_fault_is_named_with_its_row(row, words):
    with pytest.raises(InputError, match=f"row 2: {words}"):
        paste_desks(HEAD + row)
