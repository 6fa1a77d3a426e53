"""Opens each dialog in turn, and prints what of it is off the screen."""

import json
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QSettings, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QScrollArea

from flightdesk_gui.preferences import name_application
from flightdesk_gui.shell.window import MainWindow
from flightdesk_resources.examples import EXAMPLES

COMMANDS = (
    "replan staff design_turns stress review open export_pdf print rename_desk help about new"
)
TITLE_BAR = 30


def scrolled_to(button):
    """Where it is on the screen, once any page that scrolls has been scrolled to it."""
    for area in button.window().findChildren(QScrollArea):
        if area.isAncestorOf(button):
            area.ensureWidgetVisible(button)
    return QRect(button.mapToGlobal(QPoint()), button.size())


def off_screen(window):
    room = window.screen().availableGeometry()
    buttons = (button for button in window.findChildren(QPushButton) if button.isVisible())
    lost = [button.text() for button in buttons if not room.contains(scrolled_to(button))]
    if window.width() > room.width() or window.height() + TITLE_BAR > room.height():
        lost.append(f"a window of {window.width()}×{window.height()}")
    return lost


def wait_for(find):
    for _ in range(6000):
        if found := find():
            return found
        QTest.qWait(20)
    raise TimeoutError


def visit(window, command, look):
    seen = []

    def dialog_shown():
        dialogs = (w for w in QApplication.topLevelWidgets() if isinstance(w, QDialog))
        return next((d for d in dialogs if d.isVisible() and d.windowTitle() != "Opening"), None)

    def answer():
        dialog = wait_for(dialog_shown)
        QTest.qWait(100)
        seen.append(look(dialog))
        dialog.reject()

    QTimer.singleShot(0, answer)
    window.commands[command].trigger()
    return wait_for(lambda: seen)[0]


def tour(look=off_screen):
    app = QApplication([])
    name_application()
    app.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(Path.cwd()))
    window = MainWindow()
    window.show()
    window.filing.open(min((example.path for example in EXAMPLES), key=lambda p: p.stat().st_size))
    window.editor.move(range(len(wait_for(lambda: window.document.problem.flights))), 0)
    window.editor.choose_desk(0)
    QTest.qWait(100)
    seen = {"main": look(window)} | {key: visit(window, key, look) for key in COMMANDS.split()}
    window.document.undo_stack.setClean()
    window.close()
    return seen


if __name__ == "__main__":
    print(json.dumps(tour()))
