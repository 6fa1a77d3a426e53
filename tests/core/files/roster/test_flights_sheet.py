"""All flights as a manager edits it, and what of a wide schedule goes on paper."""

import datetime
import re
from dataclasses import replace

import openpyxl
import pytest

import flightdesk
from flightdesk.files.opening import open_project
from flightdesk.files.roster.workbook import printed_extras
from flightdesk.files.saving import write_roster
from flightdesk.model.clock import format_time
from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from tests.days import problem_of

MINUTES = {"A": (-30, 300), "B": (600, 2000), "C": (1510, 2100), "D": (2900, 3000)}
WIDE = {f"Column {n}": "12345" for n in range(25)}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "roster.xlsx"


def written(path, flights, desks=1, **schedule):
    problem = problem_of(flights, desks)
    problem = replace(problem, schedule=replace(problem.schedule, **schedule))
    write_roster(path, Project(problem, Plan((0,) * len(flights))))
    return openpyxl.load_workbook(path)


def column(sheet, header):
    return next(cells for cells in sheet.columns if cells[0].value.removesuffix("_utc") == header)


def shown(value, number_format):
    """As a spreadsheet shows a number: by the first section whose condition holds."""
    if isinstance(value, str):
        return value
    for section in number_format.split(";"):
        below, hours, suffix = re.fullmatch(
            r'(?:\[<(\d)\])?(hh|\[h\]):mm"?(.*?)"?', section
        ).groups()
        if below is None or value < int(below):
            hour, minute = divmod(round(value * 1440), 60)
            return f"{hour % 24 if hours == 'hh' else hour:02d}:{minute:02d}{suffix}"
    return "####"


@pytest.mark.parametrize("date", [None, datetime.date(2024, 5, 6)])
@pytest.mark.parametrize("row", [1, 2, 3], ids=["over -1", "over a plain time", "over +1"])
@pytest.mark.parametrize(
    ("typed", "meant"),
    [(90 / 1440, "01:30"), (1530 / 1440, "01:30+1"), ("01:30+1", "01:30+1"), ("23:00-1",) * 2],
    ids=["01:30", "25:30", "01:30+1", "23:00-1"],
)
def test_a_retyped_time_is_read_as_its_cell_shows_it(path, date, row, typed, meant):
    flights = [Flight(name, departure, 2100) for name, (departure, _) in list(MINUTES.items())[:3]]
    book = written(path, flights, date=date, utc=bool(date))
    cell = column(book["All flights"], "departure")[row]
    cell.value = typed
    book.save(path)
    read = open_project(path).problem.flights[row - 1].departure
    assert shown(typed, cell.number_format) == format_time(read) == meant


def test_times_are_values_that_sort_and_the_far_ones_are_text(path):
    flights = [Flight(name, *times) for name, times in MINUTES.items()]
    sheet = written(path, flights, date=datetime.date(2024, 5, 6))["All flights"]
    assert [cell.data_type for cell in column(sheet, "departure")[1:]] == ["s", "d", "d", "s"]
    assert open_project(path).problem.flights == tuple(flights)


def test_names_stay_text_when_picked_or_typed_even_in_a_new_row(path):
    book = written(path, [Flight("007", 60, 120)], (Desk("01"), Desk("1-2")))
    sheet = book["All flights"]
    for header in ("flight", "desk"):
        cell = column(sheet, header)[1]
        assert cell.number_format == "@"
        assert sheet.column_dimensions[cell.column_letter].number_format == "@"
    (choice,) = (v for v in sheet.data_validations.dataValidation if v.type == "list")
    offered = [row[0] for row in book["Summary"][choice.formula1.partition("!")[2]]]
    assert [(c.value, c.number_format) for c in offered] == [("01", "@"), ("1-2", "@")]
    assert f"{cell.column_letter}500" in choice.sqref


def printed(book):
    """The headers in the print area of All flights, which must reach the last flight."""
    sheet = book["All flights"]
    rows = sheet[sheet.print_area.partition("!")[2]]
    assert len(rows) == sheet.max_row
    return [cell.value for cell in rows[0]]


def test_of_a_wide_schedule_only_the_aircraft_is_printed_and_all_is_kept(path):
    flight = Flight("A", 60, 120, extras={**WIDE, "LATE_AIRCRAFT_DELAY": "5", "TAIL_NUMBER": "N1"})
    book = written(path, [flight])
    assert printed(book)[-3:] == ["requires", "pinned", "TAIL_NUMBER"]
    assert [cell.value for cell in book["Desk 1"][4]][-2:] == ["Desk load", "TAIL_NUMBER"]
    assert open_project(path).problem.flights == (flight,)


def test_long_text_stays_off_a_page_that_it_would_shrink(path):
    extras = {"gate": "B1", "remarks": "x" * 80, "crew": "y" * 80}
    assert printed(written(path, [Flight("A", 0, 60, extras=extras)]))[-1] == "remarks"
    full = Flight("n" * 40, 0, 60, 5, 30, 2, "JFK", "LHR", "ET", frozenset({"ETOPS"}), extras)
    assert "remarks" not in printed(written(path, [full]))


@pytest.mark.parametrize(
    ("header", "wanted"),
    [
        *((h, True) for h in ("TailNum", "A/C Reg", "Aircraft type", "Dep. gate", "Matrícula")),
        *((h, False) for h in ("Region", "Service type", "Standard time", "Gate delay", "Details")),
    ],
)
def test_a_header_must_be_wholly_about_the_aircraft_or_gate(header, wanted):
    problem = problem_of([Flight("A", 0, 60, extras={**WIDE, header: "x"})], 1)
    assert printed_extras(problem) == [header] * wanted


def test_it_shows_the_loads_that_the_plan_used_and_reads_back_the_schedules(tmp_path):
    (table := tmp_path / "work.csv").write_text("when,planning,following\n,10,2\n")
    (day := tmp_path / "day.csv").write_text("flight,departure,arrival,load\nXA1,09:00,11:00,24\n")
    roster = flightdesk.solve(flightdesk.read(day), desks=1, workload=table)
    flightdesk.write(path := tmp_path / "roster.xlsx", roster)
    sheet = openpyxl.load_workbook(path)["All flights"]
    hidden = {
        k for d in sheet.column_dimensions.values() if d.hidden for k in range(d.min, d.max + 1)
    }
    shown = {head.value: cell.value for head, cell in sheet.columns if head.column not in hidden}
    assert (shown["work_planning"], shown["work_following"]) == (12, 2) and "load" not in shown
    (flight,) = flightdesk.read(path).flights
    assert (flight.load, flight.extras) == (24, {})
