import random
from dataclasses import replace

from flightdesk.analysis.cap import with_cap
from flightdesk.analysis.delays import DelayOptions
from flightdesk.analysis.stress import stress
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from tests.days import problem_of, random_flights
from tests.gui.analysis.gestures import click, column_texts, type_in
from tests.gui.driver import held_at_first_report


def test_the_page_shows_the_replays_and_follows_its_controls(qtbot, document, open_page):
    page, before = open_page("stress"), document.project
    expected = [str(desk.p95) for desk in stress(document.figures, DelayOptions()).desks]
    qtbot.waitUntil(lambda: column_texts(page.table, 4) == expected)
    assert "independently" in page.note.text()

    type_in(page.scale, "0")
    click(page.capped)
    type_in(page.cap, "34")
    peaks = [desk.peak for desk in document.figures.desks]
    chances = ["100%" if peak > 34 else "0%" for peak in peaks]
    qtbot.waitUntil(lambda: column_texts(page.table, 6) == chances)
    assert column_texts(page.table, 4) == list(map(str, peaks))
    assert document.project is before


def test_the_page_follows_the_plan_and_its_cap(qtbot, document, open_page):
    page = open_page("stress")
    click(page.riskiest_first)
    crowded = Project(with_cap(document.problem, 30), Plan((2,) * 8 + (1, 0)))
    document.change("Crowd the last desk", crowded)
    qtbot.waitUntil(lambda: column_texts(page.table, 0) == ["Desk 3", "Desk 2", "Desk 1"])
    assert column_texts(page.table, 6) == ["100%", "0%", "0%"]


def test_stop_shows_the_replays_done(qtbot, document, open_page):
    problem = problem_of(random_flights(random.Random(0), 2000, day=1400), 20)
    plan = Plan(tuple(flight % 20 for flight in range(2000)))
    document.open(replace(document.project, problem=problem, plan=plan))
    page = open_page("stress")
    qtbot.waitUntil(lambda: bool(page.table.texts()))
    with (
        qtbot.waitSignal(page.jobs.succeeded) as stopped,
        held_at_first_report(page.jobs),
    ):
        type_in(page.replays, "10000")
        qtbot.waitUntil(lambda: page.status.progress.value() > 0)
        qtbot.waitUntil(page.status.stop.isVisible)
        click(page.status.stop)
    done = stopped.args[0].options.replays
    assert done < 10_000 and f"In {done:,} replays" in page.status.message.text()
