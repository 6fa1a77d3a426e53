"""A small day at noon, and a manager who plays it."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from tests.days import problem_of
from tests.gui.driver import Driver

NOON = 720
LANDED, FLYING, NEXT, OTHER, LIGHT = range(5)
FLIGHTS = (
    Flight("Landed", 360, 600, 9),
    Flight("Flying", 620, 840, 6),
    Flight("Next", 860, 1080, 6),
    Flight("Other", 400, 1100, 5),
    Flight("Light", 660, 1000, 2),
)


def small_day():
    """Peaks of 9, 5 and 2, and so an alert level of 9.9."""
    return Project(problem_of(FLIGHTS, 3), Plan((0, 0, 0, 1, 2)), solved_busiest=9)


def held_before(project, now):
    """Who held each flight in each past minute, from the plan's own fields."""
    held = {}
    for place, flight in enumerate(project.flights):
        last = flight.watch[1] if flight.cancelled else (flight.expected or (0, flight.arrival))[1]
        for minute in range(flight.departure, min(last + 1, now)):
            desk, later = project.plan.desk_of[place], project.plan.takeovers.get(place, ())
            for taker, since in later:
                if (project.problem.desks[desk].closes if since is None else since) <= minute:
                    desk = taker
                else:
                    break
            held[flight.name, minute] = project.problem.desks[desk].name
    return held


class Manager(Driver):
    def __init__(self, qtbot, window):
        super().__init__(qtbot, window)
        self.live, self.panel = window.live, window.live.panel

    def go_live(self, project):
        self.document.open(project)
        QApplication.processEvents()
        self.click(self.window.tools.live)
        QApplication.processEvents()

    def type_time(self, text):
        self.type_in(self.panel.time, text)
        QTest.keyClick(self.panel.time, Qt.Key.Key_Return)

    def menu_at(self, point):
        area = self.chart.viewport()
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, area.mapToGlobal(point))
        QApplication.sendEvent(area, event)
        return QApplication.activePopupWidget()

    def pick(self, point, words):
        menu = self.menu_at(point)
        action = next(each for each in menu.actions() if words in each.text().replace("&", ""))
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())

    def on_header(self, desk):
        return QPoint(80, self.on_desk(desk).y())

    def delay(self, flight, minutes):
        def answer(dialog):
            QTest.keyClicks(dialog.focusWidget(), str(minutes))
            QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

        with self.answering(answer):
            self.pick(self.on_flight(flight), "Delay by")

    def advice(self):
        self.qtbot.waitUntil(lambda: self.live.adviser.is_current)
        return [line.accessibleName() for line in self.panel.list.lines]

    def handovers(self):
        return [tuple(handover) for handover in self.document.figures.handovers]

    def logged(self):
        return [(entry.kind, entry.flight) for entry in self.project.log]
