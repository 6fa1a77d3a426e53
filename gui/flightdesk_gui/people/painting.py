"""How the rota's cells and headers look."""

from collections.abc import Callable, Sequence
from functools import lru_cache

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from flightdesk.office.rota_wording import describe_wall_hours
from flightdesk.rota.problem import SATURDAY
from flightdesk_gui import theme
from flightdesk_gui.chart.drawing import font, metrics
from flightdesk_gui.people.shown_rota import ALL_TURNS, Cell, ShownRota
from flightdesk_gui.widgets import Index

RotaOf = Callable[[], ShownRota | None]
TALLIES = (("Hours", 38), ("Nights", 38), ("W’ends", 42))
NAME_WIDTHS = 90, 190
CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def side_width(shown: ShownRota) -> int:
    widest = max((metrics(12).horizontalAdvance(p.name) for p in shown.people), default=0)
    return min(max(round(widest) + 16, NAME_WIDTHS[0]), NAME_WIDTHS[1]) + sum(w for _, w in TALLIES)


def code_width(shown: ShownRota) -> int:
    widest = max((metrics(11, True).horizontalAdvance(c) for c in shown.codes.values()), default=0)
    return min(round(widest) + 8, 80)


@lru_cache(maxsize=256)
def turn_fill(colours: theme.Colours, place: int) -> QColor:
    """The fill of the turn at this index. Past the last colour, the colours repeat, paler."""
    lap, step = divmod(place, len(colours.series))
    return theme.blend(colours.surface, colours.series[step], 0.2 if lap % 2 else 0.42)


def _write(
    painter: QPainter,
    box: QRect,
    text: str,
    size: int,
    ink: str,
    way: Qt.AlignmentFlag = CENTRE,
    bold: bool = False,
) -> None:
    painter.setFont(font(size, bold))
    painter.setPen(QColor(ink))
    painter.drawText(
        box, way, metrics(size, bold).elidedText(text, Qt.TextElideMode.ElideRight, box.width())
    )


def _ground(painter: QPainter, box: QRect, weekday: int, is_gone: bool = False) -> None:
    """Paint a cell's background: weekends are shaded, and a line separates the weeks."""
    colours = theme.colours()
    if is_gone or weekday >= SATURDAY:
        painter.fillRect(box, QColor(colours.border if is_gone else colours.closed))
    painter.fillRect(box.left(), box.bottom(), box.width(), 1, QColor(colours.grid))
    if weekday == 0:
        painter.fillRect(box.left(), box.top(), 1, box.height(), QColor(colours.border))


class CellPainter(QStyledItemDelegate):
    def __init__(self, parent: QWidget, shown: RotaOf) -> None:
        super().__init__(parent)
        self._shown = shown

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if (shown := self._shown()) is None:
            return
        cell, box, state = shown.cell(index.row(), index.column()), option.rect, option.state
        weekday, ratio = shown.dates[index.column()].weekday(), painter.device().devicePixelRatioF()
        picture = _picture(cell, weekday, box.width(), box.height(), ratio, theme.colours())
        painter.drawPixmap(box.topLeft(), picture)
        if state & QStyle.StateFlag.State_Selected:
            tint = QColor(theme.colours().accent)
            painter.setPen(QPen(tint, 2 if state & QStyle.StateFlag.State_HasFocus else 1))
            tint.setAlpha(45)
            painter.fillRect(box, tint)
            painter.drawRect(box.adjusted(1, 1, -1, -1))


@lru_cache(maxsize=512)
def _picture(
    cell: Cell, weekday: int, width: int, height: int, ratio: float, _: theme.Colours
) -> QPixmap:
    """A cell as a cached pixmap. A rota has few kinds of cell, and copying beats painting."""
    picture, box = QPixmap(QSize(width, height) * ratio), QRect(0, 0, width, height)
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor(theme.colours().surface))
    with QPainter(picture) as painter:
        _ground(painter, box, weekday, cell.is_gone)
        _paint_cell(painter, box.adjusted(1, 1, -1, -2), cell)
    return picture


def _paint_cell(painter: QPainter, box: QRect, cell: Cell) -> None:
    colours = theme.colours()
    if cell.colour is not None:
        fill = turn_fill(colours, cell.colour)
        painter.fillRect(box, QBrush(fill, Qt.BrushStyle.Dense4Pattern) if cell.is_spare else fill)
    if cell.is_broken:
        painter.fillRect(box, QColor(colours.bad_soft))
        painter.setPen(QPen(QColor(colours.bad), 2))
        painter.drawRect(box.adjusted(1, 1, 0, 0))
    if cell.is_away:
        _write(painter, box.adjusted(-2, 0, 2, 0), cell.text, 9, colours.warning)
    elif cell.text:
        _write(
            painter,
            box,
            cell.text,
            11,
            colours.bad if cell.is_broken else colours.text,
            bold=True,
        )
    if cell.is_pinned:
        painter.fillRect(box.right() - 3, box.top(), 4, 4, QColor(colours.text))
    if cell.has_wish:
        painter.fillRect(box.left(), box.bottom() - 1, 7, 2, QColor(colours.accent))


