"""The dialog that chooses whose sheets to print, with a preview of the first."""

import sys
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QRectF, QSize, Qt
from PySide6.QtGui import QGuiApplication, QPageLayout, QPainter, QPaintEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter, QPrinterInfo
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QDialog,
    QListWidget,
    QPushButton,
    QWidget,
)

from flightdesk.model.figures import Figures
from flightdesk.model.turns import turns_of
from flightdesk.project import Project
from flightdesk.project.dispatcher_page import DispatcherPage, page_title
from flightdesk_gui.printing.paper import (
    MARGIN,
    Line,
    Pages,
    Printout,
    paint_sheet,
    print_on,
    usual_layout,
)
from flightdesk_gui.widgets import STRETCH, column, describe, label, row
from flightdesk_gui.widgets.controls import resize_within_screen

SIZE = QSize(780, 700)
LIST_WIDTH = 260


class OfficeSheets(NamedTuple):
    """An office's extras for printing: the ids of changed shifts, and handover sheets by id."""

    changed: Collection[str]
    handovers: Mapping[str, Sequence[DispatcherPage]]


class PrintDialog(QDialog):
    def __init__(
        self,
        project: Project,
        figures: Figures,
        parent: QWidget,
        office: OfficeSheets | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Print the dispatchers' sheets")
        self._project, self._figures = project, figures
        desks = project.problem.desks
        in_turn = (desk for turn in turns_of(desks) for desk in turn.desks)
        # Another day's shift has its own sheet there, and needs one here only for its flights.
        self._order = [d for d in in_turn if figures.desks[d].stints or not desks[d].repeats]
        self.wants_pdf = False
        self.whose, self._preview = QListWidget(), Preview()
        describe(self.whose, "Whose sheets", "Ctrl+click or Shift+click chooses several.")
        self.whose.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.whose.setFixedWidth(LIST_WIDTH)
        self._choices = [(f"Everyone ({len(self._order):,})", self._order)]
        self._choices += [(page_title(desks[desk]), [desk]) for desk in self._order]
        self._handovers = {d: office.handovers.get(desks[d].id, ()) for d in self._order if office}
        if office:
            changed = [desk for desk in self._order if desks[desk].id in office.changed]
            self._choices.insert(0, (f"Changed or not yet printed ({len(changed):,})", changed))
        self.whose.addItems([title for title, _ in self._choices])
        self.handovers = QCheckBox("With the reliefs' &handover sheets", self)
        self.handovers.setChecked(True)
        self.handovers.setVisible(any(self._handovers.values()))
        self.print_button, self.pdf_button = QPushButton("&Print…"), QPushButton("Save as P&DF…")
        cancel = QPushButton("Cancel")
        choosing = row(column(label("Whose sheets"), self.whose), self._preview, spacing=12)
        choosing.setStretchFactor(self._preview, 1)
        buttons = row(self.handovers, STRETCH, self.pdf_button, self.print_button, cancel)
        self.setLayout(column(choosing, buttons, spacing=10, margins=(14, 12, 14, 12)))
        self.print_button.setDefault(True)
        self.print_button.clicked.connect(self.accept)
        self.pdf_button.clicked.connect(self._accept_pdf)
        cancel.clicked.connect(self.reject)
        self.whose.itemSelectionChanged.connect(self._follow_choice)
        self.whose.setCurrentRow(0)
        resize_within_screen(self, SIZE)

    @property
    def printout(self) -> Printout:
        chosen = {
            d for index in self.whose.selectedIndexes() for d in self._choices[index.row()][1]
        }
        desks = [desk for desk in self._order if desk in chosen]
        handovers = self._handovers if self.handovers.isChecked() else {}
        return Printout(self._project, self._figures, desks, handovers)

    def _accept_pdf(self) -> None:
        self.wants_pdf = True
        self.accept()

    def _follow_choice(self) -> None:
        printout = self.printout
        self._preview.show_first_of(printout)
        for button in (self.print_button, self.pdf_button):
            button.setEnabled(bool(printout.desks))


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("The first sheet")
        self._paper = usual_layout().paintRect(QPageLayout.Unit.Point).size()
        self._lines: list[Line] = []

    def show_first_of(self, printout: Pages) -> None:
        self._paper = usual_layout(printout.is_wide).paintRect(QPageLayout.Unit.Point).size()
        self._lines = next(printout.sheets(self._paper), [])
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        width, height = self._paper.width() + 2 * MARGIN, self._paper.height() + 2 * MARGIN
        scale = min((self.width() - 2) / width, (self.height() - 2) / height)
        with QPainter(self) as painter:
            painter.translate((self.width() - width * scale) / 2, 1)
            painter.setPen(Qt.GlobalColor.gray)
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawRect(QRectF(0, 0, width * scale, height * scale))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(scale, scale)
            painter.translate(MARGIN, MARGIN)
            if self._lines:
                paint_sheet(painter, self._lines, self._paper)


def can_ask_for_printer() -> bool:
    """Whether a print dialog can open. With no printer, only Linux's can: it prints to a file."""
    return sys.platform == "linux" or bool(QPrinterInfo.availablePrinterNames())


def send_to_printer(printout: Pages, window: QWidget) -> str:
    """Asks which printer. Returns its name or the file printed to, or '' if none was chosen."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(printout.title)
    printer.setPageOrientation(usual_layout(printout.is_wide).orientation())
    if printer.outputFormat() == QPrinter.OutputFormat.PdfFormat:  # a real one knows its paper
        printer.setPageSize(usual_layout().pageSize())
    printer.setPageMargins(QMarginsF(*[MARGIN] * 4), QPageLayout.Unit.Point)
    dialog = QPrintDialog(printer, window)
    dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
    chosen = dialog.exec()
    dialog.deleteLater()
    if not chosen:
        return ""
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        print_on(printer, printout)
    finally:
        QGuiApplication.restoreOverrideCursor()
    return printer.outputFileName() or printer.printerName()
