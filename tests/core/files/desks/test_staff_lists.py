"""Lists of staff as offices keep them: each column is used, or the user is told."""

import datetime

import pytest

import flightdesk
from flightdesk.files.desks import paste_desks, read_desks, write_desks
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock

TUESDAY = OfficeClock("", datetime.date(2025, 6, 10))


def read(text, clock=TUESDAY):
    told = []
    desks = paste_desks(text, clock, warn=told.append)
    hours = {d.name: (d.opens / 60, d.closes / 60) if d.has_hours else None for d in desks}
    return hours, " ".join(told)


def people(text):
    return {desk.name: desk.dispatcher for desk in paste_desks(text, TUESDAY)}


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("desk,opens,closes,Role,Phone\nA,6,14,Lead,12\n", "columns 'Role' and 'Phone' are"),
        ("desk,opens,closes,Hours\nA,6,14,8\n", "column 'Hours' is"),
        ("desk,start,end,start,end\nA,6,14,16,20\n", "columns 'start' and 'end' are"),
        ("desk,opens,closes\nA,6,14,ETOPS\n", "column number 4 is"),
        ("A,06:00,14:00,P01,ETOPS\n", "column number 5 is"),
    ],
)
def test_a_column_that_is_not_used_is_named(text, named):
    hours, told = read(text)
    assert hours == {"A": (6, 14)}
    assert f"{named} not used" in told


def test_a_file_that_is_wholly_used_gives_no_warning():
    text = "desk,count,opens,closes,tags,notes\nA,1,6,14,ETOPS,\nB,2,,,,\n"
    assert read(text) == ({"A 1": (6, 14), "B 1": None, "B 2": None}, "")


@pytest.mark.parametrize(
    "text",
    [
        "Name,Start,End,Status\nP01,6,14,On duty\nP02,,,Sick\n",
        "Name,Start,End,Status\nP01,6,14,\nP02,6,14,Annual leave\n",
        "Name,Start,End,Status\nP01,6,14,\nP02,,,Jury service\n",
        "Name,Start,End,Available\nP01,6,14,x\nP02,6,14,no\n",
        "Name,Start,End,Absent\nP01,6,14,no\nP02,6,14,yes\n",
        "Name,Start,End,Notes\nP01,6,14,\nP02,6,14,off sick\n",
        "Name,Start,End\nP01,6,14\nP02,OFF,OFF\n",
        "Name,Hours\nP01,6-14\nP02,AL\n",
    ],
)
def test_somebody_absent_gets_no_desk(text):
    hours, told = read(text)
    assert hours == {"P01": (6, 14)}
    assert "absent and get no desk: P02" in told


def test_an_unknown_status_is_reported():
    hours, told = read("Name,Start,End,Status\nP01,6,14,Standby\n")
    assert list(hours) == ["P01"]
    assert "on duty with status 'Standby' (row 2)" in told


def test_a_dated_absence_takes_one_persons_desk_away_on_that_day():
    text = "shift,count,start,end,name,date,status\nE,2,6,14,P01;P02,,\nE,,,,P01,{},sick\n"
    assert people(text.format("2025-06-10")) == {"E 2": "P02"}
    assert people(text.format("2025-06-11")) == {"E 1": "P01", "E 2": "P02"}
    with pytest.raises(InputError, match="row 3: P01 is absent, but has no desk in E"):
        people(text.format("2025-06-10").replace("P01;P02", ""))


@pytest.mark.parametrize(
    "name", ["Early 06-14", "Early (6AM-2PM)", "0600-1400", "A 06:00 – 14:00", "Early 6 to 14"]
)
def test_hours_within_a_name_are_read(name):
    assert read(f"desk\n{name}\n") == ({name: (6, 14)}, "")


def test_numbers_in_a_name_that_need_not_be_hours_are_not_taken_for_them():
    assert read("desk\nDesk 1-2\n") == ({"Desk 1-2": None}, "")
    for name in ("Gates 10-20", "Day 9-5"):
        hours, told = read(f"desk\n{name}\n")
        assert hours == {name: None}
        assert f"no hours for {name!r} (row 2)" in told


@pytest.mark.parametrize(
    "text",
    [
        "First Name,Last Name,Shift,Start,End\nP,01,Early,6,14\nP,02,Early,6,14\nTotal\n",
        "Name,Shift\nP 01,Early\nP 02,Early\nP 03,OFF\n",
        "Shift,Team member,Hours\nEarly,P 01,6-14\nEarly,P 02,6-14\n",
    ],
)
def test_people_on_one_turn_keep_their_names_and_get_a_desk_each(text):
    assert people(text) == {"Early 1": "P 01", "Early 2": "P 02"}


