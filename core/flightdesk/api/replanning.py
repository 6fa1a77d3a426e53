"""Tending a plan on the day."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from flightdesk import live
from flightdesk.api.functions import AnyDay, project_of
from flightdesk.api.roster import Roster, roster_of
from flightdesk.files.cells.turns import parse_hour
from flightdesk.files.schedule.choices import sure_choices
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.revised import read_revised
from flightdesk.live.events import Event
from flightdesk.live.news import News, with_news
from flightdesk.live.now import require_same_past
from flightdesk.model.rules import MaxMoves
from flightdesk.project.settings import Value

Names = str | Iterable[str]


def replan(
    day: AnyDay,
    now: str | int,
    *,
    revised: str | Path | None = None,
    delay: Mapping[str, int] | None = None,
    cancel: Names = (),
    close: Names = (),
    open: Names = (),
    events: Iterable[Event] = (),
    max_moves: int = MaxMoves.settings[0].usual,
    trust_file: bool = False,
    **settings: Value | None,
) -> Roster:
    """What `flightdesk replan --now` does. `roster.project.log` lists each change and move.

    `now` is "14:30" or a minute. Settings are those of `solve`, and `alert`. A revised
    schedule that seems cut short is refused, unless `trust_file` says that it is whole.
    """
    before = live.at_time(project_of(day, {}), parse_hour(now) if isinstance(now, str) else now)
    project = project_of(before, settings)
    require_same_past(before, project)
    news = replace(news_of(delay, cancel, open, close, trust_file), events=list(events))
    if revised is not None:
        options = sure_choices(project.source, Path(revised)) if project.source else ReadOptions()
        schedule, expected = read_revised(Path(revised), options, estimates=True)
        news = replace(news, revised=schedule, expected=expected)
    project = with_news(project, news)
    return roster_of(live.accept(project, live.advise(project, max_moves).moves))


def news_of(
    delay: Mapping[str, int] | None, cancel: Names, opened: Names, closed: Names, trust: bool
) -> News:
    return News(None, (), delay or {}, _listed(cancel), _listed(opened), _listed(closed), trust)


def _listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
