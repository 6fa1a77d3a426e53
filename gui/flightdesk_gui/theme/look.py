"""Puts a colour scheme on the application."""

import gc
from dataclasses import asdict
from pathlib import Path
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from flightdesk_gui.theme.focus_ring import ring_the_focus
from flightdesk_gui.theme.palette import DARK, LIGHT, Colours, blend
from flightdesk_resources.icons import ICONS

SCHEMES = ("system", "light", "dark")


class _Notifier(QObject):
    changed = Signal()
    colours = LIGHT


notifier = _Notifier()


def colours() -> Colours:
    return notifier.colours


def apply(scheme: str) -> None:
    """`scheme` is one of SCHEMES."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if scheme == "dark" or (scheme == "system" and system_is_dark) else LIGHT
    if chosen is notifier.colours and app.styleSheet():
        return
    if not app.styleSheet():
        app.setStyle("Fusion")
        app.focusChanged.connect(lambda: ring_the_focus(colours()))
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
