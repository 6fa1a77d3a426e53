"""The office's workload, against sums by hand."""

from dataclasses import replace

import openpyxl
import pytest

import flightdesk
from flightdesk import Desk, Flight, InputError
from flightdesk.files.schedule.reader import read_schedule
from flightdesk.files.workload import read_workload, write_workload
from flightdesk.model.loads import LoadModel
from flightdesk.model.workload_table import WorkloadRow, WorkloadTable
from flightdesk.project.wording import load_sum

SCHEDULE = """\
Flight,Origin,Dest,STD (UTC),STA (UTC),Distance,Aircraft,Requires
A,JFK,BOS,10:00,11:00,187,E190,
B,JFK,LHR,10:20,17:00,3451,Boeing 777-200,ETOPS
C,DEN,KASE,10:59,11:50,125,CRJ7,
D,JFK,SJU,11:00,14:40,1598,A320,
"""
TABLE = """\
when,planning,following
,10,2
requires = ETOPS,+20,+1
international,+10,
airport = ASE EGE,+5,
miles > 1500,+3,
aircraft = crj*,x1.5,4
"""
# Planning and following: A 10, 2; B 43, 3; C 22.5, 4; D 13, 2.
TURNS = (Desk("Early", opens=480, closes=570), Desk("Late", opens=570, closes=1100))


@pytest.fixture
def day(tmp_path):
    (tmp_path / "day.csv").write_text(SCHEDULE)
    return tmp_path / "day.csv"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "workload.csv").write_text(TABLE)
    return tmp_path / "workload.csv"


def test_loads_are_planning_spread_over_its_window_on_top_of_following(day, table):
    roster = flightdesk.evaluate(flightdesk.read(day), "1111", workload=table, lead_time=90)
    assert roster.project.problem.profiles == (
        (510, 539, 660, 2200, 200),
        (530, 559, 1020, 8900, 300),
        (569, 598, 710, 4900, 400),
        (570, 599, 880, 2800, 200),
    )
    assert roster.busiest == 22 + 89
    assert load_sum(roster.project.problem.loads, roster.project.flights[2]) == [
        "Every flight: planning 10, following 2",
        "airport = ASE EGE: planning +5",
        "aircraft = crj*: planning ×1.5, following set to 4",
        "22.5 min of planning in 30 min is 45 an hour, on top of 4 for following",
    ]


def test_the_command_gives_due_times_and_the_figures_that_agreements_limit(cli, day, table):
    desks = table.with_name("desks.csv")
    desks.write_text("desk,tags\nOcean,ETOPS\n")
    ran = cli("solve", day, "--desks-file", desks, "--workload", table, "--json")
    (desk,) = ran.json["desks"]
    assert desk["peak"] == 2 + 46 + 26.5 + 15  # at 09:00; at 08:59 it is 12 + 46 + 26.5
    assert [leg["release_due"] for leg in desk["legs"]] == ["09:00", "09:20", "09:59", "10:00"]
    assert (desk["releases"], desk["releases_an_hour"], desk["most_airborne"]) == (4, 3, 4)
    assert "workload" not in ran.err


def test_a_release_counts_on_the_desk_that_holds_the_flight_when_it_is_due(day, table, tmp_path):
    project = flightdesk.read(day).with_desks(TURNS)
    roster = flightdesk.evaluate(project, ["Early"] * 4, workload=table)
    figures = [(desk.peak, desk.releases_an_hour, desk.most_airborne) for desk in roster.desks]
    assert figures == [(89.5, 2, 0), (2 + 3 + 26.5 + 15, 2, 4)]
    flightdesk.write(tmp_path / "roster.xlsx", roster)
    book = openpyxl.load_workbook(tmp_path / "roster.xlsx")
    late = list(book["Late"].values)
    assert any(
        row[0] == "2 releases, 2 in the busiest hour. At most 4 flights airborne." for row in late
    )
    top = next(k for k, row in enumerate(late) if "Release due" in row)
    dues = [row[late[top].index("Release due")] for row in late[top + 1 : top + 5]]
    assert [due and f"{due:%H:%M}" for due in dues] == ["09:59", "10:00", None, None]
    assert [row[-2:] for row in book["Desks"].values][-2:] == [(2, 0), (2, 4)]


def test_a_delay_moves_the_release_and_lengthens_the_planning():
    loads = LoadModel().with_workload(WorkloadTable.of([("", 10, 2)]))
    late = Flight("A", 600, 660, expected=(630, 690))
    assert (loads.profile(late), loads.release_due(late)) == ((480, 569, 690, 1200, 200), 570)


@pytest.mark.parametrize("suffix", [".flightdesk", ".xlsx", ".csv"])
@pytest.mark.parametrize("desks", [(Desk("Early"),), TURNS])
def test_the_table_and_the_columns_that_it_names_are_saved(day, table, tmp_path, suffix, desks):
    project = flightdesk.read(day).with_desks(desks)
    roster = flightdesk.evaluate(project, ["Early"] * 4, workload=table, release=0)
    flightdesk.write(tmp_path / f"saved{suffix}", roster)
    opened = flightdesk.read(tmp_path / f"saved{suffix}")
    assert opened.problem.loads == roster.project.problem.loads
    assert opened.problem.profiles == roster.project.problem.profiles
    assert flightdesk.evaluate(opened, workload=None).project.problem.loads == LoadModel()


