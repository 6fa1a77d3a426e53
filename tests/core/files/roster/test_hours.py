"""Rosters of desks with hours: what they show, and what comes back after edits."""

import csv
import datetime
import random
import shutil
import subprocess
from dataclasses import replace

import openpyxl
import pytest

import flightdesk
from flightdesk.analysis.shifts import Staffing
from flightdesk.files.opening import open_project
from flightdesk.files.saving import write_roster
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.handing_over import with_takers
from flightdesk.model.plan import Plan, Takeover
from flightdesk.model.progress import FlightProgress
from flightdesk.project import Project
from tests.projects import AWKWARD_TEXT, random_project, staffed_project


@pytest.fixture
def path(tmp_path):
    return tmp_path / "roster.xlsx"


def handovers(project):
    return sorted(
        (handover.flight.name, handover.minute, handover.from_desk, handover.to_desk or "")
        for handover in flightdesk.evaluate(project).handovers
    )


def content(project):
    problem = project.problem
    day = replace(problem, schedule=replace(problem.schedule, notes=()))
    return day, project.plan.desk_of, handovers(project), project.office_zone


def notes(project):
    return " ".join(project.problem.schedule.notes)


def cell(sheet, name, header):
    headers = next(row for row in sheet.rows if row[0].value in ("Desk", "flight"))
    column = next(c.column for c in headers if c.value.startswith(header))
    return next(row[column - 1] for row in sheet.rows if row[0].value == name)


def edited(path, *edits, project=None, change=lambda book: None):
    write_roster(path, project or staffed_project())
    book = openpyxl.load_workbook(path)
    for sheet, name, header, value in edits:
        cell(book[sheet], name, header).value = value
    change(book)
    book.save(path)
    return open_project(path)


def live_project(seed):
    """Uses all that a day with hours can hold, under names that are hard to keep."""
    rng = random.Random(seed)
    project = random_project(rng)
    names = rng.sample([*AWKWARD_TEXT, "A; B at 10:00", "(x)"], 7)
    hours = [
        (None, 360),
        (360, 840),
        (300, 840),
        (840, 1320),
        (800, 1320),
        (1320, 1800),
        (1700, None),
    ]
    desks = [
        Desk(name, frozenset(rng.sample(["A", "B"], 1)), *span, rng.choice(["", *AWKWARD_TEXT]))
        for name, span in zip(names, hours[: rng.choice([6, 7])], strict=False)
    ]
    desks[1] = replace(desks[1], hands_to=names[3])
    desks[0] = replace(desks[0], repeats=names[5])
    flights = [
        replace(
            f,
            expected=rng.choice([None, (f.departure + 40, f.arrival + 400)]),
            watch=rng.choice([None, None, (f.departure + 5, f.arrival - 5)]),
            carried=rng.random() < 0.2,
            cancelled=rng.random() < 0.2,
            extras={"handed_to": "theirs", **f.extras},
        )
        for f in project.flights
    ]
    schedule = replace(project.problem.schedule, flights=flights)
    problem = replace(project.problem, schedule=schedule, desks=desks, pins={}, usual={0: 3, 5: 1})
    starts = [profile.start for profile in problem.profiles]
    desk_of = [rng.choice([k for k, d in enumerate(desks) if d.is_open(m)]) for m in starts]
    timed = {f: (Takeover(rng.randrange(6), starts[f] + 7),) for f in rng.sample(range(12), 3)}
    plan = Plan(tuple(desk_of), timed)
    plan = with_takers(evaluate(problem, plan), plan)
    return Project(problem, plan, office_zone=rng.choice(["", "America/Chicago", "Asia/Tokyo"]))


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
@pytest.mark.parametrize("seed", range(12))
def test_all_of_the_model_comes_back(path, suffix, seed):
    project = live_project(seed)
    write_roster(path.with_suffix(suffix), project)
    opened = open_project(path.with_suffix(suffix))
    assert content(opened) == content(project)
    assert "not read" not in notes(opened)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_workbook_saved_by_libreoffice_comes_back(tmp_path, tmp_path_factory):
    projects = {"a.xlsx": staffed_project(), "b.xlsx": live_project(1), "c.xlsx": live_project(2)}
    for name, project in projects.items():
        write_roster(tmp_path / name, project)
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'soffice').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*convert, *projects], cwd=tmp_path, check=True, capture_output=True)
    for name, project in projects.items():
        opened = open_project(tmp_path / "out" / name)
        assert content(opened) == content(project)
        assert "not read" not in notes(opened)


