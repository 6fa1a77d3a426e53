"""How plans are ranked, and the few that a run has to remember."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from flightdesk.solve.instance import Ints, Score
from flightdesk.solve.slack import within_slack

_LATER_AIMS = ("total", "busiest", "spread", "moves", "unevenness")
RANKINGS = {
    "total": _LATER_AIMS,
    "busiest": ("busiest", *_LATER_AIMS),
    "spread": ("spread", *_LATER_AIMS),
    "balanced": _LATER_AIMS,
    "airports": ("airports", "penalty", "moves", "unevenness"),
}
"""For each objective, the fields of a Score that decide, in their order. Lower is better."""


def ranking(objective: str, steady: bool) -> tuple[str, ...]:
    """Usual desks come before any objective, but `balanced` leaves no desk idle for them."""
    guard = ("underworked",) * (objective == "balanced")
    return guard + ("strays",) * steady + RANKINGS[objective]


class Entry(NamedTuple):
    score: Score
    assignment: Ints


def _rank(entry: Entry, ranking: tuple[str, ...]) -> list[float]:
    return [getattr(entry.score, aim) for aim in ranking]


@dataclass(frozen=True)
class BestPlans:
    """With a `slack`, only plans within it of the lightest busiest desk can be the best."""

    ranking: tuple[str, ...]
    slack: float | None
    lightest: Entry
    cheapest: Entry
    """The plan with the lowest total, whatever the ranking."""
    contenders: tuple[Entry, ...]
    """The best plan, then ever lighter ones, which take over if a lighter find rules it out."""

    @classmethod
    def first(cls, ranking: tuple[str, ...], slack: float | None, entry: Entry) -> "BestPlans":
        return cls(ranking, slack, entry, entry, (entry,))

    @property
    def best(self) -> Entry:
        return self.contenders[0]

    def joined_by(self, entry: Entry) -> "BestPlans":
        lightest = min(self.lightest, entry, key=lambda one: _rank(one, RANKINGS["busiest"]))
        cheapest = min(self.cheapest, entry, key=lambda one: _rank(one, RANKINGS["total"]))
        ranked = sorted((*self.contenders, entry), key=lambda one: _rank(one, self.ranking))
        kept = ranked[:1]
        if self.slack is not None:
            kept, most = [], within_slack(lightest.score.busiest, self.slack)
            for one in ranked:
                if one.score.busiest <= most:
                    kept.append(one)
                    most = one.score.busiest - 1
        return replace(self, lightest=lightest, cheapest=cheapest, contenders=tuple(kept))
