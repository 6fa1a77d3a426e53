"""The open day: the toolbar, its figures, the chart, the side panel and the status bar."""

from functools import cached_property, partial

from PySide6.QtCore import QByteArray, QSettings, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QScrollArea,
    QSplitter,
    QStatusBar,
    QTabWidget,
    QToolButton,
    QWidget,
)

from flightdesk.project import Project
from flightdesk.project.wording import reading_notes
from flightdesk_gui.actions import Actions
from flightdesk_gui.chart.panel import ChartPanel
from flightdesk_gui.desks.panel import DeskPanel
from flightdesk_gui.editor import Editor
from flightdesk_gui.figures.checks import Checks
from flightdesk_gui.figures.strip import FigureStrip
from flightdesk_gui.flights.panel import FlightPanel
from flightdesk_gui.live.switch import LiveSwitch
from flightdesk_gui.rules.panel import RulesPanel
from flightdesk_gui.solver.controls import Controls
from flightdesk_gui.solver.progress_panel import ProgressPanel
from flightdesk_gui.solver.solve_command import Solver
from flightdesk_gui.theme.icons import set_icon
from flightdesk_gui.widgets import STRETCH, Part, ShortLabel, button, card, column, row, tip

GAP = 8
WIDEST_SIDE = 0.62  # of the window, when a table asks for room


