import itertools
import subprocess
import sys
from contextlib import nullcontext

import pytest

import flightdesk
from flightdesk.cli.main import COMMANDS
from flightdesk.files.opening import open_project
from flightdesk.model.flight import Flight
from flightdesk.model.rules import CHOSEN_RULES, MaxDepartures, Tau
from flightdesk.solve import kernels, run
from flightdesk.solve.result import COMPILING
from tests.days import TEN_FLIGHTS


def peak(flights):
    return max(
        sum(
            f.load if t <= f.planning_end else f.post_load
            for f in flights
            if f.departure <= t <= f.arrival
        )
        for t in (flight.departure for flight in flights)
    )


def test_json_is_one_object_with_the_best_plan(cli, ten_flights):
    best = min(
        peak(some) + peak([flight for flight in TEN_FLIGHTS if flight not in some])
        for size in range(1, 6)
        for some in itertools.combinations(TEN_FLIGHTS, size)
    )
    ran = cli("solve", ten_flights, "--desks", 2, "--json")
    answer = ran.json
    assert (ran.status, answer["status"], answer["ending"]) == (0, "optimal", "finished")
    assert answer["total"] == answer["lower_bound"] == best
    assert 0 <= answer["seconds_to_best"] <= answer["seconds"]
    for desk in answer["desks"]:
        assert desk["peak"] == peak([f for f in TEN_FLIGHTS if f.name in desk["flights"]])


def test_the_text_lists_the_desks_of_the_thesis_greedy_plan(cli, ten_flights):
    ran = cli("solve", ten_flights, "--desks", 3, "--method", "greedy")
    rows = [line.split()[1:4] for line in ran.out.splitlines()[1:4]]
    assert rows == [["1", "4", "40"], ["2", "3", "30"], ["3", "3", "30"]]
    assert "Total 100, busiest desk 40, spread 10." in ran.out
    assert "proven" not in ran.out
    assert "\r" not in ran.err  # no progress outside a terminal


def test_legs_that_share_a_name_are_told_apart(cli, write_day):
    day = write_day([Flight("X1", 60, 120), Flight("X1", 180, 240)])
    desks = cli("solve", day, "--desks", 2, "--method", "greedy", "--json").json["desks"]
    legs = sorted((leg["index"], leg["departure"]) for desk in desks for leg in desk["legs"])
    assert legs == [(0, "01:00"), (1, "03:00")]


def test_an_impossible_day_gives_the_reason_and_no_file(cli, ten_flights, tmp_path):
    out = tmp_path / "roster.xlsx"
    ran = cli("solve", ten_flights, "--desks", 1, "--tau", 0, "--json", "--out", out)
    assert (ran.status, ran.json["status"], ran.json["desks"]) == (1, "infeasible", [])
    assert "at least 2 desks" in ran.json["reason"]
    assert list(tmp_path.iterdir()) == [ten_flights]


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".flightdesk"])
def test_the_written_file_has_the_printed_plan_and_the_flags(cli, ten_flights, suffix):
    out = ten_flights.with_name(f"équipe à{suffix}")
    flags = ("--tau", 0, "--max-departures", "3/60", "--lead-time", 20, "--method", "greedy")
    answer = cli("solve", ten_flights, "--desks", 3, *flags, "--out", out, "--json").json
    assert open_project(out).problem.rules == (Tau(0), MaxDepartures(3, 60))
    assert cli("check", out, "--json").json["desks"] == answer["desks"]


def test_pins_and_a_desks_file_decide_where_flights_may_go(cli, write_day, tmp_path):
    flights = [Flight(name, 60, 120) for name in "AB"]
    flights += [Flight(name, 60, 120, requires=frozenset({"ETOPS"})) for name in "CD"]
    day = write_day(flights, desks=["Ocean", "", "", ""], pinned={0})
    desks = tmp_path / "desks.csv"
    desks.write_text("desk,tags\nHome,\nOcean,etops\n")
    answer = cli("solve", day, "--desks-file", desks, "--json").json
    plan = {desk["name"]: desk["flights"] for desk in answer["desks"]}
    assert plan == {"Home": ["B"], "Ocean": ["A", "C", "D"]}


