"""Generate the example office: its people, wishes and rota, and its file with two weeks planned.

python resources/make_hub_office.py
"""

import csv
import datetime
import lzma
import os
import random
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.rota import RotaDraft
from flightdesk.files.rota.bringing import Answers
from flightdesk.files.rota.problem import read_problem
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.week.planning import SetUp, plan_days
from flightdesk.model.stretch import Stretch
from flightdesk.office.timeline import Timeline
from flightdesk.rota.make import make_rota
from flightdesk.rota.problem import limits_from
from flightdesk_resources.examples import OFFICE

LINES = (
    *["Early"] * 2,
    *["Day"] * 2,
    "Afternoon",
    "Swing",
    "Night",
)
"""Three people on six days on and three off keep two desks staffed."""
RELIEF, ON_LEAVE, WISHES, DAYS = 17, 6, 24, 28
TURNS = ("Early", "Day", "Afternoon", "Swing", "Night")
DAYS_FLOWN, SECONDS_A_DAY = 14, 2
NOTE = "# Generated example: invented people"


def day(number: int) -> datetime.date:
    return OFFICE.first + datetime.timedelta(number)


def people() -> Iterator[Sequence[object]]:
    limits = "min_hours", "max_hours", "min_run", "max_run", "min_off", "max_weekends"
    yield "name", *limits, "rotation", "rotation_start"
    for number in range(3 * len(LINES)):
        line = " ".join([LINES[number // 3]] * 6 + ["-"] * 3)
        yield f"P{number + 1:02d}", "", 168, "", 6, "", "", line, day(-3 * number - number // 3)
    for number in range(3 * len(LINES), 3 * len(LINES) + RELIEF):
        yield f"P{number + 1:02d}", 144, 168, 2, 5, 2, 3, "", ""


def wishes(chance: random.Random) -> Iterator[Sequence[object]]:
    yield "name", "date", "wish", "turn", "weight"
    everyone = range(1, 3 * len(LINES) + RELIEF + 1)
    for place, number in enumerate(chance.sample(everyone, ON_LEAVE)):
        yield from ((f"P{number:02d}", day(4 * place + k), "leave", "", "") for k in range(5))
    for _ in range(WISHES):
        name, date = f"P{chance.choice(everyone[-RELIEF:]):02d}", day(chance.randrange(DAYS))
        yield (
            name,
            date,
            chance.choice(["want", "avoid"]),
            chance.choice(TURNS),
            chance.randint(1, 3),
        )


def rota() -> Iterator[Sequence[object]]:
    files = OFFICE.turns, OFFICE.people, OFFICE.wishes
    limits = limits_from("us-domestic", rest=OFFICE.rest)
    problem, _ = read_problem(*files, OFFICE.first, DAYS, limits, OFFICE.zone, print)
    made = make_rota(problem).rota
    assert made
    yield "Name", *problem.dates
    for member in problem.people:
        turns = {duty.date: duty.turn for duty in made.of(member.id)}
        yield member.name, *(turns.get(date, "") for date in problem.dates)


def write(path: Path, rows: Iterable[Sequence[object]]) -> None:
    rows = [[NOTE], *rows]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def write_office(folder: Path) -> Path:
    days, path = Stretch(OFFICE.first, DAYS_FLOWN), folder / "hub.flightoffice"
    note, header, *rows = OFFICE.schedule.read_text(encoding="utf-8").splitlines()
    dated = (re.sub(r"\d{4}-\d\d-\d\d", str(date), row) for date in days.dates for row in rows)
    (schedule := folder / "hub.csv").write_text("\n".join([note, header, *dated, ""]), "utf-8")
    given = SetUp({"office-zone": OFFICE.zone, "time-limit": SECONDS_A_DAY}, OFFICE.turns)
    week = plan_days(Timeline(), ScheduleFile(schedule, ReadOptions(), None), days, given, print)
    timeline = week.timeline.with_values({"time-limit": None, "source": None})
    with StoredOffice(path, create=True) as office:
        office.keep_new(replace(week, timeline=timeline))
        draft = RotaDraft(office, Stretch(OFFICE.first, DAYS))
        draft.load(OFFICE.people, OFFICE.wishes, print)
        draft.set_limits("us-domestic", {"rest": OFFICE.rest})
        draft.bring(OFFICE.rota, Answers(), OFFICE.first, "", print)
        draft.keep()
    return path


if __name__ == "__main__":
    write(OFFICE.people, people())
    write(OFFICE.wishes, wishes(random.Random(1)))
    write(OFFICE.rota, rota())
    os.environ["LOGNAME"] = "example"  # the author of its changes
    with tempfile.TemporaryDirectory() as temporary:
        OFFICE.packed.write_bytes(lzma.compress(write_office(Path(temporary)).read_bytes()))
