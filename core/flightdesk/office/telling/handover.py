"""The handover sheet: what a relief takes over from the desks that close."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.tags import format_tags
from flightdesk.model.wording import count, listing
from flightdesk.office.records import Shift
from flightdesk.office.telling.briefing import remarks_for
from flightdesk.office.telling.wording import describe_now, describe_remark, format_wall_time
from flightdesk.office.work import Held, ShiftWork, person_and_desk, person_or_desk
from flightdesk.project.dispatcher_page import DispatcherPage, PageCell, Section, section_of

NOTES_SINCE = 12 * 60  # minutes before the handover from which general remarks are shown
IN_THE_AIR, TO_RELEASE, ON_THE_GROUND = "In the air", "Releases still to make", "Yet to depart"


def taken_at_closing(work: ShiftWork, shift: Shift) -> list[Held]:
    shifts = work.timeline.shifts
    given = (held for held in work.of(shift) if held.giver and not held.leg.cancelled)
    return [held for held in given if held.since == shifts[held.giver or ""].closes]


def handover_pages(
    work: ShiftWork, shifts: Iterable[Shift], now: int | None
) -> list[DispatcherPage]:
    """A page for each of these shifts that has a handover ahead, or had one in the last hour."""
    pages = []
    for shift in shifts:
        taken = [h for h in taken_at_closing(work, shift) if now is None or h.since >= now - 60]
        pages += [_page(work, shift, taken)] if taken else []
    return pages


def _page(work: ShiftWork, shift: Shift, taken: Sequence[Held]) -> DispatcherPage:
    timeline, first = work.timeline, taken[0].since
    givers = {held.giver or "": held.since for held in taken}
    whence = listing(
        f"{person_or_desk(timeline, g)} at {format_wall_time(timeline, at)}"
        for g, at in givers.items()
    )
    groups: dict[str, list[Held]] = {IN_THE_AIR: [], TO_RELEASE: [], ON_THE_GROUND: []}
    for held in taken:
        groups[_state(held)].append(held)
    legs, until = {held.leg.id for held in taken}, max(givers.values())
    remarks = remarks_for(timeline, {shift.id, *givers}, legs, first - NOTES_SINCE, until)
    return DispatcherPage(
        f"Handover to {person_and_desk(timeline, shift)}",
        describe_now(timeline, first),
        (f"{count(len(taken), 'flight')} from {whence}.",),
        tuple(_section(work, title, held) for title, held in groups.items() if held),
        (),
        tuple(describe_remark(work, remark) for remark in remarks),
        "Briefed by ____________________    Accepted by ____________________    Time ________",
    )


def _state(held: Held) -> str:
    if held.leg.times[0] <= held.since:
        return IN_THE_AIR
    return TO_RELEASE if held.is_to_release(held.since) else ON_THE_GROUND


def _section(work: ShiftWork, title: str, taken: Sequence[Held]) -> Section:
    """A table of these flights, led by the time that matters next, on both clocks."""
    timeline, zulu = work.timeline, " Z" * work.timeline.is_utc
    lead = {IN_THE_AIR: "Arrives", TO_RELEASE: "Release due", ON_THE_GROUND: "Departs"}[title]

    def times(held: Held) -> dict[str, int]:
        departs, arrives = held.leg.times
        return {"Release due": held.release or 0, "Departs": departs, "Arrives": arrives}

    def row(held: Held) -> dict[str, PageCell]:
        leg, at = held.leg, times(held)
        on_zulu = {name + zulu: format_time(minute % DAY) for name, minute in at.items()}
        label, late = timeline.clock(leg.date).label, leg.times[1] - leg.arrival
        return {
            lead + zulu: on_zulu[lead + zulu],
            **({label: format_wall_time(timeline, at[lead])} if label not in ("", "UTC") else {}),
            "Flight": work.names.shown(leg.name),
            "From": leg.origin,
            "To": leg.destination,
            **{name + zulu: on_zulu[name + zulu] for name in ("Departs", "Arrives")},
            "Late, min": late if late > 0 else None,
            "Diverted from": leg.progress.diverted_from,
            "Requires": format_tags(leg.requires),
            "From whom": person_or_desk(timeline, held.giver),
        }

    rows = [row(held) for held in sorted(taken, key=lambda held: times(held)[lead])]
    return section_of(title, [(header, [row[header] for row in rows]) for header in rows[0]])
