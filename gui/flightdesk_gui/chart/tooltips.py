"""What the chart says about the thing under the pointer."""

from flightdesk.editing.moves import stint_at
from flightdesk.live.flights import times_of
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint, is_stranded
from flightdesk.model.tags import format_tags
from flightdesk.model.units import from_units
from flightdesk.model.wording import count
from flightdesk.project.wording import describe_desk_releases, load_sum
from flightdesk_gui.chart.frame import Hit
from flightdesk_gui.chart.on_duty import OnDuty, format_share
from flightdesk_gui.chart.scene import Scene, desk_with_dispatcher
from flightdesk_gui.widgets import tip

MOST_LINES = 8


def tooltip(scene: Scene, hit: Hit) -> str:
    match hit.part:
        case "flight":
            return _flight(scene, stint_at(scene.project, hit.which, hit.since))
        case "workload":
            return _workload(scene, hit.desk, hit.which)
        case "shift":
            return _shift(scene, hit.desk, hit.which)
        case "header" | "chevron":
            return _desk(scene, hit.desk)
        case "turn":
            title, remarks = scene.describe_turn(scene.headings[hit.which].desks)
            hint = "Click to fill the chart with this turn, and again for the whole day."
            return tip(", ".join(remarks), hint, title=title)
        case "now":
            return tip("Drag it to rehearse the day. It goes back as far as the last change.")
        case "on duty" if scene.on_duty:
            return _on_duty(scene, scene.on_duty, hit.which)
    return ""


def _flight(scene: Scene, stint: Stint) -> str:
    place, desk = stint.flight, stint.desk
    flight, profile = scene.problem.flights[place], scene.problem.profiles[place]
    time, (leaves, lands) = scene.clock.format, times_of(flight)
    load = f"Load {from_units(profile.high):,}"
    if profile.start < leaves:
        load += f" from {time(profile.start)}"
    if profile.planning_end < profile.end:
        load += f" through {time(profile.planning_end)}, then {from_units(profile.low):,}"
    usual = scene.problem.usual.get(place, desk)
    due = scene.problem.loads.release_due(flight)
    violations = () if desk == NO_DESK else scene.figures.desks[desk].violations
    return tip(
        f"{flight.origin} {time(leaves)} → {flight.destination} {time(lands)}",
        f"Scheduled {time(flight.departure)} → {time(flight.arrival)}" if flight.expected else "",
        f"Cancelled at {time(profile.end + 1)}" if flight.cancelled else "",
        load,
        "" if due is None else f"Release due at {time(due)}",
        *[f"· {line}" for line in load_sum(scene.problem.loads, flight)],
        "A flight of the day before" * flight.carried,
        "" if usual == desk or stint.source is not None else f"Usually on {_who(scene, usual)}",
        scene.desk_name(desk) + (", pinned" if place in scene.problem.pins else ""),
        _taken_over(scene, stint),
        _handed_on(scene, stint),
        flight.zone and f"Zone {flight.zone}",
        f"Requires {format_tags(flight.requires)}" if flight.requires else "",
        *[f"{header}: {text}" for header, text in flight.extras.items() if text][:MOST_LINES],
        *[f"⚠ {v.message}" for v in violations if place in v.flights][:MOST_LINES],
        title=scene.cache.names.shown(flight.name),
    )


def _taken_over(scene: Scene, stint: Stint) -> str:
    if stint.source is None:
        return ""
    giver = "the day before" if stint.source == NO_DESK else _who(scene, stint.source)
    when = scene.clock.format(stint.profile.start)
    if stint.desk == NO_DESK and stint.source != NO_DESK:
        return f"Nobody takes it over from {giver} at {when}. Drag it to an open desk."
    return f"Taken over from {giver} at {when}"


def _handed_on(scene: Scene, stint: Stint) -> str:
    if stint.target is None:
        return ""
    when = scene.clock.format(stint.profile.end + 1)
    if is_stranded(scene.problem, stint):
        return f"Nobody takes it over at {when}"
    taker = "the next day" if stint.target == NO_DESK else _who(scene, stint.target)
    return f"Handed to {taker} at {when}"


def _who(scene: Scene, desk: int) -> str:
    return desk_with_dispatcher(scene.problem.desks[desk])


def _on_duty(scene: Scene, duty: OnDuty, minute: int) -> str:
    place, desks = duty.place(minute), scene.figures.desks
    people, work = int(duty.people[place]), format_share(duty.work[place])
    if not people:
        late = minute >= scene.problem.last_closing
        fate = "goes to the next day" if late else "has no open desk"
        left = f"A workload of {work} {fate}." if duty.work[place] else ""
        return tip(left, title=f"{scene.clock.format(minute)}: nobody on duty")
    level, busiest = max((desk.workload.at(minute), -k) for k, desk in enumerate(desks))
    return tip(
        f"A workload of {work} for {people:,} on duty",
        f"Busiest: {_who(scene, -busiest)}, with {from_units(level):,}" if level else "",
        title=f"{scene.clock.format(minute)}: {format_share(duty.each[place])} for each person",
    )


def _workload(scene: Scene, desk: int, minute: int) -> str:
    workload, active = scene.figures.desks[desk].workload, scene.active(desk, minute)
    what = "peak workload" if workload.at(minute) == workload.peak else "workload"
    level = f"{what} {from_units(workload.at(minute)):,} at {scene.clock.format(minute)}"
    return tip(
        scene.problem.names(stint.flight for stint in active),
        "Click to select these flights." if active else "",
        title=f"{scene.desk_name(desk)}: {level}",
    )


def _shift(scene: Scene, desk: int, number: int) -> str:
    shift = scene.shifts(desk).shifts[number - 1]
    return tip(
        f"{scene.clock.format(shift.start)} to {scene.clock.format(shift.end)}",
        f"{count(len(shift.flights), 'flight')}, peak {shift.peak:,}",
        f"Hands over {scene.problem.names(shift.handed_over)}" if shift.handed_over else "",
        "Double-click to name its dispatcher.",
        title=scene.dispatcher(desk, number) or f"Shift {number}",
    )


def _desk(scene: Scene, desk: int) -> str:
    if desk == NO_DESK:
        return tip("These flights wait for a desk. Drag them to one, or press Solve.")
    figures, tags = scene.figures.desks[desk], scene.problem.desks[desk].tags
    minute = figures.workload.peak_minute
    taken, given = len(figures.taken_over), len(figures.handed_on)
    relief = scene.problem.reliefs[desk]
    return tip(
        ", ".join(filter(None, (*scene.duty_of(desk), scene.zulu_hours(desk)))),
        count(len(figures.stints), "flight"),
        f"Takes over {taken:,}, hands over {given:,}" if taken or given else "",
        "" if relief is None else f"Hands all its flights to {_who(scene, relief)}",
        "" if minute is None else f"Peak workload {figures.peak:,} at {scene.clock.format(minute)}",
        describe_desk_releases(scene.problem, figures),
        f"Above the alert level of {from_units(int(scene.alert)):,}"
        if scene.is_overloaded(desk)
        else "",
        f"Qualified for {format_tags(tags)}" if tags else "",
        *[f"⚠ {message}" for message in scene.broken(desk)[:MOST_LINES]],
        title=scene.desk_name(desk),
    )
