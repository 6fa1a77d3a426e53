from datetime import date

import pytest

from flightdesk.files.rota.people import read_people, read_wishes
from flightdesk.model.errors import InputError
from flightdesk.rota.people import AllowedTurn, Member, Qualification, Terms, Wish

TURNS = ["E", "L", "Long Night"]
PEOPLE = (Member("P01", "P01"), Member("P02", "P02"))


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "file.csv").write_text(text, encoding)
        return tmp_path / "file.csv"

    return save


def test_each_column_of_the_people_file(saved):
    text = (
        "name,tags,turns,min_hours,max_hours,min_run,max_run,min_off,max_weekends,rotation,"
        "rotation_start\n"
        "P01,etops<2008-06-30 PAC,E:14;long night,120,157.5,2,5,3,1,E L -,2008-03-10\n"
        "P02,,,,,,,,,,\n"
    )
    tags = Qualification("ETOPS", date(2008, 6, 30)), Qualification("PAC")
    turns = AllowedTurn("E", 14), AllowedTurn("Long Night")
    terms = Terms(tags, turns, 120, 157.5, 2, 5, 3, 1, ("E", "L", ""), date(2008, 3, 10))
    assert read_people(saved(text), TURNS) == (Member("P01", "P01", terms), PEOPLE[1])


def test_a_people_file_as_a_spreadsheet_saves_it(saved):
    text = "Staff list;;;\nName;Max Hours;Line;Line start\n"
    text += "Zoë;157,5;EE--;17.03.2008\n;;;\nP02;157:30;;\n"
    first, second = read_people(saved(text, "utf-16"), TURNS)
    assert (first.name, first.terms.rotation) == ("Zoë", ("E", "E", "", ""))
    assert first.terms.rotation_start == date(2008, 3, 17)
    assert first.terms.max_hours == second.terms.max_hours == 157.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,turns\nP01,E;X", "row 2: there is no turn 'X'"),
        ("name,turns\nP01,none", "no turn 'none'"),
        ("name,turns\nP01,E:2;E:3", "two limits for E"),
        ("name,turns\nP01,E,L", "'L' is under no header"),
        ("name,max_run\nP01,2.5", "max_run is '2.5'"),
        ("name,max_hours\nP01,-8", "max_hours is '-8'"),
        ("name,max_weekends\nP01,none", "max_weekends is 'none'"),
        ("name,max_huors\nP01,160", "Call it max_hours"),
        ("name,max_hours,Max hours\nP01,160,100", "two columns for max_hours"),
        ("name,rotation\nP01,E E -", "needs a rotation_start"),
        ("name,rotation,rotation_start\nP01,E -,03/04/2008", "may be 2008-03-04 or 2008-04-03"),
        ("name,tags\nP01,ETOPS 2008-06-30", "ETOPS<2008-06-30"),
        ("name,tags\nP01,ETOPS<June", "'June' is not one"),
        ("name\nP01\np01", "in row 2 too"),
        ("name,max_hours\nP01,80\nTotal,80", "'Total' is no person"),
        ("P01,160\nP02,160", "no column for name"),
        ("name,tags", "lists nobody"),
    ],
)
def test_a_doubtful_people_file_is_refused_with_its_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_people(saved(text), TURNS)


def test_a_column_that_is_not_used_is_named(saved):
    doubts = []
    read_people(saved("name,phone\nP01,555"), TURNS, doubts.append)
    assert ["not used: 'phone'" in doubt for doubt in doubts] == [True]


def test_wishes_and_a_span_of_leave(saved):
    text = (
        "name,date,until,wish,turn,weight\np01,2008-03-31,2008-04-01,Leave,,\n"
        "P02,2008-03-10,,want,e,3\nP02,2008-03-11,,avoid,,\n"
    )
    first, second = read_wishes(saved(text), PEOPLE, TURNS)
    assert first.leave == {date(2008, 3, 31), date(2008, 4, 1)}
    assert second.wishes == (
        Wish(date(2008, 3, 10), "want", "E", 3),
        Wish(date(2008, 3, 11), "avoid"),
    )


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("P03,2008-03-10,leave,,", "no person 'P03'"),
        ("P01,2008-02-30,leave,,", "is not one"),
        ("P01,,leave,,", "date is missing"),
        ("P01,2008-03-10,off,,", "Write leave, want or avoid"),
        ("P01,2008-03-10,leave,E,", "whole day"),
        ("P01,2008-03-10,want,X,1", "no turn 'X'"),
        ("P01,2008-03-10,want,E,0.5", "weight is '0.5'"),
        ("P01,2008-03-10,want,E,1.000", "reads two ways"),
    ],
)
def test_a_doubtful_wish_is_refused_with_its_row(saved, row, cause):
    with pytest.raises(InputError, match=f"row 2: .*{cause}"):
        read_wishes(saved(f"name,date,wish,turn,weight\n{row}\n"), PEOPLE, TURNS)
