from dataclasses import replace

import pytest

from flightdesk.files.opening import open_project, source_of
from flightdesk.files.saving import save
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.model.flight import Flight
from flightdesk.model.rules import Tau
from tests.days import TEN_FLIGHTS
from tests.projects import thesis_project

BEFORE = dict(zip("ABCDEFGHIJ", thesis_project().desk_names, strict=True))


@pytest.fixture
def roster(tmp_path):
    path = tmp_path / "roster.xlsx"
    save(path, thesis_project(Tau(0)))
    return path


def desk_of(answer):
    return {flight: desk["name"] for desk in answer["desks"] for flight in desk["flights"]}


def test_at_most_k_flights_move_and_they_are_listed(cli, roster, tmp_path):
    out = tmp_path / "after.flightdesk"
    answer = cli("replan", roster, "--max-moves", 2, "--json", "--out", out).json
    moved = {(f, BEFORE[f], desk) for f, desk in desk_of(answer).items() if desk != BEFORE[f]}
    assert 1 <= len(moved) <= 2
    assert {(move["flight"], move["from"], move["to"]) for move in answer["changes"]} == moved
    assert answer["total"] < answer["before"]["total"] == 100
    saved = open_project(out)
    assert (saved.problem.rules, saved.lower_bound) == ((Tau(0),), None)


def test_a_revised_schedule_keeps_what_matches_and_places_the_new(cli, roster, write_day):
    later = replace(TEN_FLIGHTS[1], departure=420)
    revised = write_day([later, *TEN_FLIGHTS[2:], Flight("K", 900, 1000, 5)])
    answer = cli("replan", roster, "--revised", revised, "--max-moves", 0, "--json").json
    desks = desk_of(answer)
    changes = [(c["kind"], c["flight"], c["from"], c["to"]) for c in answer["changes"]]
    assert changes == [("new", "K", None, desks.pop("K")), ("removed", "A", "Desk 1", None)]
    assert desks == {flight: desk for flight, desk in BEFORE.items() if flight != "A"}


def test_closing_a_desk_shares_out_its_flights(cli, roster):
    ran = cli("replan", roster, "--close", "desk 3", "--max-moves", 0)
    moves = [line.split() for line in ran.out.split("\n\n")[0].splitlines()[1:]]
    assert [(move[1], move[4]) for move in moves] == [("C", "3"), ("G", "3"), ("I", "3")]
    assert ["Desks", "3", "2"] in [line.split() for line in ran.out.splitlines()]
    assert "0 flights moved, of at most 0; 3 placed." in ran.out


def test_waiting_flights_are_shared_for_the_busiest_desk_unless_told_otherwise(cli, roster):
    closing = ("replan", roster, "--close", "Desk 3", "--json")
    assert cli(*closing).json["objective"] == "busiest"
    assert cli(*closing, "--objective", "total").json["objective"] == "total"
    assert cli("replan", roster, "--json").json["objective"] == "total"


def test_a_change_that_allows_no_plan_says_why(cli, roster):
    ran = cli("replan", roster, "--close", "Desk 2", "--close", "Desk 3")
    assert ran.status == 1
    assert "No plan exists. τ = 0 min needs at least 2 desks" in ran.out


def test_an_unknown_desk_is_refused_with_the_known_ones(cli, roster):
    ran = cli("replan", roster, "--close", "Desk 9")
    assert ran.status == 2
    assert "Desk 1, Desk 2 and Desk 3" in ran.err


def test_a_flight_that_keeps_its_desk_is_listed_apart_from_the_moves(cli, tmp_path, write_day):
    save(path := tmp_path / "day.flightdesk", replace(thesis_project(), edited=frozenset({0, 2})))
    _, b, c, *others = TEN_FLIGHTS
    revised = write_day([replace(b, load=22), replace(c, arrival=1230), *others])
    replan = ("replan", path, "--revised", revised, "--max-moves", 0)
    answer = cli(*replan, "--json").json
    assert [(c["kind"], c["overwrites_edit"]) for c in answer["changes"]] == [("removed", True)]
    assert [(r["index"], r["differences"], r["overwrites_edit"]) for r in answer["revised"]] == [
        (0, [{"field": "load", "was": "20", "now": "22"}], False),
        (1, [{"field": "arrival", "was": "20:00", "now": "20:30"}], True),
    ]
    ran = cli(*replan)
    assert "overwrites your edit: arrival 20:00 → 20:30" in ran.out
    assert "overwrites what you typed for A and C" in ran.err


def test_a_revised_schedule_is_read_with_the_projects_choices(cli, tmp_path):
    rows = "carrier,flight,departure,arrival\nUA,1,08:00,10:00\nDL,2,09:00,11:00\n"
    source = source_of(tmp_path / "day.csv", ReadOptions(carrier="UA", clock="utc"))
    save(path := tmp_path / "day.flightdesk", replace(thesis_project(), source=source))
    (noon := tmp_path / "noon.csv").write_text(rows + "UA,3,09:00,11:00\nUA,4,09:00,11:00\n")
    ran = cli("replan", path, "--revised", noon, "--out", path)
    assert "choices: carrier UA" in ran.err and "clock utc, and noon.csv is not" in ran.err
    saved = open_project(path)
    assert len(saved.flights) == 3 and saved.source.path.endswith("noon.csv")
