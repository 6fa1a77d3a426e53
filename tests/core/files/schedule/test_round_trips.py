import csv
import datetime
import random
import runpy
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from flightdesk.files.saving import write_roster
from flightdesk.files.schedule.clean import clean_csv
from flightdesk.files.schedule.reader import read_schedule
from flightdesk.model.clock import format_time
from flightdesk.model.desk import numbered_desks
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from flightdesk_resources.examples import EXAMPLES
from tests.days import TEN_FLIGHTS, random_flights, shared_file


def awkward_schedule(rng):
    flights = []
    for flight in random_flights(rng, 12, day=4000):
        shift = rng.choice([0, 0, -1440, -flight.departure, 1440 - flight.arrival])
        flights.append(
            replace(
                flight,
                name=rng.choice(["NA", "007", "=A1", "-x", "Total", "#1", 'a,"b"', "é 1", "12"]),
                departure=flight.departure + shift,
                arrival=flight.arrival + shift + rng.choice([0, 0, 1300]),
                planning_end=flight.post_load and flight.planning_end + shift,
                origin=rng.choice(["JFK", "LAX", "?"]),
                destination=rng.choice(["LHR", ""]),
                requires=frozenset(rng.sample(["ETOPS", "INTL"], rng.randint(0, 2))),
                extras={"STD": "0900", "Block": "1", "Airline": "XA", "Days": "1", "Note": "a\nb"},
            )
        )
    date = rng.choice([None, datetime.date(2024, 5, 6)])
    return Schedule(tuple(flights), date, utc=rng.random() < 0.5)


def roster_of(schedule, path):
    plan = Plan(tuple(place % 3 for place in range(len(schedule.flights))))
    write_roster(path, Project(Problem(schedule, numbered_desks(3)), plan, SolveOptions()))
    return path


@pytest.mark.parametrize("seed", range(25))
def test_any_schedule_comes_back_from_the_clean_csv(read, seed):
    schedule = awkward_schedule(random.Random(seed))
    desks = ("=Desk", "", "Desk 2") * 4
    reading = read(clean_csv(schedule, desks, {0, 5}))
    assert replace(reading.schedule, notes=()) == schedule
    assert (reading.desks, reading.pinned) == (desks, {0, 5})
    # Only a flight that a retyped time may have made a day too long is worth a warning.
    assert not reading.doubts or any(f.arrival - f.departure > 720 for f in schedule.flights)


@pytest.mark.parametrize("seed", range(6))
def test_any_schedule_comes_back_from_the_roster(read, tmp_path, seed):
    schedule = awkward_schedule(random.Random(seed))
    reading = read(roster_of(schedule, tmp_path / "roster.xlsx"))
    assert replace(reading.schedule, notes=()) == schedule
    assert reading.desks == ("Desk 1", "Desk 2", "Desk 3") * 4


def test_a_roster_that_was_edited_in_a_spreadsheet(read, tmp_path):
    path = roster_of(Schedule(TEN_FLIGHTS, datetime.date(2024, 5, 6)), tmp_path / "roster.xlsx")
    book = openpyxl.load_workbook(path)
    sheet = book["All flights"]
    header = next(row for row in sheet.iter_rows() if "desk" in [str(c.value).lower() for c in row])
    column = {str(cell.value).lower(): cell.column for cell in header}
    edits = {
        1: {"desk": "Night", "pinned": "x", "requires": "etops, intl"},
        4: {"arrival": datetime.time(3, 0)},
        11: {"flight": "K", "departure": "2330", "arrival": "1:15", "load": 2.5, "desk": "Desk 1"},
    }
    for line, cells in edits.items():
        for name, value in cells.items():
            sheet.cell(header[0].row + line, column[name], value)
    sheet.title = "Renamed"
    book.save(path)
    reading = read(path)
    flights = reading.schedule.flights
    assert (reading.desks[0], reading.pinned) == ("Night", {0})
    assert flights[0].requires == {"ETOPS", "INTL"}
    assert flights[3] == replace(TEN_FLIGHTS[3], arrival=1620)
    assert (flights[10].departure, flights[10].arrival, flights[10].load) == (1410, 1515, 2.5)
    assert flights[4:10] == TEN_FLIGHTS[4:]


@pytest.mark.parametrize("name", ["thesis/all.csv", "thesis/table-2-1.csv", "days/us.csv"])
def test_clean_files_read_exactly_as_written(name):
    with shared_file(name).open(newline="") as file:
        rows = [{k.removesuffix("_utc"): v for k, v in r.items()} for r in csv.DictReader(file)]
    flights = read_schedule(shared_file(name)).schedule.flights
    assert [
        (f.name, format_time(f.departure), format_time(f.arrival), str(f.load)) for f in flights
    ] == [(row["flight"], row["departure"], row["arrival"], row["load"]) for row in rows]


def test_the_published_file_gives_the_reference_day(read):
    def facts(reading):
        flights = reading.schedule.flights
        return sorted((f.origin, f.departure, f.arrival, f.load, f.zone) for f in flights)

    published = read(shared_file("raw/dot-2015-01-01-aa.csv"), zones="faa")
    assert facts(published) == facts(read(shared_file("days/american.csv")))


def test_the_examples(read):
    hub, ten = (read(example.path) for example in EXAMPLES)
    assert ten.schedule.flights == TEN_FLIGHTS
    assert 280 <= len(hub.schedule.flights) <= 320 and hub.schedule.utc and not hub.doubts
    generator = runpy.run_path(str(Path(__file__).parents[4] / "resources" / "make_hub_day.py"))
    assert generator["hub_day"]() == EXAMPLES[0].path.read_text()
