"""The notes that reading and setting up a day produce. Programs and files see them as strings."""

from __future__ import annotations

import re
from typing import Literal, Self

Level = Literal["info", "warning", "error"]
ON_LOADS, ON_CANCELLED = "loads", "cancelled"
"""Kinds of note to leave out: ON_LOADS under a workload table, ON_CANCELLED on a tended day."""
_WARNING = "Warning: "
_SAVED_ON_LOADS = re.compile(r"^Loads are |has a load of 1\.$")


class Sentence(str):
    """A note as a string, with a `level` and `kind` for code to test and `words` to display."""

    words: str
    level: Level
    kind: str

    def __new__(cls, words: str, level: Level = "info", kind: str = "") -> Self:
        note = super().__new__(cls, _WARNING * (level == "warning") + words)
        note.words, note.level, note.kind = words, level, kind
        return note

    def __getnewargs__(self) -> tuple[str, Level, str]:  # type: ignore[override]
        return self.words, self.level, self.kind


def warning(words: str, kind: str = "") -> Sentence:
    return Sentence(words, "warning", kind)


def sentence_of(text: str) -> Sentence:
    """Recovers a note's level and kind from the bare text that a project file keeps."""
    if isinstance(text, Sentence):
        return text
    words = text.removeprefix(_WARNING)
    return Sentence(
        words, "info" if words == text else "warning", ON_LOADS * bool(_SAVED_ON_LOADS.search(text))
    )


def is_warning(note: str) -> bool:
    return sentence_of(note).level == "warning"
