"""The application as a process of its own."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtWidgets import QMessageBox

from flightdesk.files.project import load_project, save_project
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from tests.days import problem_of, random_flights
from tests.gui.driver import push

# The real entry point, made to edit the day, start a long solve and name the worker.
SCRIPT = """
import sys
from PySide6.QtCore import QSettings
from flightdesk_gui.app import main
from flightdesk_gui.shell.window import MainWindow

def begin(window, file, begin=MainWindow._begin):
    begin(window, file)
    window.editor.move([0], 2)
    window.solver.solve()
    print(window.solver.worker.process.pid, flush=True)

MainWindow._begin = begin
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv.pop())
main()
"""


def is_running(pid):
    stat = Path(f"/proc/{pid}/stat")
    try:
        return stat.read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="looks for the worker in /proc")
def test_a_killed_window_leaves_no_process_and_its_work_is_recovered(
    launch, qtbot, settings_folder, tmp_path
):
    path = tmp_path / "día 1.flightdesk"
    problem = problem_of(random_flights(random.Random(3), 1500, day=1200), 40)
    slow = SolveOptions(method="colgen", time_limit=600)
    save_project(path, Project(problem, Plan.empty(1500), slow))
    command = [sys.executable, "-c", SCRIPT, path, settings_folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as app:
        try:
            worker = int(app.stdout.readline())
            qtbot.waitUntil(lambda: any(settings_folder.rglob("[!.]*.flightdesk")))
            assert is_running(worker)
        finally:
            app.kill()
    qtbot.waitUntil(lambda: not is_running(worker))

    user = launch()
    user.open(path)
    assert "día 1" in user.notice.text.text()
    user.click(user.notice.buttons["Recover"])
    assert user.project.problem == problem and user.project.has_plan
    assert user.window.isWindowModified()
    with user.answering(push(QMessageBox.StandardButton.Discard)):  # overwrite the file
        user.press("Ctrl+S")
    assert load_project(path) == user.project
    qtbot.waitUntil(lambda: not any(settings_folder.rglob("*.flightdesk")))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_without_a_screen_it_says_so():
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in screens}
    command = [sys.executable, "-m", "flightdesk_gui.app"]
    ended = subprocess.run(command, env=env, capture_output=True, text=True)
    assert ended.returncode == 2
    assert "no screen" in ended.stderr and "Traceback" not in ended.stderr
