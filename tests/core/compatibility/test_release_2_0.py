"""What release 2.0 promised. Its script and its three saved files are never regenerated."""

import datetime
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import flightdesk
from flightdesk import Desk, Flight, Project
from flightdesk.model import rules
from flightdesk.model.loads import LoadModel
from flightdesk.model.plan import Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.model.workload_table import WorkloadTable
from flightdesk.project.log import LogEntry
from flightdesk.solve.options import SolveOptions

HERE = Path(__file__).parent
ETOPS = frozenset({"ETOPS"})
FLIGHTS = (
    Flight("XY9", -200, 420, 9, origin="LAX", destination="JFK", watch=(360, 420), carried=True),
    Flight("XY1", 500, 900, 24.5, origin="JFK", destination="LHR", requires=ETOPS),
    Flight("XY2", 540, 660, 7, origin="ORD", destination="LGA", expected=(580, 710)),
    Flight("XY3", 600, 700, 4, origin="LGA", destination="DTW", watch=(480, 589), cancelled=True),
)
DESKS = (
    Desk("Océan", ETOPS, 360, 840, "AB", hands_to="Late"),
    Desk("Home", opens=360, closes=600, dispatcher="CD"),
    Desk("Late", ETOPS, 840, 1500),
)
LOG = (
    LogEntry(560, "Delayed", "XY2", 540, "Home", details="arrives 11:00 → 11:50"),
    LogEntry(590, "Handed over", "XY2", 540, "Home", "Océan"),
    LogEntry(600, "Went home", source="Home", details="CD"),
)
SAVED = Project(
    Problem(
        Schedule(FLIGHTS, datetime.date(2024, 5, 6), True),
        DESKS,
        (rules.Briefing(10), rules.MaxInherited(4)),
        LoadModel(False, 120, WorkloadTable.of([("", 10, 2), ("requires = ETOPS", "+20")]), 45),
        pins={1: 0},
        usual={2: 1},
    ),
    Plan((1, 0, 1, 1), {1: (Takeover(2),), 2: (Takeover(0, 590),)}),
    SolveOptions(objective="airports", slack=7.5),
    office_zone="Europe/London",
    alert=55.5,
    now=600,
    log=LOG,
    rostered=(DESKS[0], replace(DESKS[1], closes=840), DESKS[2]),
    rest=10,
)


def without_notes(project):
    schedule = replace(project.problem.schedule, notes=())
    return replace(project, problem=replace(project.problem, schedule=schedule))


def test_its_project_file_opens_with_everything_in_it():
    assert flightdesk.read(HERE / "saved_by_2_0.flightdesk") == SAVED


def test_its_workbook_opens_with_everything_in_it():
    assert without_notes(flightdesk.read(HERE / "roster_by_2_0.xlsx")) == SAVED


def test_its_csv_roster_opens_with_its_plan_and_all_that_judges_it():
    opened = without_notes(flightdesk.read(HERE / "roster_by_2_0.csv"))
    assert (opened.problem, opened.plan) == (SAVED.problem, SAVED.plan)
    assert (opened.office_zone, opened.alert) == ("Europe/London", 55.5)


def test_a_script_written_for_it_gives_the_answers_worked_out_by_hand(tmp_path):
    call = [sys.executable, HERE / "script_2_0.py", tmp_path]
    done = subprocess.run(call, capture_output=True, text=True)
    assert done.stdout.splitlines() == [
        "6 True ['Early', 'Mid', 'Early']",
        "[('B', 840, 'Mid', 'Late')]",
        "(360, 840, 'AB', ('DEN', 'ORD'))",
        "6 [(600, 'Delayed', 'A'), (600, 'Relief opened', ''), (600, 'Moved', 'C')]",
        "18 18 2 True",
        "6",
        f"{10 + 5 + 2} 1 1",
        "3 3",
        "[('2024-05-06', 5), ('2024-05-07', 5)] 0",
    ], done.stderr
    assert flightdesk.read(tmp_path / "week-2024-05-07.flightdesk").has_plan
