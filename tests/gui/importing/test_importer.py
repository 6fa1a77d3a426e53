import datetime

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QProgressDialog, QPushButton, QWidget

from flightdesk_gui.importing.attempt import EarlierReading
from flightdesk_gui.importing.importer import Importer
from flightdesk_gui.importing.words import in_window_words
from tests.gui.driver import held_at_first_report

CLEAN = "flight,departure,arrival\nXA1,06:05,08:30\nXA2,22:20,00:20\n"
OWN_HEADERS = "Lent,Ide,Oda,Paino\nXA1,0605,0830,4\nXA2,2220,0020,7\n"


class Importing:
    """A window with an importer, and what a user does at it."""

    def __init__(self, qtbot, folder):
        self.qtbot, self.folder, self.window = qtbot, folder, QWidget()
        qtbot.addWidget(self.window)
        self.importer, self.readings = Importer(self.window), []
        self.importer.loaded.connect(lambda _, reading: self.readings.append(reading))

    def open(self, text, name="day.csv"):
        (self.folder / name).write_text(text)
        self.importer.open(self.folder / name)

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()))
        return condition()

    def dialog(self):
        return self.wait(lambda: self.importer.dialog)

    def pick(self, box, text):
        box.showPopup()
        index = box.model().index(box.findText(text), 0)
        assert index.isValid()
        box.view().setCurrentIndex(index)
        self.qtbot.keyClick(box.view(), Qt.Key.Key_Return)
        self.wait(lambda: self.importer.dialog.progress.isHidden())

    def accept(self):
        before, button = len(self.readings), self.dialog().import_button
        self.wait(button.isEnabled)
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        assert len(self.readings) == before + 1 and self.importer.dialog is None
        return self.readings[-1].schedule


@pytest.fixture
def importing(qtbot, tmp_path):
    importing = Importing(qtbot, tmp_path)
    yield importing
    importing.importer.shutdown()


def test_a_clear_file_just_opens_and_can_be_reviewed(importing):
    importing.open("date,from,to,std,sta\n2024-05-06,JFK,LAX,08:00,11:10\n")
    assert "local times converted to UTC" in importing.wait(lambda: importing.readings)[0].summary
    assert importing.importer.dialog is None
    importing.importer.review()
    importing.pick(importing.dialog().form.boxes["clock"], "One clock, as written")
    assert importing.accept().flights[0].departure == 480


def test_columns_are_chosen_once_and_remembered(importing):
    importing.open(OWN_HEADERS)
    dialog = importing.dialog()
    assert not dialog.import_button.isEnabled() and "--" not in dialog.message.text()
    for place, field in enumerate(["Flight", "Departure", "Arrival", "Load"]):
        importing.pick(dialog.columns.boxes[place], field)
    assert [(f.name, f.arrival, f.load) for f in importing.accept().flights] == [
        ("XA1", 510, 4),
        ("XA2", 1460, 7),
    ]
    importing.open(OWN_HEADERS.replace("XA1", "XA9"), "tomorrow.csv")
    importing.wait(lambda: len(importing.readings) == 2)
    assert importing.readings[1].schedule.flights[0].name == "XA9"


def test_a_field_moves_from_one_column_to_another(importing):
    importing.open("STD,STD,STA\n06:05,07:05,08:30\n")
    boxes = importing.dialog().columns.boxes
    importing.pick(boxes[1], "Departure")
    assert boxes[0].currentText() == "Keep as is"
    assert importing.accept().flights[0].departure == 425


def test_guessed_columns_are_shown_before_they_are_used(importing):
    importing.open("1 CDG NCE 06:05 08:30 0\n2 NCE LIL 09:05 13:10 0\n")
    shown = [box.currentText() for box in importing.dialog().columns.boxes]
    assert shown == ["Flight", "Origin", "Destination", "Departure", "Arrival", "Keep as is"]
    assert not importing.readings and len(importing.accept().flights) == 2


def test_every_bad_row_is_listed_and_the_good_ones_can_be_imported(importing):
    importing.open(CLEAN + "XA3,09:75,11:00\n" * 40)
    dialog = importing.dialog()
    model = dialog.bad_rows.model()
    assert model.rowCount() == 40
    assert [model.index(39, column).data() for column in (0, 2)] == ["43", "09:75"]
    assert dialog.import_button.text() == "Import the 2 good rows"
    assert len(importing.accept().flights) == 2


def test_sheet_date_and_carrier(importing):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Winter")):
        sheet.append(["Date", "Flight", "STD", "STA"])
        for day in range(1, 6):
            for carrier in ("XA", "XB"):
                sheet.append([f"2024-12-0{day}", f"{carrier}{day} {sheet.title}", "8:00", "9:00"])
    book.save(importing.folder / "both.xlsx")
    importing.importer.open(importing.folder / "both.xlsx")
    form = importing.dialog().form
    importing.pick(form.boxes["sheet"], "Winter")
    importing.pick(form.boxes["carrier"], "XB")
    form.date.setCurrentSection(form.date.Section.DaySection)
    importing.qtbot.keyClick(form.date, Qt.Key.Key_Up)
    schedule = importing.accept()
    assert [flight.name for flight in schedule.flights] == ["XB2 Winter"]
    assert schedule.date == datetime.date(2024, 12, 2)


