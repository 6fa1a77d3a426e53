"""The workload of the past stands, and planning counts all the work that lies ahead."""

from dataclasses import replace

import pytest

import flightdesk
from flightdesk import live
from flightdesk.events import Break, Diversion, Released, Weather
from flightdesk.files.office.office import StoredOffice
from flightdesk.model.figures import evaluate
from flightdesk.office.changes import apply, between, undoing
from flightdesk.office.figures import StretchFigures
from flightdesk.office.holdings import holder_at
from flightdesk.office.recording import recorded
from flightdesk.office.records import midnight
from flightdesk.office.views import day_view
from flightdesk.office.work import ShiftWork
from flightdesk.project.settings import with_settings
from tests.live_office import DAYS, at, moment, write_schedule

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
HEAVIER = {"workload": [["", 30, 5]]}


def total_load(timeline, *minutes):
    """Of all desks together, as the day's view shows it."""
    view = day_view(timeline, DAYS.first)
    curves = [desk.workload for desk in evaluate(view.problem, view.plan).desks]
    return [sum(c.at(m - midnight(DAYS.first)) for c in curves) / 100 for m in minutes]


def load_until(timeline, now):
    return total_load(timeline, *range(at("10 06:00"), at(now)))


def load_of(day, name, *times):
    """The leg's own load, as the report and the board count it."""
    timeline, leg = day.timeline, day.leg(name)
    work = ShiftWork(timeline, DAYS)
    held = (held for shift in timeline.shifts.values() for held in work.of(shift))
    loads = [load for own in held if own.leg.id == leg.id for load in own.loads]
    return [sum(load.at(at(f"10 {time}")) for load in loads) / 100 for time in times]


def tell_delay(day, how, now, tmp_path):
    """XA17, whose release was due at 16:00, leaves two hours late."""
    if how == "typed":
        day.tell(now, delay={"XA17": 120})
    elif how == "message":
        day.tell(now, messages="MVT\nXA17/10.N1XA.JFK\nED101900")
    else:
        path = write_schedule(tmp_path / "revised.csv")
        due, late = "10T17:00Z,2008-03-10T20:00Z", "10T19:00Z,2008-03-10T22:00Z"
        path.write_text(path.read_text().replace(due, late))
        day.tell(now, revised=path)


@pytest.mark.parametrize("how", ["typed", "message", "schedule"])
def test_a_late_delay_takes_the_planning_up_again_from_now(day, how, tmp_path):
    before = load_until(day.timeline, "10 16:50")
    tell_delay(day, how, "10 16:50", tmp_path)
    assert load_until(day.timeline, "10 16:50") == before
    times = "15:59", "16:00", "16:49", "16:50", "17:59", "18:00"
    assert load_of(day, "XA17", *times) == [12, 2, 2, 12, 12, 2]


def test_a_delay_whose_release_is_past_too_adds_no_planning(day):
    day.tell("10 16:50", delay={"XA17": 20})
    assert load_of(day, "XA17", "15:59", "16:00", "16:19", "16:50") == [12, 2, 2, 2]
    view = day_view(day.timeline, DAYS.first)
    flight = next(f for f in view.flights if f.id == day.leg("XA17").id)
    assert view.problem.loads.release_due(flight) == 16 * 60
    day.tell("10 17:10", delay={"XA17": 100})
    assert load_of(day, "XA17", "16:00", "17:09", "17:10", "17:39", "17:40") == [2, 2, 12, 12, 2]


def test_a_delay_that_is_withdrawn_keeps_the_planning_that_it_brought(day):
    day.tell("10 15:30", delay={"XA17": 120})
    day.tell("10 16:30", delay={"XA17": 0})
    assert load_of(day, "XA17", "16:00", "16:29", "16:30") == [12, 12, 2]


def test_a_delay_that_is_withdrawn_after_the_release_changes_no_planning(day):
    day.tell("10 15:30", delay={"XA17": 120})
    day.tell("10 16:20", Released("XA17"))
    day.tell("10 16:30", delay={"XA17": 0})
    assert load_of(day, "XA17", "16:00", "16:19", "16:20", "16:30") == [12, 12, 2, 2]


def test_resumed_planning_takes_weather_and_ends_with_the_release(day):
    day.tell("10 16:50", delay={"XA17": 120})
    day.tell("10 17:00", Weather("DEN", "21:00", "23:00", percent=50))
    day.tell("10 17:30", Released("XA17"))
    assert load_of(day, "XA17", "16:55", "17:00", "17:29", "17:30") == [12, 18, 18, 3]


