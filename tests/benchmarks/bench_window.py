"""How fast the window starts, scrolls, drags and drops, beside release 2.0.

    python tests/benchmarks/bench_window.py [--only REGEX] [--processor-time]

Frames are timed on a 1920×1080 window, from the input event until the paint has finished. Each
checkout runs in a process of its own, on the same plans, and the two take each scene by turns.
Qt filling the same area with a plain table, and an empty Qt window, show how fast the machine is.
It needs no screen, and uses one if there is one.
"""

import argparse
import datetime
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTableWidget, QTableWidgetItem
from releases import ROOT, environment_of, unpacked

# Release 2.0 runs this file too, so these are names that it has.
from flightdesk import live, read
from flightdesk.files.desks import read_desks
from flightdesk.model.desk import numbered_desks
from flightdesk.model.plan import Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.stints import holders
from flightdesk.model.turns import turns_of
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve
from flightdesk_gui.app import favour_the_window
from flightdesk_gui.preferences import name_application
from flightdesk_gui.shell.window import MainWindow

SHARED = ROOT.parent / "shared"
DAYS = {  # the schedule, and the number of desks or their file
    "plain": ("american.csv", 60),
    "hours": ("american.csv", "american-staggered.csv"),
    "us": ("us.csv", 550),
}
BUTTON = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
FRAMES = 60
LIVE_AT = 20 * 60
NOTCH = 84  # pixels
FRAME, DROP, ADVICE, FIRST_PAINT = 16, 50, 1000, 1500  # the targets, in ms

START = """
import sys, time
from PySide6.QtCore import QEvent, QObject, QSettings, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow

class FirstPaint(QObject):
    def eventFilter(self, _watched, event):
        if event.type() == QEvent.Type.Paint:
            QApplication.instance().removeEventFilter(self)
            QTimer.singleShot(0, painted)
        return False

def painted():
    print(time.process_time(), flush=True)
    QTimer.singleShot(0, ready)  # after what the window has put off until it is painted

def ready():
    print(time.process_time(), flush=True)
    QApplication.closeAllWindows()

def run(app, usual=QApplication.exec):
    app.installEventFilter(FirstPaint(app))
    return usual()

QApplication.exec = run
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv.pop())
if sys.argv.pop() == "empty":
    app = QApplication([])
    (window := QMainWindow()).show()
    app.exec()
else:
    from flightdesk_gui.app import main
    main()
"""

clock = time.thread_time if "--processor-time" in sys.argv else time.perf_counter


def timed(step, times):
    """Milliseconds for each call, with the painting that it causes."""
    taken = []
    for number in range(times):
        began = clock()
        step(number)
        QApplication.processEvents()
        taken.append(1000 * (clock() - began))
    return taken


def wait_until(is_done):
    while not is_done():
        QApplication.processEvents()
        time.sleep(0.001)


@cache
def problem_of(day):
    schedule, desks = DAYS[day]
    desks = numbered_desks(desks) if isinstance(desks, int) else read_desks(SHARED / "duty" / desks)
    return Problem(read(SHARED / "data" / "days" / schedule).problem.schedule, desks)


@cache
def plan_of(day):
    """As JSON carries it to both checkouts."""
    with_hours = SolveOptions(objective="busiest", time_limit=3)
    plan = solve(problem_of(day), with_hours if day == "hours" else SolveOptions("greedy")).plan
    return plan.desk_of, list(plan.takeovers.items())


def project_of(day, desk_of, takeovers):
    plan = Plan(tuple(desk_of), {f: tuple(Takeover(*t) for t in later) for f, later in takeovers})
    return Project(problem_of(day), plan, solver_plan=plan)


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


def scroll(chart, frame):
    """A wheel's notch down to rows not yet painted, and later back. Sideways too, for the ends."""
    way = 1 if frame < FRAMES / 2 else -1
    chart.scroll_by(way, way * NOTCH)


