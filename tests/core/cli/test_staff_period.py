import datetime
from dataclasses import replace
from itertools import pairwise

import pytest

import flightdesk
from flightdesk.files.desks import read_turns
from flightdesk.model.turn_table import Turn, TurnDesk
from flightdesk.turns.headcount import Rotation, headcount
from tests.weeks import MONDAY, TURNS, write_flights, write_week

pytestmark = pytest.mark.filterwarnings("ignore")
DAY = 1440
THREE = {"starts": [6, 14, 22], "lengths": 8, "max_load": 10, "date": MONDAY, "days": 7}


def noons(days=7, extra=()):
    """One flight at each noon, and a second one on the `extra` days."""
    return [(day * DAY + 720, day * DAY + 770, 6) for day in (*range(days), *extra)]


@pytest.fixture
def quiet(tmp_path):
    return write_flights(tmp_path / "quiet.csv", noons(extra=[4]), requires=[0])


def test_the_desks_file_is_worked_by_week(cli, tmp_path):
    write_week(schedule := tmp_path / "week.csv", days=8, flights=8)
    common = (schedule, "--days", 7, "--max-load", 14, "--json")
    desks, zone = tmp_path / "turns.csv", "America/Chicago"
    ran = cli("staff", *common, "--turns", 3, "--office-zone", zone, "--desks-out", desks)
    answer, (turns, written_zone) = ran.json, read_turns(desks)
    assert (ran.status, written_zone, len(turns)) == (0, zone, 3)
    paid = sum((turn.closes - turn.opens) * sum(turn.people) for turn in turns) / 60
    assert answer["hours_bound"] <= answer["hours"] == paid
    assert max(shift["peak"] for shift in answer["shifts"]) == answer["busiest"] <= 14
    hours = [point["hours"] for point in answer["by_turns"]]
    assert hours == sorted(hours, reverse=True) and hours[-1] < paid
    week = cli("week", *common, "--desks-file", desks)
    assert week.status == 0
    assert {h["leg"] for h in week.json["holdings"]} == {h["leg"] for h in answer["holdings"]}


def test_people_follow_the_weekdays_unless_daily(quiet):
    assert flightdesk.design_turns(quiet, **THREE).hours == 8 * 8
    assert flightdesk.design_turns(quiet, daily=True, **THREE).hours == 14 * 8


def test_what_the_manager_asks_for_is_paid(quiet):
    asked = {"fix": "15:00-19:00", "on_duty": {"23:00-05:00": 2}, "spare": 1, "overlap": 15}
    found = flightdesk.design_turns(quiet, turns=3, **asked, **THREE)
    assert {hours: sum(n) for hours, n in _by_hours(found).items()} == {
        (345, 840): 15,
        (885, 1140): 7,
        (1305, 1800): 14,
    }
    assert found.hours == found.hours_bound == 29 * 8.25 + 7 * 4.25


def _by_hours(found):
    rows = {}
    for turn in found.turns:
        rows.setdefault((turn.opens, turn.closes), []).extend(turn.people)
    return rows


