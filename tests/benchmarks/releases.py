"""Earlier releases, unpacked from git to be timed beside this checkout."""

import os
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RELEASE_2_0 = "b37a6f1"


@contextmanager
def unpacked(commit=RELEASE_2_0):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


def environment_of(checkout):
    """Python then imports that checkout's code, and keeps its bytecode as an install would."""
    path = os.pathsep.join(str(checkout / folder) for folder in ("core", "gui", "resources"))
    return os.environ | {"PYTHONPATH": path, "PYTHONDONTWRITEBYTECODE": ""}
