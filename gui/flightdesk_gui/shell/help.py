"""The Help menu's two windows."""

from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMessageBox, QTextBrowser, QWidget

from flightdesk_gui.widgets import column, row
from flightdesk_gui.widgets.screen import resize_within_screen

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
