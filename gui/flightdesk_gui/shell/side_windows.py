"""Analysis and re-planning. Each is imported and built when it is first asked for."""

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from flightdesk.files.schedule.reading import ScheduleReading
from flightdesk_gui import file_dialogs
from flightdesk_gui.editor import Editor
from flightdesk_gui.importing.importer import Importer
from flightdesk_gui.live.switch import LiveSwitch
from flightdesk_gui.shell.filing import Filing

if TYPE_CHECKING:
    from flightdesk_gui.analysis.window import AnalysisWindow
    from flightdesk_gui.replan.dialog import Replanner

PAGES = ("sweep", "staff", "stress")


class SideWindows(QObject):
    def __init__(self, editor: Editor, filing: Filing, live: LiveSwitch, window: QWidget) -> None:
        super().__init__(window)
        self._editor, self._document, self._window = editor, editor.document, window
        self._filing, self._live = filing, live
        editor.actions.connect(
            replan=self._replan,
            revised=self._ask_for_revision,
            remove_desk=self._remove_desk,
            design_turns=partial(self._analyse, "turns"),
            **{page: partial(self._analyse, page) for page in PAGES},
        )

    @cached_property
    def analysis(self) -> "AnalysisWindow":
        from flightdesk_gui.analysis.window import AnalysisWindow

        analysis = AnalysisWindow(self._document, self._window)
        analysis.command_wanted.connect(lambda key: self._editor.actions[key].trigger())
        return analysis

    @cached_property
    def replanner(self) -> "Replanner":
        from flightdesk_gui.replan.dialog import Replanner

        replanner = Replanner(self._document, self._window)
        replanner.refused.connect(self._editor.refused)
        return replanner

    @cached_property
    def importer(self) -> Importer:
        importer = Importer(self._window)
        importer.loaded.connect(self._revise)
        return importer

    def shutdown(self) -> None:
        for name in ("analysis", "replanner", "importer"):
            if built := vars(self).get(name):
                built.shutdown()

    def _analyse(self, page: str) -> None:
        self.analysis.show_page(page)

    def _replan(self) -> None:
        if self._live.may_plan("Re-plan", self._replan):
            self.replanner.replan()

    def _remove_desk(self) -> None:
        """Remove the chosen desk. If it has flights, a re-plan first lists where they would go."""
        if (desk := self._editor.desk) is None:
            return
        if self._live.is_office_under_way or not self._document.figures.desks[desk].stints:
            self._editor.remove_desk(desk)
        elif self._live.may_plan("Removing a desk", self._remove_desk):
            self.replanner.close_desk(desk)

    def _ask_for_revision(self) -> None:
        if path := file_dialogs.ask_to_open(
            self._window, "Load a revised schedule", file_dialogs.SCHEDULES
        ):
            self.importer.open(path, self._filing.precedent)

    def _revise(self, _path: Path, reading: ScheduleReading) -> None:
        if attempt := self.importer.last:
            source = self._filing.sources.add(attempt)
            replan = partial(self.replanner.load_revised, reading.schedule, source)
            if self._live.is_on:
                self._live.revisions.load(source)
            elif self._live.may_plan("A revised schedule", replan):
                replan()
