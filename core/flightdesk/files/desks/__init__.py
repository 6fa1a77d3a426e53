"""The desks file, which has a row for each desk, turn or person."""

from flightdesk.files.cells.turns import parse_hour
from flightdesk.files.desks.reader import paste_desks, read_desks, read_turns, zone_of_desks
from flightdesk.files.desks.writer import require_desks_writable, write_desks, write_turns
from flightdesk.files.tables.short import Warn

__all__ = [
    "Warn",
    "parse_hour",
    "paste_desks",
    "read_desks",
    "read_turns",
    "require_desks_writable",
    "write_desks",
    "write_turns",
    "zone_of_desks",
]
