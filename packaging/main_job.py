"""The main job, and an office, with both commands of an installed or bundled Flightdesk.

`check_install.py` and the bundle's `build.py` run this in an empty folder, which it fills.
"""

import importlib
import json
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QPointF, QSettings, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

import flightdesk
from flightdesk_gui.preferences import name_application
from flightdesk_gui.printing.paper import Printout, write_pdf
from flightdesk_gui.shell.window import MainWindow
from flightdesk_gui.theme.icons import application_icon
from flightdesk_resources.examples import EXAMPLES, STAFFED

PROGRAMS = Path(sys.executable).parent
OFFICE = Path("hub.flightoffice").resolve()
PATIENCE = 300  # seconds; the first run of an install compiles the solver


def require(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"The installed Flightdesk fails: {what}.")


def require_sound(path: Path, desks: int) -> None:
    roster = flightdesk.evaluate(flightdesk.read(path))
    require(len(roster.desks) == desks and not roster.broken_rules, f"{path} is no sound roster")


def command(*arguments: object) -> str:
    call = [str(PROGRAMS / "flightdesk"), *map(str, arguments)]
    return subprocess.run(call, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def use_the_command_line() -> None:
    for example in EXAMPLES:
        out = Path(f"{example.path.stem}.xlsx")
        command("solve", example.path, "--desks", example.desks, "--time-limit", 3, "--out", out)
        require_sound(out, example.desks)
    staff = ("--desks-file", STAFFED.path, "--office-zone", STAFFED.office_zone)
    command("week", STAFFED.schedule, *staff, "--days", 1, "--time-limit", 3, "--out", OFFICE)
    recorded = json.loads(command("check", OFFICE, "--json"))
    require(recorded["valid"] and recorded["holdings"], f"{OFFICE.name} has no sound plan")


def wait_for(done: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not done():
        require(time.monotonic() < deadline, f"the window never {what}")
        QApplication.processEvents()
        time.sleep(0.01)


def open_window(path: Path) -> MainWindow:
    window = MainWindow()
    window.show()
    window.begin(path)
    wait_for(window.commands["solve"].isEnabled, f"opened {path.name}")
    return window


def solve(window: MainWindow) -> None:
    began = time.monotonic()
    window.commands["solve"].trigger()
    wait_for(lambda: window.document.project.has_plan, "showed a plan")
    print(f"The window showed a plan {time.monotonic() - began:.1f} s after Solve.", flush=True)
    window.commands["stop"].trigger()
    wait_for(window.commands["solve"].isEnabled, "stopped")


def drag(window: MainWindow, flight: int, desk: int) -> None:
    chart = window.workbench.chart.view

    def mouse(kind: QEvent.Type, point: QPointF) -> None:
        left, none = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
        button = none if kind == QEvent.Type.MouseMove else left
        held = none if kind == QEvent.Type.MouseButtonRelease else left
        on_screen, keys = chart.viewport().mapToGlobal(point), Qt.KeyboardModifier.NoModifier
        event = QMouseEvent(kind, point, on_screen, button, held, keys)
        QApplication.sendEvent(chart.viewport(), event)
        QApplication.processEvents()

    chart.reveal(chart.frame.bar_of(flight, None))
    start = chart.frame.bar_of(flight, None).center()
    mouse(QEvent.Type.MouseButtonPress, start)
    mouse(QEvent.Type.MouseMove, start + QPointF(15, 0))
    chart.reveal_desk(desk)
    row = chart.frame.band(chart.scene.row_of(desk)).intersected(chart.frame.body)
    mouse(QEvent.Type.MouseMove, end := QPointF(start.x(), row.center().y()))
    mouse(QEvent.Type.MouseButtonRelease, end)
    require(window.document.project.plan.desk_of[flight] == desk, "a drag moved no flight")


def export(window: MainWindow, out: Path) -> None:
    window.exporting.export(out)
    wait_for(out.exists, "exported")
    wait_for(window.commands["print"].isEnabled, "finished exporting")


def print_to_pdf(printout: Printout) -> None:
    """As Save as PDF does. Qt's module for printers must load too, though none is asked."""
    importlib.import_module("PySide6.QtPrintSupport")
    out = Path("sheets.pdf")
    write_pdf(out, printout)
    pages = len(re.findall(rb"/Type /Page\b", out.read_bytes()))
    require(pages >= len(printout.desks), f"{out} lacks a page for each desk")


def do_the_main_job() -> None:
    example, out = EXAMPLES[0], Path("from the window.xlsx").resolve()
    window = open_window(example.path)
    document = window.document
    solve(window)
    drag(window, flight=0, desk=(document.project.plan.desk_of[0] + 1) % example.desks)
    export(window, out)
    require(flightdesk.read(out).desk_names == document.project.desk_names, f"{out} lacks the drag")
    require_sound(out, example.desks)
    print_to_pdf(Printout(document.project, document.figures, range(example.desks)))
    document.undo_stack.setClean()
    window.close()


def open_the_office() -> None:
    window = open_window(OFFICE)
    project = window.document.project
    require(window.document.office and project.has_plan, f"the window lacks {OFFICE.name}'s plan")
    window.close()


def use_the_window() -> None:
    subprocess.run([PROGRAMS / "flightdesk-gui", "--help"], check=True, stdout=subprocess.DEVNULL)
    application = QApplication([])
    name_application()
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(Path.cwd()))
    require(not application_icon().pixmap(32).isNull(), "the application's icon is missing")
    faults: list[BaseException] = []

    def note_fault(kind: type[BaseException], error: BaseException, trace: Any) -> None:
        faults.append(error)
        sys.__excepthook__(kind, error, trace)

    sys.excepthook = note_fault  # Qt only prints what a slot raises
    do_the_main_job()
    open_the_office()
    application.processEvents()
    require(not faults, "the window raised an error")


def main() -> int:
    require(Path(flightdesk.__file__).is_relative_to(sys.prefix), "it came from the checkout")
    use_the_command_line()
    use_the_window()
    return 0


if __name__ == "__main__":
    sys.exit(main())