@pytest.mark.parametrize(
    ("when", "names"),
    [
        ("Dest = ASE, SJU", "CD"),
        ("origin != JFK", "C"),
        ("airport is KJFK and not international", "AD"),
        ("ETOPS", "B"),
        ("aircraft = Boeing 777-200", "B"),
        ('aircraft = "Boeing 777-200" or A320', "BD"),
        ("Distance >= 1,598", "BD"),
        ("departure > 10:20 AND duration < 1:00", "C"),
        ("route = JFK-BOS", "A"),
    ],
)
def test_conditions(day, when, names):
    roster = flightdesk.evaluate(flightdesk.read(day), workload=[("", 0, 0), (when, "", 1)])
    pairs = zip(roster.project.flights, roster.project.problem.profiles, strict=True)
    assert "".join(flight.name for flight, profile in pairs if profile.low) == names


def test_miles_come_from_kilometres_or_else_from_the_airports():
    far = WorkloadRow("miles > 1500")
    flight = Flight("A", 0, 200, origin="JFK", destination="DFW", extras={"Distance": "2238"})
    assert not far.holds(flight)
    assert far.holds(replace(flight, destination="LAX", extras={}))


def test_a_condition_that_can_do_nothing_is_said(cli, day, table):
    table.write_text("when,planning,following\n,10,2\ncargo,+5,\nairport = EGE,+5,\n")
    err = cli("solve", day, "--desks", 1, "--workload", table, "--method", "greedy").err
    assert "no filled column 'cargo'" in err and "Aircraft" in err
    assert "'airport = EGE'. It matches no flight" in err
    with pytest.warns(UserWarning, match="cargo|EGE"):
        flightdesk.evaluate(flightdesk.read(day), workload=table)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("international,+5,", "row 2: the first row is the base"),
        (",x2,1", "row 2: the base needs a number under planning"),
        (",10,2\n\nmiles > far,+5,", "row 4: > needs a number"),
        (",10,2\ninternational,lots,", "row 3: under planning, 'lots'"),
        (",10,2\nairport = ASE,EGE,+5,1", "row 3: it has more cells"),
        (",10,2\nzone = E or miles > 5,+5,", "row 3: .* compares twice"),
        (",10,2\ninternational,,", "row 3: it gives neither"),
        ("", "has no rows"),
    ],
)
def test_a_bad_file_names_the_row_and_the_cause(table, rows, message):
    table.write_text(f"when,planning,following\n{rows}\n")
    with pytest.raises(InputError, match=message):
        read_workload(table)


def test_a_spreadsheet_cannot_turn_adding_into_replacing_in_silence(table):
    table.write_text("Our minutes\nFollowing;Condition;Planning\n2;All;10\n;international;1,5\n")
    read, (warning,) = read_workload(table)
    assert read.rows == (("", "10", "2"), ("international", "1,5", ""))
    assert "row 4, 1,5 replaces" in warning
    write_workload(table, WorkloadTable.of([("", 10, 2), ("", "+5", "-1"), ("", "+50%", 3)]))
    read, warnings = read_workload(table)
    assert "+" not in table.read_text() and not warnings
    assert read.work(Flight("A", 0, 1))[:2] == (22.5, 3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--release", 30), "give --workload too"),
        (("--workload", "starting", "--lead-time", 60), "Make the lead time longer"),
        (("--workload", "starting", "--two-phase"), "leave two-phase off"),
    ],
)
def test_settings_that_do_not_go_together_are_refused(cli, day, flags, message):
    ran = cli("check", day, *flags)
    assert ran.status == 2 and message in ran.err


def test_a_roster_of_ours_keeps_twin_flights_and_warns_of_a_retyped_time(write_day):
    twin = Flight("A", 600, 660, origin="JFK", destination="BOS")
    assert read_schedule(write_day([twin, twin])).schedule.flights == (twin, twin)
    assert not read_schedule(write_day([twin, twin])).doubts
    path = write_day([twin, replace(twin, name="B", departure=700, arrival=760)])
    path.write_text(path.read_text().replace("12:40", "02:40"))
    assert "row 3" in read_schedule(path).doubts[0]


def test_the_notes_say_what_holds_and_say_it_once(cli, ten_flights, tmp_path):
    out = tmp_path / "plan.csv"
    made = cli("solve", ten_flights, "--desks", 3, "--workload", "starting", "--out", out).err
    assert "'international'" in made
    assert ("has the condition" in made, "Loads are" in made) == (False, False)
    assert cli("check", out).err.count("load") == 0
    assert "Loads are from the column" in cli("check", out, "--workload", "off").err
