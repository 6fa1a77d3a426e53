"""People on an office's shifts, through the one door and a real file."""

import dataclasses
from itertools import pairwise

import icalendar
import openpyxl
import pytest
from msgspec.structs import replace

from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.rota import RotaDraft
from flightdesk.files.rota.bringing import Answers, brought, hints_of, understand_in
from flightdesk.files.rota.calendars import write_calendar, write_calendars
from flightdesk.files.rota.reader import paste_sheet, read_sheet
from flightdesk.files.rota.workbook import write_rota_workbook
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.stretch import Stretch
from flightdesk.office.figures import StretchFigures
from flightdesk.office.holdings import clipped
from flightdesk.office.people import with_members, with_person
from flightdesk.office.recording import recorded
from flightdesk.office.rota import with_limits
from flightdesk.office.rota_wording import code_of, describe_cover, describe_price
from flightdesk.office.seating import Post, RotaEntry, with_entries
from flightdesk.office.sick_call import covers, swapped
from flightdesk.office.views import day_view
from flightdesk.rota.check import check
from flightdesk.rota.people import Member, Qualification, Terms
from flightdesk.rota.problem import US_DOMESTIC, DutyLimits
from tests.rotas import LINES, WEEK, at, day, sheet_of, write_office


@pytest.fixture
def office(tmp_path):
    with StoredOffice(write_office(tmp_path)) as opened:
        yield opened


def rota_of(office):
    return RotaDraft(office, WEEK).rota


def edit(office, make, now=None):
    draft = RotaDraft(office, WEEK, now)
    draft.edit("Edit", make)
    draft.keep()
    return rota_of(office)


def enter(office, person, number, *turns, now=None, **others):
    entries = {(person, day(number)): RotaEntry([Post(turn) for turn in turns], **others)}
    return edit(office, lambda rota: with_entries(rota.timeline, entries, rota.now), now)


def bring(office, text, now=None, **answers):
    told = []

    def make(rota):
        sheet = paste_sheet(text, hints_of(rota.timeline, WEEK))
        timeline, told[:] = brought(rota.timeline, sheet, Answers(**answers), rota.now)
        return timeline

    return edit(office, make, now), told


def rename(office, key, name):
    edit(
        office, lambda r: with_person(r.timeline, replace(r.timeline.people[key], name=name), None)
    )


def lines_of(rota):
    return {
        person.name: "".join(code_of(rota, person.id, date) or "-" for date in WEEK.dates)
        for person in rota.people
    }


def test_people_stand_on_shifts_and_keep_their_desks(office):
    rota = rota_of(office)
    assert lines_of(rota) == LINES
    assert not check(rota.problem, rota.rota)
    for person in rota.people:
        desks = {s.name for (who, _), own in rota.shifts.items() if who == person.id for s in own}
        assert len(desks) <= (1 if person.name <= "P06" else 2)
    view = day_view(rota.timeline, day(2))
    named = {desk.dispatcher for desk in view.problem.desks if not desk.repeats}
    assert named == {name for name, line in LINES.items() if line[2] != "-"}


def test_a_spare_takes_the_desk_that_falls_free_and_undo_puts_it_back(office):
    rota = enter(office, "p10", 0, "E")
    assert [(f.kind, f.turn) for f in check(rota.problem, rota.rota)] == [("spare", "E")]
    desk = rota.shifts["p01", day(0)][0].id
    rota = enter(office, "p01", 0, leave=True)
    assert rota.timeline.shifts[desk].person == "p10"
    assert not check(rota.problem, rota.rota)
    office.undo()
    assert lines_of(rota_of(office)) == LINES | {"P10": "E------"}


def test_the_days_around_the_period_count(office):
    rota = enter(office, "p06", 7, "E")
    assert [(f.kind, f.person, f.date) for f in check(rota.problem, rota.rota)] == [
        ("rest", "p06", day(7))
    ]


def test_qualifications_on_the_date_decide_which_flights_a_shift_may_hold(office):
    shift = rota_of(office).shifts["p01", day(3)][0]

    def qualify(rota):
        terms = Terms((Qualification("ETOPS", day(3)),))
        timeline = with_members(rota.timeline, [Member("", "P01", terms)])
        own = {rota.shifts["p01", day(number)][0].id for number in (2, 3)}
        legs = (g for g in timeline.legs.values() if {h.shift for h in g.holdings} <= own)
        return timeline.with_records(replace(g, requires=frozenset({"ETOPS"})) for g in legs)

    rota = edit(office, qualify)
    assert [(misfit.shift.id, misfit.tags) for misfit in rota.misfits] == [(shift.id, {"ETOPS"})]
    view = day_view(rota.timeline, day(2))
    broken = evaluate(view.problem, view.plan).violations
    assert {(v.rule, view.problem.desks[v.desk].id) for v in broken} == {
        ("qualifications", shift.id)
    }


