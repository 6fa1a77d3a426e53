"""An office, beside release 2.0 and beside itself. Run it from the checkout's root:

python tests/benchmarks/bench_office.py [planning] [file] [server]

planning: `week` as a whole command, against the same command of release 2.0.
file:     opening an office with a year of American, and storing a change, against one with a week.
server:   30 followers and 4 writers on that year in PostgreSQL, against one writer alone.
"""

import datetime
import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from msgspec.structs import replace
from releases import ROOT, environment_of, unpacked

import flightdesk
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.store import Store
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import Change, Edit, between
from flightdesk.office.records import Holding, shift_id
from flightdesk.office.views import day_view

SHARED = ROOT.parent / "shared"
FIRST = datetime.date(2008, 3, 10)
WEEK = 7 * 1440
ZONES = {"jetblue": "America/New_York", "american": "America/Chicago"}
FOLLOWERS, WRITERS, CHANGES_EACH, POLL_SECONDS = 30, 4, 25, 0.5


def week(airline, first, days, limit, folder, library=ROOT):
    """Seconds, the most memory in MB, and the JSON."""
    turns, out = SHARED / "weeks" / f"{airline}.csv", folder / f"{airline}-{days}.flightoffice"
    if library != ROOT:  # 2.0 knows no weekdays and no office, so each day gets the most people
        rows = [line.split(",") for line in turns.read_text().split()[1:]]
        lines = (f"{','.join(row[:3])},{max(map(int, row[3:]))}" for row in rows)
        turns, out = folder / "turns.csv", folder / "week.xlsx"
        turns.write_text("\n".join(["desk,opens,closes,count", *lines]))
    call = [sys.executable, "-m", "flightdesk", "week", SHARED / "data/months" / f"{airline}.csv"]
    call += ["--date", first, "--days", days, "--desks-file", turns, "--time-limit", limit]
    call += ["--office-zone", ZONES[airline], "--workload", SHARED / "weeks/workload.csv"]
    began, env = time.perf_counter(), environment_of(library)
    with (folder / "out.json").open("w") as answer:
        call = list(map(str, [*call, "--json", "--out", out]))
        child = subprocess.Popen(call, stdout=answer, stderr=subprocess.DEVNULL, env=env)
        usage = os.wait4(child.pid, 0)[2]
    seconds = time.perf_counter() - began
    return seconds, usage.ru_maxrss / 1024, json.loads((folder / "out.json").read_text())


def planning(folder):
    with unpacked() as earlier:
        plan_weeks(folder, earlier)


def plan_weeks(folder, earlier):
    for library in (ROOT, earlier):  # the first run on a machine compiles the search
        week("jetblue", FIRST, 1, 1, Path(tempfile.mkdtemp(dir=folder)), library)
    for release, airline, first, days, limit in (
        ("2.0", "jetblue", FIRST, 7, 4),
        ("this", "jetblue", FIRST, 7, 4),
        ("2.0", "american", "2008-03-03", 7, 8),
        ("this", "american", "2008-03-03", 7, 8),
        ("this", "american", "2008-03-03", 28, 8),
    ):
        library = ROOT if release == "this" else earlier
        seconds, memory, answer = week(airline, first, days, limit, folder, library)
        planned = [day for day in answer["days"] if day["desks"]]
        kept = sum(d.get("kept", 0) for d in planned) / sum(d.get("recurring", 0) for d in planned)
        print(
            f"{release:4} {airline:8} {len(planned):2} of {days:2} days: {seconds:5.1f} s, "
            f"{memory:4.0f} MB, busiest {max(day['busiest'] for day in planned)}, bound "
            f"{answer.get('lower_bound')}, {kept:.1%} kept, briefs {answer.get('briefed')}",
            flush=True,
        )


def week_and_year(folder):
    """The year is the planned week, 52 times over, each stored as a change of its own."""
    one, year = folder / "week.flightoffice", folder / "year.flightoffice"
    if year.exists():
        return one, year
    with flightdesk.Office(one, create=True) as office:
        schedule, turns = SHARED / "data/months/american.csv", SHARED / "weeks/american.csv"
        workload = SHARED / "weeks/workload.csv"
        settings = {"office_zone": ZONES["american"], "workload": workload, "time_limit": 1}
        office.week(schedule, turns, date=FIRST, **settings)
        office.copy_to(year)
    timeline, store = Store(one).timeline(Stretch(FIRST, 7)), Store(year)
    known = set(timeline.shifts)
    for weeks in range(1, 52):
        shifts = {key: later_shift(shift, weeks) for key, shift in timeline.shifts.items()}
        records = [shift for shift in shifts.values() if shift.id not in known]
        known |= {shift.id for shift in records}
        records += [later_leg(leg, weeks, shifts) for leg in timeline.legs.values()]
        store.commit(Change("plan", "A week", tuple(Edit(None, record) for record in records)))
    return one, year


