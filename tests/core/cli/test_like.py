"""A day like an earlier one: its set-up, its usual desks and what it leaves, by hand."""

import datetime
from dataclasses import replace

import pytest

import flightdesk
from flightdesk import Desk, InputError
from flightdesk.project.revision import revising

HEADER = "Date,Flight,From,To,STD (UTC),STA (UTC),Load\n"
DAY = """\
{0},EARLY,JFK,BOS,01:00,03:00,5
{0},NOON,BOS,JFK,12:00,13:00,3
{0},NOON,JFK,ORD,14:00,16:00,4
{0},RED,LAX,JFK,22:00,04:00,20
"""


def write(path, *dates):
    path.write_text(HEADER + "".join(map(DAY.format, dates)))
    return path


@pytest.fixture
def days(tmp_path):
    return write(tmp_path / "days.csv", "2025-03-07", "2025-03-08", "2025-03-09", "2025-03-10")


@pytest.fixture
def friday(days):
    return flightdesk.evaluate(flightdesk.read(days, date="2025-03-07"), "ABAB", tau=5)


@pytest.mark.parametrize("suffix", [".flightdesk", ".xlsx", ".csv"])
def test_the_next_day_keeps_its_desks_and_counts_what_is_still_in_the_air(
    cli, days, friday, tmp_path, suffix
):
    flightdesk.write(plan := tmp_path / f"friday{suffix}", friday)
    out = tmp_path / f"saturday{suffix}"
    ran = cli("solve", days, "--like", plan, "--json", "--out", out)
    a, b = ran.json["desks"]
    assert (a["flights"], b["flights"]) == (["EARLY", "NOON"], ["NOON", "RED"])
    assert [(leg["flight"], leg["arrival"]) for leg in b["carried"]] == [("RED", "04:00")]
    assert (b["work"], ran.json["kept"], ran.json["recurring"]) == (2 * 20 * 361 + 3 * 61, 4, 4)
    saved = flightdesk.evaluate(flightdesk.read(out))
    assert saved.project.problem.schedule.date == datetime.date(2025, 3, 8)
    assert saved.project.problem.rules == friday.project.problem.rules
    assert (saved.kept, [flight.name for flight in saved.desks[1].carried]) == (4, ["RED"])


def test_a_flight_leaves_its_desk_where_the_slack_forbids_it_to_stay(days):
    friday = flightdesk.evaluate(flightdesk.read(days, date="2025-03-07"), "AABA")
    saturday = flightdesk.read(days, like=friday)
    assert flightdesk.solve(saturday, like=friday).project.desk_names[:4] == list("BABA")
    assert flightdesk.solve(saturday, like=friday, slack=25).busiest == 20 + 5
    monday = flightdesk.solve(flightdesk.read(days, date="2025-03-10"), like=friday)
    assert (monday.kept, len(monday.project.flights)) == (4, 4)


def test_what_was_left_yields_to_fewer_desks_and_outlasts_a_revision(days, friday):
    saturday = flightdesk.read(days, like=friday)
    assert flightdesk.solve(saturday, 1, like=friday).busiest == 20 + 5
    solved = flightdesk.solve(saturday, like=friday)
    assert flightdesk.solve(solved, 1).busiest == 20 + 5
    shorter = replace(saturday.problem.schedule, flights=saturday.flights[:3])
    revised = revising(solved.project, shorter).project
    assert [(f.name, f.carried) for f in revised.flights[3:]] == [("RED", True)]
    assert revised.problem.pins == {3: 1}


def test_a_stricter_rule_than_yesterday_s_may_part_its_flights(days):
    days.write_text(days.read_text() + "2025-03-07,TWIN,SFO,JFK,22:02,04:00,6\n")
    friday = flightdesk.evaluate(flightdesk.read(days, date="2025-03-07"), "ABABB")
    saturday = flightdesk.solve(flightdesk.read(days, like=friday), like=friday, max_load=25)
    assert sorted(saturday.project.desk_names[4:]) == ["A", "B"]


@pytest.mark.parametrize("method", ["auto", "compact", "colgen", "greedy"])
def test_yesterday_s_flights_are_load_and_not_departures(cli, days, method, tmp_path):
    days.write_text(days.read_text() + "2025-03-07,TWIN,SFO,JFK,22:02,04:00,1\n")
    friday = flightdesk.evaluate(flightdesk.read(days, date="2025-03-07"), "ABABB")
    rules = {"tau": 5, "max_flights": 3 if method == "greedy" else 2, "method": method}
    saturday = flightdesk.solve(flightdesk.read(days, like=friday), like=friday, **rules)
    assert (saturday.project.desk_names[4:], saturday.broken_rules) == (["B", "B"], ())
    flightdesk.write(out := tmp_path / "saturday.flightdesk", saturday)
    assert sum(int(row.split()[1]) for row in cli("check", out).out.splitlines()[1:3]) == 4


def night_and_morning(days):
    """RED is carried in two parts, because yesterday's night changed hands at 02:00."""
    desks = [
        Desk("Night", opens=20 * 60, closes=26 * 60, dispatcher="Kim"),
        Desk("Dawn", opens=26 * 60, closes=34 * 60),
        Desk("Day", opens=10 * 60, closes=20 * 60),
    ]
    days.write_text(days.read_text() + "2025-03-08,DAWN,JFK,BOS,05:00,06:00,1\n")
    friday = flightdesk.solve(flightdesk.read(days, date="2025-03-07"), desks)
    return flightdesk.solve(flightdesk.read(days, like=friday), like=friday)


