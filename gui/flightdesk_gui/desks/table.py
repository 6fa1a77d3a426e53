"""The desk table: a row for each desk, with a bar for its peak."""

from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QRectF,
    QSortFilterProxyModel,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from flightdesk.editing.preview import MovePreview
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk_gui import theme
from flightdesk_gui.chart.drawing import RIGHT, metrics, rounded, write
from flightdesk_gui.chart.scene import shift_hours, weekday_of
from flightdesk_gui.desks.columns import (
    HEADERS,
    TYPED,
    Column,
    airports_of,
    release_figure,
    shown_text,
    typed_text,
)
from flightdesk_gui.document import Document
from flightdesk_gui.editor import Editor
from flightdesk_gui.flights.table import ANSWERED, FLAGS, READ_ONLY, KeepTyping, Select
from flightdesk_gui.widgets import Index, Role, plain_table, runs, tip

ORDER = Role.UserRole
ALIGNMENT = Role.TextAlignmentRole
ROLES = ANSWERED | {ALIGNMENT, ORDER}
LEFT, ALIGN_RIGHT = (
    int(side | Qt.AlignmentFlag.AlignVCenter)
    for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
NUMBERS = (Column.FLIGHTS, Column.WORK, Column.RELEASES, Column.AIRBORNE)
BLANKS = {Column.DISPATCHER: "Add a name…", Column.OPENS: "all day"}
MOST_REASONS = 8
BAR_HEIGHT = 10
Key = QKeySequence.StandardKey
OWN_KEYS = (Key.Copy, Key.Paste, Key.Delete, Key.SelectAll)
WIDEST = 160
WIDEST_BESIDE_BARS = 105
ROOM_FOR = {
    Column.DISPATCHER: "Add a name… and more",
    Column.OPENS: "00:00",
    Column.HANDS_TO: "Afternoon 0",
    Column.TAGS: "ETOPS",
    Column.AIRPORTS: "00: XXX XXX XXX",
    Column.PEAK: "00000000",
}
LEFT_TO_RIGHT = (
    *TYPED[:4],
    *(Column.ZULU, *TYPED[4:], Column.HOURS),
    *(Column.PEAK, Column.FLIGHTS, Column.WORK, Column.RELEASES, Column.AIRBORNE),
    Column.AIRPORTS,
)


class DeskTable(QTableView):
    commanded = Signal(object)
    """Emitted with Copy, Paste or Delete, which act on desks here and on flights elsewhere."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._document = editor, editor.document
        self._staff = self._choosing = False
        self._fitted: object = None
        self.desks = DeskModel(editor.document)
        self._sorted = QSortFilterProxyModel(self)
        self._sorted.setSourceModel(self.desks)
        self._sorted.setSortRole(ORDER)
        self.setModel(self._sorted)
        self._bars = PeakBars(editor, self._sorted)
        self.setItemDelegate(KeepTyping(self))
        self.setItemDelegateForColumn(Column.PEAK, self._bars)
        self.setItemDelegateForColumn(Column.AIRPORTS, _CutAtTheEnd(self))
        self.setProperty("role", "cells")
        plain_table(self, "Desks")
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # names tend to differ at the end
        header = self.horizontalHeader()
        for place, column in enumerate(LEFT_TO_RIGHT):
            header.moveSection(header.visualIndex(column), place)
        self.selectionModel().selectionChanged.connect(self._share_choice)
        editor.desk_chosen.connect(self._follow_choice)
        editor.document.changed.connect(self._fit_columns)
        self._fit_columns()

    def show_staff(self, staff: bool) -> None:
        self._staff = staff
        self._sorted.setDynamicSortFilter(not staff)  # a row stays put while it is typed in
        self._fit_columns()

    def whole_width(self) -> int:
        """The width at which no column is out of sight."""
        widths = map(self._width_for, self._columns())
        return sum(widths) + self.verticalScrollBar().sizeHint().width()

    def places(self, first_row: int = 0) -> list[int]:
        """The desks' indexes in display order, from `first_row` down."""
        rows = range(max(first_row, 0), self._sorted.rowCount())
        return [self._sorted.mapToSource(self._sorted.index(row, 0)).row() for row in rows]

    def selected(self) -> list[int]:
        rows = {index.row() for index in self.selectedIndexes()}
        return [place for row, place in enumerate(self.places()) if row in rows]

    def current_column(self) -> Column | None:
        index = self.currentIndex()
        return Column(index.column()) if index.isValid() and self.selectedIndexes() else None

    def reveal(self, place: int) -> None:
        self.scrollTo(self._sorted.mapFromSource(self.desks.index(place, Column.NAME)))

    def edit_name(self) -> None:
        self.setFocus()
        self.setCurrentIndex(name := self.currentIndex().siblingAtColumn(Column.NAME))
        self.edit(name)

    def event(self, event: QEvent) -> bool:
        is_offer = event.type() == QEvent.Type.ShortcutOverride
        if is_offer and isinstance(event, QKeyEvent) and any(map(event.matches, OWN_KEYS)):
            event.accept()
            return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Keep the chosen desk's row visible when the description below shrinks the table."""
        super().resizeEvent(event)
        desk, is_lower = self._editor.desk, event.size().height() < event.oldSize().height()
        if is_lower and desk is not None:
            self.reveal(desk)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if key := next(filter(event.matches, OWN_KEYS[:3]), None):
            self.commanded.emit(key)
        else:
            super().keyPressEvent(event)

    def show_preview(self, preview: MovePreview | None) -> None:
        self._bars.preview = preview
        self._bars.measure()
        self._repaint_bars()

    def _repaint_bars(self) -> None:
        left, width = self.columnViewportPosition(Column.PEAK), self.columnWidth(Column.PEAK)
        self.viewport().update(left, 0, width, self.height())

    def _columns(self) -> list[Column]:
        """The columns to show. Beside the bars, only the dispatcher or the hours fit, not both."""
        project = self._document.project
        if self._staff:
            zulu = [Column.ZULU] * bool(project.office_clock.zone)
            routed = project.has_plan and any(flight.airports for flight in project.flights)
            return [*TYPED, *zulu, *[Column.AIRPORTS] * routed]
        third = Column.HOURS if project.problem.has_hours else Column.WORK
        if any(desk.dispatcher for desk in project.problem.desks):
            third = Column.DISPATCHER
        if project.problem.loads.workload:
            third = Column.FLIGHTS if third != Column.DISPATCHER else third
            return [Column.NAME, third, Column.PEAK, Column.RELEASES, Column.AIRBORNE]
        return [Column.NAME, third, Column.PEAK, Column.FLIGHTS]

    def _fit_columns(self) -> None:
        if self._bars.measure():
            self._repaint_bars()
        project, shown = self._document.project, self._columns()
        fitted = project.problem.desks, project.office_clock, shown
        if fitted == self._fitted:
            return
        self._fitted, header, modes = fitted, self.horizontalHeader(), QHeaderView.ResizeMode
        elastic = shown[-1] if Column.AIRPORTS in shown else Column.DISPATCHER
        for column in Column:
            stretch = column == (elastic if self._staff else Column.PEAK)
            self.setColumnHidden(column, column not in shown)
            header.setSectionResizeMode(column, modes.Stretch if stretch else modes.Interactive)
            if column in shown and not stretch:
                self.setColumnWidth(column, self._width_for(column))

    def _width_for(self, column: Column) -> int:
        project, figures = self._document.project, self._document.figures
        texts = {HEADERS[column][0], ROOM_FOR.get(column, "")}
        if column in (*TYPED, Column.ZULU, Column.HOURS):
            texts.update(shown_text(project, *desk, column) for desk in enumerate(figures.desks))
        longest = max(texts, key=len)
        width = self.fontMetrics().horizontalAdvance("⚠ " * (column == Column.NAME) + longest) + 14
        cramped = not self._staff and column != Column.HOURS and project.problem.has_hours
        return min(width, WIDEST_BESIDE_BARS if cramped else WIDEST)

    def _share_choice(self) -> None:
        if chosen := self.selected():
            self._choosing = True
            self._editor.choose_desk(
                self._editor.desk if self._editor.desk in chosen else chosen[0]
            )
            self._choosing = False

    def _follow_choice(self) -> None:
        if self._choosing:
            return
        if (desk := self._editor.desk) is None:
            self.clearSelection()
        else:
            index = self._sorted.mapFromSource(self.desks.index(desk, Column.NAME))
            self.selectionModel().setCurrentIndex(index, Select.ClearAndSelect | Select.Rows)


class DeskModel(QAbstractTableModel):
    typed = Signal(int, int, str)
    """Emitted with a desk's index, a column and the typed text."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._rows: list[object] = []
        self._follow()
        document.changed.connect(self._follow)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(Column)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return FLAGS if index.column() in TYPED and not self._document.is_read_only else READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        title, meaning = HEADERS[Column(section)]
        if section == Column.PEAK and self._document.problem.has_hours:
            title = "Peak"
        answers: dict[int, Any] = {
            Role.DisplayRole: title,
            Role.ToolTipRole: tip(meaning),
            ALIGNMENT: ALIGN_RIGHT if section in NUMBERS else LEFT,
        }
        return answers.get(role)

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in ROLES:
            return None
        place, column = index.row(), Column(index.column())
        if role == ALIGNMENT:
            return ALIGN_RIGHT if column in NUMBERS else LEFT
        project, figures = self._document.project, self._document.figures
        if place >= len(figures.desks):  # asked between a change and the reset
            return None
        if role == ORDER:
            return self._order(place, column)
        if role == Role.ToolTipRole:
            title, *lines = self.describe(place)
            return tip(*lines, *self._broken(place)[:MOST_REASONS], title=title)
        text = shown_text(project, place, figures.desks[place], column)
        warned = column == Column.NAME and self._broken(place)
        if role == Role.DisplayRole:
            text = _short_name(project, place) if column == Column.NAME else text
            return f"⚠ {text}" if warned else text or BLANKS.get(column, "")
        if role == Role.EditRole:
            return text
        if warned:
            return QColor(theme.colours().bad)
        quiet = not text or column == Column.ZULU or project.problem.desks[place].repeats
        return QColor(theme.colours().muted) if quiet else None

    def setData(self, index: Index, value: Any, _role: int = Role.EditRole) -> bool:
        self.typed.emit(index.row(), index.column(), str(value))
        return True

    def describe(self, place: int) -> list[str]:
        """Lines about a desk: its name, dispatcher and hours, then any handovers and airports."""
        project, figures = self._document.project, self._document.figures.desks[place]
        desk = project.problem.desks[place]
        hours = shift_hours(desk, project.office_clock) if desk.has_hours else ""
        lines = [", ".join(filter(None, (desk.name, desk.dispatcher, hours)))]
        if figures.taken_over or figures.handed_on:
            taken = count(len(figures.taken_over), "flight")
            lines.append(f"Takes over {taken}, hands over {len(figures.handed_on):,}")
        if airports := airports_of(project, figures):
            lines.append(f"{count(len(airports), 'airport')}: {' '.join(airports)}")
        return lines

    def _broken(self, place: int) -> list[str]:
        figures = self._document.figures
        own = figures.desks[place].violations if self._has_plan else ()
        return list(dict.fromkeys([*(v.message for v in own), *self._misstaffed.get(place, ())]))

    def _order(self, place: int, column: Column) -> float | str:
        project, figures = self._document.project, self._document.figures.desks[place]
        desk = project.problem.desks[place]
        if column in (Column.RELEASES, Column.AIRBORNE):
            return float(release_figure(project, figures, column))
        numbers = {
            Column.NAME: place,
            Column.PEAK: figures.peak,
            Column.FLIGHTS: len(project.problem.own(figures.flights)),
            Column.WORK: figures.work,
            Column.AIRPORTS: len(figures.airports),
            Column.CLOSES: desk.span[1],
        } | dict.fromkeys((Column.OPENS, Column.HOURS, Column.ZULU), desk.span[0])
        if column in numbers:
            return float(numbers[column])
        return typed_text(desk, column, project.office_clock).casefold()

    def _follow(self) -> None:
        """Follow a change of the document, repainting only the rows that changed."""
        document, before = self._document, self._rows
        self._has_plan = document.project.has_plan
        self._misstaffed: dict[int | None, list[str]] = {}
        for violation in document.figures.violations:
            if violation.rule in ("dispatchers", "hours") and not violation.flights:
                self._misstaffed.setdefault(violation.desk, []).append(violation.message)
        project = document.project
        shared = self._has_plan, project.office_clock, project.alert_level, self._misstaffed
        desks = zip(document.problem.desks, document.figures.desks, strict=True)
        rows: list[object] = [(desk, figures, shared) for desk, figures in desks]
        if len(rows) != len(before):
            self.beginResetModel()
            self._rows = rows
            self.endResetModel()
            return
        self._rows = rows
        changed = [row for row in range(len(rows)) if rows[row] != before[row]]
        for first, last in runs(changed):
            self.dataChanged.emit(self.index(first, 0), self.index(last, len(Column) - 1))


class PeakBars(QStyledItemDelegate):
    """Draws each desk's peak as a bar or, during a drag, what the peak would become."""

    def __init__(self, editor: Editor, rows: QSortFilterProxyModel) -> None:
        super().__init__(rows)
        self._document, self._rows = editor.document, rows
        self.preview: MovePreview | None = None
        self._longest = self._number_width = 1.0

    def measure(self) -> bool:
        """Update the bars' scale and their numbers' width. Returns whether either changed."""
        before = (self._longest, self._number_width)
        peaks = [desk.peak for desk in self._document.figures.desks]
        if self.preview:
            peaks.append(self.preview.highest_peak)
        self._longest = max(peaks) or 1
        self._number_width = (
            metrics(12).horizontalAdvance("0" * max(len(f"{p:,}") for p in peaks)) + 8
        )
        return before != (self._longest, self._number_width)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, desk = theme.colours(), self._rows.mapToSource(index).row()
        now = peak = self._document.figures.desks[desk].peak
        ink, added = colours.text, theme.blend(colours.surface, colours.accent, 0.35).name()
        if self.preview and self.preview.is_tried(desk):
            after = self.preview.after(desk)
            now, peak = after.peak_before, after.peak
            if after.broken or desk == self.preview.best:
                ink = added = colours.bad if after.broken else colours.good
        kept = theme.blend(colours.surface, colours.accent, 0.72).name()
        if (alert := self._document.project.alert_level) is not None and peak > alert:
            ink, added = colours.bad, theme.blend(colours.surface, colours.alert, 0.55).name()
            kept = colours.alert if now > alert else kept
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(colours.accent_soft))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        cell = QRectF(option.rect).adjusted(3, 0, -3, 0)
        write(painter, cell, f"{peak:,}", ink, 12, RIGHT)
        room, top = cell.width() - self._number_width, cell.center().y() - BAR_HEIGHT / 2
        growth = peak if peak > now else 0
        for level, fill in ((self._longest, colours.grid), (growth, added), (min(now, peak), kept)):
            if width := room * min(level / self._longest, 1):
                rounded(painter, QRectF(cell.left(), top, width, BAR_HEIGHT), fill)
        painter.restore()


class _CutAtTheEnd(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.textElideMode = Qt.TextElideMode.ElideRight


def _short_name(project: Project, place: int) -> str:
    """In an office, 'Night 1 (Sun)' for 'Night 1 (day before)', for which there is no room."""
    desk = project.problem.desks[place]
    has_date = desk.id and desk.repeats and desk.opens is not None
    weekday = has_date and weekday_of(project.office_clock, desk.span[0]).strip()
    return f"{desk.repeats} ({weekday})" if weekday else desk.name
