"""Declares every command: its text, shortcuts, menu, and when it is enabled.

No panel enables a command itself. A panel connects the commands that it carries out, and passes
state that only it knows to `Commands.note`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QWidget

from flightdesk.files.office import ServerAddress
from flightdesk.model.plan import NO_DESK
from flightdesk_gui.theme.icons import set_icon
from flightdesk_gui.widgets import commit_typing, menu_text

if TYPE_CHECKING:
    from flightdesk_gui.document import Document

Key = QKeySequence.StandardKey


@dataclass(frozen=True)
class WindowFacts:
    """The state on which a window's commands depend. Each window subclasses it."""

    is_read_only: bool = False


F = TypeVar("F", bound=WindowFacts)


def _always(_: object) -> bool:
    return True


@dataclass(frozen=True)
class Command(Generic[F]):
    key: str
    text: str | Callable[[F], str]
    shortcuts: Key | str = ""
    icon: str = ""
    when: Callable[[F], bool] = _always
    """Whether the command is enabled."""
    shown: Callable[[F], bool] = _always
    """Whether the command is visible. A hidden command's shortcuts do nothing."""
    edits: bool = True
    """If True, it is disabled for an account that may only read the office."""


class Commands(dict[str, QAction], Generic[F]):
    """A window's actions by key, kept in step with the facts."""

    def __init__(self, facts: F) -> None:
        super().__init__()
        self.facts = facts
        self._declared: list[Command[F]] = []

    def add(self, command: Command[F], owner: QWidget) -> QAction:
        action = self[command.key] = QAction(owner)
        self._declared.append(command)
        self._apply(command)
        if isinstance(command.text, str):
            action.setText(command.text)
        if isinstance(command.shortcuts, str):
            action.setShortcuts([QKeySequence(k) for k in command.shortcuts.split("; ") if k])
        else:
            action.setShortcuts(command.shortcuts)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(action.iconText() + (f" ({keys})" if keys else ""))
        if command.icon:
            set_icon(action, command.icon)
        return action

    def connect(self, **handlers: Callable[[], object]) -> None:
        for key, handler in handlers.items():
            self[key].triggered.connect(lambda _=False, run=handler: _carry_out(run))

    def note(self, **facts: Any) -> None:
        """Update the given facts, and refresh the actions if any fact has changed."""
        was, self.facts = self.facts, replace(self.facts, **facts)
        if self.facts != was:
            self._refresh()

    def _refresh(self) -> None:
        for command in self._declared:
            self._apply(command)

    def _apply(self, command: Command[F]) -> None:
        action, facts = self[command.key], self.facts
        action.setVisible(command.shown(facts))
        action.setEnabled(command.when(facts) and not (command.edits and facts.is_read_only))
        if callable(command.text):
            action.setText(command.text(facts))


def _carry_out(handler: Callable[[], object]) -> None:
    commit_typing()
    handler()


@dataclass(frozen=True)
class Facts(WindowFacts):
    """The main window's facts. The defaults are those of the start view."""

    # From the document.
    has_flights: bool = False
    has_plan: bool = False
    has_hours: bool = False
    has_source: bool = False
    has_log: bool = False
    has_disruptions: bool = False
    is_live: bool = False
    is_live_today: bool = False
    in_office: bool = False
    on_server: bool = False
    is_trial: bool = False
    has_unmatched_messages: bool = False
    undo_text: str = ""
    redo_text: str = ""
    # From the selected flights.
    has_selection: bool = False
    can_pin: bool = False
    can_delay: bool = False
    can_divert: bool = False
    can_release: bool = False
    # From the parts of the window.
    is_open: bool = False
    has_recent_files: bool = False
    has_work_to_recover: bool = False
    has_next_day: bool = False
    has_turns: bool = False
    has_chosen_desk: bool = False
    can_swap: bool = False
    has_advice: bool = False
    is_solving: bool = False
    is_exporting: bool = False


