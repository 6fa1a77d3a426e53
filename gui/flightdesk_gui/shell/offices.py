"""The commands that lead into an office. Office and database code is imported on first use."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from flightdesk.files.office import Address, ServerAddress, is_office
from flightdesk.files.opening import is_project_file
from flightdesk_gui import file_dialogs, preferences
from flightdesk_resources.examples import OFFICE

if TYPE_CHECKING:
    from flightdesk_gui.office.commands import OfficeCommands
    from flightdesk_gui.shell.window import MainWindow
    from flightdesk_gui.telling.commands import TellingCommands

BY_ITSELF = "Open it by itself"


class Offices(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._filing, self._notice = window.filing, window.notice
        window.filing.open_in_office = self._take
        window.exporting.print_in_office = lambda session: self.telling.print_sheets(session)
        window.commands.connect(
            keep=lambda: self.commands.opening.keep(),
            open_server=lambda: self.commands.opening.ask_for_server(),
            bring_in=self._ask_for_projects,
            week=lambda: self._in_office(lambda: self.commands.week.show_week()),
            people=lambda: self._in_office(self.commands.show_people),
            sick=lambda: self.commands.take_sick_call(),
            slips=lambda: self.telling.show_slips(),
            outlets=lambda: self.telling.choose_outlets(),
            who_had=lambda: self.telling.show_search(),
            report=lambda: self.telling.show_report(),
        )
        self._document.changed.connect(self._follow_live)

    @cached_property
    def commands(self) -> "OfficeCommands":
        from flightdesk_gui.office.commands import OfficeCommands

        return OfficeCommands(self._window)

    @cached_property
    def telling(self) -> "TellingCommands":
        from flightdesk_gui.telling.commands import TellingCommands

        return TellingCommands(self._window)

    def resume(self) -> None:
        """Open the office that was in use last."""
        if path := preferences.usual_office():
            self.commands.opening.open(path)

    def open_all(self, paths: Sequence[Path]) -> None:
        """Bring several project files into an office as its days, or else open the first file."""
        if len(paths) > 1 and all(map(is_project_file, paths)):
            self.commands.opening.bring_in(paths)
        else:
            self._filing.open(paths[0])

    def shutdown(self) -> None:
        for name in ("telling", "commands"):
            if built := vars(self).get(name):
                built.shutdown()
        if session := self._document.office:
            session.close()

    def _take(self, path: Address) -> bool:
        """Open an office, or ask whether a file is for the open one. False if it did neither."""
        if path == OFFICE.path:
            self.commands.opening.open_example(self.commands.show_people)
            return True
        if isinstance(path, ServerAddress) or is_office(path):
            self.commands.opening.open(path)
        elif self._document.office:
            into = (
                {"Bring it in": partial(self.commands.opening.bring_in, [path])}
                if is_project_file(path)
                else {"Load it into the office": partial(self.commands.load_schedule, path)}
            )
            offers = {**into, BY_ITSELF: partial(self._filing.open_day, path)}
            self._notice.tell("", path.name, "Is it for this office, or a single day?", offers)
        return is_office(path) or self._document.office is not None

    def _ask_for_projects(self) -> None:
        title = "Bring projects into an office"
        if paths := file_dialogs.ask_for_several(self._window, title, file_dialogs.PROJECTS):
            self.commands.opening.bring_in(paths)

    def _in_office(self, show: Callable[[], object]) -> None:
        """Call `show`, first keeping a single day as an office if none is open."""
        if self._document.office:
            show()
        else:
            self.commands.opening.keep(show)

    def _follow_live(self) -> None:
        """Build the On duty tab when Live first starts, for a single day too."""
        if self._document.project.now is not None and "telling" not in vars(self):
            self.telling.follow()
