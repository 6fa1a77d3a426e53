import openpyxl
import pytest

import flightdesk

HEADER = "flight,departure_utc,arrival_utc,load,desk"
ROWS = ["X1,08:00,10:00,10,A", "X2,10:30,13:00,10,A", "X3,08:00,14:00,2,B", "X3,15:00,16:00,2,B"]


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "day.csv").write_text("\n".join([HEADER, *ROWS]))
    flightdesk.write(tmp_path / "plan.flightdesk", flightdesk.read(tmp_path / "day.csv"))
    return tmp_path / "plan.flightdesk"


def test_estimates_win_with_now_and_only_then(cli, plan, tmp_path):
    revised = tmp_path / "revised.csv"
    rows = [f"{ROWS[0]},12:00,", f"{ROWS[1]},,", f"{ROWS[2]},,", f"{ROWS[3]},,Cancelled"]
    revised.write_text("\n".join([f"{HEADER},estimated_arrival_utc,status", *rows]))
    before = cli("replan", plan, "--revised", revised, "--max-moves", 0, "--json").json
    assert (before["busiest"], [c["kind"] for c in before["changes"]]) == (10, ["removed"])
    ran = cli("replan", plan, "--revised", revised, "--now", "09:00", "--alert", 12, "--json").json
    assert [entry["kind"] for entry in ran["log"]] == ["delayed", "cancelled", "moved"]
    assert [(c["flight"], c["to"], c["gain"]) for c in ran["changes"]] == [("X2", "B", 8 * 91)]
    assert ran["status"] == "feasible"


def test_a_day_is_tended_in_its_file_and_its_workbook_has_the_log(cli, plan, tmp_path):
    ran = cli("replan", plan, "--now", "11:00", "--delay", "x1=120", "--alert", 12, "--out", plan)
    assert "Hand over" in ran.out
    book = tmp_path / "day.xlsx"
    ran = cli("replan", plan, "--now", "12:30", "--open", "R", "--close", "b", "--out", book)
    assert "alert level of 12" in ran.out
    rows = list(openpyxl.load_workbook(book)["Log"].iter_rows(min_row=5, values_only=True))
    assert [(str(row[0]), row[1]) for row in rows][:4] == [
        ("11:00:00", "Delayed"),
        ("11:00:00", "Handed over"),
        ("12:30:00", "Relief opened"),
        ("12:30:00", "Went home"),
    ]
    ran = cli("replan", book, "--now", "12:00")
    assert (ran.status, "last changed at 12:30" in ran.err) == (2, True)
    assert "stands up to 12:30" in cli("replan", book).err


def test_before_the_day_a_delay_and_a_cancellation_are_a_revision(cli, plan):
    ran = cli("replan", plan, "--delay", "X1=60", "--cancel", "X3@15:00", "--json").json
    assert (ran["busiest"], sum(len(desk["flights"]) for desk in ran["desks"])) == (12, 3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--now 09:00 --cancel X3", "several legs: say X3@08:00 and X3@15:00"),
        ("--now 09:00 --cancel Y", "no flight 'Y'"),
        ("--now 11:00 --cancel X1", "landed at 10:00"),
        ("--now 09:00 --delay X1", "not of the form"),
        ("--now soon", "not a time"),
        ("--now 09:00 --alert high", "alert level must be a number"),
        ("--now 09:00 --desks 3", "would change the past"),
        ("--now 09:00 --open a", "Two desks are called"),
        ("--open R", "needs --now"),
    ],
)
def test_bad_news_names_its_cause_and_leaves_the_plan(cli, plan, flags, message):
    saved = plan.read_bytes()
    ran = cli("replan", plan, *flags.split(), "--out", plan)
    assert (ran.status, message in ran.err, plan.read_bytes()) == (2, True, saved), ran.err


def test_the_api_gives_what_the_command_gives(cli, plan):
    ran = cli("replan", plan, "--now", "11:00", "--delay", "X1=120", "--alert", 12, "--json").json
    roster = flightdesk.replan(flightdesk.read(plan), "11:00", delay={"X1": 120}, alert=12)
    assert [(h.flight.name, h.to_desk) for h in roster.handovers] == [
        (handover["flight"], "B") for handover in ran["handovers"]
    ]
    assert len(roster.handovers) == 1


def test_a_relief_who_comes_late_takes_over_what_was_left_with_nobody(cli, tmp_path):
    flights = [flightdesk.Flight("X1", 60, 300, 5), flightdesk.Flight("X2", 400, 500)]
    desks = [flightdesk.Desk("N", opens=0, closes=360), flightdesk.Desk("D", opens=360, closes=840)]
    flightdesk.write(plan := tmp_path / "plan.flightdesk", flightdesk.solve(flights, desks))
    ran = cli("replan", plan, "--now", "02:00", "--close", "N", "--out", plan)
    assert "No desk is open from 02:00 to 05:01" in ran.out
    ran = cli("replan", plan, "--now", "02:30", "--open", "R", "--out", plan, "--json")
    assert [(h["flight"], h["to"]) for h in ran.json["handovers"]] == [("X1", "R")]
    assert cli("replan", plan, "--now", "03:00", "--json").json["log"] == []


def test_another_airline_s_file_does_not_cancel_the_day(cli, plan, ten_flights, tmp_path):
    flightdesk.write(plan, flightdesk.solve(flightdesk.read(ten_flights), 3))
    ran = cli("replan", plan, "--now", "00:00", "--revised", tmp_path / "day.csv")
    assert (ran.status, "none of the plan's flights" in ran.err) == (2, True)
    assert "has 4 flights, and the plan 10" in ran.err


def test_a_tended_csv_roster_can_be_planned_again_within_the_moves(cli, plan, tmp_path):
    out = tmp_path / "tended.csv"
    cli("replan", plan, "--now", "11:00", "--delay", "x1=120", "--alert", 12, "--out", out)
    ran = cli("replan", out, "--max-moves", 0, "--json")
    assert (ran.json["ending"], "Only --now keeps them" in ran.err) == ("finished", True)
