"""The dispatchers' sheets and handover sheets of an office, as one workbook to print."""

from __future__ import annotations

import datetime
from pathlib import Path

from flightdesk.files.atomic import write_file
from flightdesk.files.roster.workbook import fill_desk, printed_extras
from flightdesk.files.tables.book import Book
from flightdesk.files.telling.report import require_workbook
from flightdesk.files.telling.teller import Teller
from flightdesk.model.figures import evaluate
from flightdesk.model.stretch import Stretch
from flightdesk.office.records import Shift
from flightdesk.office.telling.handover import handover_pages
from flightdesk.office.views import day_view
from flightdesk.office.work import ShiftWork
from flightdesk.project.dispatcher_page import dispatcher_page, page_caption


def save_sheets(
    teller: Teller, path: Path, now: int | None, date: datetime.date | None, everyone: bool
) -> list[Shift]:
    """Write that date's sheets that changed since they were last printed, with the handover sheets.

    Returns their shifts, which then count as told. With none, no file is written.
    """
    require_workbook(path)
    briefing = teller.briefing(now, date)
    timeline, now = briefing.timeline, briefing.now
    date = date or timeline.date_at(now)
    view = day_view(timeline, date)
    figures, extras = evaluate(view.problem, view.plan), printed_extras(view.problem)
    work, book = ShiftWork(timeline, Stretch(date).widened(2)), Book(page_caption(view), date)
    wanted = {s.id: s for s in (briefing.sheets_of if everyone else briefing.sheets_due)(date)}
    printed = []
    for place, desk in enumerate(view.problem.desks):
        if shift := wanted.get(desk.id):
            fill_desk(book.sheet(desk.name), dispatcher_page(view, figures, place, extras))
            for page in handover_pages(work, [shift], None if everyone else now):
                fill_desk(book.sheet(f"{desk.name} handover"), page)
            printed.append(shift)
    if printed:
        write_file(path, book.finish())
        teller.mark(briefing, printed, printed=True)
    return printed