def test_the_summary_goes_by_turn_and_a_sheet_says_who_hands_what_to_whom(path):
    write_roster(path, replace(staffed_project(), staffing=Staffing()))
    book = openpyxl.load_workbook(path)
    assert not {"Shifts", "Handovers"} & {*book.sheetnames}
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert summary["Early"] == ("06:00–14:00 Chicago", "11:00–19:00", 2, 8, 2, 3, 0, 2)
    assert summary["On duty"][0] == "4 shifts, 32 h in all, 3 dispatchers named"
    rows = [[value for value in row if value is not None] for row in book["Late 1"].values]
    assert rows[:2] == [
        ["Cy · Late 1"],
        ["Monday 2024-05-06, 14:00–22:00 Chicago (19:00–03:00+1 Z)"],
    ]
    assert [(row[0], row[-1]) for row in rows if row[:1] in (["B"], ["D"])] == [
        ("B", "Ann · Early 1"),
        ("D", "the next day"),
    ]


@pytest.mark.parametrize(
    ("opens", "closes", "span"),
    [
        (datetime.time(5, 30), 15 / 24, (630, 1200)),
        ("0530", "3 pm", (630, 1200)),
        ("22:00", "06:00", (1620, 2100)),
        ("22:00-1", "06:00", (180, 660)),
        (datetime.timedelta(hours=25), "09:00+1", (1800, 2280)),
        ("06:00", None, (660, None)),
    ],
)
def test_hours_are_read_on_the_offices_clock(path, opens, closes, span):
    opened = edited(
        path, ("Desks", "Early 2", "Opens", opens), ("Desks", "Early 2", "Closes", closes)
    )
    assert (opened.problem.desks[1].opens, opened.problem.desks[1].closes) == span
    assert ("no closing time" in notes(opened)) == (closes is None)


def test_the_hour_that_the_clock_shows_twice_is_kept(path):
    project = staffed_project()
    schedule = replace(project.problem.schedule, date=datetime.date(2024, 11, 3))
    desks = (replace(project.problem.desks[0], opens=450), *project.problem.desks[1:])
    project = replace(project, problem=replace(project.problem, schedule=schedule, desks=desks))
    assert edited(path, project=project).problem.desks == desks


def test_a_renamed_desk_keeps_its_flights_and_handovers(path):
    opened = edited(
        path,
        ("Desks", "Late 1", "Dispatcher", "Dee"),
        ("Desks", "Late 1", "Tags", "etops"),
        ("Desks", "Late 1", "Desk", "Ocean"),
    )
    assert opened.problem.desks[2] == Desk("Ocean", frozenset({"ETOPS"}), 1140, 1620, "Dee")
    assert ("B", 1140, "Early 1", "Ocean") in handovers(opened)
    assert opened.desk_names[3] == "Ocean"
    assert "Late 1 is now called Ocean." in notes(opened)


def test_an_added_desk_can_take_a_flight_over(path):
    opened = edited(
        path,
        ("All flights", "B", "handed_to", "late 3"),
        change=lambda book: book["Desks"].append(["Late 3", "13:00", "21:00", "Eve"]),
    )
    assert opened.problem.desks[4] == Desk("Late 3", frozenset(), 1080, 1560, "Eve")
    assert ("B", 1140, "Early 1", "Late 3") in handovers(opened)


@pytest.mark.parametrize(
    "edit",
    [
        lambda book: book["Desks"].delete_rows(cell(book["Desks"], "Late 1", "Desk").row),
        lambda book: setattr(cell(book["All flights"], "B", "handed_to"), "value", None),
        lambda book: setattr(cell(book["All flights"], "B", "handed_to"), "value", "Early 2"),
        lambda book: setattr(cell(book["Desks"], "Late 1", "Opens"), "value", "15:00"),
    ],
    ids=["taker removed", "cell cleared", "taker closed", "taker comes later"],
)
def test_a_handover_without_a_taker_is_a_broken_rule_and_a_note(path, edit):
    opened = edited(path, change=edit)
    assert any("nobody takes over B" in rule for rule in flightdesk.evaluate(opened).broken_rules)
    assert "Nobody takes over B" in notes(opened)


def test_of_hands_to_and_a_flights_taker_the_edited_one_wins(path):
    assert ("C", 1140, "Early 2", "Late 2") in handovers(staffed_project())
    opened = edited(path, ("All flights", "C", "handed_to", "Late 1"))
    assert ("C", 1140, "Early 2", "Late 1") in handovers(opened)
    opened = edited(path, ("Desks", "Early 1", "Hands to", "Late 2"))
    assert ("B", 1140, "Early 1", "Late 2") in handovers(opened)
    assert "B to Late 1" in notes(opened)


