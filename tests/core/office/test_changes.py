"""Changes: each loaded minute has one holder, the past stands, and the log replays."""

import random
from dataclasses import replace

import msgspec
import pytest

import flightdesk
from flightdesk import Flight, InputError, live
from flightdesk.files.office.store import Store
from flightdesk.model.revise import with_desk_changed
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import Conflict, apply, between, still_possible, undoing
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.planning import plan_stretch
from flightdesk.office.recording import recorded
from flightdesk.office.records import instant_of, midnight
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import day_view
from flightdesk.project.settings import with_settings
from tests.offices import FIRST, at, minutes_held, record

DAYS = Stretch(FIRST, 3)
LEAD_TIMES = (30, 60, 90)


def edit_of(timeline, now, edit, kind="news"):
    date = timeline.date_at(now)
    view = live.at_time(day_view(timeline, date, now), now - midnight(date))
    return between(timeline, recorded(timeline, view, edit(view)), kind, "Edit", now)


def with_flight(view, place, **fields):
    flights = [replace(f, **fields) if k == place else f for k, f in enumerate(view.flights)]
    return with_flights(view, flights)


def with_flights(view, flights):
    schedule = replace(view.problem.schedule, flights=tuple(flights))
    waiting = (-1,) * (len(flights) - len(view.flights))
    plan = replace(view.plan, desk_of=view.plan.desk_of + waiting)
    return replace(view, problem=replace(view.problem, schedule=schedule), plan=plan)


def with_desk(view, place, **fields):
    desk = replace(view.problem.desks[place], **fields)
    return replace(view, problem=with_desk_changed(view.problem, place, desk))


def random_edit(rng, view):
    flight, desk = rng.randrange(len(view.flights)), rng.randrange(len(view.problem.desks))
    closes, leaves = view.problem.desks[desk].closes, view.now + rng.randrange(61, 300)
    edits = [
        lambda: live.delay(view, [flight], rng.randrange(-60, 600)),
        lambda: live.cancel(view, [flight]),
        lambda: live.go_home(view, [desk]),
        lambda: live.open_relief(view, dispatcher=f"P{rng.randrange(99):02}"),
        lambda: live.move_from_now(view, [flight], desk),
        lambda: live.accept(view, live.advise(replace(view, alert=6), 3).moves),
        lambda: replace(view, plan=view.plan.moved([flight], desk)),
        lambda: with_desk(view, desk, closes=closes + rng.randrange(-90, 90)),
        lambda: with_desk(view, desk, dispatcher=f"P{rng.randrange(9):02}"),
        lambda: with_flight(view, flight, arrival=view.flights[flight].arrival + 45),
        lambda: with_flights(view, [*view.flights, Flight("FERRY", leaves, leaves + 90)]),
        lambda: with_settings(view, {"lead-time": rng.choice(LEAD_TIMES)}),
    ]
    return rng.choice(edits)()


def random_change(rng, timeline, now, earlier):
    chance = rng.random()
    if chance < 0.15 and earlier:
        return undoing(timeline, rng.choice(earlier[-3:]), now)
    if chance < 0.19:
        request = PlanRequest(Stretch(timeline.date_at(now)), rng.random() < 0.5, now)
        return between(timeline, plan_stretch(timeline, request).timeline, "plan", "Solve", now)
    return edit_of(timeline, now, lambda view: random_edit(rng, view))


