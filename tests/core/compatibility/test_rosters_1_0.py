"""Rosters that release 1.0 wrote from `saved_by_1_0.flightdesk`. They are never regenerated."""

from dataclasses import replace
from pathlib import Path

import pytest

from flightdesk.files.opening import open_project

HERE = Path(__file__).parent


@pytest.fixture
def saved():
    return open_project(HERE / "saved_by_1_0.flightdesk")


def flights(project):
    """A table gives every flight every column, so an empty cell counts as none."""
    return [
        replace(flight, extras={header: text for header, text in flight.extras.items() if text})
        for flight in project.problem.flights
    ]


def assert_same_work(opened, saved):
    assert flights(opened) == flights(saved)
    assert opened.desk_names == ["Océan", "Home", ""]
    assert replace(opened.problem, schedule=saved.problem.schedule) == saved.problem


@pytest.mark.parametrize("name", ["roster_by_1_0.xlsx", "undated_roster_by_1_0.xlsx"])
def test_its_workbook_opens_with_everything_in_it(saved, name):
    opened = open_project(HERE / name)
    assert_same_work(opened, saved)
    assert (opened.options, opened.staffing) == (saved.options, saved.staffing)
    schedule = opened.problem.schedule
    day = (None, False) if name.startswith("undated") else (saved.problem.schedule.date, True)
    assert (schedule.date, schedule.utc) == day


def test_its_csv_roster_opens_with_its_plan_rules_pins_and_tags(saved):
    opened = open_project(HERE / "roster_by_1_0.csv")
    assert set(opened.problem.desks) == set(saved.problem.desks)
    assert_same_work(opened.with_desks(saved.problem.desks), saved)
    schedule = opened.problem.schedule
    assert (schedule.date, schedule.utc) == (saved.problem.schedule.date, True)
