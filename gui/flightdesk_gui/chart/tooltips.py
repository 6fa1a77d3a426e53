"""What the chart says about the thing under the pointer."""

from flightdesk.model.plan import NO_DESK
from flightdesk.model.tags import format_tags
from flightdesk.model.units import from_units
from flightdesk.model.wording import count
from flightdesk_gui.chart.frame import Hit
from flightdesk_gui.chart.scene import Scene
from flightdesk_gui.widgets import tip

MOST_LINES = 8


def tooltip(scene: Scene, hit: Hit) -> str:
    match hit.part:
        case "flight":
            return _flight(scene, hit.desk, hit.which)
        case "workload":
            return _workload(scene, hit.desk, hit.which)
        case "shift":
            return _shift(scene, hit.desk, hit.which)
        case "header" | "chevron":
            return _desk(scene, hit.desk)
    return ""


def _flight(scene: Scene, desk: int, place: int) -> str:
    flight, profile = scene.problem.flights[place], scene.problem.profiles[place]
    time = scene.clock.format
    load = f"Load {from_units(profile.high):,}"
    if profile.start < flight.departure:
        load += f" from {time(profile.start)}"
    if profile.planning_end < profile.end:
        load += f" through {time(profile.planning_end)}, then {from_units(profile.low):,}"
    violations = () if desk == NO_DESK else scene.figures.desks[desk].violations
    return tip(
        f"{flight.origin} {time(flight.departure)} → {flight.destination} {time(flight.arrival)}",
        load,
        scene.desk_name(desk) + (", pinned" if place in scene.problem.pins else ""),
        flight.zone and f"Zone {flight.zone}",
        f"Requires {format_tags(flight.requires)}" if flight.requires else "",
        *[f"{header}: {text}" for header, text in flight.extras.items() if text][:MOST_LINES],
        *[f"⚠ {v.message}" for v in violations if place in v.flights][:MOST_LINES],
        title=flight.name,
    )


def _workload(scene: Scene, desk: int, minute: int) -> str:
    workload, active = scene.figures.desks[desk].workload, scene.active(desk, minute)
    what = "peak workload" if workload.at(minute) == workload.peak else "workload"
    level = f"{what} {from_units(workload.at(minute)):,} at {scene.clock.format(minute)}"
    return tip(
        scene.problem.names(active),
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
    return tip(
        count(len(figures.flights), "flight"),
        "" if minute is None else f"Peak workload {figures.peak:,} at {scene.clock.format(minute)}",
        f"Qualified for {format_tags(tags)}" if tags else "",
        *[f"⚠ {message}" for message in scene.broken(desk)[:MOST_LINES]],
        title=scene.desk_name(desk),
    )
