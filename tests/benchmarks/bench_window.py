"""How fast the window starts, scrolls, drags and drops.

    python tests/benchmarks/bench_window.py

Frames are timed on a 1920×1080 window, from the input event until the paint has finished. They
are compared with Qt filling the same area with a plain table, a drop with evaluating the plan
afresh, and the start with an empty Qt window. It needs no screen, and uses one if there is one.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTableWidget, QTableWidgetItem

from flightdesk import live
from flightdesk.editing.moves import is_later
from flightdesk.files.desks import read_desks
from flightdesk.model.figures import evaluate
from flightdesk.model.stints import holders
from flightdesk.model.turns import turns_of
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve
from flightdesk_gui.app import favour_the_window
from flightdesk_gui.document import blank_project
from flightdesk_gui.preferences import name_application
from flightdesk_gui.shell.window import MainWindow

DAYS = Path(__file__).resolve().parents[3] / "shared" / "data" / "days"
DUTY = DAYS.parents[1] / "duty"
BUTTON = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
FRAMES = 60
LIVE_AT = 20 * 60
NOTCH = 84  # pixels
START = """
import os, sys
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QMainWindow
app = QApplication([])
if len(sys.argv) > 1:
    from flightdesk_gui.preferences import name_application
    from flightdesk_gui.shell.window import MainWindow as QMainWindow
    name_application()
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
window = QMainWindow()
window.show()
window.grab()
os._exit(0)
"""


def timed(step, times):
    """Milliseconds for each call, with the painting that it causes."""
    taken = []
    for number in range(times):
        began = time.perf_counter()
        step(number)
        QApplication.processEvents()
        taken.append(1000 * (time.perf_counter() - began))
    return taken


def report(what, taken, baseline=None, target=None):
    middle = statistics.median(taken)
    ratio = f"{middle / statistics.median(baseline):5.1f}× baseline" if baseline else " " * 15
    goal = f"target {target} ms: {'met' if middle < target else 'MISSED'}" if target else ""
    print(f"  {what:<28}{middle:8.1f} ms, worst {max(taken):7.1f}  {ratio}  {goal}")


def bench_start(settings):
    # A warm start has its bytecode cached, as the first of these runs leaves it.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": settings}
    run = partial(subprocess.run, env=env, check=True, capture_output=True)

    def start(*arguments):
        command = [sys.executable, "-c", START, *arguments]
        return timed(lambda _: run(command), 4)[1:]

    print("Start")
    report("baseline: an empty window", empty := start())
    report("the window appears", start(settings), empty, 2000)


def plain_table_frames(size):
    table = QTableWidget(400, 14)
    for row in range(400):
        for column in range(14):
            table.setItem(row, column, QTableWidgetItem(f"{row}:{column}"))
    table.resize(size)
    table.show()
    QApplication.processEvents()
    taken = timed(lambda _: table.viewport().update(), FRAMES)
    table.close()
    return taken


def open_day(window, name, desks):
    def show(_):
        window.document.undo_stack.setClean()
        window.filing.open(DAYS / name)
        while window.filing.source != DAYS / name:
            QApplication.processEvents()
            time.sleep(0.005)
        window.controls.desks.setValue(desks)

    window.document.open(blank_project())  # or the day would keep the desks of the one before
    report("read and shown", timed(show, 1), target=3000)
    project = window.document.project
    planned = replace(project, plan=solve(project.problem, SolveOptions(method="greedy")).plan)
    report("a new plan shown", timed(lambda _: window.document.change("Solve", planned), 1))


def scroll(chart, frame):
    """A wheel's notch down to rows not yet painted, and later back. Sideways too, for the ends."""
    way = 1 if frame < FRAMES / 2 else -1
    chart.scroll_by(way, way * NOTCH)


def bench_solving(window, seconds):
    """How long the window keeps a click waiting while plans arrive from the solver."""
    window.controls.time_limit.setValue(seconds)
    window.controls.tau.setValue(5)
    window.workbench.progress.prepare()
    window.solver.solve()
    pauses = []
    while window.solver.worker.busy:
        pauses += timed(lambda _: time.sleep(0.001), 1)
    report("pause while solving", pauses)


def drag(chart, bar, desk):
    """Milliseconds for the lift, for each frame on the way, and for the drop."""
    start, area = bar.center().toPoint(), chart.viewport()
    end = QPoint(start.x(), int(chart.frame.band(chart.scene.row_of(desk)).center().y()))
    path = [start + (end - start) * (step / 10) for step in range(2, 11)]
    QTest.mousePress(area, *BUTTON, start)
    QApplication.processEvents()
    moves = timed(lambda step: QTest.mouseMove(area, path[step]), len(path))
    return moves + timed(lambda _: QTest.mouseRelease(area, *BUTTON, end), 1)


