import datetime
import os
import random
import signal
from dataclasses import replace

import pytest

import flightdesk
from flightdesk import Desk, Flight, InputError, NoPlanError
from flightdesk.analysis.staffing.run import design_shifts
from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.model.figures import evaluate
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.rules import MaxLoad
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.worker import SolverProcess
from tests import brute_force_hours as judge
from tests.days import problem_of, random_flights

DAY = 1440
# The late flights are still in the air when the next day's early ones leave.
OVERLAPPING = [
    *(Flight(f"Early{k}", 300 + k, 700, 10) for k in range(4)),
    Flight("Noon", 690, 1300, 5),
    *(Flight(f"Late{k}", 1290 + k, DAY + 400, 10) for k in range(4)),
]


def later(flights, days):
    return [
        Flight(f"{f.name}+{day}", f.departure + day * DAY, f.arrival + day * DAY, f.load)
        for day in range(days)
        for f in flights
    ]


def worked_daily(staff, days):
    return [
        Desk(
            f"{turn.name} {k} on {day}",
            opens=turn.opens + day * DAY,
            closes=turn.closes + day * DAY,
        )
        for day in range(-1, days + 1)
        for turn in staff.turns
        for k in range(turn.people)
    ]


def test_a_daily_pattern_carries_days_in_a_row_and_one_days_shifts_do_not():
    terms = {"lengths": 8, "starts": [5, 13, 21], "max_load": 20}
    daily = flightdesk.staff(OVERLAPPING, daily=True, **terms)
    # By hand: 80 at 05:03, then 5, then 45 at 21:33.
    assert {turn.opens % DAY: turn.people for turn in daily.turns} == {300: 4, 780: 1, 1260: 3}
    assert (daily.hours, daily.hours_bound, daily.days) == (64, 64, 3)
    assert not daily.broken_rules
    assert all(handover.to_desk for handover in daily.handovers)

    days = flightdesk.solve(later(OVERLAPPING, 4), worked_daily(daily, 4), max_load=20)
    assert days.busiest == 20
    alone = flightdesk.staff(OVERLAPPING, **terms)
    first_day = replace(alone, turns=[turn for turn in alone.turns if turn.opens < DAY])
    with pytest.raises(NoPlanError, match="short of"):
        flightdesk.solve(later(OVERLAPPING, 4), worked_daily(first_day, 4), max_load=20)


def test_a_crowded_daily_pattern_carries_four_days():
    flights = [replace(f, planning_end=None, post_load=None) for f in crowded_day(1600)]
    daily = flightdesk.staff(flights, daily=True, max_load=30, starts=range(0, 24, 2))
    days = flightdesk.solve(later(flights, 4), worked_daily(daily, 4), max_load=30, time_limit=60)
    assert days.busiest <= 30
    assert daily.hours_bound <= daily.hours <= 1.1 * daily.hours_bound


def test_given_people_are_judged_on_days_in_a_row():
    staff = flightdesk.staff(OVERLAPPING, daily=True, dispatchers=5, lengths=8, starts=[5, 13, 21])
    assert (staff.people, staff.lower_bound, staff.optimal) == (5, 40, True)


def test_a_flight_that_outlasts_days_is_in_the_air_three_times_at_once():
    staff = flightdesk.staff([Flight("A", 0, 3 * DAY - 1, 5)], max_load=5, daily=True)
    assert (staff.hours, staff.optimal, staff.broken_rules) == (72, True, ())


def crowded_day(minutes=900):
    return random_flights(random.Random(4), 50, day=minutes)


def test_only_the_people_who_hold_such_flights_need_a_qualification():
    flights = [Flight(f"F{k}", 400 + k, 800, 10) for k in range(12)]
    flights[::4] = [replace(flight, requires=frozenset({"etops"})) for flight in flights[::4]]
    flights[4] = replace(flights[4], requires=frozenset({"ETOPS", "POLAR"}))
    staff = flightdesk.staff(flights, max_load=30, lengths=8, starts=6)
    assert [(turn.people, turn.qualified) for turn in staff.turns] == [
        (4, {"ETOPS": 1, "POLAR": 1})
    ]
    assert not staff.broken_rules


