"""Rewords the reader's messages to name the window's controls, not command-line flags."""

import re

from flightdesk.files.schedule.options import FIELDS

LABELS = {
    "sheet": "Sheet",
    "date": "Date",
    "carrier": "Carrier",
    "clock": "Clock",
    "day_start": "Day starts",
    "zones": "Dispatch zones",
    "times": "Time format",
    "durations": "Duration format",
    "date_order": "Date order",
    "encoding": "Encoding",
    "skip_cancelled": "Leave out cancelled flights",
    "airport_zone": "Unknown airports",
}
_PICK = "Under each header, choose what its column holds."
_LOAD_DESKS = (
    "then load this file under Desks › Turns and names. In an office, choose Office › Turns › "
    "Load turns from this date on."
)
_NOTATIONS: dict[str | None, str] = {
    "auto": "Automatic",
    "hhmm": "Hours and minutes",
    "minutes": "Minutes",
    "hours": "Decimal hours",
}
CHOICES: dict[str, dict[str | None, str]] = {
    "clock": {
        "auto": "Automatic",
        "local": "Local at each airport",
        "utc": "UTC",
        "as-written": "One clock, as written",
    },
    "zones": {None: "As in the file", "faa": "FAA service areas"},
    "times": _NOTATIONS,
    "durations": _NOTATIONS,
    "date_order": {"auto": "Automatic", "dmy": "Day first", "mdy": "Month first"},
    "encoding": {
        None: "Automatic",
        "utf-8": "Unicode (UTF-8)",
        "cp1252": "Western European",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp1254": "Turkish",
        "cp1255": "Hebrew",
        "cp1256": "Arabic",
        "cp1257": "Baltic",
        "cp932": "Japanese",
        "gb18030": "Chinese, simplified",
        "big5": "Chinese, traditional",
        "cp949": "Korean",
        "mac_roman": "Macintosh",
        "cp850": "DOS",
    },
}


def in_window_words(message: str) -> str:
    message = message.replace("give this file with --desks-file.", _LOAD_DESKS)
    message = re.sub(r"(The columns are .* )?Say which is which.*", _PICK, message)
    message = message.replace(" To leave them out, give --skip-cancelled.", "")  # it has a button
    message = re.sub(
        r"give --airport-zone .*", f"choose its zone under “{LABELS['airport_zone']}”.", message
    )
    message = re.sub(r"(?:([Gg]ive|[Tt]ry) )?--column (\w+)=(\w*)", _column, message)
    return re.sub(r"(?:([Gg])ive |with )?--([a-z-]+)( YYYY-MM-DD| [a-z-]+)?", _control, message)


def with_clock_named(reason: str, office_zone: str) -> str:
    """The solver's times are Zulu, which needs saying where the office has a zone of its own."""
    return reason + " Times are Zulu." * bool(office_zone and re.search(r"\d:\d\d", reason))


def _column(match: re.Match[str]) -> str:
    verb = "" if not match[1] else "Use " if match[1].istitle() else "use "
    column = f"column {match[3]}" if match[3].isdigit() else "a column" if match[3] else "no column"
    return f"{verb}{column} as “{FIELDS.get(match[2], match[2])}”"


def _control(match: re.Match[str]) -> str:
    name, after = match[2].replace("-", "_"), match[3] or ""
    if name not in LABELS:
        return match[0]
    verb = {"G": "Set ", "g": "set ", None: "under " if match[0][0] == "w" else ""}[match[1]]
    if choice := CHOICES.get(name, {}).get(after.strip()):
        return f"{verb}“{LABELS[name]}: {choice}”"
    return f"{verb}“{LABELS[name]}”{after.removesuffix(' YYYY-MM-DD')}"
