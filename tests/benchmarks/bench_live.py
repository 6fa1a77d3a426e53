"""A real day played with its real delays. Run it from the checkout's root:

python tests/benchmarks/bench_live.py [SCHEDULE [DESKS [ALERT]]]

The schedule has the columns departure_delay, arrival_delay and cancelled. A departure's delay, or
a cancellation, becomes known at the scheduled departure, and the arrival when it is due. Five moves
are taken every half hour. The baseline is the morning's plan, told the same news and left alone.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import flightdesk
from flightdesk import live
from flightdesk.model.figures import evaluate

AMERICAN = Path(__file__).resolve().parents[3] / "shared/data/days/american-as-flown.csv"
STEP, MOVES = 30, 5
TARGET_SECONDS, TARGET_SHARE = 0.5, 0.15


def as_known(schedule, now):
    flights, expected = [], []
    for flight in schedule.flights:
        leaves, lands = (int(flight.extras[f"{end}_delay"]) for end in ("departure", "arrival"))
        if now < flight.departure:
            leaves = lands = 0
        elif flight.extras["cancelled"] == "1":
            continue
        elif now < flight.arrival + min(leaves, lands):
            lands = leaves
        flights.append(flight)
        expected.append((flight.departure + leaves, flight.arrival + lands))
    return replace(schedule, flights=tuple(flights)), expected


def as_flown(project, alert):
    """The desk-minutes above the alert level, and the desks' peaks."""
    desks, above = evaluate(project.problem, project.plan).desks, 0
    for curve in (desk.workload for desk in desks):
        steps = zip(curve.minutes, curve.minutes[1:], curve.levels, strict=False)
        above += sum(end - start for start, end, level in steps if level > alert * 100)
    return above, sorted(desk.peak for desk in desks)


def main(path=AMERICAN, desks=60, alert=72):
    if not Path(path).exists():
        sys.exit(f"{path} is missing: name a schedule to use instead.")
    alert = float(alert)
    morning = flightdesk.solve(flightdesk.read(path), int(desks)).project
    alone = tended = replace(morning, alert=alert)
    schedule, seconds, moves = morning.problem.schedule, [], 0
    first, last = (
        min(f.departure for f in schedule.flights),
        max(f.arrival for f in schedule.flights),
    )
    for now in range(first + STEP, last + 12 * 60, STEP):
        news = as_known(schedule, now)
        alone, tended = (
            live.with_revised_schedule(live.at_time(each, now), *news) for each in (alone, tended)
        )
        began = time.perf_counter()
        advice = live.advise(tended, MOVES)
        seconds.append(time.perf_counter() - began)
        tended, moves = live.accept(tended, advice.moves), moves + len(advice.moves)
    print(f"{len(schedule.flights):,} flights on {desks} desks, alert level {alert:g}")
    flown = [as_flown(project, alert) for project in (morning, alone, tended)]
    for name, (above, peaks) in zip(("on paper", "left alone", "tended"), flown, strict=True):
        print(f"{name:11} peaks {peaks[0]} to {peaks[-1]}, {above:,} desk-minutes above the level")
    share = flown[2][0] / max(flown[1][0], 1)
    print(f"{moves} moves leave {share:.0%}")
    print(f"advice took {median(seconds):.3f} s in the median, {max(seconds):.3f} s at most")
    if path == AMERICAN and (max(seconds) >= TARGET_SECONDS or share > TARGET_SHARE):
        sys.exit("A target is missed.")


if __name__ == "__main__":
    main(*sys.argv[1:])
