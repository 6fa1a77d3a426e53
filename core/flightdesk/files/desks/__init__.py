"""The desks file, which has a row for each desk, turn or person."""

from flightdesk.files.desks.reader import paste_desks, read_desks, read_turns, zone_of_desks
from flightdesk.files.desks.writer import require_desks_writable, write_desks, write_turns

__all__ = [
    "paste_desks",
    "read_desks",
    "read_turns",
    "require_desks_writable",
    "write_desks",
    "write_turns",
    "zone_of_desks",
]