def report_drags(document, drags, table, frame_target, drop_target):
    report("start of a drag", [taken[0] for taken in drags], table, frame_target)
    report("drag frame", [ms for taken in drags for ms in taken[1:-1]], table, frame_target)
    fresh = timed(lambda _: evaluate(document.problem, document.project.plan), 5)
    report("baseline: a fresh evaluation", fresh)
    report("drop", [taken[-1] for taken in drags], fresh, drop_target)


def bench_day(window, name, desks, frame_target=None, drop_target=None):
    print(f"{name}, {desks} desks")
    open_day(window, name, desks)
    chart, document = window.workbench.chart.view, window.document
    report("baseline: a plain table", table := plain_table_frames(chart.size()))
    for rows in ("strips", "compact", "labelled"):
        window.commands[rows].trigger()
        chart.zoom(1.1)  # so that strips which all fit can scroll too
        QApplication.processEvents()
        frames = timed(partial(scroll, chart), FRAMES)
        report(f"scroll, {rows}", frames, table, frame_target)
        chart.fit()
        chart.verticalScrollBar().setValue(0)

    drags = []
    for flight in document.figures.desks[0].flights[:8]:
        drags.append(drag(chart, chart.frame.bar_of(flight), 2))
        assert document.project.plan.desk_of[flight] == 2
    report_drags(document, drags, table, frame_target, drop_target)


def bench_hours(window, staff, frame_target, drop_target):
    """For the day that is open."""
    print(f"The same day on {staff}")
    chart, document, desks = window.workbench.chart.view, window.document, read_desks(DUTY / staff)
    problem = replace(document.problem, desks=desks)
    plan = solve(problem, SolveOptions(objective="busiest", time_limit=3)).plan
    document.open(Project(problem, plan, solver_plan=plan))
    report("baseline: a plain table", table := plain_table_frames(chart.size()))
    report("scroll, whole turns", timed(partial(scroll, chart), FRAMES), table, frame_target)
    window.commands["labelled"].trigger()
    report("scroll, labelled", timed(partial(scroll, chart), FRAMES), table, frame_target)

    giver, taker = max(turns_of(desks), key=lambda turn: len(turn.desks)).desks[:2]
    stints, drags = document.figures.desks[giver].stints, []
    for stint in [*filter(is_later, stints)][:4] + [s for s in stints if not is_later(s)][:4]:
        chart.verticalScrollBar().setValue(chart.scene.row_of(giver).top - 100)
        drags.append(drag(chart, chart.frame.box_of(stint), taker))
        assert taker in holders(problem, document.project.plan, stint.flight)
    report_drags(document, drags, table, frame_target, drop_target)


def bench_live(window, now, frame_target, drop_target):
    """For the plan that is open: flights under way are handed over, and others run late."""
    print("The same plan in Live")
    chart, document, adviser = window.workbench.chart.view, window.document, window.live.adviser
    document.open(live.at_time(document.project, now))
    report("baseline: a plain table", table := plain_table_frames(chart.size()))
    report("scroll", timed(partial(scroll, chart), FRAMES), table, frame_target)
    moved = timed(lambda step: window.live.clock.set_time(now - FRAMES + step + 1), FRAMES)
    report("the now line dragged", moved, table, frame_target)

    problem, drags = document.problem, []
    rows = [row.desk for row in chart.scene.rows if problem.desks[row.desk].is_open(now)]
    for giver, taker in zip(rows[:12:2], rows[1:12:2], strict=True):
        stint = max(chart.scene.active(giver, now), key=lambda its: its.profile.end)
        chart.verticalScrollBar().setValue(chart.scene.row_of(giver).top - 50)
        drags.append(drag(chart, chart.frame.box_of(stint), taker))
        assert taker in holders(problem, document.project.plan, stint.flight)
    report_drags(document, drags, table, frame_target, drop_target)

    flying = [f for f, profile in enumerate(problem.profiles) if profile.at(now)]

    def delay(step):
        document.change("Delay", live.delay(document.project, flying[step::20], 90))

    def delay_and_wait(step):
        delay(step + 3)
        while not adviser.is_current:
            QApplication.processEvents()
            time.sleep(0.002)

    report("delays shown", timed(delay, 3))
    report("delays and their advice", timed(delay_and_wait, 3), target=1000)


def main():
    if not DAYS.exists():
        sys.exit(f"The benchmark's days are not at {DAYS}.")
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    favour_the_window()
    app = QApplication([])
    with tempfile.TemporaryDirectory() as settings:
        name_application()
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        bench_start(settings)
        window = MainWindow()
        window.resize(1920, 1080)
        window.show()
        bench_day(window, "american.csv", 60, frame_target=16, drop_target=50)
        planned = window.document.project
        bench_live(window, LIVE_AT, 16, 50)
        window.document.open(planned)
        bench_hours(window, "american-staggered.csv", 16, 50)
        bench_live(window, LIVE_AT, 16, 50)
        bench_day(window, "us.csv", 550)
        bench_solving(window, 12)
        window.document.undo_stack.setClean()
        window.close()
    app.quit()


if __name__ == "__main__":
    main()
