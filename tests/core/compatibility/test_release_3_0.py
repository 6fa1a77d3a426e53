"""What release 3.0 promised. Its script and its four saved files are never regenerated.

In the files a flight loads its desk with 2 from two hours before it departs, and with 10 more until
its release is due, an hour before. A diversion adds 40 for half an hour.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import flightdesk
from flightdesk.events import Lift

HERE = Path(__file__).parent
MONDAY = "2024-05-06"
NOW = "2024-05-06T10:20Z"
DEPARTURE = "MVT\nXA2/06.N502XA.JFK\nAD0835/0850 EA1110 ORD"

pytestmark = pytest.mark.filterwarnings("ignore:The board and the feed")  # a copy writes neither


def test_a_script_written_for_it_gives_the_answers_worked_out_by_hand(tmp_path):
    call = [sys.executable, HERE / "script_3_0.py", tmp_path]
    done = subprocess.run(call, capture_output=True, text=True)
    assert done.stdout.splitlines() == [
        f"{4 + 6} {4 + 6} ['Late 21:00-22:00', 'Night 22:00-00:31']",
        f"{2 * 8 * 7} {2 * 8 * 7} True 2",  # 07:00 to 14:30, and 21:00 to 00:30
        "['holds']",
        f"optimal {100 + 3} {100 + 3} 3",
        "[('P01', ['2024-05-06']), ('P02', ['2024-05-07'])] 2024-05-08",
        "0",
        "['P04', 'P02', 'P03']",
        "['Early 12:00-14:00', 'Late 14:00-15:31']",
        "['P01', 'P02']",
        "[]",
        "['Late 21:00-22:00', 'Night 22:00-02:01']",  # it leaves 90 minutes late
        "['Late 21:00-22:30', 'Night 22:30-00:51']",  # it is on blocks 5 minutes after landing
        "['Late 21:00-22:30', 'Night 22:30-00:11']",
        "['Late 21:00-22:30', 'Night 22:30-00:51']",
        "['number,dispatcher', '1,P01', '2,P01']",
        "['P02']",
        f"{3 * 8 + 0.5} 0.5 4 2",
    ], done.stderr


@pytest.mark.parametrize(
    ("name", "first_peak"),
    [("saved_by_3_0.flightdesk", 2 + 40), ("roster_by_3_0.xlsx", 12), ("roster_by_3_0.csv", 12)],
)
def test_its_project_and_rosters_open_with_their_plan_and_all_that_judges_it(name, first_peak):
    roster = flightdesk.evaluate(flightdesk.read(HERE / name))
    project = roster.project
    assert project.desk_names == ["Early 2", "Early 1", "Early 2", "Late", "Late", "Early 2"]
    assert [(d.name, d.opens, d.closes, d.dispatcher, d.peak) for d in roster.desks] == [
        ("Early 1", 300, 840, "P01", first_peak),  # a roster's rows keep no extra work
        ("Early 2", 300, 840, "P02", 14),
        ("Late", 840, 1500, "P03", 14),
    ]
    assert {(h.flight.name, h.minute, h.from_desk, h.to_desk) for h in roster.handovers} == {
        ("XA90", 800, "Early 2", "Early 1"),
        ("XA90", 840, "Early 1", "Late"),
        ("XA3", 840, "Early 2", "Late"),
    }
    assert [f.expected for f in project.flights if f.expected] == [(510, 690), (1275, 1485)]
    assert project.problem.desks[0].breaks == ((780, 800),)
    rules = {rule.key for rule in project.problem.rules}
    assert (rules, project.alert) == ({"tau", "max-airborne", "max-releases"}, 30)
    assert not roster.broken_rules


@pytest.mark.parametrize("name", ["saved_by_3_0.flightdesk", "roster_by_3_0.xlsx"])
def test_its_project_and_workbook_keep_the_time_the_log_and_the_ground_stop(name):
    project = flightdesk.read(HERE / name)
    assert project.now == 620
    assert [entry.kind for entry in project.log] == [
        *("Diverted", "Note", "Released", "Ground stop", "Delayed"),
        *("New", "Placed", "Break", "Moved"),
    ]
    assert [(d.airport, d.since, d.until) for d in project.disruptions] == [("DEN", 1200, 1275)]


def test_its_project_keeps_what_has_happened_to_each_flight():
    project = flightdesk.read(HERE / "saved_by_3_0.flightdesk")
    progress = {flight.name: flight.progress for flight in project.flights}
    assert (progress["XA2"].diverted_from, progress["XA3"].released) == ("ORD", 620)
    assert progress["XA90"].is_added
    lifted = flightdesk.replan(project, "10:30", events=[Lift("DEN")], max_moves=0)
    assert lifted.project.flights[3].expected is None


@pytest.fixture
def office(tmp_path):
    name = "office_by_3_0.flightoffice"
    with flightdesk.Office(shutil.copyfile(HERE / name, tmp_path / name)) as office:
        yield office


def holders(office, flight):
    held = office.who_had(flight, MONDAY)["holdings"]
    return [(h["dispatcher"], h["from"][11:16], h["until"][11:16]) for h in held]


def test_its_office_opens_with_its_shifts_holdings_and_changes(office):
    week = office.check(MONDAY, 2)
    assert [(s.date.day, s.desk, s.dispatcher, s.peak) for s in week.shifts] == [
        (6, "Early", "P01", 2 + 40 + 12),
        (6, "Late", "P02", 14),
        (6, "Night", "P03", 4),
        (7, "Early", "P04", 14),
        (7, "Late", "P02", 14),
        (7, "Night", "P03", 4),
    ]
    assert (len(week.holdings), list(week.broken_rules)) == (18, [])
    assert holders(office, "XA4") == [("P02", "19:00", "22:30"), ("P03", "22:30", "01:31")]
    assert holders(office, "XA90") == [("P01", "13:00", "14:00"), ("P02", "14:00", "16:01")]
    changes = office.changes()
    kinds = ["schedule", *["edit"] * 5, "news", "news", "tell", "news"]
    assert ([c.kind for c in changes], {c.author for c in changes}) == (kinds, {"manager"})
    before = office.check(MONDAY, at="2024-05-06T09:00Z")
    assert "XA90" not in {holding.flight for holding in before.holdings}


def test_its_office_keeps_the_people_their_wishes_and_the_limits(office, tmp_path):
    rota = office.rota(MONDAY, 2)
    hours = {person["name"]: person["hours"] for person in rota["people"]}
    assert hours == {"P01": 9, "P02": 8.5 + 8, "P03": 7 + 7, "P04": 9}
    assert (rota["cost"], rota["wishes_missed"], rota["findings"]) == (3, 3, [])
    assert office.report(MONDAY)["total"]["overtime_hours"] == 0.5
    # P02's ETOPS lapses on Wednesday, and P03 would rest 9 hours of the office's 12.
    (tmp_path / "rota.csv").write_text("name,2024-05-08,2024-05-09\nP02,Late,-\nP03,Late,-\n")
    office.bring_rota(tmp_path / "rota.csv")
    broken = [(f["name"], f["limit"]) for f in office.rota(MONDAY, 4)["findings"] if f["broken"]]
    assert broken == [("P02", "lapsed"), ("P03", "rest")]


def test_its_office_keeps_the_messages_that_it_took_and_those_that_wait(office):
    assert [message.text for message in office.waiting_messages()] == [
        DEPARTURE.replace("XA2/06.N502", "XA9/06.N509")
    ]
    office.dismiss(office.waiting_messages())
    flights = office.replan(NOW, messages=DEPARTURE, max_moves=0).project.flights
    diverted = next(flight for flight in flights if flight.name == "XA2")
    assert (diverted.destination, diverted.expected) == ("MKE", (515, 690))
    assert (diverted.progress.departed, diverted.progress.diverted_from) == (515, "ORD")


def test_its_office_keeps_the_release_and_the_ground_stop(office):
    (on_duty,) = office.briefing(NOW)["on_duty"]
    assert (on_duty["load"], on_duty["releases"]) == (2 + 40 + 2, [])
    office.replan(NOW, events=[Lift("DEN")], max_moves=0)
    assert holders(office, "XA4")[-1] == ("P03", "22:30", "00:31")


def test_its_office_keeps_who_was_told_the_remarks_and_the_outlets(office, tmp_path):
    briefing = office.briefing(NOW)
    assert briefing["on_duty"][0]["told"]["by"] == "manager"
    first_slip = " ".join(briefing["slips"][0]["lines"])
    assert "XA90" in first_slip and "XA2" not in first_slip  # P01 was told of the diversion
    office.publish(board=tmp_path / "board.html", feed=tmp_path / "feed.csv", now=NOW)
    board = (tmp_path / "board.html").read_text("utf-8")
    assert "Fuel is short" in board and "Hail at Denver" in board
    assert (tmp_path / "feed.csv").read_text("utf-8-sig").splitlines()[:2] == ["FLT,WHO", "1,P01"]
