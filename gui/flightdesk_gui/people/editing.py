"""Typing, pasting, dragging, pinning and swapping in the grid."""

import csv
import io
from collections.abc import Callable, Mapping

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from flightdesk.files.rota.bringing import code_book, pasted_entries
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count
from flightdesk.office.rota import OfficeRota, Place
from flightdesk.office.seating import with_entries, with_pins
from flightdesk.office.sick_call import swapped
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import day_title
from flightdesk_gui.people.grid import RotaGrid, Spot
from flightdesk_gui.people.period import Period
from flightdesk_gui.people.shown_rota import ShownRota


class Editing(QObject):
    said = Signal(str, str)
    """Emitted with a message and its tone."""
    sheet_pasted = Signal(str)

    def __init__(self, grid: RotaGrid, period: Period) -> None:
        super().__init__(grid)
        self._grid, self._period = grid, period
        grid.cells.typed.connect(self.enter)
        grid.dragged.connect(self._drop)

    @property
    def _shown(self) -> ShownRota:
        assert self._grid.cells.shown
        return self._grid.cells.shown

    @property
    def places(self) -> list[Place]:
        return [self._shown.place(*spot) for spot in self._grid.spots]

    def edit(self, title: str, make: Callable[[OfficeRota], Timeline]) -> None:
        """Apply an edit to the rota, and report any limits that it newly breaks."""
        known = set(self._shown.all_faults)
        try:
            self._period.edit(title, make)
        except InputError as error:
            self.said.emit(f"Not changed. {error}", "bad")
            return
        new = [r.text for r in self._shown.all_faults if r.tone == "bad" and r not in known]
        more = f" And {len(new) - 2} more." * (len(new) > 2)
        self.said.emit(" ".join(new[:2]) + more if new else f"{title}.", "warning" * bool(new))

    def enter(self, code: str) -> None:
        """Put a code into every selected cell."""
        self._set(dict.fromkeys(self._grid.spots, code), "Set" if code.strip() else "Clear")

    def copy(self) -> None:
        if spots := self._grid.spots:
            rows, columns = (sorted({spot[k] for spot in spots}) for k in (0, 1))
            text = io.StringIO()
            lines = ([self._shown.code(row, column) for column in columns] for row in rows)
            csv.writer(text, delimiter="\t", lineterminator="\n").writerows(lines)
            QGuiApplication.clipboard().setText(text.getvalue())

    def paste(self) -> None:
        """Paste codes from the selected cell on, repeating them over a larger selection.

        Several rows with anything but codes in them, such as names or days, are imported as a rota.
        """
        text, spots, shown = QGuiApplication.clipboard().text(), self._grid.spots, self._shown
        block = [row or [""] for row in csv.reader(text.splitlines(), delimiter="\t")]
        book = code_book(shown.rota.timeline, shown.rota.stretch)
        if not block:
            return
        if len(block) > 1 and any(book.meanings(cell) is None for row in block for cell in row):
            self.sheet_pasted.emit(text)
            return
        if not spots:
            return
        (top, left), height, width = spots[0], len(block), max(map(len, block))
        if len(spots) < height * width:
            spots = [
                (top + down, left + across) for down in range(height) for across in range(width)
            ]
        if spots[-1][0] >= len(shown.people) or spots[-1][1] >= len(shown.dates):
            size = f"{count(height, 'row')} of {count(width, 'day')}"
            self.said.emit(f"Not pasted. From that cell, there is no room for {size}.", "bad")
            return
        block = [row + [""] * (width - len(row)) for row in block]
        self._set(
            {(r, c): block[(r - top) % height][(c - left) % width] for r, c in spots}, "Paste"
        )

    def toggle_pins(self) -> None:
        if places := self.places:
            pins = not all(self._shown.rota.day(*place).pinned for place in places)
            title = f"{'Pin' if pins else 'Unpin'} {self._describe(places)}"
            self.edit(title, lambda rota: with_pins(rota.timeline, places, pins))

    def swap(self) -> None:
        places = self.places
        if len(places) != 2 or places[0][0] == places[1][0]:
            self.said.emit("To swap, choose one shift of each of two people, with Ctrl+click.", "")
            return
        names = " and ".join(self._shown.rota.timeline.people[person].name for person, _ in places)
        self.edit(f"Swap {names}", lambda rota: swapped(rota, *places))

    def _drop(self, source: Spot, target: Spot, is_copy: bool) -> None:
        """Copy a cell's code to the target, or swap the two. The target's leave is not swapped."""
        shown = self._shown
        back = "" if shown.cell(*target).is_away else shown.code(*target)
        codes = {target: shown.code(*source)} | ({} if is_copy else {source: back})
        self._set(codes, "Copy to" if is_copy else "Move")

    def _set(self, codes: Mapping[Spot, str], verb: str) -> None:
        placed = {self._shown.place(*spot): code for spot, code in codes.items()}

        def make(rota: OfficeRota) -> Timeline:
            entries = pasted_entries(code_book(rota.timeline, rota.stretch), placed)
            return with_entries(rota.timeline, entries, rota.now)

        if placed:
            self.edit(f"{verb} {self._describe(list(placed))}", make)

    def _describe(self, places: list[Place]) -> str:
        if len(places) > 1:
            return f"{len(places)} days of the rota"
        ((person, date),) = places
        return f"{self._shown.rota.timeline.people[person].name} on {day_title(date)}"
