"""The People window's commands, and the bar that offers them."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from flightdesk.model.stretch import Stretch
from flightdesk.office.wording import day_title
from flightdesk.rota.result import RotaOptions
from flightdesk_gui.actions import Command, Commands, Key, WindowFacts
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.widgets import STRETCH, button, describe, label, row, tip
from flightdesk_gui.widgets.fields import NumberBox


@dataclass(frozen=True)
class RotaFacts(WindowFacts):
    is_busy: bool = False
    has_turns: bool = False
    has_people: bool = False
    can_undo: bool = False
    can_redo: bool = False


def _is_idle(f: RotaFacts) -> bool:
    return not f.is_busy


def _has_turns(f: RotaFacts) -> bool:
    return f.has_turns and not f.is_busy


def _has_people(f: RotaFacts) -> bool:
    return f.has_people and not f.is_busy


_OF_THE_VIEW: tuple[Command[RotaFacts], ...] = (
    Command("earlier", "Earlier weeks", "Ctrl+PgUp", "left", _is_idle, edits=False),
    Command("later", "Later weeks", "Ctrl+PgDown", "right", _is_idle, edits=False),
    Command("undo", "Undo", Key.Undo, "undo", lambda f: f.can_undo and not f.is_busy),
    Command("redo", "Redo", "Ctrl+Shift+Z; Ctrl+Y", "redo", lambda f: f.can_redo and not f.is_busy),
    Command("bring", "Bring a &rota…", Key.Open, when=_has_turns),
    Command("bring_pasted", "Bring a rota from the &clipboard…", when=_has_turns),
    Command("people", "Load &people…", when=_has_turns),
    Command("wishes", "Load leave and &wishes…", when=_has_people),
    Command("add", "&Add a person…", "Ctrl+N", when=_has_turns),
    Command("limits", "Limits…", when=_has_turns),
    Command("make", "Make", "F5", when=_has_people),
    Command("mend", "Mend", when=_has_people),
    Command("sick", "&Sick call…", "Ctrl+K", when=_has_people),
    Command("print", "&Print…", "Ctrl+P", when=_has_people, edits=False),
    Command("workbook", "Export to &Excel…", "Ctrl+E", when=_has_people, edits=False),
    Command("calendars", "Export a &calendar for each person…", when=_has_people, edits=False),
)
_OF_THE_GRID: tuple[Command[RotaFacts], ...] = (
    Command("copy", "&Copy", Key.Copy, when=_has_people, edits=False),
    Command("paste", "&Paste", Key.Paste, when=_has_turns),
    Command("clear", "Clea&r", "Del; Backspace", when=_has_people),
    Command("leave", "&Leave", when=_has_people),
    Command("pin", "P&in or unpin", "Ctrl+L", when=_has_people),
    Command("swap", "S&wap these two", "Ctrl+W", when=_has_people),
    Command("wish", "Wis&h…", when=_has_people),
    Command("edit", "&Edit this person…", when=_has_people),
    Command("flights", "Show this day's &flights", when=_has_people, edits=False),
)
_MEANINGS = {
    "make": "Keep the lines and the pins, and fill all other days afresh at the least cost.",
    "mend": "Fill the open shifts and mend broken limits, with as few changes as can be.",
    "sick": "Choose who is sick, and get the legal ways to cover.",
    "limits": "Rest, the longest duty, and the others that hold for everyone.",
}
CELL_MENU = (
    ("leave", "clear", "wish", "pin"),
    ("sick", "swap"),
    ("copy", "paste"),
    ("edit", "flights"),
)


class Bar(Commands[RotaFacts]):
    def __init__(self, window: QWidget, grid: QWidget) -> None:
        super().__init__(RotaFacts())
        for owner, commands in ((window, _OF_THE_VIEW), (grid, _OF_THE_GRID)):
            for command in commands:
                action = self.add(command, owner)
                owner.addAction(action)
                if owner is grid:
                    action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        for key, meaning in _MEANINGS.items():
            self[key].setToolTip(tip(meaning, title=self[key].toolTip()))
        self.first, self._last = DateBox(), label(role="muted")
        describe(self.first, "First day", "Of the four weeks that are shown, checked and made.")
        self.seconds = NumberBox(1, 3600, "s")
        self.seconds.show_number(RotaOptions().time_limit)
        describe(self.seconds, "Time limit", "Make and Mend end sooner once they have a proof.")
        self.layout = row(
            row(button(self["earlier"]), self.first, button(self["later"]), self._last, spacing=3),
            row(button(self["undo"]), button(self["redo"]), spacing=0),
            STRETCH,
            self._menu("Bring in", "bring", "bring_pasted", "people", "wishes", "add"),
            button(self["limits"], "outlined"),
            button(self["sick"], "outlined"),
            self._menu("Hand out", "print", "workbook", "calendars"),
            STRETCH,
            self.seconds,
            button(self["mend"], "outlined"),
            button(self["make"], "primary"),
        )

    def show_period(self, stretch: Stretch) -> None:
        self.first.show_day(stretch.first)
        self._last.setText(f"to {day_title(stretch.last)}")

    def _menu(self, title: str, *keys: str) -> QToolButton:
        opener = QToolButton()
        opener.setText(f"{title}  ")
        opener.setProperty("role", "outlined")
        opener.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(opener)
        menu.addActions([self[key] for key in keys])
        opener.setMenu(menu)
        return opener
