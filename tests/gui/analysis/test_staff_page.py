import os
import random
import signal
from dataclasses import replace
from multiprocessing import active_children
from threading import Event

import pytest
from PySide6.QtCore import Qt

from flightdesk.analysis.cap import workload_cap
from flightdesk.files.desks import read_desks
from flightdesk.model.plan import Plan
from flightdesk.model.rules import Tau
from flightdesk.project import Project
from flightdesk_gui import file_dialogs
from tests.days import problem_of, random_flights
from tests.gui.analysis.gestures import click, column_texts, tab_titles, type_in

LONG = 120_000  # ms


def design(qtbot, page, start=None):
    with qtbot.waitSignal(page.jobs.succeeded, timeout=LONG):
        (start or (lambda: click(page.ask.design)))()
    return page.status.message.text()


def test_shifts_are_designed_for_a_cap_and_adopted_as_one_undo_step(
    qtbot, document, open_page, tmp_path, monkeypatch
):
    page, before = open_page("staff"), document.project
    window = page.window()
    type_in(page.ask.cap, "20")
    assert "below the load of A and F" in design(qtbot, page)
    assert not page.adopt.isEnabled()
    type_in(page.ask.lengths, "eight")
    assert "'eight'" in page.status.message.text()

    type_in(page.ask.cap, "45")
    type_in(page.ask.lengths, "12", then=Qt.Key.Key_Tab)
    said = design(qtbot, page, lambda: type_in(page.ask.starts, "06:00, 18:00"))
    assert said.startswith("7 people in 4 turns: 84 paid hours")  # two, but for the last night
    assert column_texts(page.table, 3) == ["2", "2", "2", "1"]
    assert (page.day.people["These shifts"] * 45 >= page.day.workload).all()
    assert page.day.workload.max() == 85  # B to F, as F departs
    assert document.project is before

    cap, hours = page.prices.curve[0]
    at = page.prices.position(cap, hours).toPoint()
    left = Qt.MouseButton.LeftButton
    design(qtbot, page, lambda: qtbot.mouseClick(page.prices.viewport(), left, pos=at))
    assert page.design.hours >= hours > 84

    monkeypatch.setattr(file_dialogs, "ask_to_save", lambda *_: tmp_path / "desks.csv")
    click(page.save)
    click(page.adopt)
    assert document.problem.desks == read_desks(tmp_path / "desks.csv")
    assert document.figures.busiest <= workload_cap(document.problem) == cap
    assert not document.figures.violations
    assert tab_titles(window) == [
        "Shifts for this day",
        "Design turns",
        "What if flights run late?",
    ]

    click(window.shifts.for_people)
    type_in(page.ask.people, "4")
    assert "busiest desk of 85" in design(qtbot, page)
    click(page.adopt)
    assert (len(document.problem.desks), workload_cap(document.problem)) == (4, None)
    assert "cap in your rules is now off" in page.status.message.text()

    for _ in range(2):
        document.undo()
    assert document.project is before
    document.change("τ", replace(before, problem=replace(before.problem, rules=(Tau(5),))))
    assert not page.table.texts() and not page.adopt.isEnabled()
    assert "design again" in page.status.message.text()


def test_using_the_shifts_keeps_the_aim_and_leads_to_their_names(qtbot, document, open_page):
    options = replace(document.project.options, objective="airports")
    document.open(replace(document.project, options=options))
    page = open_page("staff")
    click(page.ask.daily)
    type_in(page.ask.cap, "90")
    design(qtbot, page)
    click(page.adopt)
    assert document.project.options == options
    assert any(desk.repeats for desk in document.problem.desks)
    with qtbot.waitSignal(page.window().command_wanted) as wanted:
        click(page.status.next_step)
    assert wanted.args == ["turns"] and not page.isVisible()


@pytest.mark.parametrize("how", ["stop", "close", "kill"])
def test_an_interrupted_search_keeps_its_shifts_and_leaves_no_process(
    qtbot, document, open_page, how
):
    flights = random_flights(random.Random(1), 600, day=900)  # seconds of work after the first plan
    document.open(Project(problem_of(flights, 1), Plan.empty(len(flights))))
    page, others, go_on = open_page("staff"), set(active_children()), Event()
    direct = Qt.ConnectionType.DirectConnection
    page.jobs.reported.connect(lambda progress: progress.design.plan and go_on.wait(), direct)
    try:
        click(page.ask.design)
        qtbot.waitUntil(lambda: bool(page.table.texts()), timeout=LONG)
        qtbot.waitUntil(page.status.stop.isVisible)
        assert not page.adopt.isEnabled()
        {
            "stop": lambda: click(page.status.stop),
            "close": page.window().close,
            "kill": lambda: os.kill(page.solver.process.pid, signal.SIGTERM),
        }[how]()
    finally:
        go_on.set()
    qtbot.waitUntil(lambda: not page.jobs.busy)
    assert ("ended unexpectedly" if how == "kill" else "Stopped") in page.status.message.text()
    page.window().close()
    assert set(active_children()) <= others

    click(open_page("staff").adopt)
    assert document.problem.has_hours
    assert not document.figures.violations
