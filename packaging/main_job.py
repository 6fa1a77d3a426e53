"""The main job, with both commands, on an installed Flightdesk. `check_install.py` runs this."""

import importlib
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import flightdesk
from flightdesk_gui.printing.paper import Printout, write_pdf
from flightdesk_resources.examples import EXAMPLES

PROGRAMS = Path(sys.executable).parent
PATIENCE = 180  # seconds


def require(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"The installed Flightdesk fails: {what}.")


def require_sound(path: Path, desks: int) -> None:
    roster = flightdesk.evaluate(flightdesk.read(path))
    require(len(roster.desks) == desks and not roster.broken_rules, f"{path} is no sound roster")


def use_the_command_line() -> None:
    for example in EXAMPLES:
        out = Path(f"{example.path.stem}.xlsx")
        solve = ["solve", str(example.path), "--desks", str(example.desks), "--time-limit", "3"]
        subprocess.run([PROGRAMS / "flightdesk", *solve, "--out", out], check=True)
        require_sound(out, example.desks)


def print_to_pdf(printout: Printout) -> None:
    """As Save as PDF does. The printers' own module must load too, though none is asked."""
    importlib.import_module("flightdesk_gui.printing.dialog")
    out = Path("sheets.pdf")
    write_pdf(out, printout)
    pages = len(re.findall(rb"/Type /Page\b", out.read_bytes()))
    require(pages >= len(printout.desks), f"{out} lacks a page for each desk")


def use_the_window() -> None:
    from PySide6.QtCore import QSettings
    from PySide6.QtWidgets import QApplication

    from flightdesk_gui.preferences import name_application
    from flightdesk_gui.shell.window import MainWindow
    from flightdesk_gui.theme.icons import application_icon

    def wait_for(done: Callable[[], object], what: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while not done():
            require(time.monotonic() < deadline, f"the window never {what}")
            application.processEvents()
            time.sleep(0.01)

    subprocess.run([PROGRAMS / "flightdesk-gui", "--help"], check=True, stdout=subprocess.DEVNULL)
    application = QApplication([])
    name_application()
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(Path.cwd()))
    require(not application_icon().pixmap(32).isNull(), "the application's icon is missing")
    window, example, out = MainWindow(), EXAMPLES[0], Path("from the window.xlsx").resolve()
    window.show()
    window.begin(example.path)
    wait_for(window.commands["solve"].isEnabled, "opened the example")
    window.commands["solve"].trigger()
    wait_for(lambda: window.document.project.has_plan, "showed a plan")
    window.commands["stop"].trigger()
    wait_for(window.commands["solve"].isEnabled, "stopped")
    window.exporting.export(out)
    wait_for(out.exists, "exported")
    wait_for(window.commands["print"].isEnabled, "finished exporting")
    print_to_pdf(Printout(window.document.project, window.document.figures, range(example.desks)))
    window.document.undo_stack.setClean()
    window.close()
    require_sound(out, example.desks)


if __name__ == "__main__":
    require(Path(flightdesk.__file__).is_relative_to(sys.prefix), "it came from the checkout")
    use_the_command_line()
    use_the_window()
