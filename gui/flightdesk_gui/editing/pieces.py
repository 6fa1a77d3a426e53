from flightdesk_gui.editing.stints import left_over, passed_on

__all__ = ["left_over", "passed_on"]
