"""Airports by IATA or ICAO code: their zones, positions and FAA service areas."""

import csv
import math
import re
import unicodedata
from functools import cache, lru_cache
from importlib import resources
from typing import NamedTuple

MILES_IN = {"miles": 1.0, "km": 1 / 1.609344, "nm": 1.852 / 1.609344}
_EARTH_RADIUS = 3958.8  # miles
# Renamed or closed airports and their successors, used when the table lacks the old code.
_SUCCESSORS = dict(
    pair.split(">")
    for pair in (  # noqa: SIM905
        "ISN>XWA SXF>BER THF>BER TXL>BER KIV>RMO FRU>BSZ TSE>NQZ DJT>PBI PBI>KDJT PFN>ECP UCA>RME "
        "CGX>MDW FBU>OSL MJV>RMU ETH>ETM SDV>TLV NAY>PKX REP>SAI PNH>KTI MES>KNO AMI>LOP ULN>UBN "
        "EDDI>BER EDDT>BER ENFB>OSL SPIM>LIM SEQU>UIO FAJS>JNB FADN>DUR OPRN>ISB VGZR>DAC HSSS>KRT "
        "UAFM>BSZ UTTT>TAS UTSS>SKD UTSB>BHK UTNU>UGC"
    ).split()
)
# Corrections to airportsdata's time zones, where they disagree with tzdata's zone.tab.
_ZONE_OF_REGION = {
    ("CA", "Yukon"): "America/Whitehorse",
    ("CL", "Aisen"): "America/Coyhaique",
    ("CL", "Magallanes"): "America/Punta_Arenas",
    ("RU", "Sakhalin"): "Asia/Sakhalin",
}
_ZONE_OF_AIRPORT = {
    "CUU": "America/Chihuahua",
    "CJS": "America/Ciudad_Juarez",
    "FEN": "America/Noronha",
    "AIR": "America/Cuiaba",
    "KDY": "Asia/Khandyga",
    **dict.fromkeys(("MAM", "REX", "NLD", "PDS", "ACN"), "America/Matamoros"),
    **dict.fromkeys(("ERN", "TBT", "OLC", "BCR"), "America/Eirunepe"),
}
_CENTRAL = (
    "North Dakota,South Dakota,Minnesota,Wisconsin,Michigan,Ohio,Indiana,Illinois,Iowa,Nebraska,"
    "Kansas,Missouri,Oklahoma,Arkansas,Louisiana,Texas,New Mexico"
)
_WESTERN = (
    "Washington,Oregon,California,Nevada,Arizona,Utah,Idaho,Montana,Wyoming,Colorado,Alaska,Hawaii"
)
_AREAS = dict.fromkeys(_CENTRAL.split(","), "C") | dict.fromkeys(_WESTERN.split(","), "W")
_AREAS |= {"Puerto Rico": "T", "Virgin Islands": "T"}
_TERRITORIES = ("PR", "VI", "GU", "AS", "MP", "UM")
_CODES = (
    re.compile(r"([A-Z\d]{3,4}|[a-z]{3,4})"),
    re.compile(r".*[(\[] ?([A-Z]{3,4})(?: ?[-/,|] ?([A-Z\d]{3,4}))? ?[)\]].*"),
    re.compile(r"([A-Z]{3,4})(?: ?[-–/(:,] ?.+| [A-Z][a-z].*)"),
    re.compile(r".*[a-z].*[-–/:, ]([A-Z]{3,4})"),
)


class Airport(NamedTuple):
    zone: str
    latitude: float
    longitude: float
    area: str
    """Its FAA service area (E, C or W), T in a US territory, I outside the US."""
    country: str = ""
    """Its ISO code. A US territory counts as the US."""


