"""Who is on duty, the slips, the sheets and the feed, against the record itself."""

import csv
import random
import re
import shutil

import openpyxl
import pytest
from msgspec.structs import replace

import flightdesk
from flightdesk import InputError
from flightdesk.files.office.office import StoredOffice
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import between
from flightdesk.office.records import Remark, format_instant, instant_of
from tests.offices import FIRST, at, make_office, minutes_held

TURNS = "desk,opens,closes,dispatcher\n" + "".join(
    f"{turn} {k},{opens},{closes},P{turn}{k}\n"
    for turn, opens, closes in (
        ("M", "06:00", "14:00"),
        ("A", "14:00", "22:00"),
        ("N", "22:00", "06:00"),
    )
    for k in (1, 2, 3)
)


@pytest.fixture(scope="session")
def named_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("named")
    (folder / "work.csv").write_text("when,planning,following\n,10,2\n")
    settings = {"workload": folder / "work.csv", "lead_time": 120, "time_limit": 1}
    return make_office(folder, 2, TURNS, **settings)


@pytest.fixture
def path(named_once, tmp_path):
    return shutil.copyfile(named_once, tmp_path / "x.flightoffice")


def timeline_of(path):
    with StoredOffice(path) as office:
        return office.store.timeline(Stretch(FIRST))


def flights_ahead(timeline, now):
    """By person, the legs that they have in some minute from then on."""
    found = {}
    for (leg, minute), shift in minutes_held(timeline).items():
        if minute >= now and shift and timeline.shifts[shift].date == FIRST:
            found.setdefault(timeline.person_name(timeline.shifts[shift]), set()).add(leg)
    return found


def test_those_on_duty_come_with_their_loads_releases_and_home_time(path):
    now, timeline = instant_of(at(0, "10:30")), timeline_of(path)
    held = minutes_held(timeline)

    def load(shift, minute):
        legs = (timeline.legs[g] for (g, m), s in held.items() if (m, s) == (minute, shift))
        return sum(12 if minute < leg.departure - 60 else 2 for leg in legs)

    with flightdesk.Office(path) as office:
        people = office.briefing(at(0, "10:30"))["on_duty"]
    assert [person["dispatcher"] for person in people] == ["PM1", "PM2", "PM3"]
    for person in people:
        assert person["load"] == load(person["shift"], now)
        assert person["load_ahead"] == max(load(person["shift"], now + m) for m in range(121))
        assert person["goes_home"] == f"{FIRST}T14:00Z"
    assert sorted(due["flight"] for p in people for due in p["releases"]) == ["XA12", "XA13"]


@pytest.mark.parametrize("seed", range(3))
def test_a_slip_names_each_flight_that_a_person_gains_or_loses(path, seed):
    rng, now = random.Random(seed), at(0, "09:20")
    before = timeline_of(path)
    with flightdesk.Office(path) as office:
        office.replan(now, close=[f"M {rng.randint(1, 3)}"], cancel=[f"XA{rng.randint(12, 20)}"])
        slips = {s["dispatcher"]: " ".join(s["lines"]) for s in office.briefing()["slips"]}
    after = timeline_of(path)
    had, has = (flights_ahead(timeline, instant_of(now)) for timeline in (before, after))
    for person in had.keys() - {"PN1", "PN2", "PN3"}:  # the night is more than 12 hours off
        for leg in had[person] ^ has.get(person, set()):
            assert re.search(rf"\b{after.legs[leg].name}\b", slips[person])
    said = " ".join(slips.values())
    assert re.search(r"From 09:20 take XA[^;.]+ from PM\d", said)
    assert re.search(r"From 09:20 give XA[^;.]+ to PM\d", said)


@pytest.mark.parametrize(
    ("now", "line"),
    [
        ("09:20", "A 1 is now yours, 14:00–22:00: ask for its sheet."),
        ("15:00", "A 1 from 15:00 is now yours, 15:00–22:00: ask for its sheet."),
    ],
)
def test_someone_called_in_as_cover_has_a_slip_that_says_so(path, now, line):
    with StoredOffice(path) as file:
        before = file.store.timeline(Stretch(FIRST))
        spare = replace(next(iter(before.people.values())), id="spare", name="Spare")
        file.store.commit(between(before, before.with_records([spare]), "edit", "Add", None))
    with flightdesk.Office(path) as office:
        office.sick_call("PA1", FIRST, cover=1, now=at(0, now))
        slips = {s["dispatcher"]: s["lines"] for s in office.briefing(at(0, now))["slips"]}
        assert slips["Spare"][0] == line
        assert [name for name, lines in slips.items() if "now yours" in lines[0]] == ["Spare"]
        office.tell()
        assert office.briefing(at(0, now))["slips"] == []


