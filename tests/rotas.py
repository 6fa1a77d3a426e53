"""A small office with three turns of two desks, a week of flights, and ten people."""

import datetime

import flightdesk
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.rota.bringing import Answers, brought, hints_of
from flightdesk.files.rota.reader import paste_sheet
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import between
from flightdesk.office.records import midnight
from tests.offices import made_once, three_turns
from tests.weeks import MONDAY, write_week

WEEK = Stretch(MONDAY, 7)
TURNS = three_turns("E", "L", "N")
LINES = {
    "P01": "EEEEE--",
    "P02": "EE--EEE",
    "P03": "LLLLL--",
    "P04": "LL--LLL",
    "P05": "NNNNN--",
    "P06": "NN--NNN",
    "P07": "--EE-EE",
    "P08": "--LL-LL",
    "P09": "--NN-NN",
    "P10": "-------",
}


def day(number):
    return MONDAY + datetime.timedelta(number)


def at(number, hour):
    return midnight(day(number)) + round(hour * 60)


def sheet_of(lines):
    rows = [["Name", *map(str, WEEK.dates)], *([name, *line] for name, line in lines.items())]
    return "\n".join(map(",".join, rows))


@made_once
def _planned(folder):
    write_week(folder / "week.csv", days=7)
    (folder / "turns.csv").write_text(TURNS)
    with flightdesk.Office(path := folder / "small.flightoffice", create=True) as office:
        office.week(folder / "week.csv", folder / "turns.csv", days=7, time_limit=0.2)
    return path


def write_office(folder, lines=LINES):
    """With the rota of `lines`, unless that is empty."""
    (path := folder / "small.flightoffice").write_bytes(_planned())

    def bring(before):
        sheet = paste_sheet(sheet_of(lines), hints_of(before, WEEK))
        return between(before, brought(before, sheet, Answers(), None)[0], "edit", "Rota", None)

    if lines:
        with StoredOffice(path) as office:
            office.update(WEEK, bring)
    return path
