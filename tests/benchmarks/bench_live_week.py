"""A real week played as it was flown through one office. Run it from the checkout's root:

python tests/benchmarks/bench_live_week.py [jetblue | frontier | american] [NOTICE [DAYS]]

Every half hour the office takes that half hour's messages and five advised moves, and stores them.
A delay or a cancellation is told NOTICE minutes before the scheduled departure, and the true times
when they happen. With under 60, the release was due by then, and a long delay plans it again.
The baseline is a copy of the office that gets the same messages at the same times, and no moves.
First, one day's messages are taken in at once. Times are those of the processor.
"""

import csv
import datetime
import shutil
import sys
import tempfile
import time
from bisect import bisect_right
from pathlib import Path
from statistics import median

import flightdesk
from flightdesk import live
from flightdesk.files.office.office import StoredOffice
from flightdesk.live.news import News
from flightdesk.model.clock import DAY
from flightdesk.model.figures import evaluate
from flightdesk.model.stretch import Stretch
from flightdesk.office.figures import StretchFigures
from flightdesk.office.records import instant_of, midnight, moment_of
from flightdesk.office.views import day_view

SHARED = Path(__file__).resolve().parents[3] / "shared"
ZONES = {"jetblue": "New_York", "frontier": "Denver", "american": "Chicago"}
MONDAY, STEP, MOVES, ALERT = datetime.date(2008, 3, 10), 30, 5, 60
ADVICE_SECONDS, DAY_SECONDS = 0.5, 10


def messages_of(path, week, notice):
    """Each with the minute at which it comes, in that order."""
    told = []
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            due = [datetime.datetime.fromisoformat(row[end]) for end in ("departure", "arrival")]
            if due[0].date() in week:
                told += messages_of_leg(row, *map(instant_of, due), notice)
    return sorted(told)


def messages_of_leg(row, departure, arrival, notice):
    date, origin, destination = moment_of(departure), row["origin"], row["destination"]
    if row["cancelled"] == "1":
        day = f"{date:%d%b%y}".upper()
        return [
            (departure - notice, f"ASM\nUTC\nCNL\n{row['flight']}/{day} {origin}/{destination}")
        ]
    late = int(row["departure_delay"] or 0)
    left, landed = departure + late, arrival + int(row["arrival_delay"] or late)

    def movement(station, code, minute):
        return f"MVT\n{row['flight']}/{date:%d}.N1XA.{station}\n{code}{moment_of(minute):%d%H%M}"

    told = [(left, movement(origin, "AD", left)), (landed, movement(destination, "AA", landed))]
    told += [(departure - notice, movement(origin, "ED", left))] * (late > 0)
    if landed > arrival + late:
        told.append((arrival + late, movement(destination, "EB", landed)))
    return told


def as_flown(office, week):
    """The desk-minutes and the load-minutes above the alert level, and the highest workload."""
    timeline, minutes, excess = office.store.timeline(week), 0, 0
    for date in week.dates:
        view = day_view(timeline, date)
        for desk, figures in zip(
            view.problem.desks, evaluate(view.problem, view.plan).desks, strict=True
        ):
            curve = figures.workload
            for start, end, level in zip(
                curve.minutes, curve.minutes[1:], curve.levels, strict=False
            ):
                if level > ALERT * 100 and timeline.shifts[desk.id].date == date:
                    minutes += end - start
                    excess += (end - start) * (level / 100 - ALERT)
    return minutes, round(excess), StretchFigures(timeline, week).busiest


def tend(office, now, texts, moves):
    return office.tend(now, News(messages=texts), [], moves, lambda timeline: timeline)


def play(office, told, week, moves, step):
    """The moves made, and the seconds of each advice and of each whole step."""
    made, advice, steps, taken, advise = 0, [], [], 0, live.advise

    def timed(*terms):
        began = time.process_time()
        given = advise(*terms)
        advice.append(time.process_time() - began)
        return given

    live.advise = timed
    for now in range(midnight(week.first), told[-1][0] + step, step):
        first, taken = taken, bisect_right(told, (now, "~"))
        began = time.process_time()
        made += len(tend(office, now, [text for _, text in told[first:taken]], moves).advice.moves)
        steps.append(time.process_time() - began)
    live.advise = advise
    return made, advice, steps


def plan(path, schedule, airline, week):
    with flightdesk.Office(path, create=True) as office:
        office.week(
            schedule,
            SHARED / f"weeks/{airline}.csv",
            date=week.first,
            days=week.days,
            office_zone=f"America/{ZONES[airline]}",
            workload=SHARED / "weeks/workload.csv",
            alert=ALERT,
            time_limit=4,
        )


def main(airline="jetblue", notice=90, days=7):
    schedule, week = SHARED / f"data/months/{airline}.csv", Stretch(MONDAY, int(days))
    if not schedule.exists():
        sys.exit(f"{schedule} is missing.")
    told = messages_of(schedule, week, int(notice))
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{name}.flightoffice") for name in ("tended", "alone", "at once")]
        plan(paths[0], schedule, airline, week)
        for copy in paths[1:]:
            shutil.copyfile(paths[0], copy)
        with StoredOffice(paths[2]) as office:
            now = midnight(week.first) + 2 * DAY
            texts, began = [text for at, text in told if now - DAY < at <= now], time.process_time()
            tend(office, now, texts, MOVES)
            at_once = time.process_time() - began
        print(f"a day's {len(texts):,} messages at once took {at_once:.1f} s", flush=True)
        with StoredOffice(paths[0]) as tended, StoredOffice(paths[1]) as alone:
            rows = {"on paper": as_flown(alone, week)}
            play(alone, told, week, 0, STEP)
            moves, advice, steps = play(tended, told, week, MOVES, STEP)
            rows |= {"left alone": as_flown(alone, week), "tended": as_flown(tended, week)}
            waiting = len(tended.store.timeline().waiting)
    print(f"{airline}, {week.days} days: {len(told):,} messages, of which {waiting} wait")
    for name, (minutes, excess, peak) in rows.items():
        print(f"{name:11}{minutes:7,} desk-minutes and {excess:,} load-minutes above; peak {peak}")
    print(f"{moves:,} moves leave {rows['tended'][0] / max(rows['left alone'][0], 1):.0%}")
    for name, seconds in (("advice", advice), ("a stored step", steps)):
        print(f"{name} took {median(seconds):.3f} s in the median, {max(seconds):.3f} s at most")
    if max(advice) > ADVICE_SECONDS or at_once > DAY_SECONDS:
        sys.exit("A target is missed.")


if __name__ == "__main__":
    main(*sys.argv[1:])
