"""The desk table: its columns, its rows and its bars."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from enum import IntEnum
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QRectF,
    QSortFilterProxyModel,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from flightdesk.editing.preview import MovePreview
from flightdesk.files.desks import parse_hour
from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import DeskFigures
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import format_tags, parse_tags
from flightdesk.model.turns import closing_after
from flightdesk.model.wording import count
from flightdesk.model.workload import release_figures
from flightdesk.project import Project, desk_edits
from flightdesk.project.wording import load_hours
from flightdesk_gui import theme
from flightdesk_gui.chart.drawing import RIGHT, metrics, rounded, write
from flightdesk_gui.chart.scene import shift_hours
from flightdesk_gui.document import Document
from flightdesk_gui.editing.editor import Editor
from flightdesk_gui.flights.table import ANSWERED, FLAGS, READ_ONLY, KeepTyping, Select
from flightdesk_gui.widgets import Index, Role, plain_table, runs, tip

# The desk table's columns: how each shows a desk, and what typing in it does.


USUAL_TURN = 8 * 60
TIMES = "Type 6, 0600, 06:00 or 6 pm. Select several rows to change them together."
_NAMES_A_DAY = re.compile(r"[+-]\d\W*$")
_ZULU = re.compile(r"(?i)\s*(?:z|utc)\b")


class Column(IntEnum):
    NAME = 0
    PEAK = 1
    FLIGHTS = 2
    WORK = 3
    DISPATCHER = 4
    OPENS = 5
    CLOSES = 6
    HANDS_TO = 7
    TAGS = 8
    ZULU = 9
    HOURS = 10
    AIRPORTS = 11
    RELEASES = 12
    AIRBORNE = 13


HEADERS = {
    Column.NAME: ("Desk", "Double-click a name to change it."),
    Column.PEAK: ("Peak workload", "The highest sum of the loads that the desk has at one time."),
    Column.FLIGHTS: ("Flights", "How many the desk starts in the day."),
    Column.WORK: ("Load-hours", "The day's work: a load of 10 for 2 hours makes 20 load-hours."),
    Column.DISPATCHER: ("Dispatcher", "Type a name, or paste a column of names."),
    Column.OPENS: ("Opens", TIMES),
    Column.CLOSES: ("Closes", TIMES),
    Column.HANDS_TO: ("Hands to", "The desk that takes all its flights. Blank lets Solve choose."),
    Column.TAGS: ("Tags", "Its qualifications, such as ETOPS INTL."),
    Column.ZULU: ("Zulu", "The same hours in UTC."),
    Column.HOURS: ("Hours", "When the desk is open, on the office's clock."),
    Column.AIRPORTS: ("Airports", "Those of the flights that it starts, the most used first."),
    Column.RELEASES: ("Rel./h", "The most releases that are due within any 60 minutes."),
    Column.AIRBORNE: ("In air", "The most flights that it has airborne at one time."),
}
TYPED = (Column.NAME, Column.DISPATCHER, Column.OPENS, Column.CLOSES, Column.HANDS_TO, Column.TAGS)
SHARED = TYPED[2:]
"""Those in which several desks may have the same."""

Cell = tuple[int, Column, str]
"""A desk's place, a column, and the text for it."""


def typed_text(desk: Desk, column: Column, clock: OfficeClock) -> str:
    if column in (Column.OPENS, Column.CLOSES):
        minute = desk.opens if column == Column.OPENS else desk.closes
        return "" if minute is None else clock.format(minute)
    return {
        Column.NAME: desk.name,
        Column.DISPATCHER: desk.dispatcher,
        Column.HANDS_TO: desk.hands_to,
        Column.TAGS: format_tags(desk.tags),
    }[column]


def shown_text(project: Project, place: int, figures: DeskFigures, column: Column) -> str:
    desk = project.problem.desks[place]
    match column:
        case Column.PEAK:
            return f"{figures.peak:,}"
        case Column.FLIGHTS:
            return f"{len(project.problem.own(figures.flights)):,}"
        case Column.WORK:
            return f"{load_hours(figures):,}"
        case Column.RELEASES | Column.AIRBORNE:
            return f"{release_figure(project, figures, column):,}"
        case Column.HOURS:
            return shift_hours(desk, project.office_clock)
        case Column.ZULU:
            return shift_hours(desk, OfficeClock())
        case Column.AIRPORTS:
            airports = airports_of(project, figures)
            return f"{len(airports)}: {' '.join(airports)}" if airports else ""
    return typed_text(desk, column, project.office_clock)


def release_figure(project: Project, figures: DeskFigures, column: Column) -> int:
    its = release_figures(project.problem, figures.stints)
    return its.in_busiest_hour if column == Column.RELEASES else its.most_airborne


def airports_of(project: Project, figures: DeskFigures) -> list[str]:
    """The most used first."""
    uses = Counter(a for flight in figures.flights for a in project.flights[flight].airports)
    return sorted(figures.airports, key=lambda airport: (-uses[airport], airport))


def with_cells(project: Project, cells: Iterable[Cell]) -> Project:
    """All of them or none."""
    clock, before = project.office_clock, project.problem.desks
    for place, column, typed in cells:
        old, text = before[place], " ".join(typed.split())
        if len(project.problem.desks) != len(before):  # a repeat went with its original's hours
            names = [desk.name for desk in project.problem.desks]
            if old.name not in names:
                continue
            place = names.index(old.name)
        desk = project.problem.desks[place]
        if text != typed_text(desk, column, clock):
            try:
                edited = _edited(project, desk, column, text)
                project = desk_edits.with_desk_edited(project, place, edited)
            except InputError as error:
                raise InputError(f"{old.name}, {HEADERS[column][0]} “{text}”: {error}") from None
    if [desk.span for desk in before] == [desk.span for desk in project.problem.desks]:
        return project
    return desk_edits.without_needless_repeats(project)


