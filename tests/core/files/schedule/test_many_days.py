import datetime

import pytest

from flightdesk.files.schedule.day import listing
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reader import read_schedule

DATES = [datetime.date(2025, 3, 13) + datetime.timedelta(days) for days in range(6)]
ROWS = [(f"XA{hour}", hour) for hour in (2, 9, 15)]
STAMPED = "flight,from,to,std,sta\n" + "".join(
    f"{name},JFK,BOS,{date}T{hour:02d}:{date.day}Z,{date}T{hour + 1:02d}:30Z\n"
    for date in DATES
    for name, hour in ROWS
)
HEADED = "flight,from,to,std,sta\n" + "".join(
    f"{date:%d %B %Y}\n" + "".join(f"{name},JFK,BOS,{h}00,{h + 1}{date.day}\n" for name, h in ROWS)
    for date in DATES
)
PERIODS = (
    "flight,eff,disc,days,std,sta\n"
    "A,01MAR25,31MAR25,1234567,02:30,05:00\nB,14MAR25,17MAR25,156,12:00,14:00\n"
    "C,01JUN25,30JUN25,??,12:00,14:00\n"
)


@pytest.mark.parametrize("day_start", [0, 240])
@pytest.mark.parametrize("text", [STAMPED, HEADED, PERIODS], ids=["stamped", "headed", "periods"])
def test_each_date_of_one_scan_reads_as_it_does_alone(tmp_path, text, day_start):
    path = tmp_path / "schedule.csv"
    path.write_text(text)
    file = ScheduleFile(path, ReadOptions(day_start=day_start))
    for date in [*DATES, DATES[0]]:
        alone = read_schedule(path, ReadOptions(date=date, day_start=day_start)).schedule
        among_others = file.day(date).problem.schedule
        assert (among_others.flights, among_others.notes) == (alone.flights, alone.notes)


def test_a_rows_day_is_worked_out_once_however_many_dates_are_read(tmp_path, monkeypatch):
    path = tmp_path / "schedule.csv"
    path.write_text(STAMPED)
    asked, days_of = [], listing.days_of
    monkeypatch.setattr(listing, "days_of", lambda *given: asked.append(1) or days_of(*given))
    file = ScheduleFile(path, ReadOptions())
    flights = sum(len(file.day(date).problem.schedule.flights) for date in DATES)
    assert len(asked) == flights == len(DATES) * len(ROWS)
