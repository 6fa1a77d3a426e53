from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

from flightdesk.analysis.cap import workload_cap
from flightdesk.model.rules import Tau
from flightdesk_gui import theme
from tests.gui.analysis.gestures import click, click_cell, column_texts, type_in
from tests.gui.driver import held_at_first_report


def run(qtbot, page, button):
    with qtbot.waitSignal(page.jobs.succeeded):
        click(button)


def test_clicking_a_point_adopts_its_plan_as_one_undo_step(qtbot, document, open_page):
    page, before = open_page("sweep"), document.project
    type_in(page.ask.last, "4")
    type_in(page.ask.seconds, "600")
    run(qtbot, page, page.ask.compare)
    assert column_texts(page.table, 0) == ["2", "3", "4"]
    assert document.project is before
    _, lightest, mean, busiest, total, _ = page.table.texts()[2]

    at = page.plot.position(4, float(mean)).toPoint()
    assert page.plot.viewport().grab().toImage().pixelColor(at) == QColor(theme.colours().series[0])
    qtbot.mouseClick(page.plot.viewport(), Qt.MouseButton.LeftButton, pos=at / 2)
    assert document.project is before
    qtbot.mouseClick(page.plot.viewport(), Qt.MouseButton.LeftButton, pos=at)
    peaks = sorted(desk.peak for desk in document.figures.desks)
    assert (len(peaks), peaks[0], peaks[-1]) == (4, int(lightest), int(busiest))
    assert sum(peaks) == int(total) >= document.project.lower_bound

    document.undo()
    assert document.project is before
    click_cell(page.table, 0, 0)
    click(page.adopt)
    assert len(document.problem.desks) == 2

    problem = replace(document.problem, rules=(Tau(5),))
    document.change("τ", replace(document.project, problem=problem))
    assert not page.table.texts() and not page.adopt.isEnabled()
    assert "compare again" in page.status.message.text()


def test_the_fewest_desks_for_a_cap_can_be_adopted_with_the_cap(qtbot, document, open_page):
    page = open_page("sweep")
    type_in(page.ask.seconds, "600")
    type_in(page.ask.cap, "20")
    run(qtbot, page, page.ask.find_fewest)
    assert "No number of desks" in page.status.message.text()
    type_in(page.ask.cap, "45")  # the day peaks at 80
    run(qtbot, page, page.ask.find_fewest)
    assert page.status.message.text().startswith("It takes 2 desks")
    click(page.adopt)
    assert (len(document.problem.desks), workload_cap(document.problem)) == (2, 45)
    assert not document.figures.violations
    with qtbot.waitSignal(page.window().command_wanted) as wanted:
        click(page.status.next_step)
    assert wanted.args == ["staff"] and page.window().isVisible()


def test_stop_ends_a_long_sweep_and_keeps_the_counts_done(qtbot, document, open_page):
    page = open_page("sweep")
    with held_at_first_report(page.jobs):
        click(page.ask.compare)
        qtbot.waitUntil(lambda: page.status.progress.value() == 1)
        qtbot.waitUntil(page.status.stop.isVisible)
        assert not page.ask.compare.isEnabled()
        click(page.status.stop)
    qtbot.waitUntil(lambda: not page.jobs.busy)
    assert column_texts(page.table, 0) == ["2"]
    assert page.status.message.text().startswith("Stopped") and page.ask.compare.isEnabled()


def test_the_longest_verdict_is_not_cut_short(qtbot, document, open_page):
    document.open(replace(document.project, problem=replace(document.problem, rules=(Tau(100),))))
    page = open_page("sweep")
    type_in(page.ask.last, "2")
    run(qtbot, page, page.ask.compare)
    QApplication.processEvents()
    assert column_texts(page.table, 5) == ["proved impossible"]
    assert page.table.columnWidth(5) >= page.table.sizeHintForColumn(5)
