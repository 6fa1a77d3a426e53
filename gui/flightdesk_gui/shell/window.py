"""The main window. It joins the parts, and each of them does its own work."""

from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from PySide6.QtCore import QByteArray, QObject, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QMainWindow,
    QMenu,
    QMessageBox,
    QStatusBar,
    QTextBrowser,
    QToolButton,
    QWidget,
)

from flightdesk.files.office import Address
from flightdesk.project.wording import reading_notes
from flightdesk_gui import theme
from flightdesk_gui.actions import Actions
from flightdesk_gui.document import Document
from flightdesk_gui.editing.editor import Editor
from flightdesk_gui.file_dialogs import recent_files
from flightdesk_gui.live.switch import LiveSwitch
from flightdesk_gui.notice import Notice
from flightdesk_gui.shell.exporting import Exporting
from flightdesk_gui.shell.filing import Filing
from flightdesk_gui.shell.offices import Offices
from flightdesk_gui.shell.recovery import Recovery
from flightdesk_gui.shell.side_windows import SideWindows
from flightdesk_gui.shell.start_view import StartView
from flightdesk_gui.shell.telling import Telling
from flightdesk_gui.shell.workbench import GAP, Workbench
from flightdesk_gui.solver.controls import Controls
from flightdesk_gui.solver.solve_command import Solver
from flightdesk_gui.theme.icons import redraw_icons, set_icon
from flightdesk_gui.widgets import (
    STRETCH,
    ShortLabel,
    button,
    card,
    column,
    commit_typing,
    menu_text,
    row,
    tip,
)
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_resources.examples import OFFERED

# The choice of light or dark.


TITLES = {"system": "Like the &system", "light": "&Light", "dark": "&Dark"}


class Appearance(QObject):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        saved = QSettings().value("appearance")
        self._scheme = str(saved) if saved in theme.SCHEMES else "system"
        self._apply()
        theme.changed.connect(self._redraw)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def fill(self, menu: QMenu) -> None:
        group = QActionGroup(self)
        for scheme in theme.SCHEMES:
            action = group.addAction(TITLES[scheme])
            action.setData(scheme)
            action.setCheckable(True)
            action.setChecked(scheme == self._scheme)
        group.triggered.connect(self._choose)
        menu.addActions(group.actions())

    def _choose(self, action: QAction) -> None:
        self._scheme = action.data()
        QSettings().setValue("appearance", self._scheme)
        self._apply()

    def _apply(self) -> None:
        theme.apply(self._scheme)

    def _redraw(self) -> None:
        redraw_icons(self._window)


# The toolbar and the status bar.


class ToolBar(QFrame):
    """In a narrow window the further settings take a second line, so that none is out of reach."""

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
    """What the reader assumed, with the way to change it."""

    def __init__(self, actions: Actions) -> None:
        super().__init__(sizeGripEnabled=False)
        self.summary = ShortLabel("muted")
        self.change = QToolButton()
        self.change.setText("Change…")
        self.change.setProperty("role", "link")
        self.change.setAccessibleName("Change how the file is read")
        self.change.clicked.connect(actions["review"].trigger)
        self.addWidget(card(row(self.summary, self.change, STRETCH, margins=(8, 0, 8, 0)), ""), 1)

    def show_summary(self, summary: str, notes: tuple[str, ...], can_change: bool) -> None:
        self.clearMessage()  # it was about the file before, and would show through
        self.summary.setText(summary)
        self.summary.setToolTip(tip(*notes, title=summary))
        self.change.setVisible(can_change)


# The Help menu's two windows.


ABOUT = (
    "<h3>Flightdesk {}</h3><p>Shares a day's flights among dispatcher desks.</p>"
    "<p>The model and the column generation follow R. Rayner, <i>Workload Balancing for Flight "
    "Dispatcher Scheduling</i>, University of Waterloo, 2021.</p>"
    "<p>Built on Qt (LGPL) and the CBC solver (EPL).</p>"
)


def show_help(parent: QWidget) -> None:
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle("Quick help")
    resize_within_screen(dialog, QSize(760, 520))
    page = QTextBrowser()
    page.setAccessibleName("Help")
    page.setHtml(Path(__file__).with_name("help.html").read_text(encoding="utf-8"))
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    dialog.setLayout(column(page, row(buttons, margins=(10, 4, 10, 10))))
    dialog.show()


def show_about(parent: QWidget) -> None:
    try:
        release = version("flightdesk")
    except PackageNotFoundError:
        release = ""
    QMessageBox.about(parent, "About Flightdesk", ABOUT.format(release))


