"""What `balanced` and `airports` gain and cost, each beside `total` in one run.

python tests/benchmarks/bench_aims.py
"""

import sys
from pathlib import Path

import flightdesk
from flightdesk.solve.kernels import compile_all

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
RULES = {"tau": 5, "max_active": 8, "max_departures": "4/60", "zone_penalty": 3}
CASES = [
    ("days/american-2008", 70, RULES, "balanced"),
    ("days/hawaiian", 10, {"two_phase": True}, "balanced"),
    ("days/american", 60, {"zone_penalty": 5}, "balanced"),
    ("days/american", 60, {}, "airports"),
    ("days/jetblue-2008", 22, {}, "airports"),
    ("other/f9", 10, {}, "airports"),
]


def cell(roster):
    work, lightest = [desk.work for desk in roster.desks], roster.busiest - roster.spread
    return (
        f"{roster.total + roster.penalty:,}; {lightest}–{roster.busiest}; "
        f"{max(work) / min(work):.1f}×; {roster.airports:.1f}"
    )


def main():
    if not DATA.exists():
        sys.exit(f"The reference days are not in {DATA}.")
    compile_all()
    print("Total with penalties; peaks; the most work over the least; airports a desk.\n")
    print("| day | desks | settings | aim | with `total` | with that aim |\n" + "| --- " * 6 + "|")
    for name, desks, settings, aim in CASES:
        day = flightdesk.read(DATA / f"{name}.csv")
        plans = [
            flightdesk.solve(day, desks, objective=each, **settings) for each in ("total", aim)
        ]
        flags = " ".join(f"{key}={value}" for key, value in settings.items())
        print("|", " | ".join([name, str(desks), flags, aim, *map(cell, plans)]), "|", flush=True)


if __name__ == "__main__":
    main()