def _facts_of(document: "Document") -> dict[str, object]:
    project, office = document.project, document.office
    is_live, selection = project.now is not None, document.selection
    flying = [project.flights[f] for f in selection if is_live and not project.flights[f].cancelled]
    return {
        "has_flights": bool(project.flights),
        "has_plan": project.has_plan,
        "has_hours": project.problem.has_hours,
        "has_source": project.source is not None,
        "has_log": bool(project.log),
        "has_disruptions": bool(project.disruptions),
        "is_live": is_live,
        "is_live_today": is_live and (office is None or office.date == office.today),
        "in_office": office is not None,
        "on_server": office is not None and isinstance(office.address, ServerAddress),
        "is_read_only": document.is_read_only,
        "is_trial": bool(office and office.trial),
        "has_unmatched_messages": bool(office and office.timeline.waiting),
        "undo_text": document.undo_text,
        "redo_text": document.redo_text,
        "has_selection": bool(selection),
        "can_pin": any(project.plan.desk_of[f] != NO_DESK for f in selection),
        "can_delay": bool(flying),
        "can_divert": len(flying) == len(selection) == 1,
        "can_release": any(flight.progress.released is None for flight in flying),
    }


def _is_open(f: Facts) -> bool:
    return f.is_open


def _has_plan(f: Facts) -> bool:
    return f.has_plan


def _has_selection(f: Facts) -> bool:
    return f.has_selection


def _is_live(f: Facts) -> bool:
    return f.is_live


def _is_live_today(f: Facts) -> bool:
    return f.is_live_today


def _in_office(f: Facts) -> bool:
    return f.in_office


def _is_single_day(f: Facts) -> bool:
    return not f.in_office


def _has_or_makes_office(f: Facts) -> bool:
    """Whether an office is open, or a day with flights that can be kept as one first."""
    return f.in_office or f.has_flights


def _can_export(f: Facts) -> bool:
    """Whether exporting is allowed. A trial must be accepted before it is handed out."""
    return f.has_flights and not (f.is_exporting or f.is_trial)


class Menu(NamedTuple):
    title: str
    entries: tuple["Command[Facts] | Menu | None", ...]
    """Commands and submenus, with None for a separator."""


def _menu(title: str, *entries: "Command[Facts] | Menu | None") -> Menu:
    return Menu(title, entries)


_edit = Command[Facts]
_read = partial(Command[Facts], edits=False)

