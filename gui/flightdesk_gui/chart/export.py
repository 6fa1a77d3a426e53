"""The whole chart as a picture or a PDF, in the light colours that suit paper."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter

from flightdesk.editing.moves import passed_on
from flightdesk.files.atomic import atomic_write
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count
from flightdesk_gui.chart.drawing import RIGHT, Marks, write
from flightdesk_gui.chart.frame import AXIS, HEADER, Frame
from flightdesk_gui.chart.legend import paint_legend
from flightdesk_gui.chart.paint import paint_chart
from flightdesk_gui.chart.scene import Scene
from flightdesk_gui.theme import LIGHT

WIDTH = 1500
PAGE_HEIGHT = 1030  # A3 on its side, within its margins
HEADING, FOOTER = 56, 22
ROOM = PAGE_HEIGHT - HEADING - AXIS - FOOTER
TALLEST_PICTURE = 32_000  # pixels; many programs open nothing larger


def export_png(path: Path, shown: Scene, title: str) -> None:
    scene = _for_paper(shown)
    height = HEADING + AXIS + scene.strip_height + scene.height
    if height > TALLEST_PICTURE:
        raise InputError(
            "The chart is too tall for one picture: choose heat strips, or export it as a PDF."
        )
    sharpness = 2 if height * 4 <= TALLEST_PICTURE else 1
    image = QImage(WIDTH * sharpness, height * sharpness, QImage.Format.Format_RGB32)
    image.fill(QColor(LIGHT.surface))
    with QPainter(image) as painter:
        painter.scale(sharpness, sharpness)
        _paint_page(painter, scene, title, 0, scene.height)
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]  # the stub asks for bytes, which fail
    _write(path, buffer)


def export_pdf(path: Path, shown: Scene, title: str) -> None:
    scene, buffer = _for_paper(shown), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setResolution(96)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A3))
    writer.setPageOrientation(QPageLayout.Orientation.Landscape)
    writer.setPageMargins(QMarginsF(10, 10, 10, 10), QPageLayout.Unit.Millimeter)
    with QPainter(writer) as painter:
        painter.scale(writer.width() / WIDTH, writer.width() / WIDTH)
        pages = list(_pages(scene))
        for number, (top, bottom) in enumerate(pages, 1):
            if top:
                writer.newPage()
            _paint_page(painter, scene, title, top, bottom)
            _paint_footer(painter, f"Page {number:,} of {len(pages):,}")
    _write(path, buffer)


def _for_paper(shown: Scene) -> Scene:
    """The scene in light colours, with no squeezed rows: paper has no tooltips for names."""
    scene = Scene(shown.project, shown.figures, shown.look, LIGHT, ROOM)
    if any(row.is_squeezed for row in scene.rows):
        look = replace(shown.look, density="labelled", toggled=frozenset())
        return Scene(shown.project, shown.figures, look, LIGHT, ROOM, scene.cache)
    return scene


def _pages(scene: Scene) -> Iterator[tuple[int, int]]:
    """Yield each page's top and bottom in the scene.

    Pages end between desks, unless one is taller than a page, and split no turn that fits.
    """
    top, room = 0, ROOM - scene.strip_height
    whole = [turn for turn in scene.headings if turn.bottom - turn.top <= room]
    ends = [r.bottom for r in scene.rows if not any(t.top < r.bottom < t.bottom for t in whole)]
    while top < scene.height:
        bottom = max((end for end in ends if top < end <= top + room), default=top + room)
        yield top, bottom
        top = bottom


def _paint_page(painter: QPainter, scene: Scene, title: str, top: int, bottom: int) -> None:
    figures, (first, last) = scene.figures, scene.span
    lead = f"total of peaks {figures.value('total'):,}  ·  busiest {figures.busiest:,}"
    if scene.problem.has_hours:
        lead = f"busiest {figures.busiest:,}  ·  {count(passed_on(figures.desks), 'handover')}"
    summary = (
        f"{count(len(scene.problem.flights), 'flight')} on {count(len(figures.desks), 'desk')}  ·  "
        f"{lead}  ·  {count(len(figures.violations), 'broken rule')}  ·  times: {scene.clock.name}"
    )
    painter.save()
    line = QRectF(12, 8, WIDTH - 24, 24)
    line.setWidth(line.width() - write(painter, line, summary, LIGHT.muted, 13, RIGHT) - 20)
    if date := scene.problem.schedule.date:
        day = f"{date:%A} {date.day} {date:%B %Y}"
        line.setLeft(line.left() + write(painter, line, day, LIGHT.text, 18, bold=True) + 16)
    write(painter, line, title, LIGHT.text, 18, bold=date is None)
    paint_legend(painter, QRectF(12, 34, WIDTH - 24, 18), scene)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.translate(0, HEADING)
    scale = (WIDTH - HEADER) / (last - first)
    height = AXIS + scene.strip_height + bottom - top
    paint_chart(painter, Frame(scene, WIDTH, height, first, scale, top), Marks())
    painter.restore()


def _paint_footer(painter: QPainter, page: str) -> None:
    """Paint the page number and the time of export, which tells newer prints from older."""
    line = QRectF(12, PAGE_HEIGHT - FOOTER + 4, WIDTH - 24, FOOTER - 4)
    now = datetime.datetime.now()
    write(painter, line, f"Exported {now.day} {now:%B %Y at %H:%M}", LIGHT.muted, 12)
    write(painter, line, page, LIGHT.muted, 12, RIGHT)


def _write(path: Path, buffer: QBuffer) -> None:
    """Write the buffer to a file atomically. Qt's own file writing would hide a full disk."""
    with atomic_write(path) as temporary:
        temporary.write_bytes(buffer.data().data())