@pytest.mark.parametrize("seed", range(2))
def test_random_changes_keep_the_invariants(address, seed):
    rng, now, made = random.Random(f"{seed}{type(address)}"), instant_of(at(0, "19:00")), []
    with Store(address) as store:
        first = timeline = store.timeline(DAYS)
        held = minutes_held(timeline)
        for _ in range(45):
            now += rng.choice([0, 20, 70])
            before = held
            try:
                change = random_change(rng, timeline, now, made)
                timeline = apply(timeline, change)
            except Conflict:
                raise  # there is no other writer, so an edit has not been made whole
            except InputError:
                continue
            made.append(store.commit(change))
            held = minutes_held(timeline)
            for leg in timeline.legs.values():
                if leg.holdings and not leg.cancelled:
                    start = timeline.usual_start(leg) if leg.start is None else leg.start
                    if leg.departure >= now + max(LEAD_TIMES):  # it has not begun
                        assert timeline.usual_start(leg) == leg.departure - timeline.lead_time
                    minutes = range(start, max(leg.times[1], start) + 1)
                    assert sum(h.until - h.since for h in leg.holdings) == len(minutes)
                    assert all((leg.id, minute) in held for minute in minutes)
            for (key, minute), shift in before.items():
                if shift and minute < now and minute <= timeline.legs[key].times[1]:
                    assert held[key, minute] == shift
        assert store.caught_up(first, 1, DAYS) == (store.count(), timeline)
        replayed = Timeline()
        for change in store.changes():
            replayed = apply(replayed, change)
        assert replayed == store.timeline(DAYS) == timeline
    assert len(made) > 15


def test_undo_at_once_restores_all_and_later_hands_the_flight_back(path):
    now = instant_of(at(1, "09:30"))
    start = Store(path).timeline(DAYS)

    def handed_over(view):
        place = [f.id for f in view.flights].index("2025-03-04/XA9/JFK")
        desks = [desk.name for desk in view.problem.desks]
        other = "M 1" if view.desk_names[place] == "M 2" else "M 2"
        return live.move_from_now(view, [place], desks.index(other))

    change = edit_of(start, now, handed_over)
    moved = apply(start, change)
    assert [note.kind for note in change.notes] == ["Handed over"]
    undone = apply(moved, undo := undoing(moved, change, now))
    assert (undone.legs, undone.past) == (start.legs, None)
    assert apply(undone, undoing(undone, undo, now)).legs == moved.legs
    holdings = apply(moved, undoing(moved, change, now + 20)).legs["2025-03-04/XA9/JFK"].holdings
    assert [h.since - now for h in holdings[1:]] == [0, 20] and holdings[0].shift == holdings[
        2
    ].shift


def test_only_a_correction_alters_the_past(path):
    now, timeline = instant_of(at(1, "12:00")), Store(path).timeline(DAYS)

    def morning(view):
        return [desk.name for desk in view.problem.desks].index("M 1")

    timeline = apply(
        timeline, edit_of(timeline, now, lambda v: with_desk(v, morning(v), dispatcher="P01"))
    )

    def renamed(view):
        return with_desk(view, morning(view), dispatcher="P02")

    with pytest.raises(InputError, match="M 1 of Tue 4 Mar before Tue 4 Mar 12:00, and the past"):
        apply(timeline, edit_of(timeline, now, renamed))
    corrected = apply(timeline, edit_of(timeline, now, renamed, "correction"))
    assert corrected.person_name(corrected.shifts["2025-03-04/m 1"]) == "P02"


def test_a_stale_change_stands_beside_another_or_is_refused_with_what_is_in_its_way(address):
    now = instant_of(at(1, "03:00"))
    with Store(address) as store:
        stale = store.timeline(DAYS)

        def delaying(name, minutes):
            def edit(view):
                ids = [flight.id for flight in view.flights]
                return live.delay(view, [ids.index(f"2025-03-04/{name}/JFK")], minutes)

            return edit_of(stale, now, edit)

        store.commit(delaying("XA7", 10))
        store.commit(delaying("XA9", 20))
        with pytest.raises(Conflict, match="XA7 of Tue 4 Mar was changed elsewhere"):
            store.commit(delaying("XA7", 30))
        cleared = [
            msgspec.structs.replace(leg, holdings=())
            for leg in stale.legs_in(Stretch(stale.date_at(now)))
            if leg.departure > now + 120
        ]
        long_work = between(stale, stale.with_records(cleared), "plan", "Solve", now)
        rest, dropped = still_possible(store.timeline(DAYS), long_work)
        store.commit(rest)
        assert [leg.name for leg in dropped] == ["XA7", "XA9"]
        assert len(rest.edits) == len(cleared) - 2


