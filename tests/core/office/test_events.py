"""What happens on the day, through the API and the command line, in an office and a single day."""

import json
import os
import random
from collections import Counter
from dataclasses import replace

import msgspec
import pytest

import flightdesk
from flightdesk import live
from flightdesk.cli.main import main
from flightdesk.events import (
    Break,
    ComeEarly,
    Diversion,
    ExtraFlight,
    GroundStop,
    Lift,
    Note,
    Released,
    StayOn,
    Weather,
)
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.project.store import load_project, save_project
from flightdesk.live.advice import describe_remedy
from flightdesk.live.news import News
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.model.schedule import Schedule
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import apply, between
from flightdesk.office.figures import StretchFigures
from flightdesk.office.holdings import clipped, holder_at
from flightdesk.office.records import Holding, midnight
from flightdesk.office.tending import tend
from flightdesk.office.views import day_view
from flightdesk.office.work import ShiftWork
from flightdesk.project import Project
from tests.live_office import DAYS, at, moment, write_schedule

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NOW = "10 15:30"
A1, A2 = "2008-03-10/a 1", "2008-03-10/a 2"


def shown_load(day, shift, minute):
    view = day_view(day.timeline, DAYS.first)
    place = [desk.id for desk in view.problem.desks].index(shift)
    curve = evaluate(view.problem, view.plan).desks[place].workload
    return curve.at(at(minute) - midnight(DAYS.first)) / 100


def extra_load(day, leg, minute):
    shift = holder_at(leg, at(minute))
    return shown_load(day, shift, minute) - day.load(shift, at(minute))


def kinds(roster):
    return [entry.kind for entry in roster.project.log]


@pytest.mark.parametrize("since", ["", "16:50"])
def test_a_break_is_covered_and_its_flights_come_back(day, since):
    before, first = day.timeline, at(f"10 {since or '15:30'}")
    assert day.load(A1, first) and "Break" in kinds(day.tell(NOW, Break("P03", 40, since)))
    assert [day.load(A1, minute) for minute in (first, first + 20, first + 39)] == [0, 0, 0]
    for key, leg in day.timeline.legs.items():
        for outside in ({"until": first}, {"since": first + 40}):
            was = before.legs[key].holdings
            assert clipped(leg.holdings, **outside) == clipped(was, **outside)


def test_neither_advice_nor_a_delay_spoils_a_break(day):
    mine = next(f"XA{h}" for h in (13, 14, 15) if holder_at(day.leg(f"XA{h}"), at(NOW)) == A1)
    day.tell(NOW, Break("A 1", 30, "19:00"))
    day.tell(NOW, delay={mine: 240}, alert=5, max_moves=5)
    assert day.load(A1, at("10 19:00")) == day.load(A1, at("10 19:29")) == 0
    with pytest.raises(InputError, match="Nobody else is on duty from 19:10"):
        day.tell(NOW, Break("A 2", 10, "19:10"))


def test_a_flight_that_was_lent_to_a_shift_of_yesterday_is_in_todays_view(day):
    day.tell(NOW, delay={"XA21": 60}, close="A 2", open="Cover")  # Cover closes at 23:30
    day.tell(NOW, StayOn("P03", 200, True))
    timeline = day.timeline
    leg, (cover,) = day.leg("XA21"), (s.id for s in timeline.shifts.values() if s.name == "Cover")
    minutes = [at(time) for time in ("10 19:00", "10 20:00", "10 20:30", "11 01:01")]
    holdings = tuple(map(Holding, (A1, cover, A1), minutes, minutes[1:]))
    timeline = timeline.with_records([msgspec.structs.replace(leg, holdings=holdings)])
    view = day_view(timeline, DAYS.dates[1])
    (profile,) = (
        p for f, p in zip(view.flights, view.problem.profiles, strict=True) if f.id == leg.id
    )
    assert (profile.start, profile.end) == (-210, 60)


def test_overtime_is_recorded_and_the_desk_keeps_its_flights(day):
    held = [g.id for g in day.timeline.legs.values() if holder_at(g, at("10 21:59")) == A1]
    told = day.tell(NOW, StayOn("P03", 60), StayOn("P03", 30), ComeEarly("P05", 45))
    assert {"Stays on", "Comes early"} <= set(kinds(told))
    timeline = day.timeline
    assert timeline.shifts[A1].closes == at("10 23:30")
    assert [timeline.shifts[key].overtime_minutes for key in (A1, "2008-03-10/n 1")] == [90, 45]
    assert all(holder_at(timeline.legs[key], at("10 22:30")) == A1 for key in held)
    assert not StretchFigures(timeline, DAYS).gaps


