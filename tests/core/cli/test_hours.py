"""Desks with hours, from the command line and from a script."""

import pytest

import flightdesk
from flightdesk.model.flight import Flight

# B and C cannot share a desk under 8, so one of them goes to each of the late desks.
FLIGHTS = (
    Flight("A", 400, 600, 4),
    Flight("B", 800, 900, 5),
    Flight("C", 830, 1000, 3),
    Flight("D", 1300, 1400, 2),
)


@pytest.fixture
def staff(tmp_path):
    path = tmp_path / "staff.csv"
    path.write_text("desk,count,opens,closes,dispatcher\nEarly,2,6,14,AB;CD\nLate,2,14,22,\n")
    return path


@pytest.fixture
def day(write_day, staff):
    return write_day(FLIGHTS), "--desks-file", staff


@pytest.mark.parametrize("suffix", ["flightdesk", "xlsx", "csv"])
def test_check_finds_what_solve_wrote(cli, day, tmp_path, suffix):
    solved = cli("solve", *day, "--json", "--out", out := tmp_path / f"plan.{suffix}").json
    assert (solved["busiest"], solved["lower_bound"], solved["status"]) == (5, 5, "optimal")
    assert [(d["name"], d["opens"], d["closes"], d["dispatcher"]) for d in solved["desks"]] == [
        ("Early 1", "06:00", "14:00", "AB"),
        ("Early 2", "06:00", "14:00", "CD"),
        ("Late 1", "14:00", "22:00", ""),
        ("Late 2", "14:00", "22:00", ""),
    ]
    handed = {
        each["flight"]: (each["at"], each["to"] and each["to"][:4]) for each in solved["handovers"]
    }
    assert handed == {"B": ("14:00", "Late"), "C": ("14:00", "Late"), "D": ("22:00", None)}
    checked = cli("check", out, "--json").json
    assert checked["valid"]
    assert (checked["desks"], checked["handovers"]) == (solved["desks"], solved["handovers"])
    strict = cli("check", out, "--max-inherited", 0, "--json")
    assert (strict.status, [v["rule"] for v in strict.json["violations"]]) == (
        1,
        ["max-inherited"] * 2,
    )


def test_stress_without_delays_gives_the_planned_peaks(cli, day, tmp_path):
    solved = cli("solve", *day, "--json", "--out", out := tmp_path / "plan.flightdesk").json
    desks = cli("stress", out, "--scale", 0, "--replays", 20, "--json").json["desks"]
    assert [desk["p95"] for desk in desks] == [desk["peak"] for desk in solved["desks"]]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--method", "colgen"), "Use auto"),
        (("--objective", "spread"), "Use busiest"),
        (("--desks", 7), "desks with hours"),
        (("--office-zone", "America/Chicago"), "--clock utc"),
    ],
)
def test_what_cannot_take_hours_says_what_can(cli, day, flags, words):
    ran = cli("solve", *day, *flags)
    assert ran.status == 2
    assert words in ran.err


def test_a_script_gets_hours_handovers_and_the_short_hour(staff):
    roster = flightdesk.solve(FLIGHTS, staff, briefing=30)
    assert (roster.busiest, roster.optimal) == (5, True)
    assert (roster.desks[0].opens, roster.desks[0].dispatcher) == (360, "AB")
    assert sorted((each.flight.name, each.minute) for each in roster.handovers) == [
        ("B", 840),
        ("C", 840),
        ("D", 1320),
    ]
    by_hand = flightdesk.evaluate(roster, ["Early 1", "Early 1", "Early 1", "Late 1"])
    assert (by_hand.busiest, by_hand.broken_rules) == (8, ())
    with pytest.raises(flightdesk.NoPlanError, match="13:00 is short of at least 1 person"):
        flightdesk.solve((*FLIGHTS, Flight("E", 835, 838, 5)), staff, max_load=7)
