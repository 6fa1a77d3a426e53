"""Makes the pictures in docs/images from real runs on the examples.

python docs/screenshots.py
"""

import datetime
import os
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk import live
from flightdesk.model.stretch import Stretch
from flightdesk_gui import theme
from flightdesk_gui.preferences import name_application
from flightdesk_gui.printing.dialog import PrintDialog
from flightdesk_gui.shell.window import MainWindow
from flightdesk_resources.examples import EXAMPLES, OFFICE, STAFFED

IMAGES = Path(__file__).parent / "images"
SIZE, README_SIZE = (1366, 768), (1480, 1060)
STORM_AT = 13 * 60  # UTC


def wait_until(done):
    deadline = time.monotonic() + 180
    while not done():
        if time.monotonic() > deadline:
            sys.exit("The window did not get there.")
        QApplication.processEvents()
        time.sleep(0.01)


def shoot(window, name):
    QTest.qWait(200)
    window.grab().save(str(IMAGES / f"{name}.png"))


def solve(window):
    window.solver.solve()
    finish_solving(window)


def finish_solving(window):
    wait_until(lambda: not window.solver.worker.busy)
    window.notice.dismiss()


def drag_onto_a_clash(window):
    """Hold a flight over a desk in sight where it would leave too close to another."""
    chart, problem = window.workbench.chart.view, window.document.problem
    desks = window.document.figures.desks
    flight, desk = next(
        (flight, desk)
        for flight in desks[0].flights[len(desks[0].flights) // 4 :]
        for desk in (2, 1, 3)
        for other in desks[desk].flights
        if abs(problem.flights[flight].departure - problem.flights[other].departure) <= 5
    )
    start = chart.frame.bar_of(flight).center().toPoint()
    end = QPoint(start.x(), int(chart.frame.band(chart.scene.row_of(desk)).bottom()) - 36)
    QTest.mousePress(chart.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(chart.viewport(), end)
    shoot(window, "drag")
    QTest.keyClick(chart, Qt.Key.Key_Escape)
    QTest.mouseRelease(chart.viewport(), Qt.MouseButton.LeftButton, pos=end)


def main_job(window):
    document, bench = window.document, window.workbench
    shoot(window, "start")
    window.filing.open(EXAMPLES[0].path)
    wait_until(lambda: document.problem.flights)
    solve(window)  # the first run also waits for the solver to load
    document.undo()
    window.controls.use_tau.setChecked(True)
    solve(window)
    shoot(window, "main")
    drag_onto_a_clash(window)

    theme.apply("dark")
    window.commands["strips"].trigger()
    bench.tabs.setCurrentWidget(bench.flights)
    chart = bench.chart.view
    peak = chart.frame.peak_point(chart.scene.row_of(3)).toPoint()
    QTest.mouseClick(chart.viewport(), Qt.MouseButton.LeftButton, pos=peak)
    bench.flights.only.setCurrentText("Selected")
    shoot(window, "strips")

    theme.apply("light")
    document.select(())
    window.commands["labelled"].trigger()
    bench.flights.only.setCurrentIndex(0)


def staffed_day(window):
    window.document.undo_stack.setClean()
    window.filing.open(STAFFED.path)
    wait_until(lambda: window.document.problem.has_hours)
    finish_solving(window)
    window.resize(*README_SIZE)
    window.commands["strips"].trigger()
    chart = window.workbench.chart.view
    chart.set_look(toggled=frozenset({12}))
    shoot(window, "staffed")
    window.resize(*SIZE)
    window.commands["whole_turns"].trigger()
    window.commands["turns"].trigger()
    shoot(window, "turns")
    window.workbench.desk_panel.show_staff(False)

    sheets = PrintDialog(window.document.project, window.document.figures, window)
    sheets.whose.setCurrentRow(13)
    sheets.show()
    shoot(sheets, "sheet")
    sheets.close()


def office(window):
    """The example office, with a trial on its Wednesday."""
    window.document.undo_stack.setClean()
    window.filing.open(OFFICE.path)
    commands = window.offices.commands
    wait_until(lambda: commands.people and commands.people.tables.shown)
    commands.people.hide()
    session = window.document.office
    session.go_to(wednesday := OFFICE.first + datetime.timedelta(2))
    wait_until(lambda: session.date == wednesday)
    window.controls.aim.setCurrentText("Keep regions together")
    solve(window)
    window.commands["strips"].trigger()
    window.workbench.tabs.setCurrentIndex(0)
    window.workbench.chart.view.verticalScrollBar().setValue(0)
    window.status.summary.setText("The office is in hub.flightoffice")  # and not in this folder
    shoot(window, "office")
    session.show_trial(None)
    window.document.undo()


def designed_turns(window):
    analysis = window.side_windows.analysis
    analysis.show_page("turns")
    analysis.resize(1220, 660)
    page = analysis.pages["turns"]
    page.ask.first.show_day(OFFICE.first)
    page.ask.design.click()
    wait_until(lambda: not page.jobs.busy)
    shoot(analysis, "staffing")
    analysis.close()


def week(window):
    view = window.offices.commands.week
    view.show_week(OFFICE.first)
    view.resize(1080, 760)
    wait_until(lambda: view.is_current and view.overview.week)
    shoot(view, "week")
    view.hide()


def people(window):
    view = window.offices.commands.show_people()
    view.resize(*SIZE)
    view.grid.go_to((23, 2))
    view.editing.enter("Night")
    view.grid.verticalScrollBar().setValue(12)
    shoot(view, "people")
    view.hide()
    window.document.undo()


def stormy_morning(window):
    """A storm holds Chicago's flights of the next two hours."""
    document = window.document
    wait_until(lambda: not document.office.pending)
    window.commands["live"].trigger()
    window.live.clock.set_time(STORM_AT)
    late = [
        place
        for place, flight in enumerate(document.problem.flights)
        if "ORD" in flight.airports and 0 <= flight.departure - STORM_AT < 120
    ]
    window.editor.apply("Delay", lambda project: live.delay(project, late, 150))
    window.live.clock.set_time(STORM_AT + 240)
    window.commands["labelled"].trigger()
    QTest.qWait(2000)
    wait_until(
        lambda: window.live.adviser.is_current and not window.offices.telling.errands.is_busy
    )
    peaks = [desk.peak for desk in document.figures.desks]
    window.workbench.chart.view.reveal_desk(peaks.index(max(peaks)))
    shoot(window, "live")


def report(window):
    telling = window.offices.telling
    telling.show_report(Stretch(OFFICE.first, 7))
    telling.report.resize(1180, 420)
    wait_until(telling.report.save_button.isEnabled)
    shoot(telling.report, "report")


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    with tempfile.TemporaryDirectory() as settings:
        name_application()
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        QSettings().setValue("appearance", "light")
        window = MainWindow()
        window.resize(*SIZE)
        window.show()
        window.begin(None)
        try:
            for job in (
                main_job,
                staffed_day,
                office,
                designed_turns,
                week,
                people,
                stormy_morning,
                report,
            ):
                job(window)
        finally:
            window.document.undo_stack.setClean()
            window.close()
    app.quit()


if __name__ == "__main__":
    main()
