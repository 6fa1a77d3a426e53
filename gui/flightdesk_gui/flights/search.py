"""Which flights the words in the Find box mean."""

from collections.abc import Collection, Sequence

from flightdesk.project import Project
from flightdesk_gui.flights.columns import Column

ON_THE_CHART = frozenset({"name", "departure", "arrival", "desk", "origin", "destination"})


def find(project: Project, text: str, places: list[int], columns: Sequence[Column]) -> list[int]:
    """The flights that have every word in one of the columns."""
    names = [" ".join(desk.name.casefold().split()) for desk in project.problem.desks]
    desk, words = _split_off_desk(text.casefold().split(), names)
    if desk:
        wanted = names.index(desk) if desk in names else None
        places = [place for place in places if project.plan.desk_of[place] == wanted]
    for word in words:
        places = [p for p in places if any(_holds(c, c.text(project, p), word) for c in columns)]
    return places


def _split_off_desk(words: list[str], names: Collection[str]) -> tuple[str, list[str]]:
    """'Desk 5' is one name: neither Desk 55, nor any flight that has a desk and a 5."""
    stems = {name.rpartition(" ")[0] for name in names if name[-1:].isdigit()}
    for length in range(len(words), 1, -1):
        for first in range(len(words) - length + 1):
            *stem, last = phrase = words[first : first + length]
            if " ".join(phrase) in names or (last.isdigit() and " ".join(stem) in stems):
                return " ".join(phrase), words[:first] + words[first + length :]
    return "", words


def _holds(column: Column, cell: str, word: str) -> bool:
    """Anywhere in a flight's name, for its number; elsewhere, at the start of a word."""
    cell = cell.casefold()
    if word not in cell:
        return False
    if column.key == "name" or word[0] in "+-":
        return True
    return f" {word}" in f" {cell}" or (":" in word and cell.startswith(f"0{word}"))