def test_the_office_knows_who_has_been_told(path, cli):
    def untold():
        slips = cli("tell", path, "--now", at(0, "09:20"), "--json").json["slips"]
        return [slip["dispatcher"] for slip in slips]

    assert untold() == []
    with flightdesk.Office(path) as office:
        office.replan(at(0, "09:20"), close=["M 2"])
        everyone = untold()
        assert cli("tell", path, "--told", "pm2").status == 0
        assert untold() == [name for name in everyone if name != "PM2"] != everyone
        assert "Yet to be told" in cli("tell", path, "--told", "PM2").err
        assert len(office.tell()) == len(everyone) - 1 and untold() == []
        office.undo()  # of the closing: having told someone cannot be undone
        assert untold() == everyone


def test_a_change_that_is_undone_before_anyone_hears_of_it_makes_no_slip(path):
    with flightdesk.Office(path) as office:
        office.replan(at(0, "09:20"), close=["M 2"])
        office.undo()
        assert office.briefing(at(0, "09:20"))["slips"] == []


def test_a_change_made_while_a_slip_is_read_is_still_to_be_told(path):
    with StoredOffice(path) as file, flightdesk.Office(path) as other:
        other.replan(at(0, "09:20"), cancel=["XA12"], max_moves=0)
        briefing = file.teller.briefing()
        other.replan(at(0, "09:25"), close=["M 1"])
        file.teller.mark(briefing, [slip.shift for slip in briefing.slips])
        said = str(other.briefing()["slips"])
    assert "09:25" in said and "cancelled" not in said


def test_only_the_sheets_that_changed_are_written_again(path, tmp_path):
    out, now = tmp_path / "sheets.xlsx", at(0, "09:20")
    timeline = timeline_of(path)
    (leg,) = (g for g in timeline.legs.values() if (g.name, g.date) == ("XA13", FIRST))
    with flightdesk.Office(path) as office:
        assert len(office.sheets(out, now=now)) == 9
        assert office.sheets(out, now=now) == []
        office.replan(now, cancel=["XA13"], max_moves=0)
        assert office.sheets(out) == [timeline.shifts[h.shift].name for h in leg.holdings]
        assert office.briefing()["slips"] == []
    headers = next(
        row for row in openpyxl.load_workbook(out).worksheets[0].values if "Flight" in row
    )
    assert headers[0].startswith("Release due")


def test_a_handover_sheet_has_the_flights_in_the_air_the_releases_and_the_notes(path, tmp_path):
    now = instant_of(at(0, "13:00"))
    note = Remark("note", FIRST, now, "=Runway 4 is shut")
    with StoredOffice(path) as file:
        file.update(
            Stretch(FIRST), lambda t: between(t, t.with_records([note]), "news", "Note", now)
        )
    with flightdesk.Office(path) as office:
        office.replan(at(0, "13:10"), delay={"XA15": 60}, max_moves=0)
        office.sheets(tmp_path / "s.xlsx")
    book, listed = openpyxl.load_workbook(tmp_path / "s.xlsx"), {}
    for sheet in (s for s in book if re.fullmatch(r"A \d handover", s.title)):
        rows = [[cell for cell in row if cell] for row in sheet.values]
        assert ["13:00: =Runway 4 is shut"] in rows
        for row in rows:
            title = row[0] if len(row) == 1 else title  # noqa: F821
            listed |= {cell: title for cell in row if re.fullmatch(r"XA\d+", str(cell))}
    in_the_air = dict.fromkeys(("XA11", "XA12", "XA13", "XA14"), "In the air")
    assert listed == in_the_air | {"XA15": "Releases still to make"}


def test_the_feed_is_rewritten_whole_at_each_change(path, tmp_path, cli):
    feed = tmp_path / "feed.csv"
    columns = "carrier=AL,number=FLT,date,desk=POS,dispatcher,from,until"
    assert cli("tell", path, "--feed", feed, "--feed-columns", columns).status == 0
    cli(
        "replan", path, "--now", at(0, "09:20"), "--close", "M 2", "--cancel", "XA20", "--out", path
    )
    timeline = timeline_of(path)
    headers, *rows = csv.reader(feed.read_text().splitlines())
    assert headers == ["AL", "FLT", "date", "POS", "dispatcher", "from", "until"]
    expected = [
        [
            *("XA", leg.name[2:], str(leg.date), shift.name, timeline.person_name(shift)),
            *map(format_instant, (held.since, held.until)),
        ]
        for leg in timeline.legs.values()
        for held in leg.holdings
        if not leg.cancelled and (shift := timeline.shifts[held.shift])
    ]
    assert sorted(row for row in rows if row[3]) == sorted(expected)


