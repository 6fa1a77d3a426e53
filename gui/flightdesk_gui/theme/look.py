"""Puts a colour scheme on the application."""

import gc
from dataclasses import asdict
from pathlib import Path
from string import Template

from PySide6.QtCore import QEvent, QMargins, QObject, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPalette, QPen, QRegion
from PySide6.QtWidgets import QApplication, QMenu, QMenuBar, QWidget

from flightdesk_gui.theme.palette import DARK, LIGHT, Colours, blend
from flightdesk_resources.icons import ICONS

BAND = 5  # pixels at a widget's edge in which the focus ring is drawn
SCHEMES = ("system", "light", "dark")


class _Notifier(QObject):
    changed = Signal()
    colours = LIGHT


notifier = _Notifier()


def colours() -> Colours:
    return notifier.colours


def apply(scheme: str) -> None:
    """Apply one of SCHEMES to the application."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if scheme == "dark" or (scheme == "system" and system_is_dark) else LIGHT
    if chosen is notifier.colours and app.styleSheet():
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
        app.focusChanged.connect(lambda: _ring_the_focus(colours()))
    else:
        # Qt crashes if Python frees a widget, such as a closed plot's menu, while all are restyled.
        gc.collect()
    notifier.colours = chosen
    app.setPalette(_palette(chosen))
    app.setStyleSheet(_style_sheet(chosen))
    notifier.changed.emit()


def _style_sheet(c: Colours) -> str:
    template = Template(Path(__file__).with_name("style.qss").read_text(encoding="utf-8"))
    return template.substitute(
        asdict(c),
        icons=ICONS.as_posix(),
        hover=blend(c.window, c.text, 0.07).name(),
        faint=blend(c.surface, c.muted, 0.55).name(),
        accent_hover=blend(c.accent, c.text, 0.18).name(),
    )


def _palette(c: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(c.surface), QColor(c.window))
    inks = (role.WindowText, role.Text, role.ButtonText, role.HighlightedText, role.ToolTipText)
    for colour, roles in (
        (c.text, inks),
        (c.surface, (role.Base, role.Button, role.ToolTipBase)),
        (c.stripe, (role.AlternateBase,)),
        (c.accent_soft, (role.Highlight,)),
        (c.accent, (role.Link, role.LinkVisited, role.Accent)),
        (c.muted, (role.PlaceholderText,)),
        (c.border, (role.Mid,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in inks:
        palette.setColor(QPalette.ColorGroup.Disabled, each, blend(c.surface, c.muted, 0.55))
    return palette


def _ring_the_focus(colours: Colours) -> None:
    """Draw a ring on the focused widget.

    Not before the keyboard has moved the focus in this window, and never for a click.
    """
    widget = QApplication.focusWidget()
    if widget is None or isinstance(widget, QMenu | QMenuBar) or QApplication.mouseButtons():
        return
    if widget.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange):
        _FocusRing(widget, colours)


class _FocusRing(QWidget):
    """A ring laid over its parent while that has the focus, so no widget needs a style for it."""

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
        """Paint the ring, with an inner line that sets it off from a button of the same colour."""
        lines = ((self._colours.accent, 2, 1.0), (self._colours.surface, 1, 2.5))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for colour, width, inset in lines:
                painter.setPen(QPen(QColor(colour), width))
                box = QRectF(self.rect()).adjusted(inset, inset, -inset, -inset)
                painter.drawRoundedRect(box, 6 - inset, 6 - inset)

    def _cover(self, widget: QWidget) -> None:
        """Cover the widget, masked to its edge, so that changes inside do not repaint the ring."""
        box = widget.rect()
        self.setGeometry(box)
        self.setMask(QRegion(box) - QRegion(box.marginsRemoved(QMargins() + BAND)))