def test_tomorrows_turn_can_be_called_in_early(day):
    day.tell("10 23:00", ComeEarly("P01", 120))
    assert day.timeline.shifts["2008-03-11/m 1"].opens == at("11 04:00")


def test_overtime_is_held_against_the_persons_limits(day):
    with pytest.raises(InputError, match=r"With that overtime, P03 .* rest"):
        day.tell(NOW, StayOn("P03", 9 * 60))
    assert not day.timeline.shifts[A1].overtime_minutes
    assert "Beyond a limit" in kinds(day.tell(NOW, StayOn("P03", 9 * 60, beyond_limits=True)))


def test_a_diversion_makes_work_from_now_on_and_not_before(day):
    assert "Diverted" in kinds(day.tell(NOW, Diversion("XA14", "ont", "16:40")))
    leg = day.leg("XA14")
    assert (leg.destination, leg.holdings[-1].until) == ("ONT", at("10 16:41"))
    minutes = "10 15:29", "10 15:30", "10 15:59", "10 16:00"
    assert [extra_load(day, leg, minute) for minute in minutes] == [0, 40, 40, 0]
    assert StretchFigures(day.timeline, DAYS).peaks[holder_at(leg, at(NOW))] > 40
    advised = day.tell(NOW, alert=43, max_moves=5)
    assert holder_at(day.leg("XA14"), at(NOW)) == holder_at(leg, at(NOW))
    assert {"Moved", "Handed over"} & set(kinds(advised))


def test_a_return_takes_as_long_as_the_way_out(day):
    assert "Returned" in kinds(day.tell("10 15:40", Diversion("XA15")))
    assert (day.leg("XA15").destination, day.leg("XA15").times[1]) == ("JFK", at("10 16:20"))


def test_a_ferry_starts_now_with_all_its_planning_and_no_schedule_cancels_it(day, tmp_path):
    day.tell(NOW, ExtraFlight("XA9001", "jfk", "lgb", "16:10"))
    day.tell(NOW, revised=write_schedule(tmp_path / "revised.csv"))
    leg = day.leg("XA9001")
    assert (leg.holdings[0].since, leg.arrival, leg.cancelled) == (at(NOW), at("10 19:10"), False)
    assert extra_load(day, leg, NOW) * 30 / 60 == 10


def test_a_release_that_is_done_is_not_planned_again(day):
    day.tell(NOW, Released("XA17"))
    day.tell(NOW, delay={"XA17": 120})
    leg = day.leg("XA17")
    assert [extra_load(day, leg, m) for m in ("10 15:29", NOW, "10 17:30")] == [0, -10, -10]


def test_a_ground_stop_holds_its_flights_until_it_is_lifted(day):
    def departures():
        return [day.leg(f"XA{hour}").times[0] - at("10 00:00") for hour in range(14, 21)]

    day.tell(NOW, GroundStop("LGB", "", "19:30"))
    assert departures() == [840, 900, 1170, 1020, 1170, 1140, 1200]
    day.tell("10 16:00", ExtraFlight("XA9001", "BOS", "LGB", "19:00"))
    assert day.leg("XA9001", origin="BOS").times[0] == at("10 19:30")
    assert "Lifted" in kinds(day.tell("10 17:00", Lift("lgb")))
    assert departures() == [840, 900, 1020, 1020, 1080, 1140, 1200]
    assert day.leg("XA18").expected is None and not day.timeline.disruptions


def test_weather_delays_and_burdens_until_it_is_lifted(day):
    day.tell(NOW, Weather("DEN", "17:30", "20:30", delay=30, percent=50))
    late = [day.leg(f"XA{h}").times[1] - day.leg(f"XA{h}").arrival for h in (13, 15, 16, 17, 19)]
    assert late == [0, 30, 0, 30, 0]

    def added(minute):
        return sum(shown_load(day, s, minute) - day.load(s, at(minute)) for s in (A1, A2))

    assert [added("10 15:29"), added(NOW), added("10 17:00")] == [0, 7, 2]
    day.tell("10 16:00", delay={"XA17": 50})
    day.tell("10 16:00", Lift("DEN"))
    assert [added(NOW), added("10 17:00")] == [7, 0]
    assert (day.leg("XA15").expected, day.leg("XA17").times[0]) == (None, at("10 17:50"))


