"""The bundle's programs are this one script, which goes by the name that it runs under."""

import multiprocessing
import os
import sys
from pathlib import Path

TRIAL = "flightdesk-trial"
"""Under this name, which it has only while `build.py` tries the bundle, it does the main job."""


def keep_libraries_to_ourselves() -> None:
    """A spreadsheet opened from the window must load the system's libraries, not the bundle's."""
    os.environ.pop("LD_LIBRARY_PATH", None)
    if "LD_LIBRARY_PATH_ORIG" in os.environ:
        os.environ["LD_LIBRARY_PATH"] = os.environ.pop("LD_LIBRARY_PATH_ORIG")
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so the solver's worker finds ours again


def main() -> int:
    multiprocessing.freeze_support()
    program = Path(sys.executable).stem
    if sys.platform == "linux":
        keep_libraries_to_ourselves()
    if program == TRIAL:
        import main_job

        return main_job.main()
    if program.endswith("-gui"):
        from flightdesk_gui import app

        return app.main()
    from flightdesk.cli import main as command_line

    return command_line.main()


if __name__ == "__main__":
    sys.exit(main())