def test_sorted_deleted_and_added_rows_keep_what_is_theirs(path):
    def shuffle(book):
        sheet = book["All flights"]
        header, *rows = sheet.values
        sheet.delete_rows(2, len(rows))
        new = {"flight": "N", "departure_utc": "12:00", "arrival_utc": "13:00", "load": 1}
        for row in [*rows[:0:-1], [(new | {"date": "2024-05-06"}).get(h) for h in header]]:
            sheet.append(row)
        for each in (each for row in sheet for each in row if each.data_type == "f"):
            each.data_type = "s"  # openpyxl takes the name "=1+1" for a formula

    project = live_project(4)
    schedule = replace(project.problem.schedule, date=datetime.date(2024, 5, 6), utc=True)
    project = replace(project, problem=replace(project.problem, schedule=schedule))
    opened, kept = edited(path, project=project, change=shuffle), project.without_flights([0])
    assert opened.flights[:-1] == kept.flights[::-1]
    assert handovers(opened) == handovers(kept)
    assert (opened.flights[-1].expected, opened.problem.usual) == (None, {6: 1})


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("Desks", "Early 2", "Opens", "soon"), "\"Desks\", row 6: the opening time is 'soon'"),
        (("Desks", "Early 2", "Opens", 6), '"Desks", row 6: a bare 6 .* 06:00'),
        (("Desks", "Early 2", "Desk", "early 1"), '"Desks", row 6: .* in row 5 too'),
        (("Desks", "Early 2", "Desk", None), '"Desks", row 6: A desk needs a name'),
        (("Desks", "Early 2", "Hands to", "Bob"), "\"Desks\", row 6: .*'Bob', which is not a desk"),
        (("Desks", "Early 2", "Hours Z", "10:00–18:00"), '"Desks", row 6: Hours Z is not read'),
        (("All flights", "C", "handed_to", "Lat"), '"All flights", row 4: .*no such desk'),
        (("All flights", "B", "desk", "Erly 1"), '"All flights", row 3: .*no such desk'),
    ],
)
def test_a_bad_edit_names_its_sheet_row_and_cause(path, edit, message):
    with pytest.raises(InputError, match=message):
        edited(path, edit)


def test_typing_on_a_dispatchers_own_sheet_is_not_lost_silently(path):
    opened = edited(path, change=lambda book: book["Late 1"].cell(1, 1, "Dee · Late 1"))
    assert 'What was typed on "Late 1" is not read' in notes(opened)


def edited_csv(path, edits):
    write_roster(path := path.with_suffix(".csv"), staffed_project())
    rows = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(row | edits.get(row["flight"], {}) for row in rows)
    return open_project(path)


def test_in_a_csv_one_row_edits_its_desk_and_a_moved_row_does_not(path):
    opened = edited_csv(path, {"A": {"desk_dispatcher": "Dee"}, "C": {"desk": "Late 2"}})
    first, *others = staffed_project().problem.desks
    assert opened.problem.desks == (replace(first, dispatcher="Dee"), *others)
    with pytest.raises(InputError, match=r"row 3: .*An earlier row"):
        edited_csv(path, {"A": {"desk_opens": "10:00"}, "B": {"desk_opens": "09:00"}})


def test_a_frame_has_hours_names_and_handovers():
    frame = flightdesk.evaluate(staffed_project()).to_frame().set_index("flight")
    columns = ["desk", "desk_closes", "desk_dispatcher", "handed_to"]
    assert frame.loc["B", columns].tolist() == ["Early 1", "19:00", "Ann", "Late 1"]


def test_a_desk_is_renamed_under_the_headers_of_release_2_0(path):
    def as_in_2_0(book):
        book["Desks"]["G4"] = "Its sheet"

    assert "Early 2 is now called Dawn" in notes(
        edited(path, ("Desks", "Early 2", "Desk", "Dawn"), change=as_in_2_0)
    )


def test_what_happened_to_a_flight_comes_back_unless_its_times_were_edited(path):
    project = staffed_project()
    progress = FlightProgress(released=0, pauses=((600, 630),))
    flights = tuple(replace(flight, progress=progress) for flight in project.flights)
    schedule = replace(project.problem.schedule, flights=flights)
    project = replace(project, problem=replace(project.problem, schedule=schedule))
    opened = edited(path, ("All flights", "A", "departure", "12:05"), project=project)
    kept = {flight.name for flight in opened.flights if flight.progress == progress}
    assert kept == {flight.name for flight in flights} - {"A"}


@pytest.mark.parametrize("respelt", [str.upper, lambda line: line.replace("_", " ").title()])
def test_a_csv_whose_headers_were_respelt_keeps_its_hours_and_handovers(path, respelt):
    write_roster(path := path.with_suffix(".csv"), project := staffed_project())
    header, rows = path.read_text("utf-8-sig").split("\n", 1)
    path.write_text(f"{respelt(header)}\n{rows}", "utf-8")
    opened = open_project(path)
    assert opened.problem.desks == project.problem.desks
    assert handovers(opened) == handovers(project)
