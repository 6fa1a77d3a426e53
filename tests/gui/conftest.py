"""Real Qt, without a screen unless one is asked for, and with settings in a temporary folder."""

import os
from functools import partial

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import pytest
from PySide6.QtCore import QEvent, QSettings, Qt

from flightdesk.model.plan import Plan
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from flightdesk_gui import theme
from flightdesk_gui.document import Document
from flightdesk_gui.preferences import name_application
from tests.days import TEN_FLIGHTS, problem_of
from tests.gui.driver import Driver

TABLE_5_1 = (0, 1, 2, 1, 0, 0, 2, 1, 2, 0)
PATIENCE = 180_000  # ms; the first solve on a machine compiles the search


@pytest.fixture
def qtbot(qtbot):
    """No wait gives up because the machine is slow."""
    qtbot.waitUntil = partial(qtbot.waitUntil, timeout=PATIENCE)
    qtbot.waitSignal = partial(qtbot.waitSignal, timeout=PATIENCE)
    return qtbot


@pytest.fixture(autouse=True)
def settings_folder(qapp, tmp_path_factory):
    folder = tmp_path_factory.mktemp("settings")
    name_application()
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    theme.apply("light")
    return folder


@pytest.fixture
def document():
    """The thesis's ten flights on three desks, as in its Table 5.1: AEFJ, BDH and CGI."""
    return Document(Project(problem_of(TEN_FLIGHTS, 3), Plan(TABLE_5_1), SolveOptions()))


@pytest.fixture
def launch(qtbot, qapp):
    """Opens main windows, and sees at the end that closing them leaves no thread running."""
    from flightdesk_gui.job_threads import JobThread
    from flightdesk_gui.shell.window import MainWindow

    windows = []

    def launch():
        window = MainWindow()
        windows.append(window)
        window.resize(1366, 740)
        window.show()
        return Driver(qtbot, window)

    yield launch
    for window in windows:
        window.document.undo_stack.setClean()
        window.close()
        assert not any(thread.isRunning() for thread in window.findChildren(JobThread))
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def user(launch):
    return launch()


@pytest.fixture
def ten(user):
    """A user whose window shows the same plan as `document`."""
    user.show(TEN_FLIGHTS, 3, plan=TABLE_5_1)
    return user