NEED_A_DAY = ("save", "save_as", "paste", "select_all", "find", "add_flight", "add_desk")
NEED_A_CHART = ("zoom_in", "zoom_out", "fit", "labelled", "compact", "strips", "side_panel")
FIRST_SIZE = QSize(1600, 960)
MESSAGE_MS = 5000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        appearance = Appearance(self)
        self._closed = False
        self._build()
        self._lay_out()
        appearance.fill(self.commands.submenu("appearance"))
        self._connect()
        self._show_day(False)
        self._follow_file()
        self._follow_history()

    def _build(self) -> None:
        self.document = document = Document(parent=self)
        self.commands = commands = Actions(self, self.menuBar())
        self.notice = notice = Notice()
        self.editor = Editor(document, commands, self)
        self.controls = Controls(self.editor)
        self.solver = Solver(document, commands, notice)
        self.recovery = Recovery(document)
        self.filing = Filing(document, self.recovery, notice, self)
        self.live = LiveSwitch(self.editor, self.solver, notice, self)
        self.side_windows = SideWindows(self.editor, self.filing, self.live, self)
        self.start_view = StartView(commands)
        self.workbench = Workbench(self.editor, self.solver, self.controls, self.live)
        self.offices = Offices(self.editor, self.filing, self.solver, self.workbench, notice, self)
        self.exporting = Exporting(self.workbench.chart.view, self.filing, commands, notice, self)
        self.telling = Telling(self.editor, self.workbench, self.exporting, notice, self)
        self.tools, self.status = ToolBar(commands, self.controls), StatusBar(commands)

    def begin(self, file: Address | None) -> None:
        """What can wait until the window is on the screen."""
        self.solver.worker.warm()
        if file:
            self.filing.open(file)
        else:
            self.offices.resume()
        self.filing.offer_recovery()
        QTimer.singleShot(300, self.workbench.progress, self.workbench.progress.prepare)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # Later, because a prompt would hold up the program that the file came from.
        QTimer.singleShot(0, self, partial(self.offices.open_all, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closed:
            return
        commit_typing()
        if not self.filing.may_discard():
            event.ignore()
            return
        self._closed = True
        QSettings().setValue("layout/window", self.saveGeometry())
        self.workbench.remember()
        parts = (self.solver, self.side_windows, self.filing.importer, self.exporting.writer)
        for part in (*parts, self.live, self.telling, self.offices, self.recovery):
            part.shutdown()

    def _lay_out(self) -> None:
        self.setStatusBar(self.status)
        views = (self.notice, self.start_view, self.workbench)
        layout = column(*views, spacing=GAP, margins=(GAP, GAP, GAP, 0))
        for view in views[1:]:
            layout.setStretchFactor(view, 1)
        whole = column(self.tools, layout, spacing=0)
        whole.setStretch(1, 1)
        self.setCentralWidget(card(whole, ""))
        self.setAcceptDrops(True)
        saved = QSettings().value("layout/window")
        if not (isinstance(saved, QByteArray) and self.restoreGeometry(saved)):
            resize_within_screen(self, FIRST_SIZE)

    def _connect(self) -> None:
        filing, commands = self.filing, self.commands
        commands.connect(
            new=filing.new,
            open=filing.ask_to_open,
            next_day=filing.next_day,
            recover=filing.offer_recovery,
            review=filing.review,
            save=filing.save,
            save_as=filing.save_as,
            quit=self.close,
            undo=self.document.undo,
            redo=self.document.redo,
            help=partial(show_help, self),
            about=partial(show_about, self),
        )
        for example in OFFERED:
            opening = partial(filing.open, example.path)
            commands.submenu("examples").addAction(menu_text(example.title), opening)
        self.start_view.chosen.connect(filing.open)
        self.document.opened.connect(partial(self._show_day, True))
        self.editor.refused.connect(partial(self.notice.tell, "bad", "Not changed"))
        self.recovery.failed.connect(
            partial(self.notice.tell, "warning", "Autosave is not working")
        )
        filing.named.connect(self._follow_file)
        filing.ready_to_solve.connect(commands["solve"].trigger)
        filing.saved.connect(lambda text: self.status.showMessage(text, MESSAGE_MS))
        self.document.changed.connect(self.status.clearMessage)
        self.editor.said.connect(lambda text: self.status.showMessage(text, 3 * MESSAGE_MS))
        self.document.history_changed.connect(self._follow_history)
        filing.closed.connect(partial(self._show_day, False))
        filing.closed.connect(self._follow_file)

    def _show_day(self, is_open: bool) -> None:
        self.start_view.setHidden(is_open)
        for part in (self.tools, self.status, self.workbench):
            part.setVisible(is_open)
        self.commands.enable(is_open, "turns", "workload", *NEED_A_DAY, *NEED_A_CHART)
        (self.workbench.chart.view if is_open else self.start_view.open_button).setFocus()

    def _follow_file(self) -> None:
        filing, commands = self.filing, self.commands
        name = filing.name.replace("[*]", "[*][*]")  # Qt's place for the mark of unsaved changes
        self.setWindowTitle(
            "Flightdesk[*]" if self.workbench.isHidden() else f"{name}[*] – Flightdesk"
        )
        notes = tuple(reading_notes(self.document.project))
        self.status.show_summary(filing.summary, notes, filing.can_review)
        self.start_view.list_recent()
        menu, paths = commands.submenu("recent"), recent_files()
        for old in menu.actions():  # one of them may be running, so it is not deleted at once
            menu.removeAction(old)
            old.deleteLater()
        for path in paths:
            menu.addAction(menu_text(str(path)), partial(filing.open, path))
        commands.enable(bool(paths), "recent")
        commands.enable(filing.can_review, "review")
        commands.enable(filing.next_date is not None, "next_day")
        commands["recover"].setVisible(self.recovery.left_behind() is not None)

    def _follow_history(self) -> None:
        if self._closed:
            return
        document = self.document
        self.tools.allow_settings(not document.is_read_only)
        self.setWindowModified(not document.undo_stack.isClean())
        for key, step in (("undo", document.undo_text), ("redo", document.redo_text)):
            self.commands[key].setEnabled(bool(step))
            self.commands[key].setText(f"&{key.title()} {menu_text(step)}".strip())