def test_a_desk_with_a_person_does_not_take_other_tags_in_silence(office):
    rota = edit(office, lambda r: with_members(r.timeline, [Member("", "P01", Terms())]))
    view = day_view(rota.timeline, day(2))
    desks = [dataclasses.replace(desk, tags=frozenset({"ETOPS"})) for desk in view.problem.desks]
    with pytest.raises(InputError, match=r"E 1.* has the qualifications of P01"):
        recorded(rota.timeline, view, view.with_desks(tuple(desks)))


def test_an_open_shift_that_has_begun_is_covered_from_now_on(office):
    enter(office, "p01", 2)
    draft = RotaDraft(office, WEEK, at(2, 9))
    (shift,) = draft.rota.shifts["", day(2)]
    draft.edit("Cover", lambda rota: covers(rota, shift)[0].apply())
    draft.keep()
    assert [s.span for s in rota_of(office).shifts["p10", day(2)]] == [(at(2, 9), at(2, 14))]


def test_the_past_keeps_who_it_was(office):
    def leaves(rota):
        person = replace(rota.timeline.people["p01"], name="Q1", last_day=day(0))
        return with_person(rota.timeline, person, rota.now)

    rota = edit(office, leaves, at(2, 7))
    assert lines_of(rota)["Q1"] == "EEE----"
    with pytest.raises(InputError, match="Q1's shift on Tue 7 Jan has begun"):
        enter(office, "p01", 1)
    rota, told = bring(office, sheet_of({"P01": "L------", "P10": "---EE--"}))
    assert (lines_of(rota)["Q1"], lines_of(rota)["P10"]) == ("EEE----", "---EE--")
    assert "3 days stayed as worked: Q1 on Mon 6 Jan" in told[0]
    with pytest.raises(InputError, match="There is a p02 already"):
        with_person(rota.timeline, replace(rota.timeline.people["p01"], name="p02"), None)


def test_answers_are_given_once(office):
    text = sheet_of({"Ten": "FUU----"})
    with pytest.raises(InputError, match=r"2 unknown codes: 'F' \(row 2\).* 1 unknown name: 'Ten'"):
        bring(office, text)
    rota, _ = bring(office, text, codes={"F": "E", "U": "leave"}, names={"Ten": "P10"})
    assert lines_of(rota)["P10"] == "ELeaveLeave----"
    sheet = paste_sheet(text, hints_of(rota.timeline, WEEK))
    assert not understand_in(rota.timeline, sheet, Answers()).questions


def sick(office, name, number, now=None, choice=None):
    draft = RotaDraft(office, WEEK, now)
    (opening,) = draft.call_in_sick(name, Stretch(day(number)), choice)
    return draft, opening


def longest_and_least_rest(timeline):
    """In hours, counted from the shifts alone."""
    longest, least = 0, 99
    for person in timeline.people:
        duties = []
        shifts = (s for s in timeline.shifts.values() if s.person == person and not s.absent)
        for opens, closes in sorted(shift.span for shift in shifts):
            duties.append((duties.pop()[0] if duties and duties[-1][1] == opens else opens, closes))
        longest = max([longest, *((b - a) / 60 for a, b in duties)])
        least = min([least, *((b[0] - a[1]) / 60 for a, b in pairwise(duties))])
    return longest, least


@pytest.mark.parametrize(
    ("now", "limits"),
    [
        (None, DutyLimits(11, 12)),
        (at(2, 3), US_DOMESTIC),
        (at(2, 9), US_DOMESTIC),
        (at(2, 12.5), DutyLimits(11, 12)),
    ],
)
def test_each_cover_is_legal_and_leaves_no_flight_unheld(tmp_path, now, limits):
    with StoredOffice(path := write_office(tmp_path)) as office:
        before = edit(office, lambda rota: with_limits(rota.timeline, limits)).timeline
        draft, opening = sick(office, "P01", 2, now)
    saved, ways = path.read_bytes(), [cover.way for cover in opening.covers]
    assert (ways[0], ways[-1] in ("close", "overtime"), "overtime" in ways) == ("day off", 1, 1)
    for number, cover in enumerate(opening.covers, 1):
        assert describe_cover(draft.rota.timeline, cover) and describe_price(cover)
        path.write_bytes(saved)
        with StoredOffice(path) as office:
            sick(office, "P01", 2, now, number)[0].keep()
            rota = rota_of(office)
        longest, least = longest_and_least_rest(rota.timeline)
        assert longest <= limits.longest_duty and least >= limits.rest
        assert not check(rota.problem, rota.rota)
        figures = StretchFigures(rota.timeline, WEEK)
        assert not figures.gaps and not figures.violations
        for leg in figures.legs:
            past = clipped(before.legs[leg.id].holdings, until=now or 0)
            assert clipped(leg.holdings, until=now or 0) == past
            for held in clipped(leg.holdings, since=now or at(2, 0), until=at(3, 0)):
                assert rota.timeline.shifts[held.shift].person not in ("", "p01")