_FILE = _menu(
    "&File",
    _read("new", "&New day", Key.New),
    _read("open", "&Open…", Key.Open, "open"),
    _read("recent", "Open &recent", when=lambda f: f.has_recent_files),
    _read("examples", "Open an e&xample"),
    _edit("recover", "Recover unsaved &work", shown=lambda f: f.has_work_to_recover),
    _edit(
        "review", "Change &how the file is read…", when=lambda f: f.has_source, shown=_is_single_day
    ),
    None,
    _read("previous_day", "Pre&vious day", "Ctrl+PgUp", "left", shown=_in_office),
    _read("next_day", "Next da&y", "Ctrl+PgDown", "right", lambda f: f.in_office or f.has_next_day),
    _read("today", "&Today", "Ctrl+T", shown=_in_office),
    None,
    _edit("save", "&Save", Key.Save, "save", _is_open, shown=_is_single_day),
    _read(
        "save_as",
        lambda f: "Save this day &as a project…" if f.in_office else "Save &as…",
        "Ctrl+Shift+S",
        when=_is_open,
    ),
    _read("export_xlsx", "&Export to Excel…", "Ctrl+E", "export", _can_export),
    _menu(
        "Export in another &form",
        _read("export_csv", "The roster as &CSV…", when=_can_export),
        _read("export_png", "The chart as &PNG…", when=_can_export),
        _read("export_pdf", "The chart as P&DF…", when=_can_export),
    ),
    _read("print", "Pr&int the dispatchers' sheets…", "Ctrl+P", when=_can_export),
    None,
    _read("quit", "&Quit", "Ctrl+Q"),
)
_EDIT = _menu(
    "&Edit",
    _edit(
        "undo",
        lambda f: f"&Undo {menu_text(f.undo_text)}".strip(),
        Key.Undo,
        "undo",
        lambda f: bool(f.undo_text),
    ),
    _edit(
        "redo",
        lambda f: f"&Redo {menu_text(f.redo_text)}".strip(),
        "Ctrl+Shift+Z; Ctrl+Y",
        "redo",
        lambda f: bool(f.redo_text),
    ),
    None,
    _read("copy", "&Copy flights", Key.Copy, when=_has_selection),
    _edit("paste", "&Paste", Key.Paste, when=_is_open),
    _read("select_all", "Select a&ll", Key.SelectAll, when=_is_open),
    _read("find", "&Find flights", Key.Find, "find", _is_open),
    None,
    _edit("add_flight", "&Add a flight", "Ctrl+Shift+N", "add", _is_open),
    _edit("duplicate", "Dupl&icate flights", "Ctrl+D", "duplicate", _has_selection),
    _edit("delete", "&Delete flights", Key.Delete, "delete", _has_selection),
)
_PLAN = _menu(
    "&Plan",
    _edit("turns", "T&urns and names…", when=_is_open),
    _edit("workload", "The &office's workload…", when=_is_open),
    None,
    _edit(
        "solve", "&Solve", "F5; Ctrl+Return", "solve", lambda f: f.has_flights and not f.is_solving
    ),
    _edit("stop", "S&top", "Shift+F5; Ctrl+.", "stop", lambda f: f.is_solving),
    _edit("accept", "&Accept the trial", "F6", when=lambda f: f.is_trial, shown=_in_office),
    _edit("discard", "&Discard the trial", when=lambda f: f.is_trial, shown=_in_office),
    None,
    _edit("move", "&Move to desk…", "Ctrl+M", when=_has_selection),
    _edit("swap", "S&wap two flights", "Ctrl+Shift+X", "swap", lambda f: f.can_swap),
    _edit("pin", "&Pin to the desk", "Ctrl+K", "pin", lambda f: f.can_pin),
    None,
    _edit("replan", "&Re-plan with few moves…", "Ctrl+R", "replan", _has_plan),
    _edit(
        "revised",
        "&Load a revised schedule…",
        when=_has_plan,
        shown=lambda f: f.is_live or not f.in_office,
    ),
)
_OFFICE = _menu(
    "&Office",
    _edit("keep", "&Keep as an office…", when=lambda f: f.has_flights, shown=_is_single_day),
    _edit("load_days", "Load a &schedule…", shown=_in_office),
    _menu(
        "&Turns",
        _edit("design_turns", "&Design turns…", when=_has_or_makes_office),
        _edit("load_turns", "&Load turns from this date on…", shown=_in_office),
        _edit("use_desks", "&Use this day's desks from this date on", shown=_in_office),
    ),
    _read("week", "The &week…", "Ctrl+Shift+W", when=_has_or_makes_office),
    _read("people", "&People and the rota…", "Ctrl+Shift+P", when=_has_or_makes_office),
    None,
    _edit("slips", "Sl&ips to tell…", "Ctrl+Shift+T", shown=_in_office),
    _edit("outlets", "The &board and the feed…", shown=_in_office),
    None,
    _read("report", "&Report…", shown=_in_office),
    _read("who_had", "Who had a &flight?…", "Ctrl+Shift+F", shown=_in_office),
    _read("changes", "List of c&hanges…", shown=_in_office),
    None,
    _edit("bring_in", "Bring projects i&nto an office…"),
    _read("open_server", "Open an office on a ser&ver…"),
    _read(
        "copy_office",
        lambda f: f"C&opy the office to a {'file' if f.on_server else 'server'}…",
        shown=_in_office,
    ),
    _read("close_office", "&Close the office", shown=_in_office),
)
_LIVE = _menu(
    "&Live",
    _read(
        "live", "&Live", "Ctrl+L", "clock", lambda f: f.is_live or (f.has_plan and not f.is_solving)
    ),
    None,
    _menu(
        "A &flight",
        _edit("delay", "&Delay by…", "Ctrl+Shift+D", when=lambda f: f.can_delay),
        _edit("cancel", "&Cancel the flight", when=lambda f: f.can_delay),
        _edit("divert", "Di&vert or return…", when=lambda f: f.can_divert),
        _edit("released", "The release &is done", "Ctrl+Shift+R", when=lambda f: f.can_release),
        _edit("ferry", "Add a &ferry or extra flight…", when=_is_live_today),
    ),
    _menu(
        "A &dispatcher",
        _edit("pause", "Take a &break…", "Ctrl+B", when=_is_live_today),
        _edit("overtime", "Stay on or come earl&y…", when=lambda f: f.is_live and f.has_hours),
        _edit(
            "go_home",
            "The dispatcher &goes home now",
            when=lambda f: f.is_live and f.has_chosen_desk,
        ),
        _edit("sick", "A &sick call…", shown=_in_office),
        _edit("relief", "Open a &relief desk now…", when=_is_live_today),
    ),
    _edit("weather", "Weat&her or a ground stop…", when=_is_live_today),
    _edit("lift", "Lift weather or a sto&p…", shown=lambda f: f.is_live and f.has_disruptions),
    _edit("note", "Write a &note…", when=_is_live),
    None,
    _menu(
        "Movement &messages",
        _edit("messages", "&Paste messages…", "Ctrl+Shift+V", when=_is_live),
        _edit("folder", "Ta&ke messages from a folder…", when=_is_live),
        _edit("waiting", "&Unmatched messages…", when=lambda f: f.has_unmatched_messages),
    ),
    _edit("watch", "&Watch the schedule file", when=lambda f: f.is_live and f.has_source),
    None,
    _read("log", "L&og of the day…", when=lambda f: f.has_log),
    _edit("alert", "Al&ert level…", when=lambda f: f.has_flights),
)
_ANALYSE = _menu(
    "&Analyse",
    _edit("sweep", "How many &desks?…", when=lambda f: f.has_flights and not f.has_hours),
    _edit("staff", "Shifts for this da&y…", when=lambda f: f.has_flights, shown=_is_single_day),
    _read("stress", "What if flights run &late?…", when=_has_plan),
)
_VIEW = _menu(
    "&View",
    _read("zoom_in", "Zoom &in", "Ctrl++; Ctrl+=", "zoom-in", _is_open),
    _read("zoom_out", "Zoom &out", "Ctrl+-", "zoom-out", _is_open),
    _read("fit", "&Fit the day", "Ctrl+0", "fit", _is_open),
    None,
    _read("labelled", "&Labelled rows", "Ctrl+1", when=_is_open),
    _read("compact", "&Compact rows", "Ctrl+2", when=_is_open),
    _read("strips", "&Heat strips", "Ctrl+3", when=_is_open),
    _read("whole_turns", "Whole &turns", "Ctrl+4", when=lambda f: f.has_turns),
    None,
    _read("side_panel", "Side &panel", "F9", when=_is_open),
    _read("appearance", "&Appearance"),
)
_HELP = _menu(
    "&Help", _read("help", "&Quick help", "F1", "help"), _read("about", "&About Flightdesk")
)
MENUS = (_FILE, _EDIT, _PLAN, _OFFICE, _LIVE, _ANALYSE, _VIEW, _HELP)
_IN_PANELS = (  # as buttons and on a right-click, but in no menu
    _edit("add_desk", "&Add a desk", "", "add", lambda f: f.is_open and not f.is_live),
    _edit("rename_desk", "Re&name the desk…", "", "rename", lambda f: f.has_chosen_desk),
    _edit(
        "remove_desk",
        "Remo&ve the desk…",
        "",
        "delete",
        lambda f: f.has_chosen_desk and not f.is_live,
    ),
    _edit("accept_all", "&Accept all the advice", when=lambda f: f.has_advice),
)