def test_a_flight_of_the_day_before_can_be_delayed_or_cancelled_in_all_its_parts(days):
    saturday = night_and_morning(days)

    def dawn(roster):
        return next(desk.work for desk in roster.desks if desk.name == "Dawn (day before)")

    late = flightdesk.replan(saturday, "01:00", delay={"RED@22:00-1": 30})
    assert (dawn(late) - dawn(saturday), len(late.project.log)) == (20 * 30, 1)
    gone = flightdesk.replan(saturday, "01:00", cancel="RED@22:00-1")
    assert (dawn(saturday) - dawn(gone), len(gone.project.log)) == (20 * 121, 1)


@pytest.mark.parametrize("name", ["Night", "kim"])
def test_it_is_the_one_on_duty_who_goes_home(days, name):
    tended = flightdesk.replan(night_and_morning(days), "01:30", close=name, open="R").project
    assert [(each.kind, each.source, each.target) for each in tended.log] == [
        ("Relief opened", "", "R"),
        ("Went home", "Night (day before)", ""),
        *[("Handed over", "Night (day before)", "R")] * 2,
    ]


def test_hours_stay_on_the_office_s_wall_and_a_short_night_is_flagged(days):
    desks = [
        Desk("Day", opens=12 * 60, closes=28 * 60, dispatcher="Ana"),
        Desk("Night", opens=28 * 60, closes=36 * 60, dispatcher="Eve"),
    ]
    day = flightdesk.read(days, date="2025-03-08")
    saturday = flightdesk.solve(day, desks, office_zone="America/Chicago")
    with pytest.warns(UserWarning, match="Ana has only 7 h of rest between Day on Sat"):
        sunday = flightdesk.solve(flightdesk.read(days, like=saturday), like=saturday)
    hours = {
        desk.name: (desk.opens / 60, desk.closes / 60, desk.dispatcher) for desk in sunday.desks
    }
    assert hours["Day"] == (11, 27, "Ana")
    assert hours["Day (day before)"] == (-12, 4, "Ana")


@pytest.mark.parametrize("suffix", [".flightdesk", ".xlsx"])
def test_reading_choices_hold_for_a_file_of_the_same_layout(cli, tmp_path, suffix):
    rows = "XY1,06:00,07:00,08:00\nXY2,09:00,10:00,11:00\n"
    for name in ("monday", "tuesday"):
        (tmp_path / f"{name}.csv").write_text(f"Flight,Crew,Push,Gate in\n{rows}")
    (tmp_path / "other.csv").write_text(f"Flight,Departure,Arrival,Push\n{rows}")
    columns = {"departure": "Push", "arrival": "Gate in"}
    monday = flightdesk.evaluate(flightdesk.read(tmp_path / "monday.csv", columns=columns), "AB")
    flightdesk.write(plan := tmp_path / f"plan{suffix}", monday)
    for name, departure, note in (
        ("tuesday", 420, "earlier plan's choice of columns"),
        ("other", 360, "headers are not those"),
    ):
        day = flightdesk.read(tmp_path / f"{name}.csv", like=plan)
        assert day.flights[0].departure == departure
        assert note in " ".join(day.problem.schedule.notes)


def test_a_schedule_is_no_plan_to_go_by(days, tmp_path):
    with pytest.raises(InputError, match="has no desks to go by"):
        flightdesk.read(days, like=write(tmp_path / "bare.csv", "2025-03-07"))


def test_the_next_days_turn_that_a_daily_pattern_counts_on_comes_along(cli, days, tmp_path):
    day, late = Desk("Day", opens=0, closes=1200), Desk("Late", opens=1200, closes=1500)
    again = Desk("Day (next day)", opens=1440, closes=2640, repeats="Day")
    friday = flightdesk.solve(flightdesk.read(days, date="2025-03-07"), [day, late, again])
    flightdesk.write(plan := tmp_path / "friday.flightdesk", friday)
    saturday = cli("solve", days, "--like", plan, "--json").json
    assert "Day (next day)" in [desk["name"] for desk in saturday["desks"]]
    assert None not in [handover["to"] for handover in saturday["handovers"]]


@pytest.mark.parametrize(
    ("cap", "status", "added"), [(30, 0, False), (20, 0, True), (19, 1, False)]
)
def test_tomorrows_first_turn_makes_up_a_short_night(cli, tmp_path, cap, status, added):
    (day := tmp_path / "day.csv").write_text(
        "flight,departure,arrival,load\nA,10:00,11:00,1\nB,23:00,03:00+1,20\nC,00:30+1,03:00+1,10\n"
    )
    (desks := tmp_path / "desks.csv").write_text("desk,opens,closes\nDay,0,12\nLate,12,04:00\n")
    ran = cli("solve", day, "--desks-file", desks, "--max-load", cap, "--json")
    assert ran.status == status
    assert [desk["name"] for desk in ran.json.get("desks") or ()].count("Day (next day)") == added


def test_the_zone_in_a_desks_file_s_header_holds_across_a_change_of_the_clocks(days, tmp_path):
    desks = tmp_path / "turns.csv"
    desks.write_text("desk,opens (America/Chicago),closes\nDay,06:00,18:00\nNight,18:00,06:00\n")
    week = flightdesk.week(days, desks, date="2025-03-08", days=3)
    assert [roster.desks[0].opens for roster in week.rosters.values()] == [720, 660, 660]
