"""What the import dialog remembers: chosen columns, and the zones of unknown airports."""

import json
from collections.abc import Mapping
from functools import cache
from importlib import resources

from PySide6.QtCore import QSettings

from flightdesk.files.schedule.options import FIELDS

_ZONES = "import/airport_zones"

Mappings = Mapping[str, Mapping[str, str]]

_COLUMNS = "import/mappings"
_MOST_LAYOUTS = 50


def recall_columns() -> dict[str, dict[str, str]]:
    """The columns that the user chose before, keyed by `headers_key` of the file's headers."""
    try:
        stored = json.loads(str(QSettings().value(_COLUMNS, "{}")))
        return {
            key: {name: str(column) for name, column in columns.items() if name in FIELDS}
            for key, columns in stored.items()
        }
    except (ValueError, AttributeError):
        return {}


def remember_columns(headers: list[str], columns: Mapping[str, str]) -> None:
    """Store the columns that the user chose for these headers, unless the headers are blank."""
    mappings = recall_columns()
    mappings.pop(headers_key(headers), None)
    if columns and any(headers):
        mappings[headers_key(headers)] = dict(columns)
    QSettings().setValue(_COLUMNS, json.dumps(dict(list(mappings.items())[-_MOST_LAYOUTS:])))


def headers_key(headers: list[str]) -> str:
    return "\t".join(header.casefold() for header in headers)


def recall_zones() -> dict[str, str]:
    try:
        stored = json.loads(str(QSettings().value(_ZONES, "{}")))
        return {code: zone for code, zone in stored.items() if zone in zone_names()}
    except (ValueError, AttributeError):
        return {}


@cache
def zone_names() -> list[str]:
    table = (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    return sorted(line.split("\t")[2] for line in table.splitlines() if not line.startswith("#"))


def remember_zones(airports: list[str], zones: Mapping[str, str]) -> None:
    """Keep the zones of these airports, and forget those that were left without one."""
    kept = {code: zone for code, zone in recall_zones().items() if code not in airports}
    given = {code: zones[code] for code in airports if code in zones}
    QSettings().setValue(_ZONES, json.dumps(kept | given))
