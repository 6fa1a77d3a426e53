"""`flightdesk-gui [FILE]`. The solver's worker imports this module too, so it stays light."""

import argparse
import gc
import multiprocessing
import os
import signal
import sys

from flightdesk.files.office import Address, address_of

NO_SCREEN = (
    "flightdesk-gui: there is no screen to open a window on. "
    "`flightdesk solve FILE --desks M --out roster.xlsx` does the same work without one."
)


def main() -> int:
    multiprocessing.freeze_support()
    parser = argparse.ArgumentParser(
        prog="flightdesk-gui", description="Share a day's flights among dispatcher desks."
    )
    parser.add_argument(
        "file", nargs="?", type=address_of, help="a schedule, a roster, a project or an office"
    )
    file = parser.parse_args().file
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        print(NO_SCREEN, file=sys.stderr)
        return 2
    return _run(file)


def favour_the_window() -> None:
    """Tune garbage collection and thread switching, whose defaults drop frames on a large day."""
    gc.set_threshold(20_000, 10, 20)  # a full collection walks every flight
    sys.setswitchinterval(0.0005)  # each call from Qt waits this long for a busy thread


def _run(file: Address | None) -> int:
    from PySide6.QtWidgets import QApplication

    from flightdesk_gui.preferences import name_application
    from flightdesk_gui.shell.errors import ErrorReporter
    from flightdesk_gui.shell.window import MainWindow
    from flightdesk_gui.theme.icons import application_icon

    favour_the_window()
    app = QApplication(sys.argv[:1])
    name_application()
    app.setDesktopFileName("flightdesk")
    app.setWindowIcon(application_icon())
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would not let Python see Ctrl-C
    window = MainWindow(start_view_first=True)
    with ErrorReporter(window.notice, window):
        window.show()
        window.begin(file)
        return app.exec()


if __name__ == "__main__":
    sys.exit(main())