@pytest.mark.parametrize(
    ("flights", "desks", "peaks"), [(1, 1, [3]), (6, 3, [6, 6, 6]), (4, 4, [3, 3, 3, 3])]
)
def test_one_flight_all_alike_and_a_desk_each(cli, write_day, tmp_path, flights, desks, peaks):
    day = write_day([Flight("X", 600, 700, 3)] * flights)
    answer = cli("solve", day, "--desks", desks, "--json", "--out", tmp_path / "r.xlsx").json
    assert (answer["status"], [desk["peak"] for desk in answer["desks"]]) == ("optimal", peaks)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help(cli, name):
    ran = cli(name, "--help")
    assert (ran.status, ran.out.split()[:3]) == (0, ["usage:", "flightdesk", name])


def test_each_rule_has_a_flag(cli):
    words = cli("solve", "--help").out.replace(",", " ").split()
    assert all(f"--{rule.key}" in words for rule in CHOSEN_RULES)


def test_help_loads_no_heavy_library():
    call = [sys.executable, "-X", "importtime", "-m", "flightdesk", "solve", "--help"]
    lines = subprocess.run(call, capture_output=True, text=True, check=True).stderr.splitlines()
    loaded = {line.split()[-1] for line in lines}
    assert "flightdesk.model.rules" in loaded
    assert not loaded & {"numpy", "numba", "mip", "xlsxwriter", "python_calamine", "PySide6"}


def test_a_lopsided_plan_names_balanced_which_then_tells_its_price(cli, write_day):
    long = [Flight(f"L{n}", 300 * n, 300 * n + 280, 10) for n in range(3)]
    day = write_day([*long, Flight("S", 10, 30, 1)])
    assert "Try the objective balanced." in cli("solve", day, "--desks", 2).out
    assert "balanced" in cli("solve", day, "--desks", 2, "--json").json["hint"]
    assert "balanced" in flightdesk.solve(flightdesk.read(day), 2).hint
    fair = cli("solve", day, "--desks", 2, "--objective", "balanced").out
    assert "Total 20," in fair and "lopsided" not in fair
    assert "a total below 11: a gap of 45.00%, which includes any price of balance." in fair


def test_the_verdict_on_airports_holds_within_the_slack(cli, write_day):
    routes = [("JFK", "BOS"), ("LAX", "SFO")] * 2
    day = write_day(Flight("X", 0, 60, 5, origin=a, destination=b) for a, b in routes)
    out = cli("solve", day, "--desks", 2, "--objective", "airports").out
    assert "The number of airports a desk is proven best within the slack." in out


@pytest.mark.parametrize("flags", [(), ("--json",)])
def test_only_a_look_at_a_day_ends_with_the_rough_plan(cli, ten_flights, monkeypatch, flags):
    kernels.start_loading(kernels.ALL_DAY).result()
    compiling = kernels.Loading()
    compiling.is_slow, compiling.phase = True, COMPILING
    monkeypatch.setattr(kernels, "start_loading", lambda _: compiling)
    monkeypatch.setattr("flightdesk.cli.solve.started_solver", lambda *_, **__: nullcontext(run))

    def tell(message):
        print(message, file=sys.stderr)
        compiling.set_result(None)

    monkeypatch.setattr("flightdesk.cli.solving.tell", tell)
    ran = cli("solve", ten_flights, "--desks", 3, *flags)
    assert ran.status == 0
    if flags:
        assert ran.json["status"] == "optimal" and "Ctrl-C takes a rough plan" in ran.err
    else:
        assert "A rough plan, made in" in ran.out and "only a rough plan" in ran.err
