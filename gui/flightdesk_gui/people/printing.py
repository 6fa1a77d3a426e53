"""The rota on paper: the whole grid, or a sheet for each person."""

import datetime
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QSize, QSizeF
from PySide6.QtWidgets import QAbstractItemView, QDialog, QListWidget, QWidget

from flightdesk.office.rota_wording import describe_tally, describe_wall_hours, rows_on
from flightdesk.office.wording import day_title, describe_stretch
from flightdesk.rota.problem import weekend_of
from flightdesk_gui.people.shown_rota import ALL_TURNS, ShownRota
from flightdesk_gui.printing.dialog import Preview
from flightdesk_gui.printing.paper import (
    BLACK,
    BODY,
    FOOTER,
    GREY,
    HEADER_FILL,
    RED,
    SMALL,
    Line,
    Pages,
    Text,
)
from flightdesk_gui.widgets import STRETCH, column, describe, row
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import push_button

SIZE = QSize(900, 680)
SHADE = "#F0F3F7"
GRID_TYPE, NAME_WIDTH, TALLY_WIDTH = 7, 84, 24  # points


class GridPages(NamedTuple):
    shown: ShownRota
    title: str = "Rota"
    is_wide: bool = True

    def sheets(self, paper: QSizeF) -> Iterator[list[Line]]:
        shown, width = self.shown, paper.width()
        step = (width - NAME_WIDTH - 3 * TALLY_WIDTH) / len(shown.dates)

        def line(name: str, cells: Sequence[str], tallies: Sequence[str] = (), **look: Any) -> Line:
            texts = [Text(name, 2, NAME_WIDTH - 4)]
            texts += (Text(cell, NAME_WIDTH + k * step, step - 1) for k, cell in enumerate(cells))
            left = width - 3 * TALLY_WIDTH
            texts += (
                Text(t, left + k * TALLY_WIDTH, TALLY_WIDTH - 2, True)
                for k, t in enumerate(tallies)
            )
            return Line(texts, GRID_TYPE, **look)

        head = [
            Line([Text(f"Rota, {describe_stretch(shown.rota.stretch)}", 0, width)], 14, bold=True),
            line("", [f"{d:%a}"[:2] for d in shown.dates], bold=True, fill=HEADER_FILL),
            line(
                "Name",
                [str(d.day) for d in shown.dates],
                ("Hrs", "Nts", "W/e"),
                bold=True,
                fill=HEADER_FILL,
            ),
        ]
        body, columns = [], range(len(shown.dates))
        for number, person in enumerate(shown.people):
            own, cells = shown.tally(number), (shown.cell(number, k) for k in columns)
            tallies = f"{round(own.minutes / 60, 1):g}", str(own.nights), str(own.weekends)
            texts = ["Lve" if cell.is_away else cell.text or "·" for cell in cells]
            body.append(line(person.name, texts, tallies, ruled=True, fill=SHADE * (number % 2)))
        for name, part in (("Staffed", 0), ("Needed", 1)):
            counts = [str(shown.cover(ALL_TURNS, date)[part]) for date in shown.dates]
            body.append(line(name, counts, bold=True, fill=HEADER_FILL))
        body += (Line([Text(text, 0, width)], GRID_TYPE, colour=GREY) for text in _legend(shown))
        yield from _paged(head, body, paper)


def _legend(shown: ShownRota) -> Iterator[str]:
    parts = []
    for turn, code in shown.codes.items():
        need = next(filter(None, (shown.problem.need(date, turn) for date in shown.dates)))
        parts.append(
            " ".join([*dict.fromkeys([code, turn]), describe_wall_hours((need.opens, need.closes))])
        )
    has_overtime = any(shift.overtime for shift in shown.rota.timeline.shifts.values())
    parts += ["Lve: leave", *["*: with overtime"] * has_overtime]
    return ("     ".join(parts[first : first + 7]) for first in range(0, len(parts), 7))