class Actions(Commands[Facts]):
    """The main window's commands, in its menu bar."""

    def __init__(self, window: QWidget, bar: QMenuBar) -> None:
        super().__init__(Facts())
        self._window = window
        self._menus: list[QMenu] = []
        self._filled_later: dict[str, QMenu] = {}
        for menu in MENUS:
            self._fill(bar.addMenu(menu.title), menu)
        for command in _IN_PANELS:
            self.add(command, window)
        self._hide_empty_menus()

    def follow(self, document: "Document") -> None:
        for signal in (document.changed, document.selection_changed, document.history_changed):
            signal.connect(lambda: self.note(**_facts_of(document)))

    def submenu(self, key: str) -> QMenu:
        """The menu that the command opens, for its owner to fill."""
        if key not in self._filled_later:
            self._filled_later[key] = QMenu(self._window)
            self[key].setMenu(self._filled_later[key])
        return self._filled_later[key]

    def _fill(self, shown: QMenu, menu: Menu) -> None:
        self._menus.append(shown)
        for entry in menu.entries:
            if entry is None:
                shown.addSeparator()
            elif isinstance(entry, Menu):
                self._fill(shown.addMenu(entry.title), entry)
            else:
                shown.addAction(self.add(entry, self._window))

    def _refresh(self) -> None:
        super()._refresh()
        self._hide_empty_menus()

    def _hide_empty_menus(self) -> None:
        for menu in self._menus:
            menu.menuAction().setVisible(not menu.isEmpty())
