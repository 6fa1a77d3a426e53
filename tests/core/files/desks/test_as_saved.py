"""Desks files as spreadsheets and people save them, and as Flightdesk writes them."""

import datetime

import pytest

from flightdesk.files.desks import paste_desks, read_desks, write_desks
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock

PLAIN = "desk,count,opens,closes\nEarly turn,2,06:00,14:00\nNight,1,22:00,06:00\n"
SUMMER = datetime.date(2025, 6, 12)


@pytest.mark.parametrize(
    "text",
    [
        f"{PLAIN}Total,3,,\n",
        f"{PLAIN}Grand total:,3\n",
        f"```csv\n{PLAIN}```\n",
        PLAIN.replace(",2,", ",2.00E+00,"),
        PLAIN.replace(",2,06:00", ",２,０６：００").replace("count", "count（people）"),
        PLAIN.replace("06:00,14:00", "0.25,0.583333").replace("22:00,06:00", "0.916667,0.25"),
        PLAIN.replace("Early turn", "Early\xa0turn"),
        PLAIN.replace("closes\n", "closes\n,people,hh:mm,hh:mm\n"),
    ],
)
def test_it_is_read_like_the_plain_file(text):
    assert [(desk.name, desk.span) for desk in paste_desks(text)] == [
        ("Early turn 1", (360, 840)),
        ("Early turn 2", (360, 840)),
        ("Night 1", (1320, 1800)),
    ]


def test_a_desk_with_hours_may_be_called_total():
    assert paste_desks(f"{PLAIN}Total,,07:00,15:00\n")[-1] == Desk("Total", opens=420, closes=900)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("desk,count,opens,closes\n", "lists no desks"),
        ("tags\nETOPS\n", "no column with the desks' names"),
        (PLAIN.replace(",2,", ",2.5E+00,"), "row 2: the count is '2.5E"),
        ("desk,dispatcher\nEarly,Ann; Bo\n", "row 2: it names 2 dispatchers for 1 desk"),
        (PLAIN.replace("opens", "opens (America/Gotham)"), "row 1: There is no time zone"),
    ],
)
def test_a_fault_names_its_row_and_cause(text, named):
    with pytest.raises(InputError, match=named):
        paste_desks(text)


def test_a_zone_in_the_header_holds_whatever_the_offices_is():
    denver = OfficeClock("America/Denver", SUMMER)
    in_chicago = PLAIN.replace("opens", "opens (America/Chicago)")
    assert paste_desks(in_chicago, denver)[0].opens == 11 * 60
    assert paste_desks(PLAIN.replace("opens", "opens (UTC)"), denver)[0].opens == 6 * 60
    with pytest.raises(InputError, match="not known to be UTC"):
        paste_desks(in_chicago, utc=False)


def test_what_is_written_reads_back(tmp_path):
    etops = frozenset({"ETOPS"})
    desks = (
        Desk("Early 1", etops, -60, 420, "Zoë", "Late 2"),
        Desk("Early 2", opens=-60, closes=420),
        Desk("Early 3", opens=-60, closes=420),
        Desk("Late 2", opens=400, closes=1000, dispatcher="Smith, J/K"),
        Desk("Late 1", opens=400, closes=1000),
        Desk("Gate 7 1", opens=1500, closes=2000),
        Desk("Ocean", etops),
    )
    write_desks(tmp_path / "desks.csv", desks, OfficeClock("America/Chicago", SUMMER))
    assert read_desks(tmp_path / "desks.csv", OfficeClock("", SUMMER)) == desks
