"""The week: an overview of the office's days, in a window that stays open beside the day."""

import datetime
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QDialog, QHeaderView, QPlainTextEdit, QTableView, QWidget

from flightdesk.files.week.saving import save_week_workbook
from flightdesk.model.stretch import MOST_DAYS, USUAL_DAYS, Stretch
from flightdesk.model.wording import count
from flightdesk.office.records import Shift
from flightdesk.office.shifts import staffed
from flightdesk.office.trial import TrialPlan, laid_over
from flightdesk.office.week import NO_LEGS, NOT_PLANNED, Week, WeekDay
from flightdesk.office.wording import day_title, describe_gaps, describe_instant
from flightdesk.solve.result import Progress
from flightdesk_gui import file_dialogs
from flightdesk_gui.editor import Editor
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.office.link import Link
from flightdesk_gui.office.planner import Planner
from flightdesk_gui.office.session import Session
from flightdesk_gui.solver.solve_command import Solver
from flightdesk_gui.theme import colours
from flightdesk_gui.widgets import (
    STRETCH,
    Index,
    Role,
    button,
    column,
    commit_typing,
    plain_table,
    row,
    tip,
)
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import NumberBox, field, push_button
from flightdesk_gui.widgets.status import StatusStrip

SIZE = QSize(1080, 720)
MOST_REMARK_LINES, MOST_REMARKS = 4, 200
SETTLE_MS = 150
_ROOT = QModelIndex()
PALEST = 0.9  # of the week's highest peak; or less, where many desks are lighter still
DEEPEST = 0.4  # of the theme's ramp, so that one colour of text reads on every cell
NARROWEST_DAY = 104
HINT = "Click to open this day."


class Cell(NamedTuple):
    shift: str
    peak: float | None
    """None on a day with no plan."""
    dispatcher: str
    title: str
    hours: str
    short_rest: str


class Heading(NamedTuple):
    date: datetime.date
    lines: tuple[str, str]
    is_faulty: bool


@dataclass(frozen=True)
class Overview:
    """What the window shows of some days. It is worked out off the window's thread."""

    headings: tuple[Heading, ...] = ()
    rows: tuple[tuple[str, list[Cell | None]], ...] = ()
    summary: str = ""
    remarks: tuple[str, ...] = ()
    week: Week | None = None


