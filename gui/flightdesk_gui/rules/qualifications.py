"""The desks' tags: typed here, or loaded from a file."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from flightdesk.files.desks import read_desks
from flightdesk.model.errors import InputError
from flightdesk.model.problem import Problem
from flightdesk.model.tags import format_tags, parse_tags
from flightdesk.model.wording import count, listing
from flightdesk_gui import file_dialogs
from flightdesk_gui.document import Document
from flightdesk_gui.widgets import label, set_tone
from flightdesk_gui.widgets.fields import push_button
from flightdesk_gui.widgets.table import Cell, Column, Table

ROWS_IN_SIGHT = 6
COLUMNS = (Column("Desk"), Column("Tags", "Such as ETOPS INTL", stretch=True, editable=True))


class Qualifications(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.load = push_button("Load desks…")
        self.load.setToolTip("A small file with a desk a row: its name, then its tags")
        self.needs, self.error = label(role="muted", wrap=True), label(wrap=True)
        set_tone(self.error, "bad")
        self.table = Table("Desks' tags", COLUMNS)
        top = QHBoxLayout()
        top.addWidget(label("Qualifications", "heading"), 1)
        top.addWidget(self.load)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        for widget in (self.error, self.needs, self.table):
            layout.addWidget(widget)
        self.load.clicked.connect(self._choose_file)
        self.table.edited.connect(self._set_tags)

    def show_problem(self, problem: Problem) -> None:
        self.error.hide()
        self.needs.setText(_needs(problem))
        self.table.show_rows(
            [(d.name, Cell(format_tags(d.tags), placeholder="Add tags…")) for d in problem.desks]
        )
        rows = min(len(problem.desks), ROWS_IN_SIGHT) * self.table.rowHeight(0)
        self.table.setFixedHeight(self.table.horizontalHeader().sizeHint().height() + rows + 2)

    def load_file(self, path: Path) -> None:
        try:
            project = self._document.project.with_desks(read_desks(path))
        except InputError as error:
            self.error.setText(str(error))
            self.error.show()
        else:
            self.error.hide()
            self._document.change("Load desks", project)

    def _choose_file(self) -> None:
        if path := file_dialogs.ask_to_open(self, "Load desks", file_dialogs.DESKS):
            self.load_file(path)

    def _set_tags(self, row: int, text: str) -> None:
        project = self._document.project
        desks = list(project.problem.desks)
        desks[row] = replace(desks[row], tags=parse_tags(text))
        problem = replace(project.problem, desks=tuple(desks))
        self._document.change(
            f"Change the tags of {desks[row].name}", replace(project, problem=problem)
        )


def _needs(problem: Problem) -> str:
    tags = Counter(tag for flight in problem.flights for tag in flight.requires)
    if not tags:
        return "No flight requires a tag. A schedule gives them in a column called “requires”."
    needs = (f"{tag} ({count(flights, 'flight')})" for tag, flights in sorted(tags.items()))
    return f"Required: {listing(needs, 5)}."
