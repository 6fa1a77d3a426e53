"""Works the main window as a user does: with mouse and key events, and through its dialogs."""

import os
import signal
from contextlib import contextmanager
from threading import Event

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from flightdesk.model.plan import Plan
from flightdesk.project import Project
from tests.days import problem_of

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
CTRL = Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


def peaks_by_hand(project):
    """Minute by minute from the flights themselves, sharing no code with the evaluator."""
    levels = [{} for _ in project.problem.desks]
    for flight, desk in zip(project.problem.flights, project.plan.desk_of, strict=True):
        for minute in range(flight.departure, flight.arrival + 1) if desk >= 0 else ():
            planning = flight.planning_end is None or minute <= flight.planning_end
            load = flight.load if planning else flight.post_load
            levels[desk][minute] = levels[desk].get(minute, 0) + load
    return [round(max(level.values(), default=0), 2) for level in levels]


def freeze_after_first_plan(thread):
    """Suspends a SolverThread's worker, so that its run lasts however fast the machine is.

    Windows cannot suspend a process, and there the run has to be long by itself.
    """

    def freeze(progress):
        if progress.plan and hasattr(signal, "SIGSTOP"):
            thread.reported.disconnect(freeze)
            os.kill(thread.process.pid, signal.SIGSTOP)

    thread.reported.connect(freeze, Qt.ConnectionType.DirectConnection)


@contextmanager
def held_at_first_report(thread, suits=lambda _: True):
    """The JobThread's job goes on only after the block, however fast the machine is."""
    go_on = Event()
    direct = Qt.ConnectionType.DirectConnection
    thread.reported.connect(lambda report: suits(report) and go_on.wait(), direct)
    try:
        yield
    finally:
        go_on.set()


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.document, self.notice, self.bench = window.document, window.notice, window.workbench
        self.chart = self.bench.chart.view
        self.table = self.bench.flights.table

    @property
    def project(self):
        return self.document.project

    @property
    def desk_of(self):
        return self.project.plan.desk_of

    def show(self, flights, desks, *rules, plan=None, **more):
        plan = Plan(tuple(plan)) if plan else Plan.empty(len(flights))
        self.document.open(Project(problem_of(flights, desks, *rules), plan, **more))
        QApplication.processEvents()

    def open(self, path):
        with self.qtbot.waitSignal(self.document.opened), self.choosing(path):
            self.press("Ctrl+O")
        QApplication.processEvents()

    def tile(self, key):
        tile = self.bench.figure_strip.tiles[key]
        return tile.figure.text(), tile.remark.text()

    def activate(self):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def press(self, keys):
        self.activate()
        QTest.keySequence(QApplication.focusWidget() or self.window, keys)

    def click(self, widget):
        QTest.mouseClick(widget, LEFT)

    def type_in(self, field, text):
        self.activate()
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)

    def start_solving(self):
        self.click(self.window.tools.solve)

    def finish_solving(self):
        self.qtbot.waitUntil(lambda: not self.window.solver.worker.busy)

    def solve(self):
        self.start_solving()
        self.finish_solving()

    def export(self, path):
        with self.choosing(path):
            self.window.commands[f"export_{path.suffix[1:]}"].trigger()
        self.qtbot.waitUntil(lambda: not self.window.exporting.writer.busy)

    def on_flight(self, flight, minute=None):
        """On the stint that holds this minute, or on the first."""
        self.chart.reveal(self.chart.frame.bar_of(flight, minute).adjusted(-20, -20, 20, 20))
        return self.chart.frame.bar_of(flight, minute).center().toPoint()

    def on_desk(self, desk, x=400):
        self.chart.reveal_desk(desk)
        frame = self.chart.frame
        band = frame.band(self.chart.scene.row_of(desk)).intersected(frame.body)
        return QPoint(x, int(band.center().y()))

    def click_chart(self, point, keys=PLAIN):
        QTest.mouseClick(self.chart.viewport(), LEFT, keys, point)

    def hold(self, flight, over, minute=None):
        """Start dragging a flight, and stop above a desk."""
        start = self.on_flight(flight, minute)
        QTest.mousePress(self.chart.viewport(), LEFT, PLAIN, start)
        self.move_to(start + QPoint(15, 0))
        self.move_to(self.on_desk(over))

    def move_to(self, point):
        self._pointer = point
        QTest.mouseMove(self.chart.viewport(), point)

    def drop(self):
        QTest.mouseRelease(self.chart.viewport(), LEFT, PLAIN, self._pointer)

    def drag(self, flight, to, minute=None):
        self.hold(flight, to, minute)
        self.drop()

    def cell(self, place, title):
        model = self.table.flights
        column = [column.title for column in model.columns].index(title)
        return model.index(model.places.index(place), column)

    def click_cell(self, place, title, keys=PLAIN):
        self.activate()
        self.bench.tabs.setCurrentWidget(self.bench.flights)
        self.table.scrollTo(index := self.cell(place, title))
        QTest.mouseClick(self.table.viewport(), LEFT, keys, self.table.visualRect(index).center())

    def type_cell(self, place, title, text):
        self.click_cell(place, title)
        self.table.edit(self.table.currentIndex())
        self.finish_typing(self.table, text)

    def finish_typing(self, table, text):
        editor = next(each for each in table.findChildren(QLineEdit) if each.isVisible())
        editor.selectAll()
        QTest.keyClick(editor, Qt.Key.Key_Backspace)
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()

    @contextmanager
    def answering(self, *answers):
        """Each answer is called with the next modal dialog, and all of them must be needed."""
        waiting, seen, done = list(answers), [], []

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is not None and dialog not in seen:
                seen.append(dialog)
                reply = waiting.pop(0) if waiting else type(dialog).reject
                QTimer.singleShot(0, lambda: done.append(reply(dialog)))  # it may open the next

        timer = QTimer(interval=10)
        timer.timeout.connect(answer)
        timer.start()
        try:
            yield
            self.qtbot.waitUntil(lambda: len(done) >= len(answers))
        finally:
            timer.stop()
        assert len(seen) == len(answers)

    def choosing(self, path):
        return self.answering(choose(path))


def choose(path):
    def answer(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        QTimer.singleShot(0, dialog, dialog.accept)  # it may ask again before overwriting

    return answer


def push(button):
    return lambda box: QTest.mouseClick(box.button(button), LEFT)