def test_cancelling_loads_nothing_and_remembers_nothing(importing):
    importing.open(OWN_HEADERS)
    importing.pick(importing.dialog().columns.boxes[1], "Departure")
    importing.qtbot.keyClick(importing.dialog(), Qt.Key.Key_Escape)
    importing.open(OWN_HEADERS)
    assert importing.dialog().columns.boxes[1].currentText() == "Keep as is"
    assert not importing.readings


def test_a_file_that_is_no_table_gets_a_message(importing):
    importing.open("%PDF-1.7")
    assert "This is a PDF" in importing.wait(lambda: importing.window.findChild(QMessageBox)).text()


def test_a_large_file_shows_progress_and_can_be_given_up(importing):
    rows = (f"2024-05-{1 + n % 28:02d},XA{n},06:05,08:30\n" for n in range(100_000))
    with held_at_first_report(importing.importer.reader, lambda share: 0.01 < share < 0.99):
        importing.open("date,flight,departure,arrival\n" + "".join(rows))
        progress = importing.window.findChild(QProgressDialog)
        importing.wait(lambda: progress.isVisible() and 0 < progress.value() < 100)
        importing.qtbot.mouseClick(progress.findChild(QPushButton), Qt.MouseButton.LeftButton)
    importing.open(CLEAN, "small.csv")
    assert len(importing.wait(lambda: importing.readings)[0].schedule.flights) == 2
    assert importing.importer.dialog is None


def test_only_the_newest_of_two_files_is_loaded(importing):
    importing.open(CLEAN)
    importing.open(CLEAN.replace("XA1", "XA9"), "newer.csv")
    assert importing.wait(lambda: importing.readings)[0].schedule.flights[0].name == "XA9"


def test_messages_name_controls_not_flags():
    assert (
        in_window_words("If so, give --clock local.")
        == "If so, set “Clock: Local at each airport”."
    )
    assert in_window_words("Choose it with --date YYYY-MM-DD.") == "Choose it under “Date”."
    assert in_window_words("Give --column date=3.") == "Use column 3 as “Date”."


CANCELLED = "flight,std utc,sta utc,status\nXA1,06:05,08:30,\nXA2,07:00,09:00,Cancelled\n"
UNKNOWN = "date,from,to,std local,sta local\n2025-03-04,QQQ,ATL,08:40,10:50\n"


def test_one_click_leaves_the_cancelled_flights_out(importing):
    importing.open(CANCELLED)
    dialog = importing.dialog()
    assert "cancelled" in dialog.message.text() and "--" not in dialog.message.text()
    importing.qtbot.mouseClick(dialog.skip_button, Qt.MouseButton.LeftButton)
    (reading,) = importing.wait(lambda: importing.readings)
    assert [flight.name for flight in reading.schedule.flights] == ["XA1"]
    assert importing.importer.dialog is None


def test_in_a_revision_a_cancelled_flight_goes(importing, tmp_path):
    importing.open(CANCELLED)
    plan = importing.accept()
    assert len(plan.flights) == 2
    for number, attempt in enumerate((importing.importer.last, None), 2):
        importing.importer.open(tmp_path / "day.csv", EarlierReading(plan, attempt))
        importing.wait(lambda number=number: len(importing.readings) == number)
        assert [flight.name for flight in importing.readings[-1].schedule.flights] == ["XA1"]


def test_an_unknown_airports_zone_is_given_once(importing):
    importing.open(UNKNOWN)
    dialog = importing.dialog()
    assert "QQQ" in dialog.message.text() and "--" not in dialog.message.text()
    box = dialog.form.airports.boxes["QQQ"]
    importing.qtbot.keyClicks(box, "chicago")
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        importing.qtbot.keyClick(box.completer().popup(), key)
    assert importing.accept().flights[0].departure == 14 * 60 + 40
    importing.open(UNKNOWN.replace("03-04", "07-04"), "summer.csv")
    importing.wait(lambda: len(importing.readings) == 2)
    assert importing.readings[1].schedule.flights[0].departure == 13 * 60 + 40


def test_the_buttons_stay_on_a_screen_of_960_by_540(importing):
    rows = "".join(f"2025-03-04,QQ{letter},ATL,08:40,10:50,\n" for letter in "ABCDEFGHIJKL")
    rows += "2025-03-04,BOS,ATL,08:40,23:50,Cancelled\n"
    importing.open(f"date,from,to,std local,sta local,status\n{rows}")
    dialog = importing.dialog()
    dialog.resize(940, 450)
    assert (dialog.width(), dialog.height()) == (940, 450)
    button = dialog.import_button
    assert dialog.rect().contains(button.mapTo(dialog, button.rect().bottomRight()))


def test_a_desks_file_is_refused_with_where_to_load_it(importing):
    importing.open("desk,opens,closes,mon,tue,wed,thu,fri,sat,sun\nA,04:00,12:00,2,2,2,2,2,1,0\n")
    text = importing.wait(lambda: importing.window.findChild(QMessageBox)).text()
    assert "list of desks" in text and "Turns and names" in text and "--" not in text
    assert importing.importer.dialog is None
