"""Format 1 tied a dispatcher to a shift's number. Since format 2 the name keeps its hours."""

import json
from dataclasses import replace

import pytest

from flightdesk.analysis.shift_list import list_shifts
from flightdesk.files.project import load_project, save_project
from flightdesk.model.figures import evaluate
from flightdesk.project.designed_shifts import as_desks_with_hours

FORMAT_1 = {
    "format": "flightdesk",
    "version": 1,
    "settings": {},
    "desks": [{"name": "East", "tags": []}, {"name": "West", "tags": []}],
    "staffing": {
        "longest": 480,
        "shortest": 60,
        "starts": [],
        "lengths": [],
        "dispatchers": [{"desk": "East", "shift": 2, "name": "Late lead"}],
    },
    "flights": [
        {"name": name, "departure": departure, "arrival": departure + 300, "load": 3}
        for name, departure in [("A", 360), ("B", 700), ("C", 1000), ("D", 500)]
    ],
    "plan": [0, 0, 0, 1],
}


@pytest.fixture
def migrated(tmp_path):
    path = tmp_path / "old.flightdesk"
    path.write_text(json.dumps(FORMAT_1))
    return load_project(path)


def named_hours(project):
    rows = list_shifts(evaluate(project.problem, project.plan), project.staffing).rows
    return [(row.dispatcher, row.shift.start, row.shift.end) for row in rows if row.dispatcher]


def test_a_name_keeps_its_hours_when_a_flight_moves(migrated):
    as_in_1_0 = replace(migrated, staffing=replace(migrated.staffing, hours={}))
    hours, moved = named_hours(as_in_1_0), migrated.plan.moved([0], 1)
    assert named_hours(replace(as_in_1_0, plan=moved)) != hours
    assert named_hours(migrated) == named_hours(replace(migrated, plan=moved)) == hours


def test_it_is_saved_as_format_2_with_nothing_lost(migrated, tmp_path):
    save_project(path := tmp_path / "new.flightdesk", migrated)
    assert json.loads(path.read_text())["version"] == 3
    assert load_project(path) == migrated


def test_its_shifts_become_desks_that_do_the_same_work(migrated):
    project = as_desks_with_hours(migrated, migrated.staffing)
    figures = evaluate(project.problem, project.plan)
    assert not figures.violations
    assert sum(desk.work for desk in figures.desks) == 4 * 3 * 301
    (late,) = (desk for desk in project.problem.desks if desk.dispatcher)
    assert (late.dispatcher, late.opens) == named_hours(migrated)[0][:2]
