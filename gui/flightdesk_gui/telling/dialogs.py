"""The dialogs for the slips, and for where the board and the feed are written."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QPlainTextEdit,
    QPushButton,
    QSpinBox,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from flightdesk.files.telling.outlets import FIELDS, Outlets, feed_columns
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.office.telling.briefing import DutyBriefing
from flightdesk.office.telling.slips import Slip
from flightdesk.office.telling.wording import describe_now, slip_lines
from flightdesk.office.work import person_and_desk
from flightdesk_gui import file_dialogs
from flightdesk_gui.widgets import STRETCH, column, commit_typing, describe, label, row, set_tone
from flightdesk_gui.widgets.controls import resize_within_screen

SIZE, LIST_WIDTH = QSize(760, 460), 210
Button = QDialogButtonBox.StandardButton
BOARD = (
    "One page for the wall, which reloads itself and needs no server. A dispatcher clicks their "
    "own name to keep their flights and slips on their screen."
)
FEED = "A CSV file of who has which flight, for the flight planning system."


class SlipsDialog(QDialog):
    """Lists one briefing's slips. It never refreshes, so only what it showed is marked as told."""

    told = Signal(object)
    print_wanted = Signal(object, bool)
    """Emitted with the slips to print, and whether to save them as a PDF."""

    def __init__(self, briefing: DutyBriefing, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Slips")
        self._briefing, self._slips = briefing, list(briefing.slips)
        self.whose, self.text = QListWidget(), QPlainTextEdit(readOnly=True)
        describe(self.whose, "Yet to be told", "Ctrl+click or Shift+click chooses several.")
        self.text.setAccessibleName("The slips")
        self.whose.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.whose.setFixedWidth(LIST_WIDTH)
        self.told_button, self.print_button = QPushButton("Mark as &told"), QPushButton("&Print…")
        self.pdf_button, close = QPushButton("Save as P&DF…"), QPushButton("Close")
        when = describe_now(briefing.timeline, briefing.now)
        about = label(f"Yet to be told at {when}. A printed slip counts as told.", "muted")
        buttons = row(self.told_button, STRETCH, self.pdf_button, self.print_button, close)
        parts = about, row(self.whose, self.text, spacing=10), buttons
        self.setLayout(column(*parts, spacing=10, margins=(14, 12, 14, 12)))
        close.setDefault(True)
        close.clicked.connect(self.reject)
        self.told_button.clicked.connect(self._mark_told)
        self.print_button.clicked.connect(lambda: self._print(as_pdf=False))
        self.pdf_button.clicked.connect(lambda: self._print(as_pdf=True))
        self.whose.itemSelectionChanged.connect(self._follow_choice)
        self.finished.connect(self.deleteLater)
        self._list()
        resize_within_screen(self, SIZE)

    @property
    def chosen(self) -> list[Slip]:
        rows = sorted(index.row() for index in self.whose.selectedIndexes())
        return list(self._slips) if 0 in rows else [self._slips[number - 1] for number in rows]

    def _title(self, slip: Slip) -> str:
        return person_and_desk(self._briefing.timeline, slip.shift)

    def _list(self, current: int = 0) -> None:
        self.whose.clear()
        self.whose.addItems([f"Everyone ({len(self._slips):,})", *map(self._title, self._slips)])
        self.whose.setCurrentRow(min(current, len(self._slips)))

    def _follow_choice(self) -> None:
        work, chosen = self._briefing.work, self.chosen
        texts = ("\n    ".join((self._title(s), *slip_lines(work, s))) for s in chosen)
        self.text.setPlainText("\n\n".join(texts) if self._slips else "Everyone has been told.")
        for button in (self.told_button, self.print_button, self.pdf_button):
            button.setEnabled(bool(chosen))

    def _mark_told(self) -> None:
        chosen, current = self.chosen, self.whose.currentRow()
        self.whose.clearSelection()
        self._slips = [slip for slip in self._slips if slip not in chosen]
        self.told.emit(chosen)
        if self._slips:
            self._list(current)
        else:
            self.accept()

    def _print(self, as_pdf: bool) -> None:
        chosen = self.chosen
        self.hide()
        self.print_wanted.emit(chosen, as_pdf)
        self.accept()


class OutletsDialog(QDialog):
    """The board's and the feed's settings.

    On Save it calls `keep`, which must store them and then call `end` with any error, or ''.
    """

    def __init__(
        self, outlets: Outlets, keep: Callable[[dict[str, Any]], object], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("The board and the feed")
        self._keep = keep
        self.board = QLineEdit(outlets.board, placeholderText="None")
        self.board.setAccessibleName("Board")
        self.feed = QLineEdit(outlets.feed, placeholderText="None")
        self.feed.setAccessibleName("Feed")
        self.stale = QSpinBox(minimum=2, maximum=DAY, suffix=" min")
        self.stale.setAccessibleName("Stale after")
        self.stale.setValue(outlets.stale)
        self.columns, self.fault = _column_list(outlets), label(wrap=True)
        set_tone(self.fault, "bad")
        self.buttons = QDialogButtonBox(Button.Save | Button.Cancel)
        self.buttons.accepted.connect(self._save)
        self.buttons.rejected.connect(self.reject)
        moves = [
            self._button(f"Move {w}", partial(self._move, by))
            for w, by in (("up", -1), ("down", 1))
        ]
        parts = (
            *(label("The board", "heading"), label(BOARD, "muted", wrap=True)),
            row(self.board, self._button("Choose…", partial(self._choose, self.board, "html"))),
            row(label("It warns when it is older than"), self.stale, STRETCH),
            *(label("The feed", "heading"), label(FEED, "muted", wrap=True)),
            row(self.feed, self._button("Choose…", partial(self._choose, self.feed, "csv"))),
            row(self.columns, column(*moves, STRETCH)),
        )
        self.setLayout(
            column(*parts, self.fault, self.buttons, spacing=7, margins=(14, 12, 14, 12))
        )
        resize_within_screen(self, QSize(600, 560))

    def end(self, fault: str) -> None:
        self.buttons.setEnabled(True)
        self.fault.setText(fault)
        if not fault:
            self.accept()

    def _button(self, text: str, act: Callable[[], object]) -> QPushButton:
        made = QPushButton(text, autoDefault=False)
        made.clicked.connect(lambda: act())
        return made

    def _choose(self, box: QLineEdit, suffix: str) -> None:
        what = box.accessibleName().lower()
        if path := file_dialogs.ask_to_save(self, f"Write the {what} to", what, suffix, False):
            box.setText(str(path))

    def _move(self, by: int) -> None:
        place = self.columns.currentIndex().row()
        has_room = place >= 0 and 0 <= place + by < self.columns.topLevelItemCount()
        if has_room and (item := self.columns.takeTopLevelItem(place)):
            self.columns.insertTopLevelItem(place + by, item)
            self.columns.setCurrentItem(item, 1)

    def _save(self) -> None:
        commit_typing()
        items = map(self.columns.topLevelItem, range(self.columns.topLevelItemCount()))
        ticked = [i for i in items if i and i.checkState(0) == Qt.CheckState.Checked]
        paths = {"board": self.board.text().strip(), "feed": self.feed.text().strip()}
        try:
            for what, path in paths.items():
                if path and not Path(path).is_absolute():
                    raise InputError(f"Give the {what}'s folder too, or use Choose.")
            columns = feed_columns([f"{item.text(0)}={item.text(1)}" for item in ticked])
        except InputError as error:
            self.end(str(error))
            return
        self.buttons.setEnabled(False)
        self._keep({**paths, "stale": self.stale.value(), "columns": columns})


def _column_list(outlets: Outlets) -> QTreeWidget:
    tree = QTreeWidget()
    tree.setAccessibleName("The feed's columns")
    tree.setRootIsDecorated(False)
    tree.setHeaderLabels(["Column", "Its header (click to change)"])
    tree.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    tree.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    tree.itemClicked.connect(lambda item, place: tree.editItem(item, 1) if place else None)
    tree.itemActivated.connect(lambda item: tree.editItem(item, 1))
    others = [(field, field) for field in FIELDS if field not in dict(outlets.columns)]
    for pair in (*outlets.columns, *others):
        item = QTreeWidgetItem(tree, list(pair))
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        item.setCheckState(0, Qt.CheckState.Unchecked if pair in others else Qt.CheckState.Checked)
    return tree
