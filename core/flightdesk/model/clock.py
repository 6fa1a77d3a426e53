"""Time is whole minutes from midnight of the plan's day; it may be negative or pass 24:00."""

DAY = 1440
HORIZON = 7 * DAY  # no time lies further than this from the plan's midnight


def format_time(minute: int) -> str:
    """Format a minute as HH:MM, with a day offset if it has one: 1510 is '01:10+1'."""
    day, rest = divmod(minute, DAY)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f"{day:+d}" if day else "")
