"""The workbook's look. Each style is a set of XlsxWriter format properties."""

from collections.abc import Mapping

Style = Mapping[str, object]

INK = "#1F3A5F"
ACCENT = "#2F6DB5"

PLAIN: Style = {}
TITLE: Style = {"bold": True, "font_size": 18, "font_color": INK}
HEADING: Style = {"bold": True, "font_size": 13, "font_color": INK}
NOTE: Style = {"font_color": "#555555"}
STRONG: Style = {"bold": True}
WARNING: Style = {"font_color": "#B3261E"}
LINK: Style = {"font_color": ACCENT, "underline": 1}
HEADER: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK}
RULED: Style = {"bottom": 1, "bottom_color": "#D0D7E0"}
MARKED: Style = {"bg_color": "#FFF1CC"}
EDITABLE: Style = {"bg_color": "#E6F1FF", "border": 1, "border_color": "#B5CBE8"}
WRAPPED: Style = {"text_wrap": True, "valign": "top", "align": "left"}
LEFT: Style = {"align": "left", "indent": 1}
RIGHT: Style = {"align": "right"}
CENTRED: Style = {"align": "center"}
TEXT: Style = {"num_format": "@"}  # what is typed or picked there stays text, even 01 and 1-2
# The value decides whether "+1" shows, so no edit can leave a "+1" that is not there.
EDITABLE_TIME: Style = {"num_format": '[<1]hh:mm;[<2]hh:mm"+1";[h]:mm'}