class WeekWindow(QDialog):
    report_wanted = Signal(object)
    """Emitted with the Stretch that is shown."""

    def __init__(self, editor: Editor, planner: Planner, solver: Solver, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("The week")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._editor, self._document = editor, editor.document
        self._planner, self._solver = planner, solver
        self._session: Session | None = None
        self._shift = ""
        self.overview = Overview()
        self.reader, self.writer = JobThread(self), JobThread(self)
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._build()
        self._connect()
        resize_within_screen(self, SIZE)

    @property
    def stretch(self) -> Stretch:
        return Stretch(self.first.day, self.days.whole)

    @property
    def is_current(self) -> bool:
        return not (self._settle.isActive() or self.reader.busy or self._solver.worker.busy)

    def _build(self) -> None:
        self.first, self.days = DateBox(), NumberBox(1, MOST_DAYS)
        self.days.setValue(USUAL_DAYS)
        self.plan, self.afresh = (
            push_button("&Plan the days", "primary"),
            push_button("Plan a&fresh"),
        )
        self.plan.setToolTip(
            "Place the flights that wait, and move the others as little as it can."
        )
        self.afresh.setToolTip("Share out all the flights again, except the past and the pinned.")
        self.accept_trial = button(self._editor.actions["accept"], "primary")
        self.discard = button(self._editor.actions["discard"], "outlined")
        self.report = push_button("&Report…")
        self.report.setToolTip("Hours, peaks and handovers of these days, by turn and by person.")
        self.export = push_button("&Export…")
        self.export.setToolTip("Write these days as one workbook.")
        self.status, self.grid = StatusStrip(self._solver.worker), WeekGrid()
        self.remarks = QPlainTextEdit(readOnly=True)
        self.remarks.setAccessibleName("To look into")
        self.remarks.hide()
        controls = row(
            *(field("From", self.first), field("Days", self.days)),
            *(
                self.plan,
                self.afresh,
                self.accept_trial,
                self.discard,
                STRETCH,
                self.report,
                self.export,
            ),
        )
        parts = (controls, self.status, self.grid, self.remarks)
        self.setLayout(column(*parts, spacing=8, margins=(12, 10, 12, 10)))

    def _connect(self) -> None:
        self._settle.timeout.connect(self._read)
        self.reader.succeeded.connect(self._show)
        self.writer.succeeded.connect(lambda path: self.status.say(f"Wrote {path}.", "good"))
        for jobs in (self.reader, self.writer, self._solver.worker):
            jobs.failed.connect(self.status.complain)
        for signal in (self.first.dateChanged, self.days.valueChanged):
            signal.connect(self._refresh)
        for signal in (self.writer.busy_changed, self._solver.worker.busy_changed):
            signal.connect(self._enable)
        self.plan.clicked.connect(partial(self._plan, False))
        self.afresh.clicked.connect(partial(self._plan, True))
        self.report.clicked.connect(lambda: self.report_wanted.emit(self.stretch))
        self.export.clicked.connect(self._export)
        self.grid.chosen.connect(self._open_day)
        self._solver.progressed.connect(self._note_progress)
        self._document.opened.connect(self._forget_office)

    def show_week(self, first: datetime.date | None = None) -> None:
        """Show the days from `first`.

        Without it they start at the main window's date, unless that is among the days shown
        already.
        """
        if (session := self._document.office) is None:
            return
        if session is not self._session:
            self._session, first = session, first or session.date
            session.revised.connect(self._refresh)
            session.changed.connect(self._enable)
            session.arrived.connect(self._choose_shift)
        if first or session.date not in self.stretch:
            self.first.show_day(first or session.date)
        self.show()
        self.raise_()
        self.activateWindow()
        self.grid.setFocus()
        self._enable()
        self._read()

    def shutdown(self) -> None:
        self._forget_office()
        self.reader.shutdown()
        self.writer.shutdown()

    def _forget_office(self) -> None:
        self.hide()
        self._settle.stop()
        self._session, self.overview = None, Overview()
        self.grid.show_overview(self.overview, datetime.date.min)

    def _refresh(self) -> None:
        if self.isVisible():
            self._settle.start()

    def _read(self) -> None:
        if session := self._session:
            job = partial(_read_week, session.link, self.stretch, session.trial)
            if not self.reader.submit(job):
                self._settle.start()

    def _show(self, overview: Overview) -> None:
        if (session := self._session) is None:
            return
        self.overview = overview
        self.grid.show_overview(overview, session.date)
        self.remarks.setPlainText("\n".join(overview.remarks[:MOST_REMARKS]))
        self.remarks.setVisible(bool(overview.remarks))
        lines = min(len(overview.remarks) + 1, MOST_REMARK_LINES)
        self.remarks.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 14)
        self._enable()
        if self._solver.worker.busy or self.writer.busy:
            return
        if session.trial:
            self.status.say(f"Trial, not stored until you accept it. {overview.summary}")
        else:
            is_whole = overview.week and len(overview.week.plans) == len(overview.headings)
            tone = "good" if is_whole and not overview.remarks else "warning"
            self.status.say(f"{overview.summary} Click a day to open it.", tone)

    def _note_progress(self, progress: Progress) -> None:
        self.status.say(f"{progress.phase}…")
        titles = (f"Planning {day_title(date)}" for date in self.stretch.dates)
        done = next((k for k, title in enumerate(titles) if title == progress.phase), None)
        self.status.advance(*((0, 0) if done is None else (done, self.stretch.days)))

    def _plan(self, afresh: bool) -> None:
        commit_typing()
        self._planner.plan(self.stretch, afresh)

    def _export(self) -> None:
        if (week := self.overview.week) is None:
            return
        name = f"week {week.stretch.first}"
        if path := file_dialogs.ask_to_save(self, "Export the week", name, "xlsx"):
            self.status.say(f"Writing {path}…")
            self.writer.submit_in_order(partial(_write, path, week))

    def _open_day(self, date: datetime.date, shift: str) -> None:
        """Go to a date in the main window, and hide this one, which would cover it."""
        if session := self._session:
            self._shift = shift
            session.go_to(date)
            if session.date == date:
                self._choose_shift()
            self.hide()
            if main := self.parentWidget():
                main.activateWindow()

    def _choose_shift(self) -> None:
        shift, self._shift = self._shift, ""
        ids = [desk.id for desk in self._document.problem.desks]
        if shift and shift in ids:
            self._editor.choose_desk(ids.index(shift))

    def _enable(self) -> None:
        is_idle = not self._solver.worker.busy
        is_trial = bool(self._session and self._session.trial) and is_idle
        for planning in (self.plan, self.afresh):
            planning.setEnabled(is_idle and not self._document.is_read_only)
            planning.setHidden(is_trial)
        for answer in (self.accept_trial, self.discard):
            answer.setVisible(is_trial)
        self.report.setEnabled(not is_trial)
        week = self.overview.week
        self.export.setEnabled(bool(week and week.plans) and not (is_trial or self.writer.busy))


def _read_week(link: Link, stretch: Stretch, trial: TrialPlan | None, *_: object) -> Overview:
    link.settle()
    timeline = link.file.for_planning(stretch)
    if trial:
        timeline = laid_over(timeline, trial.change, stretch.widened())
    run = trial.run if trial and trial.stretch == stretch else None
    return _overview_of(Week(staffed(timeline, stretch.dates), stretch, run))


def _write(path: Path, week: Week, *_: object) -> Path:
    save_week_workbook(path, week)
    return path


