"""The rota's solver beside OR-Tools CP-SAT, with the same cores and time.

    pip install -c packaging/constraints.txt -e ".[benchmark]"
    python tests/benchmarks/bench_rota.py [--seconds N] [--workers N] [FOLDER ...]

It reads the cases in ../shared/rota, and prints the rows of the table in docs/benchmarks.md. Each
run has a process of its own, for its processor time and memory.
Both sides' rotas go through the product's checker.
"""

import argparse
import csv
import datetime
import multiprocessing
import os
import resource
import time
from collections import Counter, defaultdict
from pathlib import Path

from flightdesk.files.rota.problem import read_problem
from flightdesk.rota.check import check
from flightdesk.rota.cost import OPEN_COST, SPARE_COST, cost_of, missed_wishes
from flightdesk.rota.problem import Duty, DutyLimits, Rota

DATA = Path(__file__).resolve().parents[3] / "shared" / "rota"


def with_flightdesk(problem, seconds, _workers):
    from flightdesk.rota.make import make_rota
    from flightdesk.rota.result import RotaOptions

    result = make_rota(problem, RotaOptions(seconds), in_worker=False)
    return result.rota, result.lower_bound, result.statistics["seconds searching"]


def with_cp_sat(problem, seconds, workers):
    """The usual model: a Boolean for each person, day and turn. Building it is not timed."""
    from ortools.sat.python import cp_model

    model, works, costs = cp_model.CpModel(), {}, []
    lines = [duty for member in problem.people for duty in problem.line_of(member)]
    for member in problem.people:
        if member.terms.rotation:
            costs += [w.weight for w in missed_wishes(problem, member, problem.line_of(member))]
        else:
            works |= add_person(model, problem, member, costs)
    staffed = defaultdict(int, Counter((duty.date, duty.turn) for duty in lines))
    for duty, variable in works.items():
        staffed[duty.date, duty.turn] += variable
    for need in (need for need in problem.needs if problem.covers(need.date)):
        short = model.new_int_var(0, need.count, "")
        spare = model.new_int_var(0, len(problem.people), "")
        model.add(staffed[need.date, need.turn] + short - spare == need.count)
        costs.append(OPEN_COST * short + SPARE_COST * spare)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    started = time.perf_counter()
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, 0, seconds
    took = time.perf_counter() - started
    rota = Rota((*lines, *(duty for duty, variable in works.items() if solver.value(variable))))
    return rota, round(solver.best_objective_bound), took


def add_person(model, problem, member, costs):
    terms = member.terms
    days = [
        {
            need: model.new_bool_var("")
            for turn in problem.turns
            if (need := problem.need(date, turn))
            and terms.allows(turn)
            and need.tags <= terms.tags_on(date)
            and date not in member.leave
        }
        for date in problem.dates
    ]
    at_work = [model.new_bool_var("") for _ in days]
    for day, today in enumerate(days):
        model.add_exactly_one([*today.values(), ~at_work[day]])
        for closes in {need.closes for need in today} if day + 1 < len(days) else ():
            free = closes + 60 * problem.limits.rest - 1440
            if too_soon := [x for need, x in days[day + 1].items() if need.opens < free]:
                model.add_at_most_one(
                    too_soon + [x for n, x in today.items() if n.closes >= closes]
                )
    add_runs(model, at_work, terms)
    every = [(need, x) for today in days for need, x in today.items()]
    minutes = sum((need.closes - need.opens) * x for need, x in every)
    model.add_linear_constraint(minutes, round(60 * terms.min_hours), round(60 * terms.max_hours))
    for allowed in (allowed for allowed in terms.turns if allowed.most is not None):
        model.add(sum(x for need, x in every if need.turn == allowed.turn) <= allowed.most)
    for wish in (wish for wish in member.wishes if wish.kind != "leave"):
        has = sum(x for need, x in days[problem.day(wish.date)].items() if need.turn == wish.turn)
        costs.append(wish.weight * (1 - has if wish.kind == "want" else has))
    return {Duty(member.id, need.date, need.turn): x for need, x in every}


def add_runs(model, at_work, terms):
    """The period starts on a Monday."""
    for first in range(len(at_work) - terms.max_run):
        model.add_bool_or(~x for x in at_work[first : first + terms.max_run + 1])
    for days, least in ((at_work, terms.min_run), ([~x for x in at_work], terms.min_off)):
        for length in range(1, least):
            for first in range(1, len(days) - length):
                inside = (~x for x in days[first : first + length])
                model.add_bool_or([days[first - 1], *inside, days[first + length]])
    weekends = []
    for saturday in range(5, len(at_work), 7):
        weekends.append(model.new_bool_var(""))
        model.add_max_equality(weekends[-1], at_work[saturday : saturday + 2])
    model.add(sum(weekends) <= terms.max_weekends)


def measure(solver, case, folder, seconds, workers):
    files = (folder / case["folder"] / f"{name}.csv" for name in ("turns", "people", "wishes"))
    date, limits = datetime.date.fromisoformat(case["date"]), DutyLimits(float(case["rest"]))
    problem, _ = read_problem(*files, date, 28, limits, "", print)
    rota, bound, took = solver(problem, seconds, workers)
    used = resource.getrusage(resource.RUSAGE_SELF)
    memory = f"{used.ru_utime + used.ru_stime:.0f} s, {used.ru_maxrss / 1024:.0f} MB"
    if rota is None:
        return len(problem.people), f"no rota | | | {memory}"
    assert not any(finding.is_breach for finding in check(problem, rota))
    cost = cost_of(problem, rota).total
    proved = f"{took:.1f} s" if bound >= cost else "no"
    return len(problem.people), f"{cost:,} | {bound:,} | {proved} | {memory}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*")
    parser.add_argument("--data", type=Path, default=DATA)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="CP-SAT's")
    args = parser.parse_args()
    with (args.data / "targets.csv").open(newline="") as file:
        cases = [c for c in csv.DictReader(file) if c["folder"] in (args.folders or [c["folder"]])]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for case in cases:
            (people, ours), (_, theirs) = (
                pool.apply(measure, (solver, case, args.data, args.seconds, args.workers))
                for solver in (with_flightdesk, with_cp_sat)
            )
            best = int(case["best"])
            print(f"| {case['folder']} | {people} | {best:,} | {ours} | {theirs} |", flush=True)


if __name__ == "__main__":
    main()
