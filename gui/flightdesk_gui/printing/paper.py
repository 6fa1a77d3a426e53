"""Lays out dispatchers' pages, and paints them on a printer, a PDF or a preview.

Sizes are in points.
"""

import datetime
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)

from flightdesk.files.atomic import write_file
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures
from flightdesk.project import Project
from flightdesk.project.dispatcher_page import (
    DispatcherPage,
    Section,
    dispatcher_page,
    page_caption,
)

BLACK, GREY, RED = "#000000", "#555555", "#B3261E"
HEADER_FILL, PEAK_FILL = "#DDE3EB", "#FFF1CC"
BODY, SMALL = 10, 8
LEADING = 1.55  # a line's height, in sizes of its type
PADDING = 0.45  # beside a cell's text, likewise
WIDEST_CELL = 28  # likewise
FOOTER = 18
SHRINKING = (0.92, 0.84, 0.77, 0.7)  # down to type of 7 points
FINE = 20  # Qt sizes type in whole pixels, so it is measured and drawn this many times too large

MARGIN = 40  # points
RULE = "#C5CCD6"
_LETTER_COUNTRIES = "BZ CA CL CO CR GT MX NI PA PH PR SV US VE"


class Text(NamedTuple):
    words: str
    left: float
    width: float
    to_right: bool = False


class Line(NamedTuple):
    texts: Sequence[Text]
    size: float
    bold: bool = False
    colour: str = BLACK
    fill: str = ""
    ruled: bool = False

    @property
    def height(self) -> float:
        return self.size * LEADING

    def scaled(self, scale: float) -> "Line":
        texts = [t._replace(left=t.left * scale, width=t.width * scale) for t in self.texts]
        return self._replace(texts=texts, size=self.size * scale)


class Pages(Protocol):
    @property
    def title(self) -> str: ...

    @property
    def is_wide(self) -> bool:
        """Whether the paper is in landscape."""

    def sheets(self, paper: QSizeF) -> Iterator[list[Line]]: ...


class Printout(NamedTuple):
    project: Project
    figures: Figures
    desks: Sequence[int]
    handovers: Mapping[int, Sequence[DispatcherPage]] = {}
    """By desk, the handover sheets that follow its own."""
    slips: Sequence[DispatcherPage] = ()
    title: str = "Dispatchers' sheets"
    is_wide: bool = False

    def sheets(self, paper: QSizeF) -> Iterator[list[Line]]:
        """Yield each sheet's lines, with its footer last. Each desk begins a new sheet."""
        from flightdesk.files.roster.workbook import printed_extras  # slow to import

        extras, width = printed_extras(self.project.problem), paper.width()
        # The time tells the latest print from those still on the desks.
        printed = f"Printed {datetime.datetime.now():%Y-%m-%d %H:%M}"
        caption = f"{page_caption(self.project)}. {printed}"

        def with_footers(sheets: list[list[Line]], words: str) -> Iterator[list[Line]]:
            for number, lines in enumerate(sheets, 1):
                page = Text(f"Page {number} of {len(sheets)}", 0, width, to_right=True)
                yield [*lines, Line([Text(words, 0, width), page], SMALL, colour=GREY)]

        for desk in self.desks:
            own = dispatcher_page(self.project, self.figures, desk, extras)
            for page in (own, *self.handovers.get(desk, ())):
                yield from with_footers(sheets_of(page, paper), caption)
        yield from with_footers(_slips_on_sheets(self.slips, paper), printed)


def write_pdf(path: Path, printout: Pages) -> None:
    buffer = QBuffer()  # Qt's own file writing would hide a full disk
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(printout.title)
    writer.setPageLayout(usual_layout(printout.is_wide))
    print_on(writer, printout)
    write_file(path, bytes(buffer.data().data()))