def test_numbers_under_dispatchers_are_a_count():
    assert people("shift,dispatchers,hours\nE,2,6-14\n") == {"E 1": "", "E 2": ""}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Days,Start,End\nP01,Mon-Fri,6,14\nP01,Sat Sun,8,16\nP02,Wed,6,14\n",
        "Name,Start,End,Monday,Tuesday\nP01,6,14,,x\nP02,6,14,x,off\n",
        "Name,Start,End\nP01,2025-06-10 06:00,2025-06-10 14:00\n"
        "P02,2025-06-11 22:00,2025-06-12 06:00\n",
        "P01,2025-06-10,06:00,14:00\nP02,2025-06-11,06:00,14:00\n",
    ],
)
def test_those_of_other_days_stay_at_home(text):
    assert read(text) == ({"P01": (6, 14)}, "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Date,Name,Hours\n2025-06-09,P01,6-14\n,P02,6-14\n", "holds on every day (row 3)"),
        ("Name,Start,End\nP01,9,5\n", "from 09:00 to 05:00+1. If it closes in the afternoon"),
        ("Name,Hours\nP01,6-14\nLate team\n", "no hours for 'Late team' (row 3)"),
        ("Date,Hours\n2025-06-09,6-14\n2025-06-10,6-14\n2025-06-11,6-14\n", "one person's rota"),
    ],
)
def test_a_reading_that_may_not_be_meant_is_reported(text, words):
    assert words in read(text)[1]


@pytest.mark.parametrize(
    "text",
    [
        "Week 24\nName,Mon,Tue,Wed\nP01,6AM,6AM,OFF\nP02,2PM,AL,6AM\n",
        "Name,Mon,Tue,Wed,Thu\nP01,8,8,8,0\nP02,10,10,,8\n",
        "Name,Mon 9,Tue 10\nP01,E,L\n",
        "June\nName,1,2,3,4,5,6,7,8,Total\nP01,E,E,L,L,N,N,,,48\n",
        "Staff,09/06/2025,10/06/2025,11/06/2025\nP01,06:00-14:00,OFF,14:00-22:00\n",
        ",Monday,,Tuesday,\nName,Start,End,Start,End\nP01,06:00,14:00,14:00,22:00\n",
        ",M,T,W,T,F,S,S\nP01,E,E,E,E,E,,\n",
        "Date,Early,Late\n2025-06-09,P01,P02\n2025-06-10,P03,P01\n",
        "Day,Desk 1,Desk 2\nMonday,P01,P02\nTuesday,P03,P01\n",
        "Name,Date,Shift\nP01,2025-06-10,E\nP02,2025-06-10,L\n",
        "June 2025\nSun,Mon,Tue,Wed,Thu,Fri,Sat\n1,2,3,4,5,6,7\n,E,E,L,L,,\n",
        "Date,Shift\n2025-06-09,E\n2025-06-10,L\n2025-06-11,OFF\n",
        "BEGIN:VCALENDAR\nVERSION:2.0\n",
    ],
)
def test_a_rota_is_named_as_one_with_what_to_do(text):
    with pytest.raises(InputError, match=r"seems to be a rota, .* name, date, opens and closes"):
        read(text)


def test_the_last_minute_on_duty_is_no_gap():
    text = "desk,opens,closes\nN,00:00,07:59\nD,08:00,16:00\nL,16:00,23:59\n"
    assert read(text)[0] == {"N": (0, 8), "D": (8, 16), "L": (16, 24)}
    assert paste_desks("desk,opens,closes\nL,16:00,23:59\n")[0].closes == 1439


@pytest.mark.parametrize("note", ["# note", "#note", "#", " ## a, b", ",# note", "#B,14,22"])
@pytest.mark.parametrize("top", ["", "desk,opens,closes\n"])
def test_a_note_is_no_desk(top, note):
    text = f"{note}\n{top}#1,06:00,14:00\n{note}\n"
    assert read(text)[0] == {"#1": (6, 14)}


def test_written_names_are_no_formulas_and_read_back(tmp_path):
    desks = (Desk("=A", frozenset({"+T"}), 0, 60, "@SUM(A1)", "-B"), Desk("-B", dispatcher="+x"))
    write_desks(tmp_path / "desks.csv", desks, OfficeClock())
    assert (tmp_path / "desks.csv").read_text().splitlines()[1:] == [
        "'=A,,00:00,01:00,'+T,'@SUM(A1),'-B",
        "'-B,,,,,'+x,",
    ]
    assert read_desks(tmp_path / "desks.csv") == desks


def test_the_api_warns_of_a_column_that_is_not_used(tmp_path):
    (tmp_path / "day.csv").write_text("flight,departure_utc,arrival_utc\nX1,07:00,09:00\n")
    (tmp_path / "desks.csv").write_text("desk,opens,closes,Phone\nA,0,14,12\n")
    with pytest.warns(UserWarning, match="'Phone' is not used"):
        flightdesk.solve(flightdesk.read(tmp_path / "day.csv"), desks_file=tmp_path / "desks.csv")
