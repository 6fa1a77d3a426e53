"""What the Desks tab says about the staff, and about what an edit did."""

from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules.hours import OneDeskEach, OpenHours
from flightdesk.model.turns import turn_name, turns_of
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk.project.duty_wording import describe_hours

FIRST_STEP = "These desks are open all day. Add a turn to plan for the people on duty."


def readiness(project: Project) -> tuple[str, str]:
    """Whether the hours cover the day, and the tone in which to say it."""
    if reason := OneDeskEach().obstacle(project.problem):
        return reason, "bad"
    if not project.problem.has_hours:
        return FIRST_STEP, ""
    repeated = project.with_repeated_turns()[0].problem
    if reason := OpenHours().obstacle(repeated):
        return reason.partition(", which leaves")[0].rstrip(".") + _on_zulu(project, reason), ""
    added = repeated.desks[len(project.problem.desks) :]
    turns = ([added[place] for place in turn.desks] for turn in turns_of(added))
    names = listing(turn_name(desks) or listing((d.name for d in desks), 3) for desks in turns)
    if names:
        return f"Some flights need another day's turn, so Solve will add {names}.", ""
    all_day = listing((desk.name for desk in repeated.desks if not desk.has_hours), 3)
    return "A desk is open for every flight." + f" Open all day: {all_day}." * bool(all_day), ""


def what_was_freed(before: Project, after: Project) -> str:
    """Empty where no flight lost its desk."""
    freed = after.plan.desk_of.count(NO_DESK) - before.plan.desk_of.count(NO_DESK)
    lifted = len(before.problem.pins) - len(after.problem.pins)
    pins = f" That lifted {count(lifted, 'pin')}." if lifted > 0 else ""
    return f"No desk now for {count(freed, 'flight')}.{pins}" if freed > 0 else ""


def turn_added(before: Project, after: Project) -> str:
    was, now = before.problem.desks, after.problem.desks
    added = [desk for desk in now if desk not in was and not desk.repeats]
    names = added[0].name + (f" to {added[-1].name}" if added[1:] else "")
    replaced = sum(desk not in now and not desk.has_hours for desk in was)
    instead = f" in place of {count(replaced, 'all-day desk')}" if replaced else ""
    staying = listing((desk.name for desk in now if not desk.has_hours), 3)
    also = f" Still open all day: {staying}." if staying and not before.problem.has_hours else ""
    return f"Added {names}{instead}.{also}"


def zone_changed(project: Project, *, as_typed: bool) -> str:
    clock = project.office_clock
    where = f"{clock.label} time" if clock.zone else "Zulu"
    said = f"Hours are in {where}."
    if desk := next((desk for desk in project.problem.desks if desk.has_hours), None):
        hours = describe_hours(desk, clock)
        said = (
            f"The hours stay as typed: {desk.name} is {hours} in {where}."
            if as_typed
            else f"The desks stay where they are in Zulu: {desk.name} is {hours} in {where}."
        )
    if clock.zone and clock.date is None:
        said += " The schedule has no date, so this is standard time, not summer time."
    return said


def _on_zulu(project: Project, reason: str) -> str:
    """The rules speak on the plan's clock."""
    zulu = " Zulu" if project.office_clock.zone else ""
    return f"{zulu}, when flights need one." if reason.startswith("No desk is open") else "."