@pytest.mark.parametrize(
    ("terms", "named"),
    [
        ({"starts": "05:00,21:00", "lengths": 8}, "13:00 to 21:00.*1 flight .*Noon"),
        ({"max_load": 9}, "cap of 9 is below the load of Early0.*at least 10"),
        ({"starts": [5, 13, 21], "lengths": 8, "briefing": 10}, "Early0 starts at 05:00.*briefing"),
        ({"max_inherited": 0}, "from the start of Noon at 11:30 until it lands"),
        (
            {"most_shifts": {8: 1, 10: 2}},
            "at most 1 shift of 8 h and 2 shifts of 10 h.*needs . desks and has",
        ),
        ({"dispatchers": 2}, "2 dispatchers cannot cover the day.*at least 6"),
        ({"dispatchers": 20, "most_shifts": "8=5,10=5"}, "no shift for some of the 20"),
        ({"min_flights": 3}, "6 shifts of at least 3 flights each take 18 flights"),
    ],
)
def test_terms_that_cannot_be_met_name_the_hour_or_the_flight(terms, named):
    with pytest.raises(NoPlanError, match=named) as raised:
        flightdesk.staff(OVERLAPPING, **{"max_load": 20} | terms)
    assert raised.value.proved


@pytest.mark.parametrize(
    ("terms", "named"),
    [
        ({"max_load": None}, "--max-load N or another limit"),
        ({"lengths": "eight"}, "'eight'"),
        ({"lengths": 25}, "A shift's length"),
        ({"starts": "25:00"}, "not at 25:00"),
        ({"most_shifts": "10"}, "write 10=20"),
        ({"most_shifts": {12: 3}}, "limit on shifts of 12 h, but the lengths are 8 h, 10 h"),
        ({"daily": True, "min_flights": 2}, "daily pattern cannot take the rule min-flights"),
        ({"dispatchers": 0}, "number of dispatchers"),
    ],
)
def test_bad_terms_name_the_cause(terms, named):
    with pytest.raises(InputError, match=named):
        flightdesk.staff(OVERLAPPING, **{"max_load": 20} | terms)


def test_a_name_stays_only_with_its_own_hours():
    desks = [
        Desk("Dawn", opens=300, closes=780, dispatcher="AB"),
        Desk("Long", opens=700, closes=2000, dispatcher="CD"),
    ]
    before = flightdesk.solve(OVERLAPPING, desks)
    after = flightdesk.staff(before, max_load=20, lengths=8, starts=[5, 13, 21])
    assert [(d.dispatcher, d.opens, d.closes) for d in after.desks if d.dispatcher] == [
        ("AB", 300, 780)
    ]


@pytest.mark.parametrize("ending", ["stopped", "failed"])
def test_stop_and_a_killed_worker_keep_the_shifts_so_far(ending):
    problem, drafts = problem_of(crowded_day(), 1, MaxLoad(30)), []

    def follow(draft):
        if draft.design.plan and not drafts and ending == "failed":
            os.kill(worker.pid, signal.SIGTERM)
        drafts.extend([draft.design] * bool(draft.design.plan))

    with SolverProcess() as worker:
        design = design_shifts(
            problem,
            ShiftTerms(),
            SolveOptions(),
            worker=worker,
            on_progress=follow,
            should_stop=lambda: ending == "stopped" and bool(drafts),
        )
    assert design.ending == ending
    assert ("best shifts so far are kept" in design.reason) == (ending == "failed")
    assert design.hours_bound <= design.hours <= drafts[0].hours
    staffed = replace(problem, desks=design.desks)
    assert not evaluate(staffed, design.plan).violations
    assert all(judge.open_desks(staffed, flight.arrival) for flight in problem.flights)


def test_the_curve_has_the_bound_of_each_cap():
    problem = problem_of([Flight(f"F{k}", 400, 800, 5) for k in range(24)], 1, MaxLoad(25))
    curve = design_shifts(problem, ShiftTerms(), SolveOptions()).curve
    # One turn of 8 hours, in which each person takes as many flights as fit.
    assert curve == tuple((cap, 8 * -(-24 // (cap // 5))) for cap in range(5, 50, 5))


@pytest.mark.parametrize("daily", [False, True])
@pytest.mark.parametrize(("month", "day", "night"), [(11, 3, 9), (3, 10, 7)])
def test_turns_keep_their_hours_on_the_wall_when_the_clocks_change(month, day, night, daily):
    clock = OfficeClock("America/Chicago", datetime.date(2024, month, day))
    problem = replace(
        problem_of([Flight("X1", 330, 750), Flight("X2", 800, 900)], 1), rules=(MaxLoad(9),)
    )
    terms = ShiftTerms((480,), (360, 840, 1320), {480: 2}, daily=daily, clock=clock)
    design = design_shifts(problem, terms, SolveOptions())
    hours = [(clock.format(turn.opens), clock.format(turn.closes)) for turn in design.turns]
    assert hours == [("22:00-1", "06:00"), ("06:00", "14:00")]
    assert (design.status, design.hours) == ("optimal", night + 8)
