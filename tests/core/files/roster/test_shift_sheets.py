from datetime import time, timedelta

import openpyxl

from flightdesk.analysis.shifts import NO_COMPLIANCE, ShiftRules, Staffing
from flightdesk.files.opening import open_project
from flightdesk.files.saving import write_roster
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from tests.days import problem_of

FLIGHTS = [
    Flight("A", 480, 890, 5),
    Flight("B", 500, 1200, 4, planning_end=560, post_load=2),
    Flight("C", 905, 1380, 9),
    Flight("D", 480, 800),
    Flight("E", 900, 1320),
]


def sheets(tmp_path, staffing):
    project = Project(problem_of(FLIGHTS, 2), Plan((0, 0, 0, 1, 1)), staffing=staffing)
    write_roster(tmp_path / "roster.xlsx", project)
    book = openpyxl.load_workbook(tmp_path / "roster.xlsx", data_only=True)
    return {sheet.title: [row for row in sheet.values if any(row)] for sheet in book}


def test_the_workbook_lists_shifts_and_handovers(tmp_path):
    book = sheets(tmp_path, Staffing(dispatchers={("Desk 1", 2): "=1+1"}))
    assert book["Shifts"][3:5] == [
        ("Desk 1", 1, None, time(8), time(15), timedelta(hours=7), 2, 9, 1),
        ("Desk 1", 2, "=1+1", time(15), time(23), timedelta(hours=8), 2, 11, 0),
    ]
    assert book["Shifts"][-1][0] == NO_COMPLIANCE
    assert book["Handovers"][3:] == [
        ("Desk 1", time(15), "Shift 1", "=1+1", "B", time(8, 20), time(20), 2),
        ("Desk 2", time(15), "Shift 1", "Shift 2", "(none)", None, None, None),
    ]


def test_desks_that_cannot_be_covered_are_named(tmp_path):
    book = sheets(tmp_path, Staffing(ShiftRules(starts=(360,))))
    assert [row[0][:6] for row in book["Shifts"] if "cannot cover" in row[0]] == [
        "Desk 1",
        "Desk 2",
    ]


def test_a_plan_without_shifts_has_no_such_sheets(tmp_path):
    assert not {"Shifts", "Handovers"} & sheets(tmp_path, None).keys()


def test_names_typed_on_the_shifts_sheet_come_back_with_their_hours(tmp_path):
    sheets(tmp_path, Staffing(dispatchers={("Desk 1", 2): "Ann"}))
    book = openpyxl.load_workbook(path := tmp_path / "roster.xlsx")
    book["Shifts"]["C6"], book["Shifts"]["C7"] = None, "Bo"
    book.save(path)
    staffing = open_project(path).staffing
    assert staffing.dispatchers == {("Desk 2", 1): "Bo"}
    assert staffing.hours == {"Desk 2": (480, 900, 1320)}
