"""The dialog that imports a rota: a preview, and questions on unknown codes and names."""

import dataclasses
import datetime
from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from flightdesk.files.rota.bringing import Answers, hints_of, understand_in
from flightdesk.files.rota.meanings import LEAVE, NEW, OFF, SKIP, RotaQuestion, UnderstoodRota
from flightdesk.files.rota.reader import SeveralRotas
from flightdesk.files.rota.sheet import Hints, RotaSheet, UnknownDates
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import count, listing
from flightdesk.office.people import in_order
from flightdesk.office.records import key_of
from flightdesk.office.rota import turns_in
from flightdesk.office.rota_wording import describe_wall_hours
from flightdesk.office.timeline import Timeline
from flightdesk_gui import theme
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.widgets import STRETCH, card, choice, column, label, row, set_tone
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import field, push_button

SIZE = QSize(1180, 640)
MOST_DAYS_SHOWN = 62


class BringDialog(QDialog):
    """Previews a rota to import. Once it is accepted, `sheet` and `answers` hold the result."""

    def __init__(
        self,
        read: Callable[[Hints], RotaSheet],
        timeline: Timeline,
        shown: Stretch,
        parent: QWidget,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Bring a rota")
        self._read, self._timeline, self._hints = read, timeline, hints_of(timeline, shown)
        self.sheet: RotaSheet | None = None
        self.boxes: dict[tuple[str, str], QComboBox] = {}
        """Each question's combo box, keyed by ('code' or 'name', the text in the sheet)."""
        self._likely: dict[tuple[str, str], str] = {}
        self.reader = JobThread(self)
        self._build(shown.first)
        self.reader.succeeded.connect(self._take)
        self.reader.failed.connect(lambda text: self._take(InputError(text)))
        self.finished.connect(self.reader.shutdown)
        resize_within_screen(self, SIZE)
        self._read_again()

    @property
    def answers(self) -> Answers:
        given = {key: box.currentData() for key, box in self.boxes.items() if box.currentData()}
        return Answers(
            *(
                {text: a for (about, text), a in given.items() if about == kind}
                for kind in ("code", "name")
            )
        )

    def _build(self, first: datetime.date) -> None:
        self.summary = label(wrap=True)
        self._banner = card(row(self.summary, margins=(12, 8, 12, 8)), "banner")
        self.first, self.use_first = DateBox(), push_button("Use this date")
        self.first.show_day(first)
        self.sheets = choice("Sheet", "The sheet that holds the rota.", ())
        self._dating = card(row(field("Its first day is", self.first), self.use_first, STRETCH), "")
        self._choosing = card(row(field("Sheet", self.sheets), STRETCH), "")
        self.preview, self.questions = QTableWidget(), QTableWidget(0, 2)
        self.preview.setAccessibleName("The rota as it was read")
        self.questions.setAccessibleName("What each code and name means")
        self.questions.setHorizontalHeaderLabels(["In the sheet", "Means"])
        self.questions.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.questions.verticalHeader().hide()
        self.questions.setFixedWidth(400)
        for table in (self.preview, self.questions):
            table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.suggest, self.all_new = (
            push_button("Take the suggestions"),
            push_button("Other names are new"),
        )
        self.bring, cancel = push_button("Bring it in", "primary"), push_button("Cancel")
        for part in (self._dating, self._choosing):
            part.hide()
        tables = row(self.preview, self.questions, spacing=10)
        buttons = row(self.suggest, self.all_new, STRETCH, self.bring, cancel)
        self.setLayout(
            column(
                self._banner,
                self._dating,
                self._choosing,
                tables,
                buttons,
                spacing=10,
                margins=(14, 12, 14, 12),
            )
        )
        self.use_first.clicked.connect(lambda: self._read_again(first=self.first.day))
        self.sheets.activated.connect(lambda: self._read_again(sheet=self.sheets.currentData()))
        self.suggest.clicked.connect(lambda: self._answer(self._likely))
        self.all_new.clicked.connect(
            lambda: self._answer({k: NEW for k in self.boxes if k[0] == "name"})
        )
        self.bring.clicked.connect(self.accept)
        cancel.clicked.connect(self.reject)

    def _read_again(self, first: datetime.date | None = None, sheet: str = "") -> None:
        known = self._hints
        self._hints = hints = dataclasses.replace(
            known, first=first or known.first, sheet=sheet or known.sheet
        )

        def read(*_: object) -> RotaSheet | InputError:
            try:
                return self._read(hints)
            except InputError as error:
                return error

        self._clear("Reading…", "")
        self.reader.submit_in_order(read)

    def _clear(self, text: str, tone: str) -> None:
        self.sheet, self.boxes, self._likely = None, {}, {}
        for table in (self.preview, self.questions):
            table.setRowCount(0)
        for button in (self.bring, self.suggest, self.all_new):
            button.setEnabled(False)
        self._say(text, tone)

    def _say(self, text: str, tone: str) -> None:
        self.summary.setText(text)
        set_tone(self._banner, tone)

    def _take(self, found: RotaSheet | InputError) -> None:
        if isinstance(found, RotaSheet):
            self.sheet = found
            self._ask(found, understand_in(self._timeline, found, Answers()))
            self._follow()
        elif isinstance(found, UnknownDates):
            self._dating.show()
            self._clear(str(found).replace(" (--date)", ""), "warning")
        elif isinstance(found, SeveralRotas):
            self.sheets.clear()
            for name in ("", *found.sheets):
                self.sheets.addItem(name or "Choose…", name)
            self._choosing.show()
            self._clear(str(found).replace(" (--sheet)", ""), "warning")
        else:
            self._clear(str(found), "bad")

    def _ask(self, sheet: RotaSheet, reading: UnderstoodRota) -> None:
        """List the open questions, and the codes that were understood, for the user to correct."""
        turns = {turn.name: turn for turn in turns_in(self._timeline, sheet.stretch)}
        hours = {
            n: describe_wall_hours((t.opens, t.closes))
            for n, t in turns.items()
            if t.opens is not None and t.closes is not None
        }
        codes = [
            *((f"{n}  {hours.get(n, '')}", n) for n in turns),
            ("A day off", OFF),
            ("Leave", LEAVE),
        ]
        people = [(person.name, person.name) for person in in_order(self._timeline.people.values())]
        names = [("A new person", NEW), ("Leave them out", SKIP), *people]
        for question in reading.questions:
            self._add(question, "Choose…", codes if question.about == "code" else names)
        for code, meaning in reading.codes.items():
            if key_of(code) != key_of(meaning):
                self._add(RotaQuestion("code", code, "", 0, ""), f"✓ {meaning}", codes)
        self.questions.setVisible(bool(self.boxes))
        self.suggest.setVisible(bool(self._likely))
        self.all_new.setVisible(any(about == "name" for about, _ in self.boxes))

    def _add(self, question: RotaQuestion, first: str, options: list[tuple[str, str]]) -> None:
        key, number = (question.about, question.text), self.questions.rowCount()
        if question.likely:
            self._likely[key], first = question.likely, f"Choose… ({question.likely}?)"
        self.boxes[key] = box = choice(question.text, "What it means.", [(first, ""), *options])
        box.currentIndexChanged.connect(self._follow)
        where = f"first in {question.place}" * bool(question.place)
        times = f"{question.times}×" * (question.about == "code" and question.times > 0)
        notes = ", ".join(filter(None, [question.legend, times, where]))
        self.questions.insertRow(number)
        self.questions.setItem(
            number, 0, QTableWidgetItem(question.text + f"  ({notes})" * bool(notes))
        )
        self.questions.setCellWidget(number, 1, box)

    def _answer(self, answers: dict[tuple[str, str], str]) -> None:
        for key, answer in answers.items():
            if not (box := self.boxes[key]).currentData():
                with QSignalBlocker(box):
                    box.setCurrentIndex(box.findData(answer))
        self._follow()

    def _follow(self) -> None:
        if (sheet := self.sheet) is None:
            return
        reading = understand_in(self._timeline, sheet, self.answers)
        left, days = len(reading.questions), sheet.stretch
        shifts = sum(len(posts) for own in reading.duties.values() for posts in own.values())
        sizes = [count(len(sheet.names), "name"), *[count(shifts, "shift")] * (not left)]
        period = f"from {days.first:%a} {days.first} to {days.last:%a} {days.last}"
        found = f"{sheet.layout.capitalize()}: {listing(sizes)}, {period}."
        asks = f"{count(left, 'question')} to answer. The office remembers." * bool(left)
        self._say(
            " ".join(filter(None, [found, *sheet.remarks, asks])), "warning" if left else "good"
        )
        self.bring.setEnabled(not left)
        for button in (self.suggest, self.all_new):
            button.setEnabled(bool(left))
        self._show_preview(sheet, reading)

    def _show_preview(self, sheet: RotaSheet, reading: UnderstoodRota) -> None:
        table, dates = self.preview, sorted(sheet.dates)[:MOST_DAYS_SHOWN]
        rows = {key_of(name): number for number, name in enumerate(sheet.names)}
        meanings = {key_of(code): meaning for code, meaning in reading.codes.items()}
        table.clear()
        table.setRowCount(len(rows))
        table.setColumnCount(len(dates))
        table.setVerticalHeaderLabels(sheet.names)
        table.setHorizontalHeaderLabels([f"{date:%a}\n{date.day} {date:%b}" for date in dates])
        table.horizontalHeader().setDefaultSectionSize(58)
        table.verticalHeader().setDefaultSectionSize(22)
        for entry in sheet.entries:
            if entry.code and entry.date <= dates[-1]:
                spot, meaning = (
                    (rows[key_of(entry.name)], dates.index(entry.date)),
                    meanings.get(key_of(entry.code)),
                )
                text = f"{entry.code}?" if meaning is None else "" if meaning == OFF else meaning
                earlier = table.item(*spot)
                item = QTableWidgetItem(
                    "+".join(filter(None, [earlier.text() if earlier else "", text]))
                )
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                if meaning is None:
                    item.setBackground(QColor(theme.colours().warning_soft))
                table.setItem(*spot, item)
