"""Choosing one relief for each desk that closes, so that its dispatcher briefs one person."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Protocol

from flightdesk.model.plan import NO_DESK
from flightdesk.model.tags import missing_tags

FRESH_MINUTES = 60  # a desk open for at most this long has little work of its own
BUSY_MINUTES = 180  # what a desk took over is still with it for about this long


class Staffed(Protocol):
    """A day's desk, or an office's shift."""

    @property
    def span(self) -> tuple[int, int]: ...
    @property
    def tags(self) -> frozenset[str]: ...


def usual_reliefs(desks: Sequence[Staffed], known: Mapping[int, int | None]) -> list[int]:
    """For each desk, the index of its relief, or NO_DESK if no desk is open when it closes.

    `known` reliefs are kept. For the other desks, qualified reliefs come first, then those with the
    least work, then those that stay longest.
    """
    reliefs, spans = [NO_DESK] * len(desks), [desk.span for desk in desks]
    taken: list[tuple[int, int]] = []
    by_closing = sorted(range(len(desks)), key=lambda place: spans[place][1])
    for closing, givers in groupby(by_closing, key=lambda place: spans[place][1]):
        takers = [k for k, (opens, closes) in enumerate(spans) if opens <= closing < closes]
        taken = [(minute, taker) for minute, taker in taken if closing - minute < BUSY_MINUTES]
        work = Counter(taker for _, taker in taken)
        work.update(k for k in takers if closing - spans[k][0] > FRESH_MINUTES)
        for giver in sorted(givers, key=lambda k: (known.get(k) is None, -len(desks[k].tags))):
            relief = known.get(giver)
            if relief is None and takers:
                tags = desks[giver].tags
                lacking = [len(missing_tags(tags, desks[k].tags)) if tags else 0 for k in takers]
                ranks = (
                    (n, work[k], -spans[k][1], k) for n, k in zip(lacking, takers, strict=True)
                )
                relief = min(ranks)[-1]
            if relief is not None:
                reliefs[giver] = relief
                work[relief] += 1
                taken.append((closing, relief))
    return reliefs
