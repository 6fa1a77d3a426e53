"""Helpers for the messages that users read."""

from collections.abc import Iterable


def count(number: int, noun: str) -> str:
    """A number with its noun, in the plural where needed: '1 desk', '1,200 flights'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: Iterable[str], most: int = 12) -> str:
    """Join names as 'A, B and C'. After `most` names, end with 'and 4 more'."""
    shown = list(names)
    if len(shown) > most:
        shown[most:] = [f"{len(shown) - most:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