def later_shift(shift, weeks):
    date, by = shift.date + datetime.timedelta(weeks=weeks), weeks * WEEK
    hours = {"opens": shift.opens + by, "closes": shift.closes + by}
    return replace(shift, id=shift_id(date, shift.desk), date=date, **hours)


def later_leg(leg, weeks, shifts):
    """Those that the change of the clocks would put outside their shifts are left unplanned."""
    date, by = leg.date + datetime.timedelta(weeks=weeks), weeks * WEEK
    held = tuple(Holding(shifts[h.shift].id, h.since + by, h.until + by) for h in leg.holdings)
    is_at_edge = any(not h.shift.startswith("2008-03-1") for h in leg.holdings)
    times = {"departure": leg.departure + by, "arrival": leg.arrival + by}
    return replace(
        leg, id=f"{leg.id}+{weeks}", date=date, holdings=held * (not is_at_edge), **times
    )


def delay(timeline, leg, minutes):
    late = replace(leg, expected=(leg.departure, leg.arrival + minutes))
    return between(timeline, timeline.with_records([late]), "news", "Delay", None)


def timed(work, *arguments):
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def opening(path, date):
    with StoredOffice(path) as office:
        office.today()
        day_view(office.store.timeline(Stretch(date).widened(1)), date)


def file(folder):
    one, year = week_and_year(folder)
    opened = {one: [], year: []}
    dates = {one: FIRST + datetime.timedelta(3), year: FIRST + datetime.timedelta(3, weeks=26)}
    for _ in range(7):
        for path in opened:
            opened[path].append(timed(opening, path, dates[path]))
    for path, seconds in opened.items():
        stored = [took for _, _, took in write(path, dates[path], 0, pause=0)]
        print(
            f"{path.stem}: {path.stat().st_size / 2**20:.0f} MB, opens in "
            f"{statistics.median(seconds):.3f} s, stores a change in {milliseconds(stored)}"
        )


def milliseconds(seconds):
    return f"{1000 * statistics.median(seconds):.0f} ms (at most {1000 * max(seconds):.0f})"


def write(address, date, writer, pause=0.3):
    """Each change's number, when it was stored, and how long that took."""
    store, made = Store(address), []
    timeline = store.timeline(Stretch(date))
    for leg in timeline.legs_in(Stretch(date))[400 + writer :: WRITERS + 2][:CHANGES_EACH]:
        change = delay(timeline, leg, 7 + writer)
        began = time.time()
        made.append((store.commit(change).number, time.time(), time.time() - began))
        time.sleep(pause)
    return made


def follow(address, date, ready, stop, seen):
    """As a window does. Gives the number of changes that it had loaded, and when."""
    store = Store(address)
    count, timeline = store.count(), store.timeline(Stretch(date).widened(1))
    moments = [(count, time.time())]
    ready.wait()
    while not stop.wait(POLL_SECONDS):
        if store.count() != count:
            count, timeline = store.caught_up(timeline, count, Stretch(date).widened(1))
            moments.append((count, time.time()))
    seen.append(moments if timeline == store.timeline(Stretch(date).widened(1)) else None)


def followers(address, date, ready, stop, results):
    seen = []
    threads = [
        threading.Thread(target=follow, args=(address, date, ready, stop, seen))
        for _ in range(FOLLOWERS)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    results.put(seen)


def server(folder):
    sys.path.insert(0, str(ROOT))
    from tests.postgresql import Server

    running, date = Server(durable=True), FIRST + datetime.timedelta(3, weeks=30)
    try:
        address = running.new_database()
        copying = timed(Store(week_and_year(folder)[1]).copy_to, address)
        alone = milliseconds([took for *_, took in write(address, date, WRITERS, 0)])
        print(f"The year is copied in {copying:.0f} s. One writer alone takes {alone}.")
        stop, results = multiprocessing.Event(), multiprocessing.Queue()
        ready = multiprocessing.Barrier(FOLLOWERS + 1)
        multiprocessing.Process(
            target=followers, args=(address, date, ready, stop, results)
        ).start()
        ready.wait()
        with multiprocessing.Pool(WRITERS) as pool:
            runs = pool.starmap(write, [(address, date, writer) for writer in range(WRITERS)])
        time.sleep(3)
        stop.set()
        made, seen = [change for run in runs for change in run], results.get()
        lags = [
            next(t for n, t in moments if n >= number) - at
            for number, at, _ in made
            for moments in filter(None, seen)
        ]
        numbers, took = {number for number, *_ in made}, [took for *_, took in made]
        print(f"{len(numbers)} of {WRITERS * CHANGES_EACH} changes stored in {milliseconds(took)}.")
        print(f"{sum(map(bool, seen))} of {FOLLOWERS} followers ended with the whole record.")
        print(f"They saw a change after {milliseconds(lags)}.")
    finally:
        running.remove()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or ("planning", "file", "server"):
            {"planning": planning, "file": file, "server": server}[part](Path(scratch))
