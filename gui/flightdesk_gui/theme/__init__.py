"""The look of the window, light and dark. Views paint with `colours()` and follow `changed`."""

from flightdesk_gui.theme.look import SCHEMES, apply, colours, notifier
from flightdesk_gui.theme.palette import DARK, LIGHT, Colours, blend

changed = notifier.changed

__all__ = ["DARK", "LIGHT", "SCHEMES", "Colours", "apply", "blend", "changed", "colours"]