def test_advice_moves_resumed_planning(day):
    day.tell("10 17:05", delay={"XA17": 180, "XA18": 180, "XA16": 180})
    view = live.at_time(day_view(day.timeline, DAYS.first), 17 * 60 + 5)
    desk = [desk.name for desk in view.problem.desks].index("A 1")
    late = [k for k, flight in enumerate(view.flights) if flight.delay]
    advice = live.advise(replace(live.move_from_now(view, late, desk), alert=34))
    assert advice.excess > 0 == advice.excess_after


def test_a_single_day_keeps_its_past_planning_in_its_file(day, tmp_path):
    with StoredOffice(day.path) as office:
        alone = office.day(DAYS.first)
    told = flightdesk.replan(alone, "16:50", delay={"XA17": 120}, max_moves=0).project
    flightdesk.write(tmp_path / "day.flightdesk", told)
    for project in (told, flightdesk.read(tmp_path / "day.flightdesk")):
        was, now = (evaluate(p.problem, p.plan).desks for p in (alone, project))
        assert [d.workload.at(16 * 60 + 30) for d in now] == [
            d.workload.at(16 * 60 + 30) for d in was
        ]


def with_new_loads(timeline, now, settings):
    """As the window makes the change: on the day's view."""
    view = day_view(timeline, DAYS.first)
    after = recorded(timeline, view, with_settings(view, settings))
    change = between(timeline, after, "edit", "Loads", at(now))
    return apply(timeline, change), change


@pytest.mark.parametrize(
    ("settings", "later"),
    [
        (HEAVIER, 55),
        ({"lead-time": 180}, 22),
        ({"lead-time": 90}, 8),
        ({"workload": False}, 24 + 16 + 24),
    ],
    ids=["table", "longer lead", "shorter lead", "no table"],
)
def test_other_loads_leave_the_past_as_it_was(day, settings, later):
    day.tell("10 15:30", delay={"XA17": 5})
    before = day.timeline
    after, _ = with_new_loads(before, "10 15:30", settings)
    assert load_until(after, "10 15:30") == load_until(before, "10 15:30")
    was, now = (StretchFigures(timeline, DAYS).peaks for timeline in (before, after))
    assert all(now[key] == was[key] for key in ("2008-03-10/m 1", "2008-03-10/m 2"))
    assert total_load(after, at("11 04:15")) == [later]


def test_undoing_other_loads_leaves_the_past_as_it_was(day):
    day.tell("10 15:30", delay={"XA17": 5})
    before = day.timeline
    after, change = with_new_loads(before, "10 15:30", HEAVIER)
    assert apply(after, undoing(after, change, at("10 15:30"))).settings == before.settings
    undone = apply(after, undoing(after, change, at("10 20:00")))
    assert load_until(undone, "10 20:00") == load_until(after, "10 20:00")
    assert total_load(undone, at("11 04:15")) == total_load(before, at("11 02:15"))


def test_solving_with_another_table_leaves_the_past_as_it_was(day):
    day.tell("10 15:30", delay={"XA17": 5})
    before = load_until(day.timeline, "10 15:30")
    with flightdesk.Office(day.path) as office:
        office.solve(DAYS.first, 2, time_limit=0.2, **HEAVIER)
        office.replan(moment("10 15:30"), delay={"XA15": 10})
    assert load_until(day.timeline, "10 15:30") == before
    assert load_of(day, "XA20", "18:00", "19:00") == [35, 5]


def test_solve_keeps_a_break_free(day):
    day.tell("10 15:30", Break("P03", 40, "18:50"))
    with flightdesk.Office(day.path) as office:
        office.solve(DAYS.first, time_limit=0.2)
    assert not any(day.load("2008-03-10/a 1", m) for m in range(at("10 18:50"), at("10 19:30")))
    assert not StretchFigures(day.timeline, DAYS).gaps


@pytest.mark.parametrize("flight", ["XA14", "XA15"])
def test_solve_spares_the_desk_that_has_a_diversion(day, flight):
    day.tell("10 15:50", Diversion(flight, "ONT"))
    with flightdesk.Office(day.path) as office:
        office.solve(DAYS.first, time_limit=0.2)
    busy = holder_at(day.leg(flight), at("10 16:00"))
    assert day.leg("XA18").holdings[0].shift != busy
