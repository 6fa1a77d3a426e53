from flightdesk.files.desks import read_desks
from flightdesk.files.opening import open_project
from flightdesk.model.clock import format_time
from flightdesk_resources.examples import STAFFED

CHICAGO = ("--office-zone", "America/Chicago")


def test_the_plan_and_the_desks_file_hold_the_shifts_of_the_answer(cli, tmp_path):
    plan, desks = tmp_path / "plan.flightdesk", tmp_path / "desks.csv"
    terms = ("--max-load", 45, "--lengths", "8,10:40", "--starts", "04:30,07:30,12:30-13:30,20:30")
    ran = cli(
        "staff", STAFFED.schedule, *terms, *CHICAGO, "--json", "--out", plan, "--desks-out", desks
    )
    answer, saved = ran.json, open_project(plan)
    assert ran.status == 0
    assert answer["hours_bound"] <= answer["hours"]
    assert (answer["status"] == "optimal") == (answer["hours_bound"] == answer["hours"])
    assert answer["busiest"] <= 45
    spans = [desk.span for desk in saved.problem.desks]
    assert sum(closes - opens for opens, closes in spans) / 60 == answer["hours"]
    assert sum(turn["people"] for turn in answer["turns"]) == answer["people"] == len(spans)
    assert [format_time(opens) for opens, _ in spans] == [d["opens"] for d in answer["desks"]]
    in_zulu = {"09:30", "12:30", "17:30", "18:00", "18:30", "01:30+1"}
    assert {desk["opens"] for desk in answer["desks"]} <= in_zulu
    assert cli("check", plan).status == 0

    # The file names its zone, so it needs no --office-zone to be read.
    unzoned = open_project(STAFFED.schedule).office_clock
    assert read_desks(desks, unzoned) == saved.problem.desks


def test_the_text_has_the_turns_and_compares_with_the_desks_given(cli, ten_flights, tmp_path):
    desks = tmp_path / "now.csv"
    desks.write_text("desk,count,opens,closes\nLong,3,06:00,23:00+1\n")
    terms = ("--dispatchers", 4, "--lengths", 12, "--starts", "6,18", "--desks-file", desks)
    ran = cli("staff", ten_flights, *terms)
    assert "Turn B  18:00–06:00+1" in ran.out
    assert "4 people in 4 turns: 48 paid hours" in ran.out
    assert "75 hours fewer than the 123 of your 3 shifts" in ran.out
    assert "no regulation or agreement is checked" in ran.out


def test_without_a_plan_nothing_is_written(cli, ten_flights, tmp_path):
    desks = tmp_path / "desks.csv"
    ran = cli("staff", ten_flights, "--max-load", 60, "--starts", 6, "--desks-out", desks, "--json")
    assert (ran.status, ran.json["status"], ran.json["hours"]) == (1, "infeasible", None)
    assert "16:00 to 06:00+1" in ran.json["reason"]
    assert not desks.exists()


def test_the_desks_file_never_replaces_the_schedule(cli, ten_flights):
    before = ten_flights.read_bytes()
    ran = cli("staff", ten_flights, "--max-load", 60, "--desks-out", ten_flights)
    assert ran.status == 2
    assert "--desks-out and the schedule" in ran.err
    assert ten_flights.read_bytes() == before
