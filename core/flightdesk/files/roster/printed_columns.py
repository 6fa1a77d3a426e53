"""Which of the schedule's own columns go on paper. A page has room for few."""

import re
import unicodedata

from flightdesk.files.roster.book import column_width
from flightdesk.model.problem import Problem

MOST_EXTRAS = 3
ROOM = 60  # characters, for them all

_SUBJECT = (
    "tail|reg|rego|registration|aircraft|acft|ac|equipment|equip|eqpt?|fleet|subfleet|gate|stand"
    "|matricula|immatriculation|kennzeichen|aeronave|equipamento|avion|flugzeug"
)
_DETAIL = "number|num|no|nr|id|code|type?|model|iata|icao|dep|departure|origin|arr|arrival|dest"
# The whole header must be about these, or LATE_AIRCRAFT_DELAY and Region would pass.
_AIRCRAFT_OR_GATE = re.compile(f"type|(?:{_DETAIL})*(?:{_SUBJECT})(?:{_SUBJECT}|{_DETAIL})*")


def printed_extras(problem: Problem) -> list[str]:
    """All of a few columns, and of many those that name the aircraft or the gate."""
    widths: dict[str, float] = {}
    for flight in problem.flights:
        for header, text in flight.extras.items():
            if text:
                widths[header] = max(widths.get(header) or column_width(header), column_width(text))
    printed: list[str] = []
    for header in widths if len(widths) <= MOST_EXTRAS else filter(_names_aircraft_or_gate, widths):
        if sum(widths[each] for each in (*printed, header)) <= ROOM:
            printed.append(header)
    return printed[:MOST_EXTRAS]


def _names_aircraft_or_gate(header: str) -> bool:
    letters = re.sub("[^a-z]", "", unicodedata.normalize("NFKD", header[:40]).lower())
    return bool(_AIRCRAFT_OR_GATE.fullmatch(letters))
