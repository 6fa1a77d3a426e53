"""1920×1080 at 200% leaves 960×540. Qt fixes its screens at the start, so this is a new process."""

import json
import os
import subprocess
import sys
from pathlib import Path

SCREEN = {"name": "small", "x": 0, "y": 0, "width": 1920, "height": 1000}  # less a task bar


def test_every_window_and_its_buttons_fit_at_double_scaling(tmp_path):
    (tmp_path / "screen.json").write_text(json.dumps({"screens": [SCREEN]}))
    environment = os.environ | {
        "QT_QPA_PLATFORM": "offscreen:configfile=screen.json",
        "QT_SCALE_FACTOR": "2",
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).parents[3]), *sys.path]),
    }
    tour = [sys.executable, "-m", "tests.gui.shell.dialog_tour"]
    ran = subprocess.run(tour, cwd=tmp_path, env=environment, capture_output=True, check=True)
    off_screen = json.loads(ran.stdout)
    assert len(off_screen) == 13
    assert {command: parts for command, parts in off_screen.items() if parts} == {}