def print_on(device: QPagedPaintDevice, printout: Pages) -> None:
    paper = device.pageLayout().paintRect(QPageLayout.Unit.Point).size()
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("The printer, or the file to print to, could not be opened.")
    try:
        scale = device.width() / paper.width()
        painter.scale(scale, scale)
        for number, lines in enumerate(printout.sheets(paper)):
            if number and not device.newPage():
                raise InputError(f"The printer stopped after page {number:,}.")
            paint_sheet(painter, lines, paper)
    finally:
        painter.end()


def paint_sheet(painter: QPainter, lines: Sequence[Line], paper: QSizeF) -> None:
    """Paint a sheet's lines, the last as its footer. The painter must be scaled to points."""
    painter.save()
    painter.scale(1 / FINE, 1 / FINE)
    top = 0.0
    for line in lines[:-1]:
        _paint_line(painter, line, top, paper.width())
        top += line.height
    _paint_line(painter, lines[-1], paper.height() - lines[-1].height, paper.width())
    painter.restore()


def _paint_line(painter: QPainter, line: Line, top: float, width: float) -> None:
    def box(*points: float) -> QRectF:
        return QRectF(*(each * FINE for each in points))

    if line.fill:
        painter.fillRect(box(0, top, width, line.height), QColor(line.fill))
    if line.ruled:
        painter.fillRect(box(0, top + line.height - 0.5, width, 0.5), QColor(RULE))
    painter.setFont(font(line.size, line.bold))
    painter.setPen(QColor(line.colour))
    metrics = QFontMetricsF(painter.font())
    for words, left, room, to_right in line.texts:
        side = Qt.AlignmentFlag.AlignRight if to_right else Qt.AlignmentFlag.AlignLeft
        shown = metrics.elidedText(words, Qt.TextElideMode.ElideRight, (room + 1) * FINE)
        flags = side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
        painter.drawText(box(left, top, room, line.height), flags, shown)


def font(size: float, bold: bool) -> QFont:
    made = QFont()
    made.setPixelSize(round(size * FINE))
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


def usual_layout(is_wide: bool = False) -> QPageLayout:
    """The page layout for the locale's paper size.

    On Linux, LC_PAPER may name another country than the language does.
    """
    named = os.environ.get("LC_ALL") or os.environ.get("LC_PAPER")
    locale = QLocale(named) if named else QLocale.system()
    is_letter = QLocale.territoryToCode(locale.territory()) in _LETTER_COUNTRIES.split()
    size = QPageSize(QPageSize.PageSizeId.Letter if is_letter else QPageSize.PageSizeId.A4)
    way = QPageLayout.Orientation.Landscape if is_wide else QPageLayout.Orientation.Portrait
    return QPageLayout(size, way, QMarginsF(*[MARGIN] * 4))


def sheets_of(page: DispatcherPage, paper: QSizeF) -> list[list[Line]]:
    """Lay out a page: on one sheet if smaller type allows it, else on several in the usual type."""
    width, room = paper.width(), paper.height() - FOOTER
    usual = _sheets(page, width, room)
    for scale in SHRINKING if 1 < len(usual) <= 2 else ():
        if len(sheets := _sheets(page, width / scale, room / scale)) == 1:
            return [[line.scaled(scale) for line in sheets[0]]]
    return usual


def _sheets(page: DispatcherPage, width: float, room: float) -> list[list[Line]]:
    """Break a page into sheets. Each later sheet repeats the title and a cut table's header."""
    sheets = [list(_head(page, width))]
    continued = list(_wrapped(f"{page.title} (continued)", width, 13, bold=True))

    def add(opening: list[Line], lines: Sequence[Line]) -> None:
        for place, line in enumerate(lines):
            wanted = [line] if place else [*opening, line]
            if sum(each.height for each in (*sheets[-1], *wanted)) > room:
                sheets.append(list(continued))
                wanted = [*opening, line]
            sheets[-1] += wanted

    add([], [line for fact in page.facts for line in _wrapped(fact, width)])
    if page.broken_rules:  # before the tables, where they cannot be missed
        warnings = [
            line for rule in page.broken_rules for line in _wrapped(rule, width, colour=RED)
        ]
        add(_heading("Broken rules", width), warnings)
    for section in page.sections:
        header, rows = _table(section, width)
        add([*_heading(section.title, width), *header], rows)
    add(_heading("Notes", width), [line for note in page.notes for line in _wrapped(note, width)])
    foot = [Line((), 8), *_wrapped(page.foot, width, SMALL, colour=GREY)]
    # The foot is not worth a sheet of its own.
    if page.foot and sum(line.height for line in (*sheets[-1], *foot)) <= room:
        sheets[-1] += foot
    return sheets


