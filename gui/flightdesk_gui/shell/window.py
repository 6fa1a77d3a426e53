"""The main window. It joins the parts, and each of them does its own work."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QObject, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QPaintEvent,
)
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QMainWindow,
    QMenu,
    QMessageBox,
    QTextBrowser,
    QWidget,
)

from flightdesk.files.office import Address
from flightdesk_gui import theme
from flightdesk_gui.actions import Actions
from flightdesk_gui.file_dialogs import recent_files
from flightdesk_gui.notice import Notice
from flightdesk_gui.shell.start_view import StartView
from flightdesk_gui.theme.icons import redraw_icons
from flightdesk_gui.widgets import (
    card,
    column,
    commit_typing,
    menu_text,
    row,
)
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_resources.examples import OFFERED

GAP = 8
FIRST_SIZE = QSize(1600, 960)
MESSAGE_MS = 5000
FIRST_PAINT_MS = 1000  # a window that starts minimised is never painted
SCHEME_TITLES = {"system": "Like the &system", "light": "&Light", "dark": "&Dark"}
ABOUT = (
    "<h3>Flightdesk {}</h3><p>Shares a day's flights among dispatcher desks.</p>"
    "<p>The model and the column generation follow R. Rayner, <i>Workload Balancing for Flight "
    "Dispatcher Scheduling</i>, University of Waterloo, 2021.</p>"
    "<p>Built on Qt (LGPL) and the CBC solver (EPL).</p>"
)


class MainWindow(QMainWindow):
    """The main window. With `start_view_first`, the rest is built after the start view is shown."""

    def __init__(self, start_view_first: bool = False) -> None:
        super().__init__()
        appearance = _Appearance(self)
        self._is_painted = self._is_built = self._is_closed = False
        self._after_paint = QTimer(self, singleShot=True)
        # Each container joins the window while it is empty: Qt restyles all that gets a new parent.
        self._whole = column(spacing=0)
        self._views = column(spacing=GAP, margins=(GAP, GAP, GAP, 0))
        self._page = card(self._whole, "")
        self.setCentralWidget(self._page)
        self._whole.addLayout(self._views, 1)
        self.commands = Actions(self, self.menuBar())
        self.notice, self.start_view = Notice(), StartView(self.commands)
        self._views.addWidget(self.notice)
        self._views.addWidget(self.start_view, 1)
        appearance.fill(self.commands.submenu("appearance"))
        self.commands.connect(
            quit=self.close, help=partial(_show_help, self), about=partial(_show_about, self)
        )
        self.setWindowTitle("Flightdesk[*]")
        self.start_view.open_button.setFocus()
        saved = QSettings().value("layout/window")
        if not (isinstance(saved, QByteArray) and self.restoreGeometry(saved)):
            resize_within_screen(self, FIRST_SIZE)
        if not start_view_first:
            self._build()

    def begin(self, file: Address | None) -> None:
        """Start the solver, and open the file or else the office that was in use last."""
        if self._is_built:
            self._begin(file)
        else:
            self._after_paint.timeout.connect(partial(self._begin, file))
            self._after_paint.start(0 if self._is_painted else FIRST_PAINT_MS)

    def autosave(self) -> None:
        if self._is_built:
            self.recovery.autosave()

    def paintEvent(self, _event: QPaintEvent) -> None:
        self._is_painted = True
        if self._after_paint.isActive():
            self._after_paint.start(0)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # Later, because a prompt would hold up the program that the file came from.
        QTimer.singleShot(0, self, partial(self.offices.open_all, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        self._after_paint.stop()
        if self._is_closed or not self._is_built:
            return
        commit_typing()
        if not self.filing.may_discard():
            event.ignore()
            return
        self._is_closed = True
        QSettings().setValue("layout/window", self.saveGeometry())
        self.workbench.remember()
        parts = (self.solver, self.side_windows, self.filing.importer, self.exporting.writer)
        for part in (*parts, self.live, self.offices, self.recovery):
            part.shutdown()

    def _begin(self, file: Address | None) -> None:
        if not self._is_built:
            self._build()
        self.solver.worker.warm()
        if file:
            self.filing.open(file)
        else:
            self.offices.resume()
        self.filing.offer_recovery()
        QTimer.singleShot(300, self.workbench.progress, self.workbench.progress.prepare)

    def _build(self) -> None:
        """Import and build everything that the start view does not need."""
        from flightdesk_gui.document import Document
        from flightdesk_gui.editor import Editor
        from flightdesk_gui.live.switch import LiveSwitch
        from flightdesk_gui.shell.exporting import Exporting
        from flightdesk_gui.shell.filing import Filing
        from flightdesk_gui.shell.offices import Offices
        from flightdesk_gui.shell.recovery import Recovery
        from flightdesk_gui.shell.side_windows import SideWindows
        from flightdesk_gui.shell.workbench import StatusBar, ToolBar, Workbench
        from flightdesk_gui.solver.controls import Controls
        from flightdesk_gui.solver.solve_command import Solver

        commands, notice = self.commands, self.notice
        self.document = document = Document(parent=self)
        commands.follow(document)
        self.editor = editor = Editor(document, commands, self)
        self.controls = Controls(editor)
        self.solver = Solver(document, commands, notice)
        self.recovery = Recovery(document)
        self.filing = Filing(document, self.recovery, notice, self)
        self.live = LiveSwitch(editor, self.solver, notice, self)
        self.side_windows = SideWindows(editor, self.filing, self.live, self)
        self.tools, self.status = ToolBar(commands, self.controls), StatusBar(commands)
        self._whole.insertWidget(0, self.tools)
        self.setStatusBar(self.status)
        self.workbench = Workbench(editor, self.solver, self.controls, self.live, self._page)
        self._views.addWidget(self.workbench, 1)
        self.exporting = Exporting(self.workbench.chart.view, self.filing, commands, notice, self)
        self.offices = Offices(self)
        self.setAcceptDrops(True)
        self._connect()
        self._show_day(False)
        self._follow_file()
        self._is_built = True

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
            undo=self.document.undo,
            redo=self.document.redo,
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
        self.commands.note(is_open=is_open)
        (self.workbench.chart.view if is_open else self.start_view.open_button).setFocus()

    def _follow_file(self) -> None:
        filing, commands = self.filing, self.commands
        name = filing.name.replace("[*]", "[*][*]")  # Qt's place for the mark of unsaved changes
        self.setWindowTitle(
            "Flightdesk[*]" if self.workbench.isHidden() else f"{name}[*] – Flightdesk"
        )
        self.status.show_summary(filing.summary, self.document.project, filing.can_review)
        self.start_view.list_recent()
        menu, paths = commands.submenu("recent"), recent_files()
        for old in menu.actions():  # one of them may be running, so it is not deleted at once
            menu.removeAction(old)
            old.deleteLater()
        for path in paths:
            menu.addAction(menu_text(str(path)), partial(filing.open, path))
        commands.note(
            has_recent_files=bool(paths),
            has_next_day=filing.next_date is not None,
            has_work_to_recover=self.recovery.left_behind() is not None,
        )

    def _follow_history(self) -> None:
        if not self._is_closed:
            self.tools.allow_settings(not self.document.is_read_only)
            self.setWindowModified(not self.document.undo_stack.isClean())


class _Appearance(QObject):
    """The choice of light or dark."""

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
            action = group.addAction(SCHEME_TITLES[scheme])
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


def _show_help(parent: QWidget) -> None:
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


def _show_about(parent: QWidget) -> None:
    from importlib.metadata import PackageNotFoundError, version  # slow to import

    try:
        release = version("flightdesk")
    except PackageNotFoundError:
        release = ""
    QMessageBox.about(parent, "About Flightdesk", ABOUT.format(release))
