"""Several days of a schedule, planned like an earlier day."""

import datetime

import flightdesk
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.week.planning import SetUp, plan_days
from flightdesk.office.timeline import Timeline

DAY = "{0},A,BOS,JFK,08:00,10:00,3\n{0},B,JFK,ORD,08:00,10:00,3\n"


def test_the_first_day_keeps_the_desks_of_a_plan_that_is_not_of_the_day_before(tmp_path):
    path, header = tmp_path / "days.csv", "date,flight,origin,destination,std utc,sta utc,load\n"
    path.write_text(header + DAY.format("2025-03-03") + DAY.format("2025-03-10"))
    file = ScheduleFile(path, ReadOptions(date=datetime.date(2025, 3, 10)))
    for desks in ("XY", "YX"):
        like = flightdesk.evaluate(flightdesk.read(path, date="2025-03-03"), desks).project
        week = plan_days(Timeline(), file, file.stretch(1), SetUp(like=like), lambda _: None)
        assert week.days[0].planned.desk_names == list(desks)