def test_only_so_many_people_are_qualified_as_the_flights_or_the_manager_need(quiet, tmp_path):
    found = flightdesk.design_turns(quiet, **THREE)
    rows = [(sorted(turn.desks[0].tags), turn.people) for turn in found.turns]
    assert rows == [(["ETOPS"], (1,) * 7), ([], (0, 0, 0, 0, 1, 0, 0))]
    found.write_desks(tmp_path / "turns.csv")
    assert read_turns(tmp_path / "turns.csv")[0] == found.turns
    (turn,) = flightdesk.design_turns(quiet, qualified={"etops": 2}, **THREE).turns
    assert (turn.people, {desk.tags for desk in turn.desks}) == ((2,) * 7, {frozenset({"ETOPS"})})


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"no_starts": "04:00-07:00"}, "Fri 10 Jan 12:00.* starts at 14:00 and 22:00"),
        ({"most_shifts": {8: 1}}, "at most 1 shift of 8 h a day, .* Fri 10 Jan 12:00 needs 2"),
        ({"turns": 2, "on_duty": 1}, "at most 2 turns of 8 h, .* and has 0"),
        ({"max_load": 5}, "Mon 6 Jan: .*XY0"),
    ],
)
def test_impossible_settings_name_the_hour_and_the_setting(quiet, terms, words):
    with pytest.raises(flightdesk.NoPlanError, match=words) as refusal:
        flightdesk.design_turns(quiet, **THREE | terms)
    assert refusal.value.proved


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--turns", 0], "number of turns"),
        (["--turns", 1, "--fix", "6-14,14-22"], "2 turns are fixed"),
        (["--fix", "6"], "write 22:00-06:00"),
        (["--on-duty", "night"], "Cannot read 'night'"),
        (["--qualified", "2"], "write ETOPS=1"),
        (["--rotation", "six"], "write 6/3"),
        (["--absence", 100], "from 0 to 90"),
        (["--days", 7, "--dispatchers", 4], "for one day"),
        (["--days", 7, "--no-starts", "0-24,0-23:59"], "no start time is left"),
        (["--since", MONDAY], "both FILE and --out"),
        (["--check"], "no turns to check"),
    ],
)
def test_bad_terms_are_refused(cli, quiet, flags, words):
    ran = cli("staff", quiet, "--max-load", 10, *flags)
    assert ran.status == 2 and words in ran.err


def test_the_rules_on_releases_hold_over_the_period(cli, tmp_path):
    write_week(schedule := tmp_path / "week.csv", days=3, flights=16)
    rules = {"whole_releases": True, "max_releases": 1, "max_airborne": 2, "lead_time": 45}
    with pytest.raises(flightdesk.NoPlanError, match=r"Whole releases.*an overlap"):
        flightdesk.design_turns(schedule, starts=[0, 8, 16], lengths=8, **rules)
    found = flightdesk.design_turns(schedule, starts=[0, 8, 16], lengths=8, overlap=45, **rules)
    assert not found.plan.broken_rules
    released = {}
    for held in found.plan.holdings:
        if held.since < held.departure:
            assert held.until >= held.departure
            released.setdefault(held.shift, []).append(held.departure)
    gaps = (b - a for times in released.values() for a, b in pairwise(sorted(times)))
    assert min(gaps) >= datetime.timedelta(hours=1)


def test_a_later_week_outgrows_the_turns(cli, tmp_path):
    schedule = write_flights(tmp_path / "season.csv", noons(21, extra=[16]))
    (desks := tmp_path / "turns.csv").write_text("desk,count,opens,closes\nM,1,06:00,14:00\n")
    ran = cli(
        "staff", schedule, "--max-load", 10, "--desks-file", desks, "--check", "--try-weeks", 3
    )
    assert ran.status == 1
    assert "2025-01-13 to 2025-01-19: holds; 49 hours idle" in ran.out
    assert "short in 1 hour, most on Wed 22 Jan 12:00, which needs 2 and has 1" in ran.out
    assert "The week from 2025-01-20 outgrows today's turns" in ran.out


def test_turns_are_tried_on_the_days_as_flown(tmp_path):
    (schedule := tmp_path / "flown.csv").write_text(
        "flight,departure,arrival,departure_delay,arrival_delay,load\n"
        "XY1,2025-01-06T08:00Z,2025-01-06T09:00Z,120,120,6\n"
        "XY2,2025-01-06T10:10Z,2025-01-06T10:50Z,0,0,6\n"
    )
    desks = [flightdesk.Desk("M", opens=360, closes=840)]
    planned, flown = flightdesk.try_turns(schedule, desks, days=1, max_load=10)
    assert (planned.verdict, flown.verdict, flown.as_flown) == ("holds", "short", True)
    assert [(hour.since % DAY, hour.needed, hour.on_duty) for hour in flown.short] == [(600, 2, 1)]


