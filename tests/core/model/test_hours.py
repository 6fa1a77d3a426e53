"""Desks with hours, on days that can be worked out by hand."""

import datetime
from dataclasses import replace

import pytest

from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.handing_over import PlanDraft
from flightdesk.model.plan import Plan, Takeover
from flightdesk.model.rules import Briefing, MaxActive, MaxInherited, MaxLoad
from flightdesk.project import Project
from flightdesk.solve.options import METHODS, SolveOptions
from flightdesk.solve.run import solve
from tests.days import problem_of

EARLY, LATE = Desk("Early", opens=360, closes=840), Desk("Late", opens=840, closes=1320)
ACROSS = Flight("Across", 800, 900, 5)


def broken(problem, plan):
    return [violation.message for violation in evaluate(problem, plan).violations]


@pytest.mark.parametrize(("arrival", "peaks"), [(839, [5, 0]), (840, [5, 5])])
def test_a_desk_is_closed_in_its_closing_minute(arrival, peaks):
    figures = solve(problem_of([replace(ACROSS, arrival=arrival)], (EARLY, LATE))).figures
    assert [desk.peak for desk in figures.desks] == peaks


def test_a_closed_desk_and_a_missing_taker_are_broken_rules():
    problem = problem_of([ACROSS], (EARLY, LATE))
    assert broken(problem, Plan((1,))) == ["Late: closed at 13:20, when Across starts."]
    assert broken(problem, Plan((0,))) == ["Early: closes at 14:00, and nobody takes over Across."]


@pytest.mark.parametrize(
    ("rule", "short"),
    [
        (MaxLoad(10), "15:00 is short of at least 2 people"),
        (MaxActive(3), "15:00 is short of at least 1 person"),
        (MaxInherited(1), "14:00 is short of at least 1 person"),
    ],
)
def test_an_impossible_staffing_names_the_hour_and_the_people_missing(rule, short):
    flights = [Flight("A", 800, 1000, 5), Flight("B", 810, 1000, 5)]
    flights += [Flight(name, 910, 1000, 5) for name in "CDE"]
    result = solve(problem_of(flights, (EARLY, LATE), rule))
    assert result.status == "infeasible"
    assert result.reason.startswith(f"The hour from {short}")


def test_minutes_without_a_desk_are_refused_with_their_flights():
    reason = solve(problem_of([ACROSS], (EARLY, replace(LATE, opens=870)))).reason
    assert reason.startswith("No desk is open from 14:00 to 14:30")
    assert "Across" in reason


def test_a_briefing_with_no_overlap_says_what_would_help():
    reason = solve(problem_of([Flight("A", 845, 900)], (EARLY, LATE), Briefing(15))).reason
    assert "A starts at 14:05" in reason
    assert "let the turns overlap" in reason


def test_one_person_may_work_two_desks_in_turn_but_not_at_once():
    early, late = replace(EARLY, dispatcher="Lead A"), replace(LATE, dispatcher=" lead  a")
    plan = Plan((0,), {0: (Takeover(1),)})
    assert broken(problem_of([ACROSS], (early, late)), plan) == []
    problem = problem_of([ACROSS], (early, replace(late, opens=839)))
    assert broken(problem, plan) == ["Late: lead a is also at Early at 13:59."]
    assert "also at Early" in solve(problem).reason


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"auto"}))
def test_a_method_that_cannot_take_hours_names_one_that_can(method):
    with pytest.raises(InputError, match=f"{method} cannot take desks with hours. Use auto"):
        solve(problem_of([ACROSS], (EARLY, LATE)), SolveOptions(method))


def test_a_flight_given_away_at_a_minute_still_reaches_the_relief():
    desks = (EARLY, replace(EARLY, name="Other", hands_to="Late"), LATE, replace(LATE, name="Idle"))
    problem, plan = problem_of([ACROSS], desks), Plan((0,), {0: (Takeover(3),)})
    draft = PlanDraft(evaluate(problem, plan), plan)
    draft.give(0, 1, 820)
    figures = evaluate(problem, draft.plan)
    assert figures.handovers == ((0, 820, 0, 1), (0, 840, 1, 2))
    assert tuple(draft.desks) == figures.desks


def round_the_clock(flights):
    night = Desk("Night", opens=1320, closes=1800, dispatcher="Night lead", hands_to="Early")
    problem = problem_of(flights, (EARLY, LATE, night))
    return Project(problem, Plan.empty(len(flights)))


def test_another_days_turn_is_added_only_where_a_flight_needs_it():
    assert round_the_clock([ACROSS]).with_repeated_turns()[1] == ""
    project, note = round_the_clock([Flight("Dawn", 300, 400)]).with_repeated_turns()
    (added,) = project.problem.desks[3:]
    assert (added.name, added.span, added.dispatcher) == ("Night (day before)", (-120, 360), "")
    assert "Night (day before)" in note
    assert project.with_repeated_turns() == (project, "")
    assert solve(project.problem).figures.handovers == ((0, 360, 3, 0),)


def test_a_repeated_turn_keeps_the_offices_hours_when_the_clocks_change():
    """Chicago's night before 10 March 2024 runs from 22:00 CST to 06:00 CDT: seven hours."""
    problem = problem_of([Flight("Dawn", 400, 500)], (Desk("Night", opens=1620, closes=2100),))
    schedule = replace(problem.schedule, date=datetime.date(2024, 3, 10), utc=True)
    problem = replace(problem, schedule=schedule)
    project = Project(problem, Plan.empty(1), office_zone="America/Chicago")
    assert project.with_repeated_turns()[0].problem.desks[1].span == (4 * 60, 11 * 60)
