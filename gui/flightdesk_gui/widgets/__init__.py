"""The small parts from which the panels are built."""

from flightdesk_gui.widgets.controls import button, choice, commit_typing
from flightdesk_gui.widgets.item_views import Index, Role, plain_table, runs
from flightdesk_gui.widgets.labels import ShortLabel, describe, label, menu_text, set_tone, tip
from flightdesk_gui.widgets.layouts import STRETCH, Margins, Part, card, column, row

__all__ = [
    "STRETCH",
    "Index",
    "Margins",
    "Part",
    "Role",
    "ShortLabel",
    "button",
    "card",
    "choice",
    "column",
    "commit_typing",
    "describe",
    "label",
    "menu_text",
    "plain_table",
    "row",
    "runs",
    "set_tone",
    "tip",
]
