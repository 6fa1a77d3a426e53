"""Random days, played with random changes, and saved and reopened on the way."""

import random
from contextlib import suppress
from dataclasses import replace

import pytest

import flightdesk
from flightdesk import Desk, Flight, InputError, live
from flightdesk.model.figures import evaluate
from flightdesk.model.schedule import Schedule

TURNS = [(0, 300)] * 3 + [(240, 560)] * 2 + [(300, 560), (500, 1400), (560, 1400), (560, 1400)]
SETTINGS = [{}, {"two_phase": True}, {"lead_time": 45}, {"max_active": 6}]
SETTINGS += [{"workload": [("", 10, 2)]}]


def solved_day(seed):
    rng = random.Random(seed)
    departures = sorted(rng.randrange(130, 700) for _ in range(30))
    flights = [
        Flight(f"F{k}", at, at + rng.randrange(40, 200), rng.randint(2, 12), origin="ORD")
        for k, at in enumerate(departures)
    ]
    desks = [Desk(f"D{k}", opens=a, closes=b) for k, (a, b) in enumerate(TURNS)]
    desks[0] = replace(desks[0], hands_to="D5")
    desks = [4, desks, [*desks, Desk("All day")]][seed % 3]
    return flightdesk.solve(
        flights, desks, time_limit=5, objective="busiest", **SETTINGS[seed % 5]
    ).project


def holders(project):
    """Who has each flight in each minute."""
    figures = evaluate(project.problem, project.plan)
    return {
        (project.flights[stint.flight].name, minute): desk.name
        for desk, held in zip(project.problem.desks, figures.desks, strict=True)
        for stint in held.stints
        for minute in range(stint.profile.start, stint.profile.end + 1)
    }


def revised(project, rng):
    flights = [f for f in project.flights if rng.random() > 0.04 and not f.cancelled]
    at = project.now + rng.randrange(-20, 200)
    flights.append(Flight(f"N{rng.random()}", max(at, 130), max(at, 130) + 90, 5))
    delays = [rng.choice([0, 0, 0, -25, 15, 70]) for _ in flights]
    expected = [(f.departure + d, f.arrival + d) for f, d in zip(flights, delays, strict=True)]
    bare = tuple(replace(flight, expected=None, watch=None) for flight in flights)
    return live.with_revised_schedule(project, Schedule(bare), expected)


def some_change(project, rng):
    flight = rng.randrange(len(project.flights))
    desk = rng.randrange(len(project.problem.desks))
    return rng.choice(
        [
            lambda: live.delay(project, [flight], rng.choice([-30, 0, 20, 150])),
            lambda: live.cancel(project, [flight]),
            lambda: live.go_home(project, [desk]),
            lambda: live.open_relief(project),
            lambda: live.move_from_now(project, [flight], desk),
            lambda: live.accept(project, live.advise(project, 3).moves),
            lambda: live.accept(project, live.advise(project, 3).moves),
            lambda: revised(project, rng),
        ]
    )()


def assert_past_stands(before, after, was, now):
    lands = {f.name: (f.expected or (0, f.arrival))[1] for f in after.flights}
    for (name, minute), desk in was.items():
        if minute < before.now and minute <= lands[name]:
            assert now.get((name, minute)) == desk, (name, minute)
    first = dict(sorted(was, reverse=True))
    assert all(m >= min(first.get(name, m), before.now) for name, m in now)
    assert after.log[: len(before.log)] == before.log


def assert_nothing_is_lost(before, after, held):
    cancelled = {entry.flight for entry in after.log if entry.kind == "Cancelled"}
    scheduled = {f.name: (f.departure, f.arrival) for f in after.flights}
    for flight in before.flights:
        assert scheduled.get(flight.name) == (flight.departure, flight.arrival) or (
            flight.name in cancelled and flight.departure >= before.now
        )
    spans = {desk.name: range(*desk.span) for desk in after.problem.desks}
    staffed = {m for s in spans.values() for m in range(max(s.start, 0), min(s.stop, 3000))}
    for flight, profile in zip(after.flights, after.problem.profiles, strict=True):
        for minute in range(max(profile.start, after.now), profile.end + 1):
            if minute not in staffed:
                break
            assert minute in spans[held[flight.name, minute]], (flight.name, minute)


@pytest.mark.parametrize("seed", range(15))
def test_no_change_alters_the_past_or_loses_a_flight(seed, tmp_path):
    rng, project, now = random.Random(seed), solved_day(seed), 100
    held = holders(project)
    for _ in range(30):
        now += rng.choice([0, 10, 20, 40])
        before = project = live.at_time(project, now)
        with suppress(InputError):  # such as cancelling a flight that has landed
            project = some_change(project, rng)
        if project != before:
            was, held = held, holders(project)
            assert_past_stands(before, project, was, held)
            assert_nothing_is_lost(before, project, held)
        if rng.random() < 0.15:
            path = tmp_path / f"day.{rng.choice(['flightdesk', 'flightdesk', 'xlsx'])}"
            flightdesk.write(path, project)
            saved, project = project, flightdesk.read(path)
            assert holders(project) == held
            assert (project.log, project.now) == (saved.log, saved.now)
            assert project.alert_level == saved.alert_level
    assert len({entry.kind for entry in project.log}) >= 4