def drag(chart, stint, desk):
    """Milliseconds for the lift, for each frame on the way, until the best desk is marked, and
    for the drop."""
    chart.verticalScrollBar().setValue(chart.scene.row_of(stint.desk).top - 50)
    chart.reveal(chart.frame.box_of(stint))
    start, area = chart.frame.box_of(stint).center().toPoint(), chart.viewport()
    end = QPoint(start.x(), int(chart.frame.band(chart.scene.row_of(desk)).center().y()))
    path = [start + (end - start) * (step / 10) for step in range(2, 11)]
    QTest.mousePress(area, *BUTTON, start)
    QApplication.processEvents()
    began, points = clock(), iter(path)
    lift = timed(lambda _: QTest.mouseMove(area, next(points)), 1)
    frames = []
    while getattr(chart.preview, "untried", ()):  # 2.0 tries them all before its first frame
        if len(frames) < 2:
            frames += timed(lambda _: QTest.mouseMove(area, next(points)), 1)
        QApplication.processEvents()
    QApplication.processEvents()
    marked = 1000 * (clock() - began)
    frames += timed(lambda _: QTest.mouseMove(area, next(points)), len(path) - 3)
    drop = timed(lambda _: QTest.mouseRelease(area, *BUTTON, end), 1)
    document = chart.document
    assert desk in holders(document.problem, document.project.plan, stint.flight)
    return lift, frames, [marked], drop


def drag_figures(drags):
    lifts, frames, marked, drops = ([ms for d in drags for ms in d[k]] for k in range(4))
    yield "start of a drag", lifts, FRAME
    yield "drag frame", frames, FRAME
    yield "best desk marked", marked, None
    yield "drop", drops, DROP


def drags_in_a_turn(window):
    """From one desk of the busiest turn to the next: stints taken over, then first ones."""
    chart, document = window.workbench.chart.view, window.document
    window.commands["labelled"].trigger()
    desks, turns = document.figures.desks, turns_of(document.problem.desks)
    giver, taker = max(turns, key=lambda t: sum(len(desks[d].stints) for d in t.desks)).desks[:2]
    stints = desks[giver].stints
    later = [stint for stint in stints if stint.source is not None and stint.source >= 0][:4]
    for stint in [*later, *(stint for stint in stints if stint.source is None)][:8]:
        yield drag(chart, stint, taker)
        wait_until(lambda: not getattr(getattr(document, "office", None), "pending", ()))


def bench_start(window, _project):
    # A warm start has its bytecode cached, as the first of these runs leaves it.
    folder = tempfile.mkdtemp(dir=Path(QSettings().fileName()).parents[1])
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}

    def start(kind):
        began, command = time.perf_counter(), [sys.executable, "-c", START, kind, folder]
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE) as process:
            times = [
                (float(process.stdout.readline()), time.perf_counter() - began) for _ in range(2)
            ]
        return [1000 * (used if clock is time.thread_time else waited) for used, waited in times]

    empty, whole = ([start(kind) for _ in range(4)][1:] for kind in ("empty", "whole"))
    yield "baseline: an empty window", [painted for painted, _ in empty], None
    yield "the first paint", [painted for painted, _ in whole], FIRST_PAINT
    yield "ready for a day", [ready for _, ready in whole], None


def bench_day(window, project):
    chart, document = window.workbench.chart.view, window.document
    yield "shown", timed(lambda _: document.open(project), 1), None
    yield "baseline: a plain table", plain_table_frames(chart.size()), None
    for rows in ("whole_turns",) * project.problem.has_hours + ("strips", "compact", "labelled"):
        window.commands[rows].trigger()
        chart.zoom(1.1)  # so that strips which all fit can scroll too
        QApplication.processEvents()
        yield f"scroll, {rows.replace('_', ' ')}", timed(partial(scroll, chart), FRAMES), FRAME
        chart.fit()
        chart.verticalScrollBar().setValue(0)
    yield from drag_figures(list(drags_in_a_turn(window)))


def has_caught_up(window):
    """Whether the advice and On duty, which 2.0 lacks, are worked out for the last change."""
    offices = getattr(window, "offices", None)
    return window.live.adviser.is_current and (not offices or offices.telling.is_current)


def bench_live(window, project):
    """Flights under way are handed over, and others run late."""
    chart, document, problem = window.workbench.chart.view, window.document, project.problem
    document.open(live.at_time(project, LIVE_AT))
    window.commands["labelled"].trigger()
    wait_until(partial(has_caught_up, window))
    yield "baseline: a plain table", plain_table_frames(chart.size()), None
    yield "scroll", timed(partial(scroll, chart), FRAMES), FRAME
    set_time = window.live.clock.set_time
    moved = timed(lambda step: set_time(LIVE_AT - FRAMES + step + 1), FRAMES)
    yield "the now line dragged", moved, FRAME

    rows = [row.desk for row in chart.scene.rows if problem.desks[row.desk].is_open(LIVE_AT)]
    drags = []
    for giver, taker in zip(rows[:12:2], rows[1:12:2], strict=True):
        wait_until(partial(has_caught_up, window))
        longest = max(chart.scene.active(giver, LIVE_AT), key=lambda stint: stint.profile.end)
        drags.append(drag(chart, longest, taker))
    yield from drag_figures(drags)

    flying = [f for f, profile in enumerate(problem.profiles) if profile.at(LIVE_AT)]

    def delay(step):
        document.change("Delay", live.delay(document.project, flying[step::20], 90))

    def delay_and_wait(step):
        delay(step + 3)
        wait_until(lambda: window.live.adviser.is_current)

    yield "delays shown", timed(delay, 3), None
    if clock is time.perf_counter:  # advice is found in another thread
        yield "delays and their advice", timed(delay_and_wait, 3), ADVICE


