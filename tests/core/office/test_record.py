"""The search, the log and the report, against a count of each minute."""

import datetime
import getpass
from collections import Counter, defaultdict

import openpyxl
import pytest

import flightdesk
from flightdesk.files.office import history
from flightdesk.files.office.office import StoredOffice
from flightdesk.model.flight import FlightNames
from flightdesk.model.stretch import Stretch
from tests.offices import FIRST, at, minutes_held, record


def counted(path, alert):
    """By turn: the peak, the minutes above the alert level, the flights started and handed over."""
    with StoredOffice(path) as office:
        timeline = office.store.timeline(Stretch(FIRST, 3))
    loads, turns = defaultdict(Counter), defaultdict(lambda: [0, 0, 0, 0])
    held = minutes_held(timeline)
    for (leg, minute), shift in held.items():
        if shift and timeline.shifts[shift].date == FIRST:
            loads[shift][minute] += timeline.legs[leg].load
            figures = turns[timeline.shifts[shift].turn]
            figures[2] += (leg, minute - 1) not in held and not timeline.legs[leg].cancelled
            figures[3] += held.get((leg, minute + 1), shift) != shift
    for shift, minutes in loads.items():
        figures = turns[timeline.shifts[shift].turn]
        figures[0] = max(figures[0], *minutes.values())
        figures[1] += sum(load > alert for load in minutes.values())
    return dict(turns)


def by_turn(report, side=lambda line: line):
    keys = "peak", "minutes_above_alert", "releases", "handed_over"
    return {line["name"]: [side(line)[key] for key in keys] for line in report["turns"]}


def test_the_report_counts_what_was_flown_and_what_was_planned(path):
    planned = counted(path, 8)
    with flightdesk.Office(path) as office:
        office.replan(at(0, "09:30"), delay={"XA10": 200}, cancel=["XA16"])
        office.replan(at(0, "17:00"), delay={"XA18": 90}, close=["A 2"])
        report = office.report(FIRST, alert=8)
    assert by_turn(report) == counted(path, 8) != planned
    assert by_turn(report, lambda line: line["planned"]) == planned
    total = report["total"]
    assert (total["duty_hours"], total["planned"]["duty_hours"]) == (43, 48)
    assert sum(person["releases"] for person in report["people"]) == total["releases"]


def test_a_period_read_in_parts_gives_the_same_report(path, monkeypatch):
    with flightdesk.Office(path) as office:
        office.replan(at(0, "23:30"), delay={"XA23": 200, "XA1": 40}, close=["N 2"])
        whole = office.report(FIRST, 3, alert=8)
        year = office.report(FIRST - datetime.timedelta(92), 365, alert=8)
        monkeypatch.setattr(history, "MOST_DAYS", 1)
        assert office.report(FIRST, 3, alert=8) == whole
    assert year["total"]["releases"] == 72
    assert [e for e in year["log"] if e in whole["log"]] == whole["log"]


def test_each_log_entry_has_its_author_and_both_values(path):
    with flightdesk.Office(path) as office:
        office.replan(at(0, "09:30"), delay={"XA10": 45}, max_moves=0, alert=20)
        log = office.report(FIRST)["log"]
    assert {entry["author"] for entry in log} == {getpass.getuser()}
    (delay,) = (entry for entry in log if entry["what"] == "Delayed")
    assert "10:00" in delay["before"] and "10:45" in delay["after"]
    assert any(entry["about"] == "alert" and "20" in entry["after"] for entry in log)


def test_the_log_puts_people_and_wishes_into_words(path):
    people, wishes = path.with_name("people.csv"), path.with_name("wishes.csv")
    people.write_text("name,tags,turns,max_hours\nP01,ETOPS<2025-06-30,M:4;A,160\n")
    wishes.write_text(f"name,date,wish,turn,weight\nP01,{FIRST},avoid,M,3\n")
    with flightdesk.Office(path) as office:
        office.replan(at(0, "01:00"), delay={"XA10": 5})
        office.load_people(people, wishes)
        log = {entry["about"]: entry["after"] for entry in office.report(FIRST)["log"]}
    assert "ETOPS (lapses 2025-06-30), turns: M at most 4 times, A, max hours: 160" in log["P01"]
    assert log["P01 on Mon 3 Mar"] == "wishes: avoid M (weight 3)"


def test_who_had_a_flight_at_a_time(path, cli):
    with flightdesk.Office(path) as office:
        (_, _, first), (_, _, second) = record(office.check(FIRST))["XA13", 0]
        assert [h["desk"] for h in office.who_had("xa 13", FIRST, at="13:59")["at"]] == [first]
        assert [h["desk"] for h in office.who_had("13", at=at(0, "14:00"))["at"]] == [second]
    said = cli("report", path, "--date", FIRST, "--flight", "XA13", "--at", "14:10").out
    assert f"was with {second}." in said.splitlines()[0] and first in said


def test_last_nights_leg_is_found_on_the_date_that_it_reaches_into(path):
    with flightdesk.Office(path) as office:
        (held,) = office.who_had("XA23", at(1, "00:00").date(), at="01:00")["at"]
    assert held["departure"] == f"{FIRST}T23:00Z"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--flight", "XA99"], "no flight 'XA99'"),
        (["--flight", "XA1", "--at", "25:00"], "is no time"),
        (["--at", "14:10"], "--flight"),
        (["--out", "report.pdf"], ".xlsx"),
        (["--alert", "nan"], "alert level"),
        (["--date", "2020-01-01"], "no flights on 2020-01-01"),
    ],
)
def test_a_bad_question_is_refused_with_its_cause(path, cli, flags, cause):
    ran = cli("report", path, "--date", FIRST, *flags)
    assert ran.status == 2 and cause in ran.err


def test_the_workbook_has_the_jsons_figures_and_charts(path, cli, tmp_path):
    out = tmp_path / "report.xlsx"
    report = cli("report", path, "--date", FIRST, "--days", 2, "--out", out, "--json").json
    book = openpyxl.load_workbook(out)
    headers, *rows = book["By day"].values
    column = headers.index("Releases")
    assert [row[column] for row in rows] == [day["releases"] for day in report["dates"]]
    assert len(book["Summary"]._charts) == 3 and book["Shifts"].max_row == 13
    assert "Planned peak" not in headers and "Log" not in book
    with flightdesk.Office(path) as office:
        office.replan(at(0, "09:30"), delay={"XA10": 45})
    assert cli("report", path, "--date", FIRST, "--alert", 8, "--out", out).status == 0
    book = openpyxl.load_workbook(out)
    assert len(book["Summary"]._charts) == 5 and book["Log"].max_row > 1
    assert "Planned peak" in next(book["By day"].values)


def test_a_carrier_that_ends_in_a_digit_is_told_from_a_plain_list():
    names = FlightNames(["B6181", "B61", "XA12", "9E4001", *(f"F{k}" for k in range(1, 30))])
    assert [names.shown(name) for name in ("B6181", "B61", "XA12", "F12")] == [
        *("B6 181", "B6 1", "XA12", "F12")
    ]
    assert [names.split(name) for name in ("9E4001", "Ferry")] == [("9E", "4001"), ("", "Ferry")]
