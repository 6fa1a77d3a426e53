"""Several days in turn, judged from the command's JSON alone."""

import datetime
from collections import defaultdict
from zoneinfo import ZoneInfo

import openpyxl
import pytest

import flightdesk
from flightdesk import Flight, InputError
from flightdesk.model.figures import evaluate
from flightdesk.project.late_flights import with_late_flights_spread
from flightdesk.solve.result import Result
from tests.weeks import MONDAY, TURNS, write_week

STAGGERED = """\
desk,opens,closes,hands_to
Early,04:00,12:00,Middle
Day,08:00,17:00,
Middle,11:00,20:00,
Late,16:00,01:00,Night
Night,19:00,05:00,Early
"""
BOTH_NIGHTS = "desk,count,opens,closes\nLast night,2,22-1,06\nDay,2,06,22\nNight,2,22,06\n"
SPRING, AUTUMN = datetime.date(2025, 3, 7), datetime.date(2025, 10, 31)


def minute(date, text):
    days = int(text[5:] or 0)
    return (date.toordinal() + days) * 1440 + int(text[:2]) * 60 + int(text[3:5])


def holders_by_minute(days, lead):
    """Every shift that some day says holds a flight in a minute; and what is left at the end."""
    held, left = defaultdict(set), {}
    for day in days:
        date, left = datetime.date.fromisoformat(day["date"]), {}
        hours = {
            d["name"]: (minute(date, d["opens"]), minute(date, d["closes"])) for d in day["desks"]
        }
        for desk in day["desks"]:
            for leg in (*desk["legs"], *desk["carried"]):
                flight, name = (leg["flight"], minute(date, leg["departure"])), desk["name"]
                first = minute(date, leg["watch_from"]) if "watch_from" in leg else flight[1] - lead
                last = minute(date, leg.get("watch_until", leg["arrival"]))
                ours = (each for each in day["handovers"] if each["index"] == leg["index"])
                takers = {minute(date, each["at"]): each["to"] for each in ours}
                for now in range(first, last + 1):
                    if (name := takers.get(now, name)) is None:
                        left[flight] = now
                        break
                    assert hours[name][0] <= now < hours[name][1]
                    held[flight, now].add(
                        (name.split(" (")[0].replace("Last n", "N"), *hours[name])
                    )
    return held, left


@pytest.mark.parametrize(
    ("desks", "first", "zone", "lead"),
    [
        (TURNS, SPRING, "America/Chicago", 90),
        (STAGGERED, AUTUMN, "America/Los_Angeles", 30),
        (TURNS, MONDAY, "Asia/Tokyo", 0),
        (BOTH_NIGHTS, MONDAY, "UTC", 60),
    ],
    ids=["spring", "autumn", "east", "both nights"],
)
def test_every_minute_of_every_flight_has_exactly_one_desk(cli, tmp_path, desks, first, zone, lead):
    times = write_week(tmp_path / "week.csv", first, days=4, flights=24)
    (tmp_path / "desks.csv").write_text(desks)
    flags = ("--desks-file", tmp_path / "desks.csv", "--office-zone", zone, "--lead-time", lead)
    ran = cli("week", tmp_path / "week.csv", *flags, "--time-limit", 2, "--json")
    assert ran.status == 0
    held, left = holders_by_minute(ran.json["days"], lead)
    due = set()
    for (date, name), (departure, arrival) in times.items():
        midnight = date.toordinal() * 1440
        flight = name, midnight + departure
        end = left.get(flight, midnight + arrival + 1)
        due |= {(flight, now) for now in range(midnight + departure - lead, end)}
    assert held.keys() == due
    assert all(len(shifts) == 1 for shifts in held.values())
    assert any(desk["carried"] for day in ran.json["days"] for desk in day["desks"])
    openings = set()
    for day in ran.json["days"]:
        opens = minute(datetime.date.fromisoformat(day["date"]), day["desks"][0]["opens"])
        moment = datetime.datetime(1, 1, 1, tzinfo=datetime.UTC) + datetime.timedelta(
            -1, 60 * opens
        )
        openings.add(moment.astimezone(ZoneInfo(zone)).time())
    assert len(openings) == 1