def test_accepting_keeps_the_past_the_aim_the_rules_and_the_names(tmp_path):
    write_week(schedule := tmp_path / "week.csv", days=4, flights=12)
    (desks := tmp_path / "turns.csv").write_text(TURNS)
    wednesday = MONDAY + datetime.timedelta(2)
    with flightdesk.Office(tmp_path / "x.flightoffice", create=True) as office:
        office.week(schedule, desks, objective="airports", max_load=30, time_limit=0.3)
        office.replan("2025-01-07T09:00Z", delay={"XY11": 5})
        before = office.check(MONDAY, 4)
        found = office.design_turns(MONDAY, turns=3, fix="06:00-14:00", time_limit=20)
        with pytest.raises(flightdesk.InputError, match="from 2025-01-08 at the earliest"):
            office.accept_turns(found, MONDAY)
        assert not office.accept_turns(found).failures
        after = office.check(MONDAY, 4)
    assert not after.broken_rules
    set_ups = [roster.week.timeline.set_up for roster in (before, after)]
    assert len({(s.options, s.problem.rules) for s in set_ups}) == 1
    now = datetime.datetime(2025, 1, 7, 9, tzinfo=datetime.UTC)
    assert {h for h in before.holdings if h.until <= now} <= set(after.holdings)
    early = [
        {replace(s, peak=0) for s in roster.shifts if s.date < wednesday}
        for roster in (before, after)
    ]
    assert early[0] <= early[1]
    later = {(s.desk, s.dispatcher) for s in after.shifts if s.date == wednesday}
    assert ("Morning 1", "P01") in later
    assert len(later) == sum(turn.people[2] for turn in found.turns) < 6


def test_the_night_before_new_turns_is_bridged(cli, tmp_path):
    nights = [(day * DAY + 60, day * DAY + 400, 6) for day in range(3)]
    schedule, office = write_flights(tmp_path / "nights.csv", nights), tmp_path / "x.flightoffice"
    terms = ("--days", 3, "--max-load", 10, "--lengths", 8, "--out", office, "--date", MONDAY)
    assert cli("staff", schedule, *terms, "--starts", "2,18").status == 0
    assert cli("staff", office, *terms, "--starts", "6,22", "--since", "2025-01-07").status == 0
    checked = cli("check", office, "--date", MONDAY, "--days", 3, "--json").json
    assert checked["valid"]
    hours = {(shift["opens"], shift["closes"]) for shift in checked["shifts"]}
    assert ("2025-01-07T02:00Z", "2025-01-07T06:00Z") in hours


def test_an_office_on_a_server_is_designed_for_its_last_days_with_flights(cli, tmp_path, server):
    mornings = [(day * DAY + 420, day * DAY + 600, 6) for day in range(3)]
    schedule, office = write_flights(tmp_path / "days.csv", mornings), server.new_database()
    terms = ("--days", 3, "--max-load", 10, "--lengths", 8, "--out", office, "--json")
    assert cli("staff", schedule, *terms, "--starts", 6, "--date", MONDAY).status == 0
    ran = cli("staff", office, *terms, "--starts", 5, "--since", "2025-01-07")
    assert (ran.status, ran.json["date"], ran.json["hours"]) == (0, str(MONDAY), 24)
    checked = cli("check", office, "--date", "2025-01-07", "--json").json
    assert "2025-01-07T05:00Z" in {shift["opens"] for shift in checked["shifts"]}
    assert "no flights after 2025-01-08" in cli("staff", office, "--check", "--date", MONDAY).err


@pytest.mark.parametrize(
    ("weekdays", "rotation", "lines", "relief"),
    [
        ([range(7)] * 4, Rotation(6, 3, 0), 6, 0),
        ([range(7)] * 4, Rotation(4, 4, 20), 8, 2),
        ([range(5)] * 3, Rotation(5, 2, 10), 3, 1),
        ([range(5)] * 3, Rotation(6, 3, 0), 5, 0),
        ([[0]] * 3, Rotation(5, 2, 0), 3, 0),
    ],
)
def test_headcount(weekdays, rotation, lines, relief):
    desks = tuple(TurnDesk("A", weekdays=frozenset(days)) for days in weekdays)
    assert headcount([Turn("A", 360, 840, desks)], rotation) == ({"A": lines}, relief)