def test_those_offered_a_day_in_are_exactly_those_with_the_rest_for_it(office):
    for name, line in LINES.items():
        for number in (n for n in range(1, 6) if line[n] != "-"):
            opens = {"E": 6, "L": 14, "N": 22}
            able = {
                other.lower()
                for other, days in LINES.items()
                if days[number] == "-"
                and opens[line[number]] + 16 - opens.get(days[number - 1], -99) >= 8
                and opens.get(days[number + 1], 99) + 16 - opens[line[number]] >= 8
            }
            ways = sick(office, name, number)[1].covers
            assert {cover.steps[0].person for cover in ways if cover.way == "day off"} == able


def test_a_spare_comes_first_and_closing_states_the_workload_that_follows(office):
    enter(office, "p10", 2, "E")
    draft, opening = sick(office, "P01", 2)
    first, last = opening.covers[0], next(c for c in opening.covers if c.way == "close")
    assert (first.way, first.steps[0].person, first.minutes) == ("spare", "p10", 0)
    other = draft.rota.shifts["p07", day(2)][0]
    assert StretchFigures(last.apply(), WEEK).peaks[other.id] == last.closing.peaks[1]


def test_a_spare_who_lacks_rest_is_not_offered(office):
    enter(office, "p10", 1, "N")
    enter(office, "p10", 2, "E")
    assert all(s.person != "p10" for c in sick(office, "P01", 2)[1].covers for s in c.steps)


def test_someone_without_hours_to_spare_is_offered_a_swap(office):
    member = Member("", "P02", Terms(max_hours=40))
    edit(office, lambda rota: with_members(rota.timeline, [member]))
    draft, opening = sick(office, "P01", 2)
    (cover,) = (c for c in opening.covers if c.steps and c.steps[0].person == "p02")
    after = lines_of(draft.rota.after(cover.apply()))
    assert (cover.way, after["P01"], after["P02"]) == ("swap", "EESickEEE-", "EEE-E-E")


def test_two_people_swap_if_both_stay_legal(office):
    rota = edit(office, lambda rota: swapped(rota, ("p01", day(2)), ("p02", day(5))))
    assert (lines_of(rota)["P01"], lines_of(rota)["P02"]) == ("EE-EEE-", "EEE-E-E")
    with pytest.raises(InputError, match="P01 has no rest between N"):
        swapped(rota, ("p01", day(0)), ("p05", day(0)))


def test_the_workbook_reads_back_and_names_stay_text(office, tmp_path):
    for key, name in (("p01", "=1+1"), ("p02", "007"), ("p03", "Total"), ("p04", "E")):
        rename(office, key, name)
    enter(office, "p10", 1, leave=True)
    rota = enter(office, "p10", 3, "E", "N")
    write_rota_workbook(path := tmp_path / "rota.xlsx", rota.problem, rota.rota)
    column = openpyxl.load_workbook(path).worksheets[0]["A"]
    assert {(c.value, c.data_type) for c in column} >= {("=1+1", "s"), ("007", "s")}
    blank = dataclasses.replace(rota.timeline, shifts={}, person_days={}, legs={})
    sheet = read_sheet(path, hints_of(blank, WEEK))
    again, told = brought(blank, sheet, Answers(), None)
    assert (lines_of(rota.after(again)), told) == (lines_of(rota), [])


def test_a_calendars_events_update_and_it_reads_back(office, tmp_path):
    def events(rota):
        write_calendar(tmp_path / "own.ics", rota, "p05")
        found = icalendar.Calendar.from_ical((tmp_path / "own.ics").read_bytes()).walk("VEVENT")
        return {str(event["UID"]): (f"{event.start} {event.end}") for event in found}

    first = events(rota_of(office))
    assert next(iter(first.values())) == "2025-01-06 22:00:00+00:00 2025-01-07 06:00:00+00:00"
    name = "Doe; Jo,\\ <b>"
    rename(office, "p05", name)
    rota = enter(office, "p05", 0, leave=True)
    second = events(rota)
    assert second.keys() == first.keys() and len(first) == 7
    assert [second[uid] for uid in first if first[uid] != second[uid]] == ["2025-01-06 2025-01-07"]
    sheet = read_sheet(tmp_path / "own.ics", hints_of(rota.timeline, WEEK))
    blank = dataclasses.replace(rota.timeline, shifts={}, person_days={}, legs={})
    assert lines_of(rota.after(brought(blank, sheet, Answers(), None)[0]))[name] == "LeaveNNNN--"
    assert all(path.parent == tmp_path / "all" for path in write_calendars(tmp_path / "all", rota))