class Workbench(QWidget):
    def __init__(
        self, editor: Editor, solver: Solver, controls: Controls, live: LiveSwitch, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.hide()
        self._document, self._actions = editor.document, editor.actions
        self._controls, self._live = controls, live
        self._usual_sizes: list[int] = []
        # From the top down, so that each panel gets a parent, and is restyled, only once.
        self._across, self._side = (
            _splitter(Qt.Orientation.Horizontal),
            _splitter(Qt.Orientation.Vertical),
        )
        self.figure_strip = FigureStrip(editor.document)
        self._layout = column(self.figure_strip, self._across, spacing=GAP)
        self._layout.setStretch(1, 1)
        self.setLayout(self._layout)
        self.chart = ChartPanel(editor)
        self._across.addWidget(self.chart)
        self._across.addWidget(self._side)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Side panel")
        self._side.addWidget(card(column(self.tabs, margins=(1, 1, 1, 3))))
        self.desk_panel = DeskPanel(editor)
        self.desks = self.desk_panel.table
        self.flights = FlightPanel(editor)
        self.checks = Checks(editor)
        self._rules_page, self._options_page = _scroll_area(), _scroll_area()
        self.tabs.addTab(self.desk_panel, "Desks")
        self.tabs.addTab(self.flights, "Flights")
        self.tabs.addTab(self.checks, "Checks")
        self.tabs.addTab(self._rules_page, "Rules")
        self.tabs.addTab(self._options_page, "Options")
        self.progress = ProgressPanel(editor.document, solver)
        self._side.addWidget(self.progress)
        self._side.addWidget(live.panel)
        live.panel.hide()
        self._side.setSizes([3800, 1900, 5700])
        self._across.setSizes([9500, 3900])
        self._connect(solver, live)
        self._restore()

    @cached_property
    def rules(self) -> RulesPanel:
        _fill(self._rules_page, rules := RulesPanel(self._document))
        return rules

    def put_on_top(self, bar: QWidget) -> None:
        self._layout.insertWidget(0, bar)

    def remember(self) -> None:
        settings = QSettings()
        self.chart.remember()
        self.desk_panel.show_staff(False)
        self._widen_side(0)
        if self.isVisible():  # or its parts have no sizes yet
            settings.setValue("layout/across", self._across.saveState())
            if not self._live.is_on:
                settings.setValue("layout/side", self._side.saveState())
        settings.setValue("layout/side_hidden", not self._actions["side_panel"].isChecked())

    def _connect(self, solver: Solver, live: LiveSwitch) -> None:
        self.chart.view.preview_changed.connect(self.desks.show_preview)
        self.flights.wanted.connect(self._show_flights)
        self.flights.pointed_at.connect(self.chart.view.reveal_flight)
        self.flights.found.connect(self.chart.view.centre_flight)
        self.checks.pointed_at.connect(self.chart.view.reveal_flight)
        self.chart.view.now_dragged.connect(live.clock.set_time)
        live.panel.pointed_at.connect(self.chart.view.reveal_flight)
        live.switched.connect(self._show_live)
        live.switched.connect(self.chart.view.reveal_now)
        live.advice_wanted.connect(self._show_live)
        self.checks.counted.connect(self._count_checks)
        self._document.opened.connect(self._start_afresh)
        self._document.changed.connect(self._follow_rights)
        self.tabs.currentChanged.connect(self._fill_page)
        self.desk_panel.rearranged.connect(self._make_room)
        self.tabs.currentChanged.connect(self._make_room)
        solver.started.connect(partial(self.desk_panel.show_staff, False))
        solver.started.connect(self.chart.view.setFocus)
        self._actions.connect(turns=self._show_turns)
        self._actions["side_panel"].setCheckable(True)
        self._actions["side_panel"].setChecked(True)
        self._actions["side_panel"].toggled.connect(self._side.setVisible)
        delete = self._actions["delete"]  # in the desk table, its key must not take flights
        delete.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        for flights_view in (self.chart, self.flights):
            flights_view.addAction(delete)

    def _restore(self) -> None:
        settings = QSettings()
        for key, splitter in (("layout/across", self._across), ("layout/side", self._side)):
            if isinstance(state := settings.value(key), QByteArray):
                splitter.restoreState(state)
        self._actions["side_panel"].setChecked(
            not settings.value("layout/side_hidden", False, bool)
        )

    def _fill_page(self) -> None:
        """Build the Rules or Options tab when it is first shown."""
        page = self.tabs.currentWidget()
        if page is self._rules_page:
            self.rules.show()
        elif page is self._options_page and not self._options_page.widget():
            _fill(self._options_page, self._controls.form())

    def _follow_rights(self) -> None:
        for page in (self._rules_page, self._options_page):
            page.setDisabled(self._document.is_read_only)

    def _make_room(self) -> None:
        """Fit the side panel to its tab. A wide table borrows room from the chart meanwhile."""
        page, desks = self.tabs.currentWidget(), self.desk_panel
        self.progress.setHidden(self._live.is_on or (page is desks and desks.shows_staff))
        self._live.panel.setVisible(self._live.is_on)
        if page is self.flights:
            self._widen_side(self.flights.table.wanted_width())
        else:
            self._widen_side(desks.wanted_width() if page is desks else 0)

    def _widen_side(self, width: int) -> None:
        if width and self._side.isVisible():
            usual = self._usual_sizes = self._usual_sizes or self._across.sizes()
            side = max(usual[1], min(width + GAP, round(sum(usual) * WIDEST_SIDE)))
            self._across.setSizes([sum(usual) - side, side])
        elif self._usual_sizes:
            self._across.setSizes(self._usual_sizes)
            self._usual_sizes = []

    def _show_live(self) -> None:
        """Show Live's panel in place of the solver's, with more height, or swap them back."""
        if self._live.is_on:
            self._actions["side_panel"].setChecked(True)
        if self._live.is_on == self._live.panel.isHidden():
            self._make_room()
            self.tabs.setMinimumHeight(self.tabs.tabBar().height() * self._live.is_on)
            self._side.setSizes([2400, 0, 3300] if self._live.is_on else [3800, 1900, 0])

    def _show_flights(self) -> None:
        self._actions["side_panel"].setChecked(True)
        self.tabs.setCurrentWidget(self.flights)

    def _show_turns(self) -> None:
        self._actions["side_panel"].setChecked(True)
        self.tabs.setCurrentWidget(self.desk_panel)
        self.desk_panel.enter_staff()

    def _count_checks(self, broken: int) -> None:
        title = f"Checks ({broken:,})" if broken else "Checks"
        place = self.tabs.indexOf(self.checks)
        if title != self.tabs.tabText(place):  # setting it paints the whole panel again
            self.tabs.setTabText(place, title)

    def _start_afresh(self) -> None:
        first = self.tabs.widget(0) if self._document.problem.flights else None
        self.tabs.setCurrentWidget(first or self.flights)


def _scroll_area() -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    return area


def _fill(area: QScrollArea, content: Part) -> None:
    area.setWidget(card(column(content, STRETCH, margins=(12, 10, 12, 10)), ""))


def _splitter(orientation: Qt.Orientation) -> QSplitter:
    return QSplitter(orientation, childrenCollapsible=False, handleWidth=GAP)


class ToolBar(QFrame):
    """The toolbar. In a narrow window, the Load and Aim settings wrap to a second line."""

    def __init__(self, actions: Actions, controls: Controls) -> None:
        super().__init__()
        self.setProperty("role", "toolbar")
        set_icon(actions["solve"], "solve", "on_accent")
        actions["solve"].setIconVisibleInMenu(False)
        actions["export_xlsx"].setIconText(" Export")
        self.solve = button(actions["solve"], "primary")
        self.stop = button(actions["stop"], "outlined")
        actions["live"].setIconText(" Live")
        self.live = button(actions["live"], "outlined")
        self.export = button(actions["export_xlsx"], "outlined")
        files = [button(actions[key]) for key in ("open", "save", "undo", "redo")]
        actions["save"].visibleChanged.connect(
            lambda: files[1].setVisible(actions["save"].isVisible())
        )
        self._further = controls.further()
        self._foremost = controls.foremost()
        first = (row(*files, spacing=4, margins=(0, 0, 12, 0)), self._foremost)
        self._lines = (
            row(
                *first,
                self._further,
                self.solve,
                self.stop,
                STRETCH,
                self.live,
                self.export,
                spacing=4,
            ),
            row(STRETCH),
        )
        self._wrapped = False
        self.setLayout(column(*self._lines, spacing=0, margins=(10, 3, 8, 6)))

    def allow_settings(self, allowed: bool) -> None:
        for settings in (self._foremost, self._further):
            settings.setEnabled(allowed)

    def minimumSizeHint(self) -> QSize:
        least = super().minimumSizeHint()
        return least if self._wrapped else least - QSize(self._further_width(), 0)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        wrap = self.width() < self.minimumSizeHint().width() + self._further_width()
        if wrap != self._wrapped:
            self._wrapped = wrap
            self._lines[not wrap].removeWidget(self._further)
            self._lines[wrap].insertWidget(0 if wrap else 2, self._further)
            self._further.setContentsMargins(0, 4 * wrap, 0, 0)

    def _further_width(self) -> int:
        return self._further.sizeHint().width() + self._lines[0].spacing()


class StatusBar(QStatusBar):
    """Shows what was assumed in reading the file, with a link to change it."""

    def __init__(self, actions: Actions) -> None:
        super().__init__(sizeGripEnabled=False)
        self.summary = ShortLabel("muted")
        self.change = QToolButton()
        self.change.setText("Change…")
        self.change.setProperty("role", "link")
        self.change.setAccessibleName("Change how the file is read")
        self.change.clicked.connect(actions["review"].trigger)
        self.addWidget(card(row(self.summary, self.change, STRETCH, margins=(8, 0, 8, 0)), ""), 1)

    def show_summary(self, summary: str, project: Project, can_change: bool) -> None:
        self.clearMessage()  # it was about the file before, and would show through
        self.summary.setText(summary)
        self.summary.setToolTip(tip(*reading_notes(project), title=summary))
        self.change.setVisible(can_change)