class CoverPainter(CellPainter):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if (shown := self._shown()) is None:
            return
        row, date, colours = index.row(), shown.dates[index.column()], theme.colours()
        have, need, is_short = shown.cover(shown.turns[row - 1] if row else ALL_TURNS, date)
        _ground(painter, option.rect, date.weekday())
        if is_short:
            painter.fillRect(option.rect.adjusted(1, 0, -1, -1), QColor(colours.bad_soft))
        ink = colours.bad if is_short else colours.accent if have > need else colours.muted
        text = f"{have}/{need}" if have or need else ""
        _write(painter, option.rect.adjusted(-3, 0, 3, 0), text, 10 if len(text) < 5 else 9, ink)


class _Header(QHeaderView):
    def __init__(self, way: Qt.Orientation, parent: QWidget, shown: RotaOf) -> None:
        super().__init__(way, parent)
        self._shown = shown
        self.setSectionsClickable(True)

    def paintSection(self, painter: QPainter, box: QRect, place: int) -> None:
        if shown := self._shown():
            painter.fillRect(box, QColor(theme.colours().surface))
            self._paint(painter, box, place, shown)

    def _paint(self, painter: QPainter, box: QRect, place: int, shown: ShownRota) -> None:
        raise NotImplementedError


class DayHeader(_Header):
    def __init__(self, parent: QWidget, shown: RotaOf) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent, shown)

    def sizeHint(self) -> QSize:
        return QSize(100, 46)

    def _paint(self, painter: QPainter, box: QRect, place: int, shown: ShownRota) -> None:
        date, colours, rota = shown.dates[place], theme.colours(), shown.rota
        is_today = rota.now is not None and rota.timeline.date_at(rota.now) == date
        _ground(painter, box, date.weekday())
        if is_today:
            painter.fillRect(box, QColor(colours.accent_soft))
        line = QRect(box.left(), box.top() + 1, box.width(), 14)
        _write(
            painter, line, f"{date:%b}" * (place == 0 or date.day == 1), 10, colours.text, bold=True
        )
        _write(painter, line.translated(0, 14), f"{date:%a}"[:2], 10, colours.muted)
        ink = colours.accent if is_today else colours.text
        _write(painter, line.translated(0, 28), str(date.day), 12, ink, bold=True)


def _write_tallies(
    painter: QPainter, box: QRect, texts: Sequence[str], inks: Sequence[str], size: int
) -> QRect:
    """Draw the tallies at the right of `box`, and return the rectangle left for the name."""
    left = box.right() - sum(width for _, width in TALLIES)
    name = QRect(box.left() + 8, box.top(), left - box.left() - 8, box.height())
    for (_, width), text, ink in zip(TALLIES, texts, inks, strict=True):
        _write(painter, QRect(left, box.top(), width, box.height()), text, size, ink)
        left += width
    return name


class NameHeader(_Header):
    def __init__(self, parent: QWidget, shown: RotaOf) -> None:
        super().__init__(Qt.Orientation.Vertical, parent, shown)

    def _paint(self, painter: QPainter, box: QRect, place: int, shown: ShownRota) -> None:
        colours, own = theme.colours(), shown.tally(place)
        kinds = {finding.kind for finding in shown.breaches(place)}
        painter.fillRect(box.left(), box.bottom(), box.width(), 1, QColor(colours.grid))
        is_off = (kinds & {"min_hours", "max_hours", "week_hours"}, False, "max_weekends" in kinds)
        texts = f"{round(own.minutes / 60, 1):g}", str(own.nights), str(own.weekends)
        room = _write_tallies(
            painter, box, texts, [colours.bad if b else colours.muted for b in is_off], 11
        )
        _write(
            painter,
            room,
            shown.people[place].name,
            12,
            colours.bad if kinds else colours.text,
            LEFT,
        )


class TurnHeader(_Header):
    def __init__(self, parent: QWidget, shown: RotaOf) -> None:
        super().__init__(Qt.Orientation.Vertical, parent, shown)

    def _paint(self, painter: QPainter, box: QRect, place: int, shown: ShownRota) -> None:
        colours, box = theme.colours(), box.adjusted(8, 1, -8, -1)
        if place == 0:
            _write(painter, box, "Staffed / needed", 11, colours.text, LEFT, bold=True)
            return
        turn, swatch = shown.turns[place - 1], QRect(box.left(), box.top(), 28, box.height())
        painter.fillRect(swatch, turn_fill(colours, place - 1))
        _write(painter, swatch, shown.codes[turn], 10, colours.text, bold=True)
        name = turn * (turn != shown.codes[turn])
        _write(painter, box.adjusted(34, 0, -72, 0), name, 11, colours.text, LEFT)
        need = next(filter(None, (shown.problem.need(date, turn) for date in shown.dates)))
        _write(
            painter, box, describe_wall_hours((need.opens, need.closes)), 10, colours.muted, RIGHT
        )


class Corner(QWidget):
    """The grid's top left corner, with the titles of the tallies beside the names."""

    def paintEvent(self, _event: QPaintEvent) -> None:
        colours, box = theme.colours(), self.rect()
        box.setTop(box.bottom() - 20)
        with QPainter(self) as painter:
            _write_tallies(painter, box, [title for title, _ in TALLIES], [colours.muted] * 3, 10)
