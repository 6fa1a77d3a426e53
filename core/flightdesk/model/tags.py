"""Qualifications, which flights require and desks have. Case does not matter."""

import re


def parse_tags(text: str) -> frozenset[str]:
    """Split a text into upper-case tags: 'etops; Intl' gives {'ETOPS', 'INTL'}."""
    return frozenset(tag.upper() for tag in re.split(r"[\s,;|]+", text) if tag)


def format_tags(tags: frozenset[str]) -> str:
    return " ".join(sorted(tags))


def missing_tags(required: frozenset[str], held: frozenset[str]) -> frozenset[str]:
    return frozenset(map(str.upper, required)) - frozenset(map(str.upper, held))