def test_notes_are_records_that_can_be_undone(day):
    told = day.tell(NOW, Note("Runway 4L\nclosed"), Note("MEL", "XA17"), Note("Call me", who="P04"))
    assert [entry.details for entry in told.project.log] == ["Runway 4L closed", "MEL", "Call me"]
    about = {(remark.leg, remark.shift) for remark in day.timeline.remarks.values()}
    assert about == {("", ""), (day.leg("XA17").id, ""), ("", A2)}
    with StoredOffice(day.path) as office:
        office.undo(at(NOW))
    assert not day.timeline.remarks


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (Break("P03", 60, "21:30"), "before the break is over"),
        (Break("P05", 10), "N 1 is closed at 15:30"),
        (Break("P03", 10, "25:00"), "not a time"),
        (ComeEarly("P03", 10), "no earlier"),
        (StayOn("P99", 10), "no desk 'P99'"),
        (Diversion("XA17", "ONT"), "leaves at 17:00"),
        (ExtraFlight("XA9", "QQQ", "JFK", "17:00"), "Give its arrival"),
        (ExtraFlight("XA17", "JFK", "DEN", "17:00"), "in the plan already"),
        (Weather("JFK", "", "18:00"), "does nothing"),
        (GroundStop("ORD", "", "18:00"), "No flight leaves from ORD"),
        (Lift("JFK"), "nothing to lift"),
        (Released("XA14"), "left at 14:00"),
        (Note(" "), "empty"),
    ],
)
def test_what_cannot_be_is_refused_and_changes_nothing(day, event, words):
    before = day.timeline
    with pytest.raises(InputError, match=words):
        day.tell(NOW, Note("First"), event)
    assert day.timeline == before


FLAGS = {
    "--break=P03=20,16:00": "break",
    "--stay-on=A 2=30": "stays on",
    "--come-early=P05=30": "comes early",
    "--divert=XA14=ONT,17:20": "diverted",
    "--return=XA15": "returned",
    "--extra=XA9001=JFK-BOS,16:30,17:40": "new",
    "--weather=DEN=17:00-20:00,15,25%": "weather",
    "--ground-stop=LGB=18:30": "ground stop",
    "--released=XA17": "released",
    "--flight-note=XA17=a=b": "note",
}


@pytest.mark.parametrize("is_office", [True, False])
def test_each_event_has_a_flag(day, tmp_path, capsys, is_office):
    path = day.path
    if not is_office:
        with StoredOffice(path) as office:
            save_project(path := tmp_path / "day.flightdesk", office.day(DAYS.first))
    words = ["replan", str(path), "--now", moment(NOW), "--out", str(path), "--json"]
    assert main([*words, *FLAGS]) == 0
    result = json.loads(capsys.readouterr().out)
    assert set(FLAGS.values()) <= {entry["kind"] for entry in result["log"]}
    assert not result["broken_rules"]
    assert main([*words, "--lift", "LGB"]) == 0
    log = json.loads(capsys.readouterr().out)["log"]
    assert {e["flight"] for e in log if e["kind"] == "retimed"} == {"XA16", "XA18"}
    assert main([*words, "--break", "P03"]) == 2
    assert "--break takes WHO=MINUTES" in capsys.readouterr().err


def test_a_single_day_keeps_its_events_in_its_file(day, tmp_path):
    with StoredOffice(day.path) as office:
        alone = office.day(DAYS.first)
    events = Break("P03", 20), Diversion("XA14", "ONT"), Weather("DEN", "", "20:00", 15, 25)
    told = flightdesk.replan(alone, "15:30", events=events).project
    save_project(tmp_path / "day.flightdesk", told)
    kept = load_project(tmp_path / "day.flightdesk")
    assert (kept.problem, kept.plan, kept.disruptions) == (
        told.problem,
        told.plan,
        told.disruptions,
    )


def test_an_office_with_events_can_be_planned_again(day):
    day.tell(NOW, Diversion("XA14", "ONT"), Weather("DEN", "", "20:00", 15, 25), Released("XA17"))
    with flightdesk.Office(day.path) as office:
        office.solve(DAYS.first, time_limit=0.2)
    assert not StretchFigures(day.timeline, DAYS).gaps