def office_minute(text: str, clock: OfficeClock) -> int:
    """A time that says it is Zulu is taken at its word."""
    minute = parse_hour(_ZULU.sub("", text))
    return clock.to_office(minute) if _ZULU.search(text) else minute


def _edited(project: Project, desk: Desk, column: Column, text: str) -> Desk:
    match column:
        case Column.NAME:
            return replace(desk, name=text)
        case Column.DISPATCHER:
            return replace(desk, dispatcher=text)
        case Column.TAGS:
            return replace(desk, tags=parse_tags(text))
        case Column.HANDS_TO if text and desk.closes is None:
            raise InputError("It never closes, so it hands to nobody. Give it hours first.")
        case Column.HANDS_TO:
            problem = project.problem
            return replace(desk, hands_to=text and problem.desks[problem.place_of(text)].name)
    if not text:
        return replace(desk, opens=None, closes=None, hands_to="")
    clock = project.office_clock
    opens, closes = _typed_hours(desk, column, text, clock)
    return replace(desk, opens=clock.to_plan(opens), closes=clock.to_plan(closes))


def _typed_hours(desk: Desk, column: Column, text: str, clock: OfficeClock) -> tuple[int, int]:
    """On the office's clock. Both are needed at once, so a usual turn stands in for the other."""
    minute, names_a_day = office_minute(text, clock), bool(_NAMES_A_DAY.search(text))
    opens, closes = (None if m is None else clock.to_office(m) for m in (desk.opens, desk.closes))
    if column == Column.CLOSES:
        opens = (minute - USUAL_TURN) % DAY if opens is None else opens
        return opens, minute if names_a_day else _next_after(opens, minute)
    if opens is not None and opens // DAY and not names_a_day:  # it stays on its other day
        minute += round((opens - minute) / DAY) * DAY
    return minute, minute + USUAL_TURN if closes is None else _next_after(minute, closes)


def _next_after(opens: int, time_of_day: int) -> int:
    return closing_after(opens, opens - (opens - time_of_day) % DAY)


# A row for each desk.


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


class DeskModel(QAbstractTableModel):
    typed = Signal(int, int, str)
    """A desk's place, a column and the text."""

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
        """Who and when; then its handovers and its airports, where it has any."""
        project, figures = self._document.project, self._document.figures.desks[place]
        desk = project.problem.desks[place]
        hours = shift_hours(desk, project.office_clock) if desk.has_hours else ""
        lines = [", ".join(filter(None, (desk.name, desk.dispatcher, hours)))]
        if figures.taken_over or figures.handed_on:
            taken = count(len(figures.taken_over), "flight")
            lines.append(f"Takes over {taken}, hands on {len(figures.handed_on):,}")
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
        """Only the rows that changed are painted again."""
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


# A bar for each desk's peak. During a drag it shows what the peak would become.


BAR_HEIGHT = 10


class PeakBars(QStyledItemDelegate):
    def __init__(self, editor: Editor, rows: QSortFilterProxyModel) -> None:
        super().__init__(rows)
        self._document, self._rows = editor.document, rows
        self.preview: MovePreview | None = None
        self._longest = self._number_width = 1.0

    def measure(self) -> bool:
        """The scale that the bars share, and the room that their numbers need. True if new."""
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


Key = QKeySequence.StandardKey
OWN_KEYS = (Key.Copy, Key.Paste, Key.Delete, Key.SelectAll)
FRAME_MS = 30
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


class _FirstInSight(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.textElideMode = Qt.TextElideMode.ElideRight


class DeskTable(QTableView):
    commanded = Signal(object)
    """A standard key that means the desks here, and the flights in the rest of the window."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._document = editor, editor.document
        self._preview: MovePreview | None = None
        self._staff = self._choosing = False
        self._fitted: object = None
        self._next_frame = QTimer(self, singleShot=True, interval=FRAME_MS)
        self._next_frame.timeout.connect(self._draw_preview)
        self.desks = DeskModel(editor.document)
        self._sorted = QSortFilterProxyModel(self)
        self._sorted.setSourceModel(self.desks)
        self._sorted.setSortRole(ORDER)
        self.setModel(self._sorted)
        self._bars = PeakBars(editor, self._sorted)
        self.setItemDelegate(KeepTyping(self))
        self.setItemDelegateForColumn(Column.PEAK, self._bars)
        self.setItemDelegateForColumn(Column.AIRPORTS, _FirstInSight(self))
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
        """At which no column is out of sight."""
        widths = map(self._width_for, self._columns())
        return sum(widths) + self.verticalScrollBar().sizeHint().width()

    def places(self, first_row: int = 0) -> list[int]:
        """The desks as they are listed."""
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

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if key := next(filter(event.matches, OWN_KEYS[:3]), None):
            self.commanded.emit(key)
        else:
            super().keyPressEvent(event)

    def show_preview(self, preview: MovePreview | None) -> None:
        """A frame after the chart, which is where the manager is looking."""
        self._preview = preview
        if preview and not self._bars.preview:
            self._next_frame.start()
        else:
            self._draw_preview()

    def _draw_preview(self) -> None:
        self._bars.preview = self._preview
        self._bars.measure()
        self._repaint_bars()

    def _repaint_bars(self) -> None:
        left, width = self.columnViewportPosition(Column.PEAK), self.columnWidth(Column.PEAK)
        self.viewport().update(left, 0, width, self.height())

    def _columns(self) -> list[Column]:
        """Beside the bars there is room for the dispatcher or the hours, but not for both."""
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