def test_days_without_a_plan_do_not_lose_the_others(cli, tmp_path):
    path, out = tmp_path / "week.csv", tmp_path / "out.xlsx"
    write_week(path, days=6, flights=12, without={1})
    heavy, unread = "2025-01-08,BIG,JFK,BOS,12:00,13:00,99", "2025-01-09,ODD,JFK,BOS,noonish,,1"
    path.write_text(f"{path.read_text()}{heavy}\n{unread}\n")
    ran = cli("week", path, "--desks", 3, "--max-load", 50, "--json", "--out", out)
    days = ran.json["days"]
    assert ran.status == 1
    assert [bool(day["desks"]) for day in days] == [True, False, False, False, True, True]
    for day, cause in zip(days[1:4], ("no flights on", "BIG", "noonish"), strict=True):
        assert cause in day["reason"] and day.keys() >= days[0].keys()
    assert days[4]["recurring"] and not any(desk["carried"] for desk in days[4]["desks"])
    assert "day before has no plan" in days[4]["notes"][-1]
    assert sorted(file.name[12:14] for file in tmp_path.glob("out-*")) == ["06", "10", "11"]
    last = flightdesk.evaluate(flightdesk.read(tmp_path / "out-2025-01-11.flightdesk"))
    assert (last.busiest, last.broken_rules) == (days[5]["busiest"], ())

    book = openpyxl.load_workbook(out)
    overview = list(book["Overview"].values)
    peaks = next(row for row in overview if row[0] == "Desk 2")[1:7]
    assert list(peaks) == [day["desks"][1]["peak"] if day["desks"] else None for day in days]
    listed = [row[:2] for row in book["Mon 2025-01-06"].values if str(row[1]).startswith("XY")]
    assert listed == [(d["name"], name) for d in days[0]["desks"] for name in d["flights"]]
    assert "BIG" in book["Wed 2025-01-08"]["A2"].value
    with pytest.raises(InputError, match="week's workbook"):
        flightdesk.read(out)


def test_a_script_plans_a_week_and_hears_of_short_rests(tmp_path):
    write_week(tmp_path / "week.csv", SPRING, flights=12)
    (tmp_path / "desks.csv").write_text(TURNS.replace("P05", "P02"))
    week = flightdesk.week(
        tmp_path / "week.csv", tmp_path / "desks.csv", office_zone="America/Chicago", time_limit=2
    )
    assert list(week.rosters) == [SPRING + datetime.timedelta(day) for day in range(3)]
    assert week.short_rests == (
        "P02 has no rest between Night 1 on Fri 2025-03-07 and Morning 2 on Sat 2025-03-08.",
        "P02 has no rest between Night 1 on Sat 2025-03-08 and Morning 2 on Sun 2025-03-09.",
    )
    flightdesk.write(tmp_path / "out.xlsx", week)
    overview = openpyxl.load_workbook(tmp_path / "out.xlsx")["Overview"]
    assert set(week.short_rests) <= {row[0] for row in overview.values}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--desks", 2, "--days", 32), "from 1 to 31"),
        (("--desks", 2, "--date", "2031-01-01"), "no flights on 2031-01-01"),
        (("--desks", 2, "--out", "week.flightdesk"), "must end in .xlsx"),
        (("--desks", 2, "--rest", -1), "rest"),
        ((), "--desks M"),
    ],
)
def test_bad_input_names_its_cause(cli, tmp_path, flags, message):
    write_week(tmp_path / "week.csv")
    ran = cli("week", tmp_path / "week.csv", *flags)
    assert (ran.status, ran.out) == (2, "") and message in ran.err


def test_late_flights_are_spread_so_that_they_do_not_make_a_quiet_day_s_peak():
    late = [Flight(f"RED{n}", 1300 + n, 1700, 10) for n in range(4)]
    noon = [Flight(f"DAY{n}", 600, 700, 40) for n in range(2)]
    today = flightdesk.evaluate([*late, *noon], "AAAAAB").project
    quiet = flightdesk.evaluate([Flight(n, 100, 200, 20) for n in "XY"], "AB").project
    figures = evaluate(today.problem, today.plan)
    result = Result("optimal", "total", today.plan, figures)
    spread = with_late_flights_spread(today.problem, result, quiet.problem)
    assert sorted(spread.plan.desk_of[:4]) == [0, 0, 1, 1]
    assert [desk.peak for desk in spread.figures.desks] == [40, 40]