def test_advice_looks_past_midnight(day):
    ferries = (ExtraFlight(f"XA90{n}", "JFK", "BOS", "03:00") for n in range(4))
    day.tell("10 23:30", *ferries)
    day.tell("10 23:30", open="Cover", alert=30, max_moves=5)
    loads = [day.load(shift, at("11 01:30")) for shift in day.timeline.shifts]
    assert sum(loads) > 60 and max(loads) <= 30


def crowded(*others, pins=None):
    flights = [Flight("XA1", 0, 100, 10), Flight("XA2", 0, 52, 1), *others]
    problem = Problem(Schedule(tuple(flights)), (Desk("Busy"), Desk("Cover")), pins=pins or {})
    return Project(problem, Plan((0, 0, *[1] * len(others))), alert=10, now=50)


def test_an_idle_desk_is_used_before_a_relief_is_called_for():
    advice = live.advise(crowded())
    assert ([move.target for move in advice.moves], advice.excess_after) == ([1], 0)
    assert describe_remedy(crowded(), live.advise(crowded(), 0)) == "Further moves would help."
    pinned, full = crowded(pins={0: 0, 1: 0}), crowded(Flight("XA3", 0, 100, 10))
    assert "Cover is idle from 00:50 to 00:53" in describe_remedy(pinned, live.advise(pinned))
    assert "no desk is idle" in describe_remedy(full, live.advise(full))


def test_the_usual_alert_level_is_an_hours_work_at_most(day):
    view = replace(day_view(day.timeline, DAYS.first), solved_busiest=74)
    assert view.alert_level == 60
    assert replace(view, alert=70).alert_level == 70
    assert replace(crowded(), alert=None, solved_busiest=74).alert_level == 81.4


def any_event(rng, now):
    def time(most):
        return format_time((now + rng.randrange(most)) % DAY)

    flight = f"XA{(now // 60 + rng.randrange(-2, 4)) % 24}"
    who, airport = f"P0{rng.randrange(1, 7)}", rng.choice(("JFK", "LGB", "DEN"))
    return rng.choice(
        (
            Break(who, rng.randrange(5, 90), time(120)),
            Break(who, rng.randrange(5, 90)),
            StayOn(who, rng.randrange(5, 200), True),
            ComeEarly(who, rng.randrange(5, 200), True),
            Diversion(flight, rng.choice(("", "ONT")), rng.choice(("", time(200)))),
            ExtraFlight(f"XA{rng.randrange(900, 999)}", "JFK", airport, time(300)),
            Weather(airport, "", time(400), rng.randrange(90), rng.choice((0, 50))),
            GroundStop(airport, "", time(200)),
            Lift(airport),
            Released(flight),
        )
    )


def planning_until(timeline, now):
    """The legs' loads in every fifth minute of the last hours, where they were being planned."""
    loads, work = Counter(), ShiftWork(timeline, Stretch(DAYS.first, 2))
    for held in (held for shift in timeline.shifts.values() for held in work.of(shift)):
        for minute in range(now - 181, now, 5) if now - 181 < held.until else ():
            if minute < held.leg.times[0]:
                loads[held.leg.id, minute] += sum(load.at(minute) for load in held.loads)
    return {key: load for key, load in loads.items() if load >= 1200}


@pytest.mark.parametrize("seed", range(int(os.environ.get("FLIGHTDESK_FUZZ", "3"))))
def test_a_day_of_any_events_leaves_every_flight_held_and_every_break_free(day, seed):
    """`apply` refuses a change that alters who held a flight in the past."""
    rng, timeline, now, taken = random.Random(seed), day.timeline, at("10 12:00"), 0
    timeline = timeline.with_values({"alert": 22})
    for _ in range(40):
        now += rng.randrange(45)
        try:
            after, *_ = tend(timeline, now, News(events=[any_event(rng, now)]), [], 2)
        except InputError:
            continue
        planned = planning_until(timeline, now)
        timeline, taken = apply(timeline, between(timeline, after, "news", "", now)), taken + 1
        assert not StretchFigures(timeline, DAYS).gaps
        assert planning_until(timeline, now) == planned
        for shift in timeline.shifts.values():
            for since, until in shift.breaks:
                held = (clipped(g.holdings, max(since, now), until) for g in timeline.legs.values())
                assert not [h for own in held for h in own if h.shift == shift.id]
    assert taken > 15
