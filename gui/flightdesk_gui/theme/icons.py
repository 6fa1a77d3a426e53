"""Line icons, drawn in the colours of the scheme."""

from functools import cache

from PySide6.QtCore import QByteArray, QObject, Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton

from flightdesk_gui.theme.look import colours
from flightdesk_gui.theme.palette import blend
from flightdesk_resources.icons import ICONS

FILE_INK = "#7d8898"  # the stroke in the files, which suits both schemes where it is not replaced
PIXELS = 72


def application_icon() -> QIcon:
    return QIcon(str(ICONS / "flightdesk.svg"))


def set_icon(target: QAction | QAbstractButton, name: str, ink: str = "text") -> None:
    """Set an icon by name, drawn in `ink`, which names a field of Colours."""
    target.setProperty("drawing", [name, ink])
    icon = QIcon(_drawn(name, getattr(colours(), ink)))
    faint = blend(colours().surface, colours().muted, 0.5).name()
    icon.addPixmap(_drawn(name, faint), QIcon.Mode.Disabled)
    target.setIcon(icon)


def redraw_icons(root: QObject) -> None:
    """Redraw the icons of all of `root`'s children, after the colour scheme has changed."""
    for child in root.findChildren(QObject):
        if isinstance(child, QAction | QAbstractButton) and (drawing := child.property("drawing")):
            set_icon(child, *drawing)


@cache
def _drawn(name: str, ink: str) -> QPixmap:
    source = (ICONS / f"{name}.svg").read_text(encoding="utf-8").replace(FILE_INK, ink)
    pixmap = QPixmap(PIXELS, PIXELS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(source.encode())).render(painter)
    return pixmap
