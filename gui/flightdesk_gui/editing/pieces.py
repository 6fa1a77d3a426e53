from flightdesk.editing.moves import left_over, passed_on

__all__ = ["left_over", "passed_on"]