class OwnPages(NamedTuple):
    shown: ShownRota
    rows: Sequence[int]
    title: str = "Each person's rota"
    is_wide: bool = False

    def sheets(self, paper: QSizeF) -> Iterator[list[Line]]:
        rota, width = self.shown.rota, paper.width()
        edges = [share * width for share in (0.01, 0.2, 0.42, 0.78, 1)]

        def texts(*cells: str) -> list[Text]:
            return [Text(c, a, b - a - 4) for c, a, b in zip(cells, edges, edges[1:], strict=False)]

        for number in self.rows:
            person, clock = self.shown.people[number], rota.timeline.turn_clock(rota.stretch.first)
            about = f"{describe_stretch(rota.stretch)}: {describe_tally(rota, person.id)}"
            head = [
                Line([Text(person.name, 0, width)], 18, bold=True),
                Line([Text(about, 0, width)], BODY, colour=GREY),
                Line((), 6),
                Line(
                    texts(
                        "Day", "Turn", "Desk", f"Hours ({clock.label})" if clock.label else "Hours"
                    ),
                    BODY,
                    bold=True,
                    fill=HEADER_FILL,
                ),
            ]
            body = []
            for column_number, date in enumerate(self.shown.dates):
                fill = SHADE * (weekend_of(date) is not None)
                for own in rows_on(rota, person.id, date):
                    ink = BLACK if own.hours else GREY
                    body.append(
                        Line(
                            texts(day_title(date), *own[1:]), 11, colour=ink, fill=fill, ruled=True
                        )
                    )
                faults = self.shown.faults(number, column_number)
                body += (
                    Line([Text(fault, edges[0], width)], SMALL, colour=RED) for fault in faults
                )
            yield from _paged(head, body, paper)


def _paged(head: list[Line], body: list[Line], paper: QSizeF) -> Iterator[list[Line]]:
    sheets, width = [list(head)], paper.width()
    for line in body:
        if sum(each.height for each in (*sheets[-1], line)) > paper.height() - FOOTER:
            sheets.append(list(head))
        sheets[-1].append(line)
    printed = Text(f"Printed {datetime.datetime.now():%Y-%m-%d %H:%M}", 0, width)
    for number, lines in enumerate(sheets, 1):
        page = Text(f"Page {number} of {len(sheets)}", 0, width, to_right=True)
        yield [*lines, Line([printed, page], SMALL, colour=GREY)]


class PrintRotaDialog(QDialog):
    def __init__(self, shown: ShownRota, person: int | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Print the rota")
        self._shown, self.wants_pdf = shown, False
        self.what, self._preview = QListWidget(), Preview()
        describe(self.what, "What to print", "Ctrl+click or Shift+click chooses several people.")
        self.what.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.what.setFixedWidth(220)
        self.what.addItems(
            ["The whole rota", "A sheet for everyone", *(p.name for p in shown.people)]
        )
        self.print_button, self.pdf_button = (
            push_button("&Print…", "primary"),
            push_button("Save as P&DF…"),
        )
        cancel = push_button("Cancel")
        choosing = row(self.what, self._preview, spacing=12)
        choosing.setStretchFactor(self._preview, 1)
        buttons = row(STRETCH, self.pdf_button, self.print_button, cancel)
        self.setLayout(column(choosing, buttons, spacing=10, margins=(14, 12, 14, 12)))
        self.print_button.clicked.connect(self.accept)
        self.pdf_button.clicked.connect(self._accept_pdf)
        cancel.clicked.connect(self.reject)
        self.what.itemSelectionChanged.connect(lambda: self._preview.show_first_of(self.pages))
        self.what.setCurrentRow(0 if person is None else person + 2)
        resize_within_screen(self, SIZE)

    @property
    def pages(self) -> Pages:
        chosen = sorted(index.row() - 2 for index in self.what.selectedIndexes())
        if not chosen or chosen[0] == -2:
            return GridPages(self._shown)
        return OwnPages(self._shown, range(len(self._shown.people)) if chosen[0] < 0 else chosen)

    def _accept_pdf(self) -> None:
        self.wants_pdf = True
        self.accept()
