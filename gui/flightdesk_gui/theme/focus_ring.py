"""A ring on whatever the keyboard has reached, so that no widget needs a focus style of its own."""

from PySide6.QtCore import QEvent, QMargins, QObject, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QRegion
from PySide6.QtWidgets import QApplication, QMenu, QMenuBar, QWidget

from flightdesk_gui.theme.palette import Colours

BAND = 5  # pixels, which hold the ring with its round corners


def ring_the_focus(colours: Colours) -> None:
    """Not before the keyboard has moved the focus in this window, and never for a click."""
    widget = QApplication.focusWidget()
    if widget is None or isinstance(widget, QMenu | QMenuBar) or QApplication.mouseButtons():
        return
    if widget.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange):
        FocusRing(widget, colours)


class FocusRing(QWidget):
    """Lies on its parent until that loses the focus."""

    def __init__(self, parent: QWidget, colours: Colours) -> None:
        super().__init__(parent)
        self._colours = colours
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._cover(parent)
        parent.installEventFilter(self)
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self._cover(watched)
        elif event.type() == QEvent.Type.FocusOut:
            watched.removeEventFilter(self)
            self.hide()
            self.deleteLater()
        return False

    def paintEvent(self, _event: object) -> None:
        """The inner line sets the ring off from a button of the same colour."""
        lines = ((self._colours.accent, 2, 1.0), (self._colours.surface, 1, 2.5))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for colour, width, inset in lines:
                painter.setPen(QPen(QColor(colour), width))
                box = QRectF(self.rect()).adjusted(inset, inset, -inset, -inset)
                painter.drawRoundedRect(box, 6 - inset, 6 - inset)

    def _cover(self, widget: QWidget) -> None:
        """The mask keeps the ring from being painted again with all that changes inside it."""
        box = widget.rect()
        self.setGeometry(box)
        self.setMask(QRegion(box) - QRegion(box.marginsRemoved(QMargins() + BAND)))
