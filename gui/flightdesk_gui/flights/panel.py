"""The flight table with its search box, and the commands that add, copy and remove flights."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QGuiApplication, QShortcut
from PySide6.QtWidgets import QLineEdit, QWidget

from flightdesk.editing import edits
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.wording import count, listing
from flightdesk_gui.chart.canvas import Canvas
from flightdesk_gui.editor import Editor
from flightdesk_gui.flights import clipboard
from flightdesk_gui.flights.columns import NEW_FLIGHT, with_cells
from flightdesk_gui.flights.table import FILTERS, FlightTable
from flightdesk_gui.widgets import button, choice, column, describe, label, row, set_tone

FIND = "Lists the flights that hold every word. Enter selects them, and Down leads into the list."
MOST_NAMED = 8


class FlightPanel(QWidget):
    wanted = Signal()
    """Emitted when a command needs the table to be visible."""
    pointed_at = Signal(int)
    found = Signal(int)

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._document, actions = editor, editor.document, editor.actions
        self.table = FlightTable(self._document)
        self.search = QLineEdit(placeholderText="Find…", clearButtonEnabled=True)
        describe(self.search, "Find flights", FIND)
        self.only = choice("Filter", "Which flights to list.", [(t, k) for k, t in FILTERS.items()])
        self.note = label(role="caption", wrap=True)
        self.tools = {key: button(actions[key]) for key in ("add_flight", "duplicate", "delete")}
        tools = row(*self.tools.values(), spacing=0)
        bar = row(self.search, self.only, tools, margins=(6, 6, 4, 2))
        self.setLayout(column(bar, self.table, row(self.note, margins=(8, 2, 8, 4)), spacing=0))

        for tool in self.tools.values():
            tool.pressed.connect(self._deselect_hidden)
        self.table.focused.connect(self._deselect_hidden)
        down = QShortcut(Qt.Key.Key_Down, self.search, self._enter_results)
        down.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._select_found)
        self.only.currentIndexChanged.connect(self._search)
        self.table.flights.refused.connect(self._refuse)
        self.table.customContextMenuRequested.connect(self._show_menu)
        self._document.changed.connect(self._follow_rows)
        self._document.selection_changed.connect(self._follow_selection)
        self._document.opened.connect(self._show_all)
        actions.connect(
            find=self._find,
            select_all=self._select_all,
            add_flight=self._add,
            duplicate=self._duplicate,
            delete=self._delete,
            copy=self._copy,
            paste=self._paste,
        )
        self._count()

    def _filter(self) -> None:
        on_show = self.table.columns_on_show()
        self.table.flights.filter(self.search.text(), self.only.currentData(), on_show)
        self._count()

    def _search(self) -> None:
        self._filter()
        self._deselect_hidden()
        if self.search.text().strip() and (places := self.table.flights.places):
            self.found.emit(places[0])

    def _follow_rows(self) -> None:
        if self._is_in_use():
            self._deselect_hidden()
        self._count()

    def _is_in_use(self) -> bool:
        """Whether the filter limits the selection: the table is visible, and the chart lacks focus.

        The chart shows every flight, whatever the filter.
        """
        return self.isVisible() and not isinstance(self.window().focusWidget(), Canvas)

    def _deselect_hidden(self) -> None:
        """Deselect the flights that the filter hides, so that no command acts on them."""
        selection = self._document.selection
        if selection and (hidden := selection.difference(self.table.flights.places)):
            names = self._names(hidden)
            self._document.select(selection - hidden)
            self._editor.said.emit(f"Hidden by the filter, so no longer selected: {names}.")

    def _names(self, places: Collection[int]) -> str:
        flights = self._document.problem.flights
        return listing((flights[place].name for place in sorted(places)), MOST_NAMED)

    def _show_all(self) -> None:
        self.search.clear()
        self.only.setCurrentIndex(0)

    def _count(self) -> None:
        shown, flights = len(self.table.flights.places), len(self._document.problem.flights)
        parts = [("" if shown == flights else f"{shown:,} of ") + count(flights, "flight")]
        if self.table.flights.found_elsewhere:
            parts.append("found in columns out of sight")
        if self._document.selection:
            parts.append(f"{len(self._document.selection):,} selected")
        if self._document.problem.schedule.utc:
            city = self._document.project.office_clock.label
            parts.append(f"times in Zulu and {city} time" if city else "times in Zulu")
        self.note.setText("  ·  ".join(parts))
        set_tone(self.note, "")

    def _refuse(self, reason: str) -> None:
        self.note.setText(f"Not accepted. {reason}")
        set_tone(self.note, "bad")

    def _follow_selection(self) -> None:
        selection = self._document.selection
        if self.table.hasFocus():
            if len(selection) == 1:
                (self.found if self.search.text() else self.pointed_at).emit(min(selection))
        elif self.only.currentData() == "selected":
            self._filter()
        if self.note.property("tone") != "bad":  # a refusal outlasts the click that ended the edit
            self._count()

    def _show_menu(self, at: QPoint) -> None:
        self._editor.show_flight_menu(self.table.viewport().mapToGlobal(at))

    def _find(self) -> None:
        self.wanted.emit()
        self.search.setFocus()
        self.search.selectAll()

    def _select_found(self) -> None:
        if found := self.table.flights.places:
            self._document.select(found)
            self.found.emit(found[0])

    def _enter_results(self) -> None:
        if self.table.flights.places:
            self.table.setFocus(Qt.FocusReason.ShortcutFocusReason)
            self.table.selectRow(0)

    def _select_all(self) -> None:
        everything = range(len(self._document.problem.flights))
        self._document.select(self.table.flights.places if self._is_in_use() else everything)

    def _append(self, text: str, flights: Sequence[Flight]) -> bool:
        first = len(self._document.problem.flights)
        if not self._editor.apply(text, lambda p: edits.with_flights_added(p, flights)):
            return False
        self._show_all()
        self._document.select(range(first, first + len(flights)))
        self.pointed_at.emit(first)
        return True

    def _add(self) -> None:
        if self._editor.is_live:  # a blank row would begin in the past
            self._editor.actions["ferry"].trigger()
            return
        self.wanted.emit()
        if self._append("Add a flight", [NEW_FLIGHT]):
            self.table.edit_flight(len(self._document.problem.flights) - 1)

    def _duplicate(self) -> None:
        chosen, flights = sorted(self._document.selection), self._document.problem.flights
        self._append(f"Duplicate {self._editor.name(chosen)}", [flights[place] for place in chosen])

    def _delete(self) -> None:
        if self._is_in_use():
            self._deselect_hidden()
        chosen = self._document.selection
        text = f"Delete {self._editor.name(chosen)}"
        said = f"Deleted {count(len(chosen), 'flight')}: {self._names(chosen)}."
        if chosen and self._editor.apply(text, lambda p: p.without_flights(chosen)):
            self._editor.said.emit(said)

    def _selected_in_order(self) -> list[int]:
        chosen = self._document.selection
        listed = [place for place in self.table.flights.places if place in chosen]
        return listed + sorted(chosen.difference(listed))

    def _copy(self) -> None:
        text = clipboard.copied(self._document.project, self._selected_in_order())
        QGuiApplication.clipboard().setText(text)

    def _paste(self) -> None:
        self.wanted.emit()
        try:
            rows = clipboard.rows_of(QGuiApplication.clipboard().text())
            if flights := clipboard.whole_flights(rows, self._document.project):
                self._append(f"Paste {count(len(flights), 'flight')}", flights)
            else:
                self._paste_cells(rows)
        except InputError as error:
            self._refuse(str(error))

    def _paste_cells(self, rows: clipboard.Rows) -> None:
        """Paste cells from the current cell on. A single row fills all the selected rows."""
        model, corner = self.table.flights, self.table.currentIndex()
        places = model.places[corner.row() :] if corner.isValid() else []
        if len(rows) == 1 and corner.isValid() and self._document.selection:
            places = self._selected_in_order()
            rows = rows * len(places)
        cells = clipboard.cells(rows, places, model.columns[corner.column() :])
        self._document.change("Paste cells", with_cells(self._document.project, cells))
