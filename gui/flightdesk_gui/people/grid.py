"""The rota's grid. It edits nothing itself, but emits signals for what the user asks."""

from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPoint,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPalette,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QFrame,
    QHeaderView,
    QLineEdit,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from flightdesk.office.wording import day_title
from flightdesk_gui import theme
from flightdesk_gui.people.painting import (
    CellPainter,
    Corner,
    CoverPainter,
    DayHeader,
    NameHeader,
    TurnHeader,
    code_width,
    side_width,
)
from flightdesk_gui.people.shown_rota import ALL_TURNS, ShownRota
from flightdesk_gui.widgets import Index, Role, column, tip

Spot = tuple[int, int]
"""A row and a column."""
LEAST_CELL_WIDTH, ROW_HEIGHT, COVER_HEIGHT = 30, 22, 17
MOST_COVER_ROWS = 10
ROOT = QModelIndex()


class RotaModel(QAbstractTableModel):
    typed = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.shown: ShownRota | None = None

    def show(self, shown: ShownRota | None) -> None:
        """Show a rota. The selection and any typing survive if the rows and dates are the same."""
        is_same = shown and self.shown and self._shape(shown) == self._shape(self.shown)
        if not is_same:
            self.beginResetModel()
        self.shown = shown
        if not is_same:
            self.endResetModel()

    def _shape(self, shown: ShownRota) -> object:
        return [person.id for person in shown.people], shown.dates

    def rowCount(self, _parent: Index = ROOT) -> int:
        return len(self.shown.people) if self.shown else 0

    def columnCount(self, _parent: Index = ROOT) -> int:
        return len(self.shown.dates) if self.shown else 0

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        shown, spot = self.shown, (index.row(), index.column())
        if shown and role in (Role.DisplayRole, Role.EditRole):
            return shown.code(*spot)
        if shown and role in (Role.ToolTipRole, Role.AccessibleTextRole):
            title = f"{shown.people[spot[0]].name}, {day_title(shown.dates[spot[1]])}"
            lines = shown.explanation(*spot)
            return (
                tip(*lines, title=title) if role == Role.ToolTipRole else ". ".join([title, *lines])
            )
        return None

    def setData(self, _index: Index, value: object, _role: int = Role.EditRole) -> bool:
        self.typed.emit(str(value))
        return True

    def headerData(self, place: int, way: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if self.shown is None or role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        if way == Qt.Orientation.Horizontal:
            return day_title(self.shown.dates[place])
        name = self.shown.people[place].name
        return name if role == Role.DisplayRole else tip(*self.shown.about(place), title=name)


class CoverModel(RotaModel):
    """Staffed against needed on each day: a row for all turns together, then one for each."""

    def _shape(self, shown: ShownRota) -> object:
        return shown.turns, shown.dates

    def turn(self, row: int) -> str:
        return self.shown.turns[row - 1] if self.shown and row else ALL_TURNS

    def rowCount(self, _parent: Index = ROOT) -> int:
        return len(self.shown.turns) + 1 if self.shown else 0

    def flags(self, _index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if self.shown is None or role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        have, need, is_short = self.shown.cover(
            self.turn(index.row()), self.shown.dates[index.column()]
        )
        if role == Role.DisplayRole:
            return f"{have}/{need}"
        return tip(
            f"{have} staffed, {need} needed.", "Double-click for ways to cover it." * is_short
        )

    def headerData(self, place: int, way: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        is_name = way == Qt.Orientation.Vertical and role == Role.DisplayRole
        return (self.turn(place) or "Staffed / needed") if is_name else None


class _Cells(CellPainter):
    def createEditor(
        self, parent: QWidget, _option: QStyleOptionViewItem, _index: Index
    ) -> QWidget:
        return QLineEdit(parent, alignment=Qt.AlignmentFlag.AlignCenter)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, _index: Index
    ) -> None:
        editor.setGeometry(option.rect.adjusted(-10, -1, 10, 1))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            model.setData(index, editor.text())


class RotaGrid(QTableView):
    dragged = Signal(object, object, bool)
    """Emitted with the source spot, the target spot, and whether to copy rather than move."""

    def __init__(self) -> None:
        super().__init__()
        self.cells = RotaModel(self)
        self.setModel(self.cells)
        self.setAccessibleName("The rota: people down and days across")
        self.setHorizontalHeader(DayHeader(self, self._shown))
        self.setVerticalHeader(NameHeader(self, self._shown))
        self.setItemDelegate(_Cells(self, self._shown))
        _plain(self, ROW_HEIGHT)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.setCornerButtonEnabled(False)
        self._corner = Corner(self)
        self.is_editable = True
        self._grip: tuple[Spot, QPoint] | None = None
        self._target: Spot | None = None

    def _shown(self) -> ShownRota | None:
        return self.cells.shown

    @property
    def spots(self) -> list[Spot]:
        return sorted((index.row(), index.column()) for index in self.selectedIndexes())

    def go_to(self, spot: Spot) -> None:
        index = self.cells.index(*spot)
        self.selectionModel().setCurrentIndex(
            index, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.scrollTo(index)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if corner := getattr(self, "_corner", None):
            corner.setGeometry(
                0, 0, self.verticalHeader().width(), self.horizontalHeader().height()
            )

    def edit(self, index: Index, *how: Any) -> bool:  # type: ignore[override]
        return self.is_editable and bool(super().edit(index, *how))

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Move on to the next day after Enter, so that a line can be typed in one go."""
        super().closeEditor(editor, hint)
        row, column = self.currentIndex().row(), self.currentIndex().column() + 1
        is_entered = hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache
        if is_entered and len(self.spots) == 1 and column < self.cells.columnCount():
            self.go_to((row, column))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Start dragging the one selected cell. From any other cell, a drag selects."""
        spot, shown = self._spot_at(event), self._shown()
        is_plain = not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        is_left = event.button() == Qt.MouseButton.LeftButton
        if (
            shown
            and spot
            and self.is_editable
            and is_left
            and is_plain
            and self.spots == [spot]
            and shown.code(*spot)
        ):
            self._grip = spot, event.position().toPoint()
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is None:
            super().mouseMoveEvent(event)
        elif (
            event.position().toPoint() - self._grip[1]
        ).manhattanLength() >= QApplication.startDragDistance():
            self._target = self._spot_at(event)
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, target = self._grip, self._target
        self._let_go()
        if grip is None:
            super().mouseReleaseEvent(event)
        elif target and target != grip[0]:
            self.go_to(target)
            is_copy = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self.dragged.emit(grip[0], target, bool(is_copy))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._let_go()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._target:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QPen(QColor(theme.colours().accent), 2, Qt.PenStyle.DashLine))
                painter.drawRect(
                    self.visualRect(self.cells.index(*self._target)).adjusted(1, 1, -1, -1)
                )

    def _let_go(self) -> None:
        self._grip = self._target = None
        self.viewport().unsetCursor()
        self.viewport().update()

    def _spot_at(self, event: QMouseEvent) -> Spot | None:
        index = self.indexAt(event.position().toPoint())
        return (index.row(), index.column()) if index.isValid() else None


class RotaTables(QWidget):
    """The grid, with the cover of each day under that day."""

    def __init__(self) -> None:
        super().__init__()
        self.grid, self.cover = RotaGrid(), QTableView()
        self.turns = CoverModel(self)
        self.cover.setModel(self.turns)
        self.cover.setAccessibleName("Staffed against needed, by turn and day")
        self.cover.setVerticalHeader(TurnHeader(self.cover, lambda: self.shown))
        self.cover.setItemDelegate(CoverPainter(self.cover, lambda: self.shown))
        self.cover.horizontalHeader().hide()
        self.cover.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        _plain(self.cover, COVER_HEIGHT)
        upper, lower = self.grid.horizontalScrollBar(), self.cover.horizontalScrollBar()
        upper.valueChanged.connect(lower.setValue)
        lower.valueChanged.connect(upper.setValue)
        line = QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Plain)
        line.setForegroundRole(QPalette.ColorRole.Mid)
        self.setLayout(column(self.grid, line, self.cover, spacing=0))

    @property
    def shown(self) -> ShownRota | None:
        return self.grid.cells.shown

    def show_rota(self, shown: ShownRota | None) -> None:
        grid, was = self.grid, self.shown
        grid.cells.show(shown)
        self.turns.show(shown)
        self._fit()
        for spot in shown.changed_from(was) if shown and was else ():
            grid.update(grid.cells.index(*spot))
        for part in (
            grid.verticalHeader(),
            grid.horizontalHeader(),
            self.cover.verticalHeader(),
            self.cover,
        ):
            part.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        if (shown := self.shown) is None:
            return
        side, bar = side_width(shown), self.grid.verticalScrollBar().sizeHint().width()
        room = (self.width() - side - bar) // len(shown.dates)
        width = max(room, LEAST_CELL_WIDTH, code_width(shown))
        for table in (self.grid, self.cover):
            table.verticalHeader().setFixedWidth(side)
            table.horizontalHeader().setDefaultSectionSize(width)
        rows = min(
            self.turns.rowCount(), MOST_COVER_ROWS, max(self.height() // 3 // COVER_HEIGHT, 1)
        )
        self.cover.setFixedHeight(rows * COVER_HEIGHT + (bar if width > room else 0))


def _plain(table: QTableView, row_height: int) -> None:
    table.setShowGrid(False)
    table.setTabKeyNavigation(False)
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
    for header in (table.horizontalHeader(), table.verticalHeader()):
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setMinimumSectionSize(1)
    table.verticalHeader().setDefaultSectionSize(row_height)
