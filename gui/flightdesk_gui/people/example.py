"""The example office. It is built when it is first opened, and then kept with its edits."""

import datetime
import re
from dataclasses import replace
from pathlib import Path

from flightdesk.files.office import OFFICE_SUFFIX
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.rota import RotaDraft
from flightdesk.files.rota.bringing import Answers
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.week.planning import SetUp, Tell, plan_days
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.office.timeline import Timeline
from flightdesk.rota.problem import FOUR_WEEKS
from flightdesk_gui.preferences import own_folder
from flightdesk_resources.examples import OFFICE

DAYS_FLOWN = 14
SECONDS_A_DAY = 0.25


def example_path() -> Path:
    return own_folder() / "example" / f"Example office{OFFICE_SUFFIX}"


def open_example(path: Path, warn: Tell) -> tuple[StoredOffice, datetime.date]:
    """Each step that an earlier opening did not finish is taken now."""
    days = Stretch(OFFICE.first, DAYS_FLOWN)
    schedule = _write_schedule(path.with_name("Example schedule.csv"), days)
    office = StoredOffice(path, create=True, tell=warn)
    if not office.store.is_made:
        given = SetUp({"office-zone": OFFICE.zone, "time-limit": SECONDS_A_DAY}, OFFICE.turns)
        week = plan_days(
            Timeline(), ScheduleFile(schedule, ReadOptions(), None), days, given, lambda _: None
        )
        office.keep_new(replace(week, timeline=week.timeline.with_values({"time-limit": None})))
    if not office.store.timeline().people:
        draft = RotaDraft(office, Stretch(OFFICE.first, FOUR_WEEKS))
        draft.load(OFFICE.people, OFFICE.wishes, warn)
        draft.set_limits("us-domestic", {"rest": OFFICE.rest})
        draft.bring(OFFICE.rota, Answers(), OFFICE.first, "", warn)
        draft.keep()
    return office, OFFICE.first


def _write_schedule(path: Path, days: Stretch) -> Path:
    note, header, *rows = OFFICE.schedule.read_text(encoding="utf-8").splitlines()
    dated = (re.sub(r"\d{4}-\d\d-\d\d", str(date), row) for date in days.dates for row in rows)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.write_text("\n".join([note, header, *dated, ""]), encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    return path
