"""Planning a stretch, judged from its shifts and holdings alone."""

import dataclasses
import datetime
import itertools
import random
from collections import Counter, defaultdict
from zoneinfo import ZoneInfo

import pytest

import flightdesk
from flightdesk import Desk, Flight, InputError
from flightdesk.files.office.office import StoredOffice
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxLoad
from flightdesk.model.schedule import Schedule
from flightdesk.model.stretch import Stretch
from flightdesk.model.units import to_units
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.planning import NOT_REACHED, plan_stretch
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty import stretch
from flightdesk.solve.duty.parameters import IN_A_STRETCH
from flightdesk.solve.options import SolveOptions
from tests.offices import FIRST, TURNS, at, make_office, record, rows, write_schedule

HEADER = "flight,origin,destination,departure,arrival,load\n"
MINUTE = datetime.timedelta(minutes=1)


def week_of(tmp_path, lines, turns, **settings):
    (tmp_path / "turns.csv").write_text(turns)
    schedule = write_schedule(tmp_path / "days.csv", lines)
    return flightdesk.week(schedule, tmp_path / "turns.csv", **{"time_limit": 5, **settings})


def takers(week):
    found = defaultdict(set)
    for given, taken in itertools.pairwise(week.holdings):
        if given.leg == taken.leg:
            found[given.shift].add(taken.shift)
    return found