@lru_cache(maxsize=8192)
def find_airport(text: str) -> Airport | None:
    """The airport named by a text such as "JFK", "KJFK" or "New York (JFK/KJFK)", or None.

    A capitalised word such as "Lima" is not read as the ICAO code LIMA.
    """
    entry = next(filter(None, map(_entry_by_any_code, codes_in(text))), None)
    if not entry:
        return None
    if entry["country"] == "US":
        area = _AREAS.get(entry["subd"], "E")
    else:
        area = "T" if entry["country"] in _TERRITORIES else "I"
    zone = _ZONE_OF_REGION.get((entry["country"], entry["subd"]), entry["tz"])
    zone = _ZONE_OF_AIRPORT.get(entry["iata"], zone)
    country = "US" if entry["country"] in _TERRITORIES else entry["country"]
    return Airport(zone, float(entry["lat"]), float(entry["lon"]), area, country)


@lru_cache(maxsize=65_536)
def same_airport(one: str, other: str) -> bool:
    """Whether two texts name the same airport, as JFK and KJFK do.

    Two codes of the same length are compared without loading the airport table.
    """
    one, other = one.strip(), other.strip()
    if one.upper() == other.upper() or len(one) == len(other) <= 4 or not (one and other):
        return bool(one) and one.upper() == other.upper()
    found = find_airport(one)
    return found is not None and found == find_airport(other)


def codes_in(text: str) -> list[str]:
    """The parts of a cell that may be an airport's code, the likeliest first."""
    text = unicodedata.normalize("NFKC", text[:200]).rstrip(".*")
    matches = filter(None, (pattern.fullmatch(text) for pattern in _CODES))
    match = next(matches, None)
    return [code.upper() for code in match.groups() if code] if match else []


@lru_cache(maxsize=16384)
def miles_between(origin: Airport, destination: Airport) -> float:
    """The distance along the great circle."""
    north, south = math.radians(origin.latitude), math.radians(destination.latitude)
    across = math.radians(origin.longitude - destination.longitude)
    chord = math.sin((north - south) / 2) ** 2
    chord += math.cos(north) * math.cos(south) * math.sin(across / 2) ** 2
    return 2 * _EARTH_RADIUS * math.asin(min(math.sqrt(chord), 1))


@lru_cache(maxsize=16384)
def likely_minutes(origin: Airport, destination: Airport) -> float:
    """Estimate a jet's block time, allowing for the middle latitudes' westerly winds."""
    miles = miles_between(origin, destination)
    latitude = math.radians(abs(origin.latitude + destination.latitude) / 2)
    degrees_east = (destination.longitude - origin.longitude + 180) % 360 - 180
    eastward = max(-1.0, min(1.0, degrees_east * 69 * math.cos(latitude) / max(miles, 1)))
    miles_an_hour = 500 + min(miles / 150, 35) + 55 * eastward * math.sin(latitude)
    return 38 + 60 * miles / miles_an_hour


def _entry_by_any_code(code: str) -> dict[str, str] | None:
    if entry := _entry(code) or _entry(_SUCCESSORS.get(code, code)):
        return entry
    # In the US, an ICAO code that has gone out of use is K and the IATA code.
    entry = _entry_by_any_code(code[1:]) if len(code) == 4 and code[0] == "K" else None
    return entry if entry and entry["country"] == "US" else None


def _entry(code: str) -> dict[str, str] | None:
    header, lines = _lines(is_iata=len(code) == 3)
    return next(csv.DictReader([header, lines[code]])) if code in lines else None


@cache
def _lines(is_iata: bool) -> tuple[str, dict[str, str]]:
    """The header of airportsdata's table, and its unparsed lines by IATA or ICAO code.

    The package's own loader parses all 28,000 lines, which takes longer than reading a day's
    flights.
    """
    import airportsdata

    text = (resources.files(airportsdata) / "airports.csv").read_text(encoding="utf-8")
    before = r'[^,]*,"?' if is_iata else '"?'
    found = re.findall(rf"\n({before}(\w+).*)", text, re.ASCII)
    return text[: text.index("\n")], {code: line for line, code in found}