def test_no_other_file_is_written_over(path, tmp_path):
    theirs, board = tmp_path / "schedule.csv", tmp_path / "board.html"
    theirs.write_text("flight,departure\n")
    with flightdesk.Office(path) as office:
        for given, cause in (
            ({"feed": theirs}, "is not this feed"),
            ({"board": theirs}, "must end in .html"),
            ({"columns": "carrier,gate"}, "no column 'gate'"),
            ({"stale": 0}, "age for a warning"),
        ):
            with pytest.raises(InputError, match=cause):
                office.publish(**given)
        office.publish(board=board)
    written = board.read_bytes()
    trial = shutil.copyfile(path, tmp_path / "trial.flightoffice")
    with flightdesk.Office(trial) as copy, pytest.warns(UserWarning, match="were set for"):
        copy.replan(at(0, "09:20"), close=["M 2"])
    assert board.read_bytes() == written and theirs.read_text() == "flight,departure\n"


def test_a_share_that_is_away_stops_no_change_and_no_other_file(path, tmp_path):
    (share := tmp_path / "share").mkdir()
    with flightdesk.Office(path) as office:
        office.publish(board=share / "board.html", feed=tmp_path / "feed.csv")
        shutil.rmtree(share)
        with pytest.warns(UserWarning, match="board.html.*out of date"):
            office.replan(at(0, "09:20"), cancel=["XA20"])
    assert f"XA,20,{FIRST}" not in (tmp_path / "feed.csv").read_text()


def test_the_end_of_a_duty_takes_in_a_shift_that_follows_at_once(path):
    def stay(timeline):
        late = replace(timeline.shifts[f"{FIRST}/a 1"], person="pm1", overtime=True)
        return between(timeline, timeline.with_records([late]), "edit", "Stay", None)

    with StoredOffice(path) as file:
        file.update(Stretch(FIRST), stay)
    with flightdesk.Office(path) as office:
        assert office.briefing(at(0, "10:00"))["on_duty"][0]["goes_home"] == f"{FIRST}T22:00Z"
        (line,) = (p for p in office.report(FIRST)["people"] if p["name"] == "PM1")
    assert (line["duty_hours"], line["overtime_hours"]) == (16, 8)


def test_a_break_and_overtime_reach_the_slips_the_log_and_the_report(path, cli):
    news = "--break", "PM1=20", "--stay-on", "PM2=60", "--weather", "JFK=12:00,30"
    assert cli("replan", path, "--now", at(0, "09:20"), *news, "--out", path).status == 0
    with flightdesk.Office(path) as office:
        briefing, report = office.briefing(), office.report(FIRST)
    away, staying, _ = briefing["on_duty"]
    assert (away["back_at"], staying["goes_home"]) == (f"{FIRST}T09:40Z", f"{FIRST}T15:00Z")
    lines = briefing["slips"][0]["lines"]
    assert "with a break 09:20–09:40" in lines[0] and "From 09:40 take" in " ".join(lines)
    log = {entry["what"]: (entry["before"][-5:], entry["after"]) for entry in report["log"]}
    assert log["Stays on"] == ("14:00", "Mon 3 Mar 15:00")
    assert log["Weather"] == ("", "JFK, Mon 3 Mar 09:20–12:00, 30 min late")
    assert (report["total"]["overtime_hours"], report["total"]["planned"]["overtime_hours"]) == (
        1,
        0,
    )


def test_a_desk_that_never_closes_has_one_slip_with_last_nights_flights(tmp_path):
    path = make_office(tmp_path, 2, "desk\nEast\nWest\n", time_limit=1)
    with flightdesk.Office(path) as office:
        office.replan(at(1, "00:30"), cancel=["XA23"], max_moves=0)
        briefing = office.briefing()
    assert [person["desk"] for person in briefing["on_duty"]] == ["East", "West"]
    assert sum(person["load"] for person in briefing["on_duty"]) == 5 + 3 + 4  # XA22, XA0 and XA1
    assert [slip["lines"] for slip in briefing["slips"]] == [["XA23 is cancelled."]]
