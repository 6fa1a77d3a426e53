"""How fast the People view takes a typed code, and scrolls, with 150 people.

    python tests/benchmarks/bench_people.py

The office has JetBlue's month, and four weeks of lines. Times are the processor's on the window's
thread, painting included. An edit is compared with checking the whole rota afresh.
"""

import datetime
import os
import statistics
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from flightdesk.files.office.office import StoredOffice
from flightdesk.files.rota.bringing import Answers, brought, hints_of
from flightdesk.files.rota.reader import paste_sheet
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.week.planning import SetUp, read_days, with_days, with_set_up
from flightdesk.model.stretch import Stretch
from flightdesk.office.rota import OfficeRota
from flightdesk.office.timeline import Timeline
from flightdesk.rota.check import check
from flightdesk_gui.app import favour_the_window
from flightdesk_gui.preferences import name_application
from flightdesk_gui.shell.window import MainWindow

MONTH = Path(__file__).resolve().parents[3] / "shared" / "data" / "months" / "jetblue.csv"
PERIOD, PEOPLE = Stretch(datetime.date(2008, 3, 3), 28), 150
TURNS = "desk,count,opens,closes\nE,34,06:00,14:00\nL,34,14:00,22:00\nN,34,22:00,06:00\n"


def write_office(folder):
    (turns := folder / "turns.csv").write_text(TURNS)
    days = list(read_days(ScheduleFile(MONTH, ReadOptions(), None), PERIOD.dates)[0].values())
    timeline = with_days(with_set_up(Timeline(), days[0], SetUp(desks=turns), print), days)
    rows = [["Name", *map(str, PERIOD.dates)]] + [
        [f"P{n:03d}", *("ELN"[n % 3] * ((day + n // 3) % 9 < 6) for day in range(PERIOD.days))]
        for n in range(PEOPLE)
    ]
    sheet = paste_sheet("\n".join(map(",".join, rows)), hints_of(timeline, PERIOD))
    timeline, _ = brought(timeline, sheet, Answers(), None)
    with StoredOffice(path := folder / "large.flightoffice", create=True) as office:
        office.keep(Timeline(), timeline, PERIOD, "schedule", "Load")
    return path


def wait_until(is_done):
    while not is_done():
        QTest.qWait(10)


def median_ms(step, settle=lambda: None):
    taken = []
    for number in range(15):
        began = time.thread_time()
        step(number)
        QApplication.processEvents()
        taken.append(1000 * (time.thread_time() - began))
        settle()
    return statistics.median(taken)


def bench(window, path):
    window.filing.open(path)
    wait_until(lambda: window.document.office)
    window.commands["people"].trigger()
    view = window.offices.commands.people
    view.resize(1366, 768)
    view.period.go_to(PERIOD)
    wait_until(lambda: view.period.is_settled)

    def check_afresh(_):
        rota = OfficeRota(view.shown.rota.timeline, PERIOD)
        check(rota.problem, rota.rota)

    def type_code(number):
        view.grid.go_to((number, 10))
        view.editing.enter("N")

    baseline = median_ms(check_afresh)
    typed = median_ms(type_code, lambda: wait_until(lambda: view.period.is_settled))
    scrolled = median_ms(lambda number: view.grid.verticalScrollBar().setValue(3 * number + 3))
    print(f"checking the whole rota afresh  {baseline:4.0f} ms")
    print(f"a typed code                    {typed:4.0f} ms  {typed / baseline:.1f}× that")
    print(f"a notch of the wheel            {scrolled:4.0f} ms")


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    app = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        favour_the_window()
        name_application()
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window = MainWindow()
        window.show()
        try:
            bench(window, write_office(Path(folder)))
        finally:
            window.close()
    app.quit()


if __name__ == "__main__":
    main()
