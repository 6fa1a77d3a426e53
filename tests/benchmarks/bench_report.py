"""The report of a month in which every leg ran late, beside reading that month from its file.

    python tests/benchmarks/bench_report.py OFFICE

OFFICE is a planned month of history. A copy of it is changed.
"""

import random
import shutil
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from flightdesk.files.office.office import StoredOffice
from flightdesk.files.telling.report import save_report
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import between
from flightdesk.office.records import midnight


def all_late(date, timeline):
    rng, legs = random.Random(date.toordinal()), timeline.legs_in(Stretch(date))
    delays = ((leg, rng.randint(1, 40)) for leg in legs)
    late = (replace(g, expected=(g.departure + by, g.arrival + by)) for g, by in delays)
    return between(timeline, timeline.with_records(late), "news", "Late", midnight(date))


def timed(title, work):
    began = time.process_time()
    answer = work()
    print(f"{title}: {time.process_time() - began:.2f} s of CPU", flush=True)
    return answer


def measure(office, folder):
    first, last, _ = office.store.extent()
    month = Stretch.through(first, last)
    timeline = timed("reading the month", lambda: office.store.timeline(month))
    report = timed("the report", lambda: office.history.report(month))
    timed("its workbook", lambda: save_report(folder / "report.xlsx", report))
    leg = timeline.legs_in(Stretch(last))[0]
    timed("one flight", lambda: office.history.flight(leg.name, last))
    office.teller.choose_outlets(board=folder / "board.html", feed=folder / "feed.csv")
    timed("the board and the feed", lambda: office.teller.publish(midnight(last) - 6 * 60))
    print(f"{len(timeline.legs):,} legs, {len(report.log):,} log entries")


def main(path):
    with (
        tempfile.TemporaryDirectory() as folder,
        StoredOffice(shutil.copy(path, folder)) as office,
    ):
        if office.store.timeline().past is None:
            for date in Stretch.through(*office.store.extent()[:2]).dates:
                office.store.update(Stretch(date), partial(all_late, date))
        measure(office, Path(folder))


if __name__ == "__main__":
    main(sys.argv[1])