def _overview_of(week: Week) -> Overview:
    rests = {rest.after.id: str(rest) for rest in week.short_rests}
    planned = {day.date for day in week.days if day.planned}
    timeline = week.timeline

    def cell(shift: Shift) -> Cell:
        ends = (describe_instant(timeline, m) for m in (shift.opens, shift.closes) if m is not None)
        return Cell(
            shift.id,
            week.figures.peaks[shift.id] if shift.date in planned else None,
            timeline.person_name(shift),
            f"{shift.name}, {day_title(shift.date)}",
            " to ".join(ends),
            rests.get(shift.id, ""),
        )

    rows = tuple(
        (name, [cell(shift) if shift else None for shift in shifts])
        for name, shifts in _by_turn(week)
    )
    gaps = [note for note in week.figures.gaps if timeline.legs[note.leg].date in planned]
    broken = ((date, found) for date, found in week.figures.violations if date in planned)
    remarks = (
        *(f"⚠ {rest}" for rest in rests.values()),
        *describe_gaps(timeline, gaps),
        *(f"{day_title(date)}: {found.message}" for date, found in broken),
    )
    headings = tuple(_heading(week, day) for day in week.days)
    return Overview(headings, rows, week.describe(), remarks, week)


def _by_turn(week: Week) -> list[tuple[str, list[Shift | None]]]:
    """The desks' rows, grouped by turn, even for a desk that only a later day has."""
    rows = list(week.shifts_by_desk.items())
    turns = {name: next(filter(None, shifts)).turn for name, shifts in rows}
    order = list(dict.fromkeys(turns.values()))
    return sorted(rows, key=lambda row: order.index(turns[row[0]]))


def _heading(week: Week, day: WeekDay) -> Heading:
    legs = week.timeline.legs_in(Stretch(day.date))
    flights = count(len(legs), "flight")
    if not (figures := week.day_figures(day)):
        is_faulty = day.reason not in (NO_LEGS, NOT_PLANNED)
        return Heading(day.date, (flights, "not planned" * bool(legs)), is_faulty)
    broken = sum(date == day.date for date, _ in week.figures.violations)
    if waiting := sum(not leg.holdings for leg in legs):
        return Heading(day.date, (flights, f"{waiting:,} with no desk"), True)
    kept = figures.kept_share and f"{figures.kept_share} kept"
    return Heading(
        day.date, (flights, count(broken, "broken rule") if broken else kept), broken > 0
    )


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.overview = Overview()
        self._shown = datetime.date.min
        self._scale = 0.0, 1.0

    def show(self, overview: Overview, shown: datetime.date) -> None:
        """Show an overview. The grid keeps its position unless its size in cells changes."""
        rows, days = len(overview.rows), len(overview.headings)
        is_reshaped = (rows, days) != (self.rowCount(), self.columnCount())
        if is_reshaped:
            self.beginResetModel()
        self.overview, self._shown = overview, shown
        cells = (cell for _, row in overview.rows for cell in row if cell)
        peaks = sorted(cell.peak for cell in cells if cell.peak is not None) or [0]
        light = peaks[len(peaks) // 10]  # a few idle shifts must not make all others look alike
        self._scale = min(light, PALEST * peaks[-1]), peaks[-1]
        if is_reshaped:
            self.endResetModel()
        elif rows and days:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, days - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, days - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.overview.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.overview.headings)

    def cell(self, index: Index) -> Cell | None:
        return self.overview.rows[index.row()][1][index.column()]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.overview.rows[section][0] if role == Role.DisplayRole else None
        date, lines, is_faulty = self.overview.headings[section]
        if role == Role.DisplayRole:
            return "\n".join((day_title(date), *lines))
        if role == Role.ForegroundRole:
            ink = "bad" if is_faulty else "accent" if date == self._shown else "text"
            return QColor(getattr(colours(), ink))
        return tip(HINT, title=day_title(date)) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if (cell := self.cell(index)) is None:
            return None
        peak, warning = "" if cell.peak is None else f"{cell.peak:,}", "⚠" * bool(cell.short_rest)
        match role:
            case Role.DisplayRole:
                return "  ".join(filter(None, (warning, peak, cell.dispatcher))) or "–"
            case Role.TextAlignmentRole:
                return Qt.AlignmentFlag.AlignCenter
            case Role.BackgroundRole if cell.peak is not None:
                low, high = self._scale
                return colours().heat(DEEPEST * max(cell.peak - low, 0) / ((high - low) or 1))
            case Role.ForegroundRole:
                return QColor(colours().text if peak else colours().muted)
            case Role.ToolTipRole:
                lines = cell.dispatcher, cell.hours, peak and f"Peak workload {peak}"
                return tip(*lines, cell.short_rest, HINT, title=cell.title)
        return None


class WeekGrid(QTableView):
    """Desks by days, coloured by peak."""

    chosen = Signal(object, str)
    """Emitted with the clicked date, and the shift's id or ''."""

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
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
        header.sectionClicked.connect(lambda place: self._choose_day(place, ""))
        self.clicked.connect(self._choose)

    def show_overview(self, overview: Overview, shown: datetime.date) -> None:
        """Show an overview, and highlight `shown`, the main window's date."""
        self._model.show(overview, shown)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _choose(self, index: QModelIndex) -> None:
        cell = self._model.cell(index)
        self._choose_day(index.column(), cell.shift if cell else "")

    def _choose_day(self, place: int, shift: str) -> None:
        self.chosen.emit(self._model.overview.headings[place].date, shift)
