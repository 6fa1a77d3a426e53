"""The list of broken rules. Clicking one selects its desk and flights."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from flightdesk.model.rules import Violation
from flightdesk_gui.editor import Editor

MOST_LISTED = 200


class Checks(QListWidget):
    pointed_at = Signal(int)
    counted = Signal(int)

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._document = editor, editor.document
        self._violations: tuple[Violation, ...] = ()
        self.setAccessibleName("Broken rules")
        self.setWordWrap(True)
        self.setSpacing(5)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.itemClicked.connect(self._show_flights)
        self.itemActivated.connect(self._show_flights)
        self._document.changed.connect(self._follow)

    def _follow(self) -> None:
        has_plan = self._document.project.has_plan
        self._violations = violations = self._document.figures.violations if has_plan else ()
        self.clear()
        self.addItems([f"⚠  {violation.message}" for violation in violations[:MOST_LISTED]])
        if not violations:
            self._remark("The plan keeps every rule." if has_plan else "There is no plan yet.")
        elif len(violations) > MOST_LISTED:
            self._remark(f"And {len(violations) - MOST_LISTED:,} more, marked on the chart.")
        self.counted.emit(len(violations))

    def _remark(self, text: str) -> None:
        item = QListWidgetItem(text, self)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setForeground(self.palette().placeholderText())

    def _show_flights(self, item: QListWidgetItem) -> None:
        if item.flags() & Qt.ItemFlag.ItemIsEnabled:
            violation = self._violations[self.row(item)]
            self._editor.choose_desk(violation.desk)
            self._document.select(violation.flights)
            if violation.flights:
                self.pointed_at.emit(violation.flights[0])
