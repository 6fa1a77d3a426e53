"""What the window has loaded at each stage of its start."""

import subprocess
import sys

SCRIPT = """
import sys
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from flightdesk_gui.shell.window import MainWindow
from flightdesk_resources.examples import EXAMPLES

def loaded():
    heavy = "numpy", "msgspec", "pandas", "numba", "sqlalchemy"
    return [name for name in heavy if name in sys.modules]

class Window(MainWindow):
    def _build(self):
        print(self._is_painted, loaded())
        super()._build()
        self.document.opened.connect(app.quit)

QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
app, window = QApplication([]), Window(start_view_first=True)
window.show()
window.begin(EXAMPLES[1].path)
app.exec()
window.close()
print(len(window.document.problem.flights), "sqlalchemy" in loaded())
"""


def test_the_start_view_is_painted_first_and_a_single_day_needs_no_database(tmp_path):
    command = [sys.executable, "-c", SCRIPT, tmp_path]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == ["True []", "10 False"]


def test_a_window_that_is_closed_before_it_was_painted_builds_nothing(qtbot):
    from flightdesk_gui.shell.window import MainWindow

    qtbot.addWidget(window := MainWindow(start_view_first=True))
    window.begin(None)
    window.show()
    assert window.close()
    qtbot.wait(20)
    assert not hasattr(window, "document")
