"""The letters after a time that name its clock."""

_BY_HOURS = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "MDT",
    -5: "EST CDT COT PET",
    -4: "EDT CLT",
    -3.5: "NST",
    -3: "ADT BRT ART CLST",
    -2.5: "NDT",
    0: "Z UTC GMT ZULU UT WET",
    1: "WEST CET MEZ WAT",
    2: "CEST MESZ EET SAST CAT",
    3: "EEST MSK EAT TRT IDT",
    4: "GST",
    5: "PKT",
    5.75: "NPT",
    7: "ICT WIB",
    8: "SGT HKT PHT MYT AWST WITA",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
OFFSETS = {name: round(hours * 60) for hours, names in _BY_HOURS.items() for name in names.split()}
"""Minutes ahead of UTC. For those that are shared, it is their most common meaning."""

LOCAL_MARKS = ("L", "LT", "LCL", "LOC", "LOCAL")

SHARED = (
    *("PST", "MST", "CST", "EST", "CDT", "EDT", "IST", "BST", "AST", "GST", "SST"),
    *("ET", "CT", "MT", "PT"),
)
"""These name different offsets in different places or seasons."""