def test_a_typed_qualification_holds_on_the_next_day_and_a_hand_edit_outlasts_a_revision(path):
    with Store(path) as store:
        timeline = store.timeline(DAYS)
        view = day_view(timeline, FIRST)
        place = [flight.name for flight in view.flights].index("XA10")
        typed = with_flight(view, place, requires=frozenset({"CAT3"}), load=2)
        store.commit(between(timeline, recorded(timeline, view, typed), "edit", "Type", None))
    with flightdesk.Office(path) as office:
        week = office.week(path.parent / "days.csv", days=3)
        assert "CAT3" in week.failures[DAYS.last]
        days = office.check(FIRST, 3).rosters.values()
    flights = [next(f for f in day.project.flights if f.name == "XA10") for day in days]
    assert [(f.load, f.requires) for f in flights] == [(2, {"CAT3"}), (5, {"CAT3"}), (5, {"CAT3"})]


def test_the_command_line_and_the_api_make_the_same_office(cli, path, address):
    twin = path.with_name("twin.flightoffice")
    twin.write_bytes(path.read_bytes())
    steps = [
        (at(0, "23:30"), {"delay": {"XA23": 400}}, ["--delay", "XA23=400"]),
        (at(1, "00:30"), {"close": "N 1", "open": "Cover"}, ["--close", "N 1", "--open", "Cover"]),
        (at(1, "01:10"), {"cancel": "XA2", "alert": 8}, ["--cancel", "XA2", "--alert", "8"]),
    ]
    with flightdesk.Office(twin) as office:
        for now, news, flags in steps:
            office.replan(now, **news)
            assert (
                cli("replan", address, "--now", now.isoformat(), *flags, "--out", address).status
                == 0
            )
        legs = record(office.check(FIRST, 2))
        earlier = record(office.check(FIRST, 2, at=at(0, "23:45")))
        with pytest.raises(InputError, match="last changed at Tue 4 Mar 01:10"):
            office.replan(at(0, "12:00"), cancel="XA20")
        assert len(office.changes()) == 4
    ours, theirs = (Store(file).timeline(DAYS) for file in (address, twin))
    assert ours == theirs
    assert legs["XA23", 0][-1][1] == at(1, "08:41") and legs["XA2", 1][-1][1] == at(1, "01:10")
    assert earlier["XA23", 0][-1][1] == at(1, "08:41") and earlier["XA2", 1][-1][1] == at(
        1, "05:01"
    )
    assert [note.kind for note in ours.notes].count("Went home") == 1


def test_projects_of_several_days_are_brought_in_with_their_logs(cli, path, tmp_path):
    turns, schedule = tmp_path / "turns.csv", tmp_path / "days.csv"
    monday = flightdesk.solve(flightdesk.read(schedule, date=FIRST), turns, time_limit=5)
    monday = flightdesk.replan(monday, "23:30", delay={"XA23": 60}, max_moves=0)
    tuesday = flightdesk.solve(flightdesk.read(schedule, like=monday), like=monday)
    tuesday = flightdesk.replan(tuesday, "01:00", close="N 1", max_moves=0)
    files = [tmp_path / "tuesday.flightdesk", tmp_path / "monday.flightdesk"]
    for file, day in zip(files, (tuesday, monday), strict=True):
        flightdesk.write(file, day)
    assert cli("office", tmp_path / "new.flightoffice", "--bring-in", *files).status == 0
    week = flightdesk.Office(tmp_path / "new.flightoffice").check(FIRST, 2)
    night = next(s for s in week.shifts if (s.desk, s.date) == ("N 1", FIRST))
    assert (night.closes, week.broken_rules) == (at(1, "01:00"), ())
    assert record(week)["XA23", 0][-1][1] == at(1, "03:01")
    for day, roster in zip((monday, tuesday), week.rosters.values(), strict=True):
        assert roster.project.log == day.project.log
        assert roster.project.desk_names[:24] == day.project.desk_names[:24]
