import datetime
import random
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from flightdesk.files.opening import open_project
from flightdesk.files.saving import write_roster
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.model.rules import Tau
from tests.days import TEN_FLIGHTS, problem_of
from tests.projects import AWKWARD_TEXT, random_project, thesis_project


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan für heute.xlsx"


def written(path, project):
    write_roster(path, project)
    return openpyxl.load_workbook(path)


def table(sheet, first_header):
    """The rows under a header, up to the first blank one, each by header."""
    rows = iter(sheet.values)
    headers = next(row for row in rows if row[0] == first_header)
    found = []
    while (row := next(rows, [None]))[0] is not None:
        found.append(dict(zip(headers, row, strict=True)))
    return found


def texts(sheet):
    return [cell for row in sheet.values for cell in row if isinstance(cell, str)]


def without_notes(project):
    schedule = replace(project.problem.schedule, notes=())
    return replace(project, problem=replace(project.problem, schedule=schedule), source=None)


def test_the_workbook_has_a_summary_all_flights_a_heat_map_and_a_sheet_a_desk(path):
    book = written(path, thesis_project())
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert shown == ["Summary", "All flights", "Workload", "Desk 1", "Desk 2", "Desk 3"]
    assert [desk["Peak"] for desk in table(book["Summary"], "Desk")] == [40, 30, 30]
    assert [row["Flight"] for row in table(book["Desk 1"], "Flight")] == list("AEFJ")
    assert book["All flights"].freeze_panes == "B2"
    assert book["Desk 1"].print_title_rows == "$4:$4"
    with zipfile.ZipFile(path) as archive:
        chart = archive.read("xl/charts/chart1.xml").decode()
    assert re.findall(r"<c:v>(\d+)</c:v>", chart) == ["40", "30", "30"]


def test_times_are_real_values_on_their_own_day(path):
    project = thesis_project()
    schedule = replace(project.problem.schedule, date=datetime.date(2024, 5, 6))
    book = written(path, replace(project, problem=replace(project.problem, schedule=schedule)))
    flight = table(book["Desk 1"], "Flight")[1]
    assert flight["Departs"] == datetime.datetime(2024, 5, 6, 16, 40)
    assert flight["Arrives"] == datetime.datetime(2024, 5, 7, 1, 0)


def test_the_heat_map_holds_each_hours_highest_workload(path):
    project = thesis_project()
    rows = [row[1:] for row in written(path, project)["Workload"].values][4:]

    def load(desk, minute):
        return sum(
            f.load if minute <= f.planning_end else f.post_load
            for f, holder in zip(TEN_FLIGHTS, project.plan.desk_of, strict=True)
            if holder == desk and f.departure <= minute <= f.arrival
        )

    assert rows == [
        tuple(max(load(desk, hour * 60 + m) for m in range(60)) for hour in range(6, 47))
        for desk in range(3)
    ]


def test_rules_and_their_breaches_are_on_the_summary_and_the_desks_sheet(path):
    book = written(path, thesis_project(Tau(100)))
    breach = "Desk 1: E and F depart between 16:40 and 18:20 (τ = 100 min)."
    assert {"τ = 100 min", breach} <= set(texts(book["Summary"]))
    assert breach in texts(book["Desk 1"])
    assert breach not in texts(book["Desk 2"])


def test_users_text_never_becomes_a_formula_markup_or_a_bad_sheet_name(path):
    names = [name for name in AWKWARD_TEXT if "_x" not in name]  # openpyxl leaves that escaped
    flights = [Flight(name, 0, 60, extras={"=header": name}) for name in names]
    problem = problem_of(flights, tuple(map(Desk, names)))
    book = written(path, replace(thesis_project(), problem=problem, plan=Plan(range(len(names)))))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    assert [row["flight"] for row in table(book["All flights"], "flight")] == names
    sheets = book.worksheets[-len(names) :]
    assert [sheet["A1"].value for sheet in sheets] == names
    assert len({title.lower() for title in book.sheetnames} - {"history"}) == len(book.sheetnames)
    assert all(re.fullmatch(r"(?!')[^\[\]:*?/\\]{1,31}(?<!')", t) for t in book.sheetnames)


@pytest.mark.parametrize("seed", range(20))
def test_a_workbook_opens_as_the_same_project(path, seed):
    project = random_project(random.Random(seed))
    write_roster(path, project)
    assert without_notes(open_project(path)) == project


@pytest.mark.parametrize("seed", range(20))
def test_a_csv_opens_as_the_same_plan_under_the_same_rules(path, seed):
    project = random_project(random.Random(seed))
    write_roster(path.with_suffix(".csv"), project)
    opened = without_notes(open_project(path.with_suffix(".csv")))
    assert set(opened.problem.desks) == set(project.problem.desks)
    opened = opened.with_desks(project.problem.desks)
    assert (opened.problem, opened.plan) == (project.problem, project.plan)


def test_desks_changed_in_a_spreadsheet_are_read_back(path):
    book = written(path, thesis_project(Tau(0)))
    sheet = book["All flights"]
    column = [cell.value for cell in sheet[1]].index("desk") + 1
    for row, desk in ((3, " desk 1"), (4, "Spare"), (5, None)):
        sheet.cell(row, column).value = desk
    book.save(path)
    opened = open_project(path)
    assert opened.desk_names[:5] == ["Desk 1", "Desk 1", "Spare", "", "Desk 1"]
    assert any("Spare" in note for note in opened.problem.schedule.notes)
    assert {v.rule for v in evaluate(opened.problem, opened.plan).violations} == {"coverage", "tau"}


def test_damaged_settings_are_not_passed_over(path):
    book = written(path, thesis_project(Tau(0)))
    book["Flightdesk settings"]["A1"] = "{"
    book.save(path)
    with pytest.raises(InputError, match="settings"):
        open_project(path)


def test_a_desk_column_gives_desks_in_natural_order_and_pins(tmp_path):
    path = tmp_path / "day.csv"
    path.write_text(
        "flight,departure,arrival,load,desk,pinned\n"
        "A,06:00,07:00,1,D10,\nB,06:00,07:00,1,D2,yes\nC,06:00,07:00,1,,\n"
    )
    project = open_project(path)
    assert [desk.name for desk in project.problem.desks] == ["D2", "D10"]
    assert (project.plan.desk_of, project.problem.pins) == ((1, 0, -1), {1: 0})


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_a_day_without_flights_can_be_written(path, suffix):
    project = replace(thesis_project(), problem=problem_of([], 2), plan=Plan(()))
    write_roster(path.with_suffix(suffix), project)
    assert path.with_suffix(suffix).stat().st_size