def bench_office(window, project):
    """The day is kept as an office, where each drop is a change for the store."""
    if not hasattr(window.document, "office"):
        return
    from flightdesk.api.office import Office
    from flightdesk.files.office.keeping import on_date
    from flightdesk.files.saving import save

    folder = Path(tempfile.mkdtemp(dir=Path(QSettings().fileName()).parents[1]))
    save(day := folder / "day.flightdesk", on_date(project, datetime.date(2008, 3, 11), ""))
    with Office(path := folder / "ops.flightoffice", create=True) as office:
        office.bring_in([day])
    window.filing.open(path)
    wait_until(lambda: window.document.office)
    QTest.qWait(300)  # the chart scrolls to the date once it is laid out
    yield from drag_figures(list(drags_in_a_turn(window)))


def bench_solving(window, project):
    """How long the window keeps a click waiting while plans arrive from the solver."""
    window.document.open(project)
    window.controls.time_limit.setValue(12)
    window.controls.tau.setValue(5)
    window.solver.solve()
    pauses = []
    while window.solver.worker.busy:
        pauses += timed(lambda _: time.sleep(0.001), 1)
    yield "pause while solving", pauses, None


SCENES = {
    "start": (bench_start, None),
    "american.csv, 60 desks": (bench_day, "plain"),
    "american.csv, 60 desks, in Live": (bench_live, "plain"),
    "american.csv, with hours": (bench_day, "hours"),
    "american.csv, with hours, in Live": (bench_live, "hours"),
    "american.csv, with hours, in an office": (bench_office, "hours"),
    "us.csv, 550 desks": (bench_day, "us"),
    "us.csv, solving": (bench_solving, "us"),
}


def serve():
    """Answer each line, a scene and its plan, with the scene's figures."""
    favour_the_window()
    app = QApplication([])
    with tempfile.TemporaryDirectory() as settings:
        name_application()
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, settings)
        window = MainWindow()
        window.resize(1920, 1080)
        window.show()
        for scene, plan in map(json.loads, sys.stdin):
            bench, day = SCENES[scene]
            print(json.dumps(list(bench(window, day and project_of(day, *plan)))), flush=True)
            window.document.undo_stack.setClean()
        window.close()
    app.quit()


def server(root):
    env = environment_of(root)
    if sys.platform == "linux" and not env.get("DISPLAY"):
        env.setdefault("QT_QPA_PLATFORM", "offscreen")
    command = [sys.executable, __file__, "--serve", *sys.argv[1:]]
    return subprocess.Popen(
        command, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )


def ask(process, *question):
    print(json.dumps(question), file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def report(figures, earlier):
    for what, taken, target in figures:
        middle = statistics.median(taken)
        line = f"  {what:<28}{middle:8.1f} ms, worst {max(taken):7.1f}"
        if what in earlier:
            then = statistics.median(earlier[what])
            line += (
                f"   earlier {then:8.1f}, worst {max(earlier[what]):7.1f}  {middle / then:5.2f}×"
            )
        goal = f"   target {target} ms: {'met' if middle < target else 'MISSED'}" if target else ""
        print(line + goal, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", default="", metavar="REGEX", help="the scenes whose names match")
    parser.add_argument("--processor-time", action="store_true", help="for a busy machine")
    args = parser.parse_args()
    if not SHARED.exists():
        sys.exit(f"The benchmark's days are not in {SHARED}.")
    with ExitStack() as stack:
        now = stack.enter_context(server(ROOT))
        then = stack.enter_context(server(stack.enter_context(unpacked())))
        for scene, (_, day) in SCENES.items():
            if re.search(args.only, scene):
                print(scene)
                plan = day and plan_of(day)
                earlier = {what: taken for what, taken, _ in ask(then, scene, plan)}
                figures = ask(now, scene, plan)
                report([(*f[:2], None if day == "us" else f[2]) for f in figures], earlier)


if __name__ == "__main__":
    serve() if "--serve" in sys.argv else main()
