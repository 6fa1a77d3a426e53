"""Desks by days, coloured by peak."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from flightdesk.model.wording import count
from flightdesk.project.dispatcher_page import page_title
from flightdesk.project.duty_wording import describe_hours
from flightdesk.project.week import NOT_REACHED, WeekDay
from flightdesk.project.week_table import Seat, day_figures, day_title, seats_by_desk
from flightdesk.project.workload_wording import describe_desk_releases
from flightdesk_gui.importing.words import in_window_words
from flightdesk_gui.theme import colours
from flightdesk_gui.week.planner import Planner
from flightdesk_gui.widgets import Index, Role, plain_table, tip

_ROOT = QModelIndex()
PALEST = 0.9  # of the week's highest peak; or less, where a desk is lighter still
DEEPEST = 0.4  # of the theme's ramp, so that one colour of text reads on every cell
NARROWEST_DAY = 104


class _Model(QAbstractTableModel):
    def __init__(self, planner: Planner, parent: QTableView) -> None:
        super().__init__(parent)
        self._planner = planner
        self.days: tuple[WeekDay, ...] = ()
        self._rows: list[tuple[str, list[Seat | None]]] = []
        self._rests: dict[tuple[object, str], str] = {}
        self._scale = 0.0, 1.0

    def follow(self) -> None:
        """The grid keeps its place, unless it gains or loses a desk or a day."""
        week = self._planner.week
        days, seats = (week.days, seats_by_desk(week)) if week else ((), {})
        waiting: list[Seat | None] = [None] * len(days)
        desks = self._planner.set_up.problem.desks if week else ()
        rows = list((seats or {desk.name: waiting for desk in desks if not desk.repeats}).items())
        is_reshaped = (len(rows), len(days)) != (len(self._rows), len(self.days))
        if is_reshaped:
            self.beginResetModel()
        self.days, self._rows = days, rows
        rests = week.short_rests if week else ()
        self._rests = {(rest.after.date, rest.after.desk.name): str(rest) for rest in rests}
        peaks = [seat.figures.peak for _, row in rows for seat in row if seat] or [0]
        self._scale = min(*peaks, PALEST * max(peaks)), max(peaks)
        if is_reshaped:
            self.endResetModel()
        elif days:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(days) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(days) - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(rows) - 1)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.days)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self._rows[section][0] if role == Role.DisplayRole else None
        day = self.days[section]
        if role == Role.DisplayRole:
            return "\n".join((day_title(day), *self._state(day)))
        if role == Role.ForegroundRole:
            has_failed = day.reason and day.reason != NOT_REACHED
            is_open = day.date == self._planner.open_date
            return QColor(
                getattr(colours(), "bad" if has_failed else "accent" if is_open else "text")
            )
        if role == Role.ToolTipRole:
            said = map(in_window_words, (day.reason, *day.notes))
            return tip(*said, "Click to open this day." * bool(day.project), title=day_title(day))
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        seat, day = self._rows[index.row()][1][index.column()], self.days[index.column()]
        if seat is None:
            return None
        rest = self._rests.get((day.date, seat.desk.name), "")
        match role:
            case Role.DisplayRole:
                parts = ("⚠" * bool(rest), f"{seat.figures.peak:,}", seat.desk.dispatcher)
                return "  ".join(filter(None, parts))
            case Role.TextAlignmentRole:
                return Qt.AlignmentFlag.AlignCenter
            case Role.BackgroundRole:
                return self._heat(seat)
            case Role.ForegroundRole:
                return QColor(colours().text)
            case Role.ToolTipRole:
                return _describe(day, seat, rest)
        return None

    def _heat(self, seat: Seat) -> QColor:
        low, high = self._scale
        return colours().heat(DEEPEST * (seat.figures.peak - low) / ((high - low) or 1))

    def _state(self, day: WeekDay) -> tuple[str, str]:
        if day.date == self._planner.working_on and not day.planned:
            return "solving…", ""
        if not (its := day_figures(day)):
            return "" if day.reason == NOT_REACHED else "⚠ no plan", ""
        if its.broken_rules:
            return count(its.flights, "flight"), count(its.broken_rules, "broken rule")
        return count(its.flights, "flight"), its.kept_share and f"{its.kept_share} kept"


def _describe(day: WeekDay, seat: Seat, rest: str) -> str:
    assert day.planned
    problem, (desk, its) = day.planned.problem, seat
    carried = sum(problem.flights[flight].carried for flight in its.flights)
    return tip(
        describe_hours(desk, day.planned.office_clock) if desk.has_hours else "",
        f"Peak workload {its.peak:,}",
        count(len(its.flights) - carried, "flight")
        + f", {carried} of the day before" * bool(carried),
        describe_desk_releases(problem, its),
        rest and f"⚠ {rest}",
        "Click to open this day.",
        title=f"{page_title(desk)}, {day_title(day)}",
    )


class WeekGrid(QTableView):
    chosen = Signal(int, str)
    """A day's place in the week, and a desk's name or nothing."""

    def __init__(self, planner: Planner) -> None:
        super().__init__()
        self._model = _Model(planner, self)
        self.setModel(self._model)
        plain_table(self, "Desks by days")
        self.setSortingEnabled(False)
        self.setShowGrid(True)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.verticalHeader().show()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height())
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        header.setMinimumSectionSize(NARROWEST_DAY)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setSectionsClickable(True)
        header.sectionClicked.connect(lambda place: self.chosen.emit(place, ""))
        self.clicked.connect(self._choose)
        planner.changed.connect(self._model.follow)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(
            index.column(), self._model.headerData(index.row(), Qt.Orientation.Vertical)
        )
