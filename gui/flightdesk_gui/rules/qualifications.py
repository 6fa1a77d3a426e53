"""The tags that flights require, beside those that the desks have."""

from collections import Counter
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from flightdesk.model.problem import Problem
from flightdesk.model.tags import format_tags, parse_tags
from flightdesk.model.wording import count, listing
from flightdesk.project.desk_edits import with_desk_edited
from flightdesk_gui.document import Document
from flightdesk_gui.widgets import label
from flightdesk_gui.widgets.table import Cell, Column, Table

ROWS_IN_SIGHT = 6
COLUMNS = (Column("Desk"), Column("Tags", "Such as ETOPS INTL", stretch=True, editable=True))


class Qualifications(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.needs = label(role="muted", wrap=True)
        self.table = Table("Desks' tags", COLUMNS)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (label("Qualifications", "heading"), self.needs, self.table):
            layout.addWidget(widget)
        self.table.edited.connect(self._set_tags)

    def show_problem(self, problem: Problem) -> None:
        self.needs.setText(_needs(problem))
        self.table.show_rows(
            [(d.name, Cell(format_tags(d.tags), placeholder="Add tags…")) for d in problem.desks]
        )
        rows = min(len(problem.desks), ROWS_IN_SIGHT) * self.table.rowHeight(0)
        self.table.setFixedHeight(self.table.horizontalHeader().sizeHint().height() + rows + 2)

    def _set_tags(self, row: int, text: str) -> None:
        project = self._document.project
        desk = replace(project.problem.desks[row], tags=parse_tags(text))
        edited = with_desk_edited(project, row, desk)
        self._document.change(f"Change the tags of {desk.name}", edited)


def _needs(problem: Problem) -> str:
    tags = Counter(tag for flight in problem.flights for tag in flight.requires)
    if not tags:
        return "No flight requires a tag. A schedule gives them in a column called “requires”."
    needs = (f"{tag} ({count(flights, 'flight')})" for tag, flights in sorted(tags.items()))
    return f"Required: {listing(needs, 5)}."