def test_peaks_are_true_desks_are_steady_and_each_shift_has_one_relief(tmp_path):
    week = flightdesk.Office(make_office(tmp_path, slack=40)).check(FIRST, 3)
    loads = Counter()
    for held in week.holdings:
        for minute in range((held.until - held.since) // MINUTE):
            loads[held.shift, held.since + minute * MINUTE] += 3 + held.departure.hour % 4
    for shift in week.shifts:
        assert shift.peak == max((v for (s, _), v in loads.items() if s == shift.id), default=0)
    legs = record(week)
    for (name, day), spells in legs.items():
        assert (spells[-1][1] - spells[0][0]) // MINUTE == 60 + 181
        assert day < 2 or spells[0][2] == legs[name, 1][0][2]
    assert {len(some) for some in takers(week).values()} == {1}
    assert week.broken_rules == ()


def test_the_evening_leaves_room_for_the_morning(tmp_path):
    """Alone, the evening is lightest with one flight on each night desk. Then BIG has no room."""
    evening = [f"E{n},JFK,BOS,2025-03-03T23:{n}0Z,2025-03-04T03:00Z,5" for n in (1, 2)]
    morning = ["BIG,BOS,JFK,2025-03-04T01:00Z,2025-03-04T02:00Z,10"]
    week = week_of(tmp_path, evening + morning, TURNS, slack=0)
    assert (week.busiest, week.lower_bound) == (10, 10)


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_and_the_plan_enclose_the_best_of_all_plans(tmp_path, seed):
    rng, lines, legs = random.Random(seed), [], []
    for number in range(7):
        start, length, load = rng.randrange(1260, 1560), rng.randrange(40, 200), rng.randrange(1, 9)
        times = (at(0, "00:00") + minute * MINUTE for minute in (start, start + length))
        lines.append(f"X{number},JFK,BOS,{','.join(f'{t:%Y-%m-%dT%H:%MZ}' for t in times)},{load}")
        legs.append((start, start + length, load))

    def busiest(desks):
        held = list(zip(legs, desks, strict=True))
        return max(
            sum(w for (a, b, w), d in held if d == e and a <= m <= b) for (m, _, _), e in held
        )

    best = min(map(busiest, itertools.product(range(2), repeat=len(legs))))
    turns = "desk,count,opens,closes\nDay,1,08:00,20:00\nNight,2,20:00,08:00\n"
    week = week_of(tmp_path, lines, turns, slack=0, date=FIRST, days=2)
    assert week.lower_bound <= best == week.busiest


def test_a_named_relief_holds_and_a_setting_frees_the_others(tmp_path):
    turns = "desk,opens,closes,hands_to\nM 1,0,12,L 2\nM 2,0,12,\nL 1,12,24,\nL 2,12,24,\n"
    week = week_of(tmp_path, rows(2), turns)
    desks = {shift.id: shift.desk for shift in week.shifts}
    assert {desks[t] for g, some in takers(week).items() if desks[g] == "M 1" for t in some} == {
        "L 2"
    }
    noon = [f"X{n},JFK,BOS,2025-03-03T11:0{n}Z,2025-03-03T20:00Z,5" for n in range(4)]
    turns = "desk,count,opens,closes\nM,1,0,12\nL,2,12,24\n"
    briefed = [
        max(map(len, takers(week_of(tmp_path, noon, turns, free_handovers=free)).values()))
        for free in (False, True)
    ]
    assert briefed == [1, 2]


def test_the_cap_comes_before_one_relief(tmp_path):
    lines = [f"X{n},JFK,BOS,2025-03-03T11:0{n}Z,2025-03-03T20:00Z,5" for n in range(2)]
    lines += [f"Y{n},JFK,BOS,2025-03-03T13:0{n}Z,2025-03-03T14:00Z,6" for n in range(2)]
    week = week_of(tmp_path, lines, "desk,count,opens,closes\nM,1,0,12\nL,2,12,24\n", max_load=11)
    assert (week.busiest, max(map(len, takers(week).values()))) == (11, 2)


@pytest.mark.parametrize("first", [datetime.date(2025, 3, 9), datetime.date(2025, 11, 1)])
def test_turns_keep_their_wall_hours_and_their_people_by_weekday(tmp_path, first):
    turns = "desk,opens,closes,mon,tue,wed,thu,fri,sat,sun\n"
    turns += (
        "M,02:00,10:00,1,1,1,1,1,2,3\nA,10:00,18:00,1,1,1,1,1,1,1\nN,18:00,02:00,1,1,1,1,1,1,1\n"
    )
    week = week_of(tmp_path, rows(3, first), turns, office_zone="America/Chicago")
    mornings = [s for s in week.shifts if s.turn == "M" and 0 <= (s.date - first).days < 3]
    for shift in mornings:
        is_skipped = shift.date == datetime.date(2025, 3, 9)
        assert shift.opens.astimezone(ZoneInfo("America/Chicago")).hour == 2 + is_skipped
    people = Counter(shift.date.weekday() for shift in mornings)
    assert people == {day: {5: 2, 6: 3}.get(day, 1) for day in people}
    assert (week.failures, week.broken_rules) == ({}, ())


def test_a_standing_qualification_holds_on_every_day(tmp_path):
    turns = "desk,count,opens,closes,tags\nD,2,0,24,\nOcean,1,0,24,ETOPS\n"
    week = week_of(tmp_path, rows(3), turns, requires=["airport = MEX CUN requires ETOPS"])
    desks = {shift.id: shift.desk for shift in week.shifts}
    assert {desks[held.shift] for held in week.holdings if held.origin == "DEN"} == {"Ocean 1"}
    assert len({desks[held.shift] for held in week.holdings}) == 3


def test_a_revised_schedule_moves_only_what_it_must(path, address):
    with flightdesk.Office(address) as office:
        before = record(office.check(FIRST, 3))
        lines = [line for line in rows() if not line.startswith("XA9,JFK,DEN,2025-03-04")]
        lines = [line.replace("XA7,", "XA707,") for line in lines]
        lines = [
            line.replace("05T10:00Z,2025-03-05T13:00Z", "05T16:00Z,2025-03-05T17:00Z")
            for line in lines
        ]
        ids = {held.leg for held in office.check(FIRST, 3).holdings}
        week = office.week(write_schedule(path.parent / "days.csv", lines), days=3)
    after = record(week)
    assert {held.leg for held in week.holdings} < ids
    assert ("XA9", 1) not in after and after["XA10", 2][0][2].startswith("A ")
    assert after["XA707", 0] == before["XA7", 0]
    assert sum(after[leg] != before[leg] for leg in after.keys() & before.keys()) <= 3


def test_the_same_schedule_again_changes_nothing_and_a_cut_one_is_refused(path):
    with flightdesk.Office(path) as office:
        before = record(office.check(FIRST, 3))
        assert record(office.week(path.parent / "days.csv", days=3)) == before
        assert [edit.record.id for edit in office.changes()[-1].edits] == ["source"]  # a copy's
        cut = write_schedule(path.parent / "cut.csv", list(rows())[:5])
        with pytest.raises(InputError, match="lacks 19 of the 24"):
            office.week(cut)
        assert len(office.week(cut, trust_file=True).rosters[FIRST].project.flights) == 5


def test_other_turns_hold_from_their_date_and_leave_the_days_before_alone(path, address):
    (turns := path.parent / "turns.csv").write_text(TURNS.replace("M,2", "M,3"))
    with flightdesk.Office(address) as office:
        before = record(office.check(FIRST))
        office.solve(FIRST + datetime.timedelta(1), desks=turns)
        week = office.check(FIRST, 3)
    mornings = Counter((s.date - FIRST).days for s in week.shifts if s.turn == "M")
    assert mornings == {0: 2, 1: 3, 2: 3} and week.broken_rules == ()
    assert {leg: spells for leg, spells in record(week).items() if leg[1] == 0} == before


def test_planning_from_now_on_keeps_the_past_though_a_desk_is_overloaded(address):
    now = at(1, "09:30")
    with flightdesk.Office(address) as office:
        office.replan(now, close="M 2", max_moves=0)
        before = record(office.check(FIRST, 3))
        week = office.solve(FIRST, 3, seed=5)

    def past(legs):
        return {
            (leg, a, min(b, now), desk) for leg, s in legs.items() for a, b, desk in s if a < now
        }

    assert past(record(week)) == past(before) and week.failures == {}
    assert max(s.peak for s in week.shifts if s.date > now.date()) < week.busiest


def test_stop_keeps_the_days_so_far_and_the_old_plan_of_the_rest(path):
    stretch, phases = Stretch(FIRST, 3), []
    with StoredOffice(path) as office:
        timeline = office.for_planning(stretch)
    run = plan_stretch(
        timeline,
        PlanRequest(stretch),
        None,
        lambda p: phases.append(p.phase),
        lambda: "Planning Tue 4 Mar" in phases,
    )
    last = stretch.last
    assert (run.ending, run.failures[last]) == (
        "stopped",
        NOT_REACHED,
    ) and FIRST not in run.failures
    assert run.timeline.legs_in(Stretch(last)) == timeline.legs_in(Stretch(last))


def test_desks_that_never_close_make_an_office_too(tmp_path):
    path = make_office(tmp_path, turns="desk\nEast\nWest\n", days=2, time_limit=0.3)
    with flightdesk.Office(path) as office:
        office.replan(at(1, "00:30"), delay={"XA23": 120}, max_moves=0)
        week = office.check(FIRST, 2)
    ((since, until, _),) = record(week)["XA23", 0]
    assert (since, until, week.broken_rules) == (at(0, "22:00"), at(1, "04:01"), ())


def test_a_single_day_has_one_relief_where_the_busiest_desk_allows_it():
    flights = [flightdesk.Flight(f"X{n}", 600 + n, 1200, 5) for n in range(4)]
    desks = [flightdesk.Desk("M", opens=0, closes=720)]
    desks += [flightdesk.Desk(name, opens=720, closes=1440) for name in "AB"]
    for free, briefed in ((False, 1), (True, 2)):
        roster = flightdesk.solve(flights, desks, free_handovers=free)
        assert (roster.busiest, len({h.to_desk for h in roster.handovers})) == (20, briefed)
    later = [flightdesk.Flight(f"Y{n}", 800, 900, 11) for n in range(2)]
    assert flightdesk.solve([*flights, *later], desks).busiest == 21


def test_a_day_gets_a_plan_under_a_tight_cap_though_its_time_is_up():
    """Placed one by one where they cost least, 3, 3, 2, 2, 2 do not fit under 6."""
    flights = tuple(Flight(f"X{n}", 60 + n, 300, load) for n, load in enumerate((3, 3, 2, 2, 2)))
    desks = tuple(Desk(name, opens=0, closes=480) for name in "AB")
    instance = stretch.instance_of(
        Problem(Schedule(flights), desks, (MaxLoad(6),)), [-1] * 2, [1] * 2
    )
    hurried = dataclasses.replace(IN_A_STRETCH, slice_effort=1)
    found = stretch.settle(instance, to_units(6), SolveOptions(), Clock(0), 0, hurried)
    assert found.busiest == to_units(6)


def test_a_day_without_any_shift_is_reported_and_the_others_are_planned(cli, path):
    turns = path.with_name("short week.csv")
    hours = {"M": "06:00,14:00", "A": "14:00,22:00", "N": "22:00,06:00"}
    lines = (f"{turn},{times},2,2,0,0,0,0,2" for turn, times in hours.items())
    turns.write_text("\n".join(("desk,opens,closes,mon,tue,wed,thu,fri,sat,sun", *lines)))
    schedule = write_schedule(path.with_name("five.csv"), rows(5))
    ran = cli("week", schedule, "--desks-file", turns, "--days", 5, "--office-zone", "UTC")
    assert ran.status == 1 and "2 of 5 days planned" in ran.out
    assert "No shift is open for this day's flights" in ran.out + ran.err