def _head(page: DispatcherPage, width: float) -> Iterator[Line]:
    yield from _wrapped(page.title, width, 18, bold=True)
    yield from _wrapped(page.duty, width, 12, bold=True)


def _wrapped(
    text: str, width: float, size: float = BODY, bold: bool = False, colour: str = BLACK
) -> Iterator[Line]:
    measure = QFontMetricsF(font(size, bold)).horizontalAdvance
    lines: list[str] = []
    for word in text.split():
        if lines and measure(f"{lines[-1]} {word}") <= width * FINE:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return (Line([Text(line, 0, width)], size, bold, colour) for line in lines)


def _heading(title: str, width: float) -> list[Line]:
    return [Line((), 5), *_wrapped(title, width, 12, bold=True)]


def _table(section: Section, width: float) -> tuple[list[Line], list[Line]]:
    """The header and the rows, as wide as the paper, in the largest type that fits."""
    rows = [["" if e is None else " ".join(str(e).split()) for e in row] for row in section.rows]
    headers = [section.headers]
    needs = _needs(headers, rows)
    if sum(needs) * BODY > width:  # on two lines, the headers leave room for larger type
        halves = [header.partition(" ") for header in section.headers]
        headers = [[first for first, _, _ in halves], [rest for _, _, rest in halves]]
        needs = _needs(headers, rows)
    size = min(BODY, width / sum(needs))
    air = (width - size * sum(needs)) / len(needs)
    columns = zip(*section.rows, strict=True)
    numeric = [any(isinstance(entry, int | float) for entry in column) for column in columns]

    def texts(cells: Sequence[str]) -> list[Text]:
        left, padding, placed = 0.0, PADDING * size, []
        for cell, need, to_right in zip(cells, needs, numeric, strict=True):
            placed.append(Text(cell, left + padding, need * size - 2 * padding, to_right))
            left += need * size + air
        return placed

    fills = (PEAK_FILL if place in section.at_peak else "" for place in range(len(rows)))
    return (
        [Line(texts(row), size, bold=True, fill=HEADER_FILL) for row in headers if any(row)],
        [Line(texts(row), size, fill=f, ruled=True) for row, f in zip(rows, fills, strict=True)],
    )


def _needs(headers: Sequence[Sequence[str]], rows: Sequence[Sequence[str]]) -> list[float]:
    """Each column's width, in sizes of the type."""
    plain, bold = (QFontMetricsF(font(BODY, weight)).horizontalAdvance for weight in (False, True))
    columns = zip(zip(*headers, strict=True), zip(*rows, strict=True), strict=True)
    widest = (max(*map(bold, above), *map(plain, cells)) for above, cells in columns)
    return [min(width / (FINE * BODY), WIDEST_CELL) + 2 * PADDING for width in widest]


def _slips_on_sheets(slips: Sequence[DispatcherPage], paper: QSizeF) -> list[list[Line]]:
    """Several slips to a sheet, with a rule to cut along."""
    width, room = paper.width(), paper.height() - FOOTER
    cut = [Line((), 8, ruled=True), Line((), 8)]
    sheets: list[list[Line]] = []
    for slip in slips:
        for lines in _sheets(slip, width, room):
            if sheets and sum(line.height for line in (*sheets[-1], *cut, *lines)) <= room:
                sheets[-1] += [*cut, *lines]
            else:
                sheets.append(lines)
    return sheets
