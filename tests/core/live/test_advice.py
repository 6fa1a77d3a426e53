"""Advice on days small enough to work out by hand."""

from dataclasses import replace

import pytest

import flightdesk
from flightdesk import Desk, Flight, InputError, live
from flightdesk.model.schedule import Schedule

# A carries 10 + 10 from 100 through 199. B is light, and C is full.
FLIGHTS = [
    Flight("Early", 0, 199, 10),
    Flight("Late", 100, 299, 10),
    Flight("Light", 0, 400, 2),
    Flight("Full", 0, 400, 12),
]


def day(now, flights=FLIGHTS, desks="AABC", **settings):
    project = flightdesk.evaluate(flights, list(desks), **{"alert": 12, **settings}).project
    return live.at_time(project, now)


def told(project, advice):
    names = [desk.name for desk in project.problem.desks]
    return [(project.flights[m.flight].name, names[m.target], m.minute) for m in advice.moves]


def test_a_flight_that_has_not_started_moves_before_one_is_handed_over():
    project = day(50)
    advice = live.advise(project)
    assert told(project, advice) == [("Late", "B", 100)]
    assert advice.overloads == (live.Overload(0, 100, 199, 20),)
    assert (advice.excess, advice.moves[0].gain, advice.excess_after) == (800, 800, 0)
    assert (advice.moves[0].peak_before, advice.moves[0].peak_after) == (20, 10)


def test_an_active_flight_is_handed_over_now_and_the_past_does_not_count():
    project = day(150)
    advice = live.advise(project)
    assert advice.excess == 8 * 50
    (handover,) = flightdesk.evaluate(live.accept(project, advice.moves)).handovers
    assert (handover.minute, handover.from_desk, handover.to_desk) == (150, "A", "B")


@pytest.mark.parametrize("now", [200, 500])
def test_an_overload_that_is_past_gets_no_move(now):
    assert live.advise(day(now)) == live.Advice((), (), (), 0, 0)


def test_no_move_that_gains_little():
    barely = [*FLIGHTS[:1], Flight("Late", 198, 299, 2.5), *FLIGHTS[2:]]
    advice = live.advise(day(50, barely))
    assert (advice.excess, advice.moves) == (1, ())


def test_the_next_hours_come_first():
    flights = [Flight(f"{n}", at, at + 59, 8) for n, at in enumerate([600, 600, 30, 30])]
    project = day(0, [*flights, FLIGHTS[2]], "AAAAB")
    assert live.advise(project, 1).moves[0].minute == 30


def test_pins_and_rules_hold():
    project = day(50, tau=100)
    assert told(project, live.advise(project)) == [("Early", "B", 50)]  # τ counts only starts
    project = day(50)
    project = replace(project, problem=replace(project.problem, pins={1: 0}))
    assert told(project, live.advise(project)) == [("Early", "B", 50)]
    assert live.advise(day(50, max_load=11.5)).moves == ()


def test_a_rule_that_was_broken_in_the_past_blocks_nothing():
    past = [Flight("P1", -90, -10, 30), Flight("P2", -90, -10, 30), Flight("P3", -90, -10, 1)]
    project = day(50, [*FLIGHTS, *past], "AABCBBB", tau=5, max_load=12, max_active=2)
    assert told(project, live.advise(project)) == [("Late", "B", 100)]


def test_a_rule_that_a_delay_breaks_is_mended():
    flights = [Flight("One", 0, 50, 1), Flight("Two", 60, 200, 1), Flight("Other", 0, 20, 1)]
    project = live.delay(day(40, flights, "AAB", max_active=1), [0], 60)
    assert flightdesk.evaluate(project).broken_rules
    tended = live.accept(project, live.advise(project).moves)
    assert not flightdesk.evaluate(tended).broken_rules


def test_the_alert_level_is_the_cap_or_a_tenth_above_the_solved_plan_and_stays():
    solved = flightdesk.solve(FLIGHTS[:3], 2).project
    assert solved.alert_level == 13.2
    assert flightdesk.evaluate(solved, max_load=30).project.alert_level == 30
    crowded = live.move_from_now(live.at_time(solved, 0), [0, 1, 2], 0)
    assert (flightdesk.evaluate(crowded).busiest, crowded.alert_level) == (22, 13.2)


def test_a_delayed_flight_loads_its_desk_from_its_scheduled_start():
    project = live.delay(day(50), [1], 40)
    assert (project.flights[1].departure, project.flights[1].expected) == (100, (140, 339))
    assert project.problem.profiles[1][:3] == (100, 339, 339)
    assert live.delay(project, [1], 0).flights == day(50).flights


def test_someone_who_goes_home_hands_over_and_tomorrow_is_rostered_as_before():
    project = live.go_home(live.open_relief(day(150), "R"), [2])
    roster = flightdesk.evaluate(project)
    assert [(h.flight.name, h.minute, h.to_desk) for h in roster.handovers] == [("Full", 150, "R")]
    assert not roster.broken_rules
    assert project.rostered == (Desk("A"), Desk("B"), Desk("C"))
    with pytest.raises(InputError, match="nobody on duty"):
        live.go_home(project, [0, 1, 3])


def test_a_file_does_not_undo_what_was_typed_unless_it_knows_better():
    project = live.cancel(live.delay(day(50), [0], 30), [1])
    same = live.with_revised_schedule(project, Schedule(tuple(FLIGHTS)))
    assert same == project
    newer = live.with_revised_schedule(project, Schedule(tuple(FLIGHTS)), [(0, 260), *[None] * 3])
    assert newer.log[-1].details == "arrives 03:49 → 04:20 (overwrites your edit)"


def test_a_file_without_the_flights_that_have_landed_cancels_none_of_them():
    project = day(250)
    assert live.with_revised_schedule(project, Schedule(tuple(FLIGHTS[1:]))) == project
