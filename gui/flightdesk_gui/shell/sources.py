"""How the project's flights were read. The project names the file, so this follows Undo."""

from dataclasses import dataclass, replace
from pathlib import Path

from flightdesk.files.earlier_choices import sure_choices
from flightdesk.files.intake.findings import Findings
from flightdesk.files.intake.options import ReadOptions
from flightdesk.files.opening import options_of, source_of
from flightdesk.project import Project
from flightdesk.project.source import Source
from flightdesk_gui.importing.attempt import Attempt
from flightdesk_gui.importing.earlier_reading import EarlierReading


class Sources:
    def __init__(self) -> None:
        self._read: list[tuple[Source, Attempt]] = []

    def add(self, attempt: Attempt) -> Source:
        # The window shows bad rows and goes on, which is no choice to pass to the command line.
        source = source_of(attempt.path, replace(attempt.options, skip_bad_rows=False))
        self._read.append((source, attempt))
        return source

    def keep_only(self, source: Source | None) -> None:
        self._read = [pair for pair in self._read if pair[0] is source]

    def attempt(self, source: Source) -> Attempt:
        """Of a reopened project's file, only the choices are known."""
        known = (attempt for read, attempt in self._read if read is source)
        return next(known, None) or Attempt(Path(source.path), options_of(source), Findings(), None)

    def describe(self, source: Source) -> str:
        attempt = self.attempt(source)
        return attempt.path.name + (f": {attempt.reading.summary}" if attempt.reading else "")

    def earlier_reading(self, project: Project) -> EarlierReading:
        schedule, source = project.problem.schedule, project.source
        attempt = self.attempt(source) if source else None
        if attempt is None or attempt.reading:
            return EarlierReading(schedule, attempt)
        return SavedReading(schedule, source=source)


@dataclass(frozen=True)
class SavedReading(EarlierReading):
    """Without the headers to compare, choices about the layout are proposed, and not assumed."""

    source: Source | None = None

    def options_for(self, outcome: Attempt) -> ReadOptions | None:
        if self.source is None or not self.source.options:
            return None
        options = options_of(self.source)
        has_sheet = options.sheet in outcome.findings.sheets
        return replace(options, sheet=options.sheet if has_sheet else None)

    def is_in_doubt(self, outcome: Attempt) -> bool:
        source = self.source
        if source and sure_choices(source, outcome.path) != options_of(source):
            return True
        if outcome.options.carrier:  # several carriers are no doubt once one is chosen
            outcome = replace(outcome, findings=replace(outcome.findings, carriers=[]))
        return EarlierReading(self.schedule).is_in_doubt(outcome)
