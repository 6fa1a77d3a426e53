import numpy as np
import pytest

from flightdesk.files.schedule.reader import read_schedule
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.rules import Tau
from flightdesk.solve.clock import Clock
from flightdesk.solve.colgen.columns import swap_index, swapped_desks
from flightdesk.solve.colgen.integer import improve_bottlenecks, remove_duplicates
from flightdesk.solve.greedy import greedy
from flightdesk.solve.instance import Instance
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.run import solve
from flightdesk.solve.tracker import Tracker
from tests.days import TEN_FLIGHTS, problem_of, shared_file


def letters(flights):
    return "".join("ABCDEFGHIJ"[flight] for flight in flights)


def thesis_day(name, desks):
    return problem_of(read_schedule(shared_file(f"thesis/{name}.csv")).schedule.flights, desks)


def test_greedy_gives_table_5_1():
    result = solve(problem_of(TEN_FLIGHTS, 3), SolveOptions("greedy"))
    assert [letters(desk.flights) for desk in result.figures.desks] == ["AEFJ", "BDH", "CGI"]


@pytest.mark.parametrize(("desks", "total"), [(5, 984), (6, 983), (9, 1015)])
def test_greedy_gives_the_published_totals(desks, total):
    assert solve(thesis_day("ew", desks), SolveOptions("greedy")).figures.total == total


def test_desks_one_and_three_swap_from_flight_f_on():
    instance = Instance(problem_of(TEN_FLIGHTS, 3))
    swapped = {letters(column.flights) for column in swapped_desks(instance, greedy(instance))}
    assert swapped == {"AEGI", "CFJ", "AEH", "BDFJ", "BDGI", "CH"}


def test_the_swap_moves_past_flights_within_tau():
    assert letters([swap_index(Instance(problem_of(TEN_FLIGHTS, 3, Tau(100))))]) == "G"


def test_removing_flights_covered_twice_leaves_no_desk_empty():
    instance = Instance(problem_of(TEN_FLIGHTS[:4], 3))
    assignment = remove_duplicates(instance, [{0}, {0}, {0, 1, 2, 3}])
    assert set(assignment) == {0, 1, 2}
    assert np.sum(assignment == assignment[0]) == 1


@pytest.mark.parametrize(
    ("spans", "start", "before", "after"),
    [
        ([(0, 10), (5, 15), (20, 30)], [0, 0, 1], 15, 10),  # a move
        ([(0, 10), (5, 15), (20, 30), (25, 35)], [0, 0, 1, 1], 20, 10),  # a move, then another
    ],
)
def test_the_improvement_heuristic_relieves_bottlenecks(spans, start, before, after):
    instance = Instance(problem_of([Flight("", *span, 5) for span in spans], 2))
    tracker = Tracker(instance, SolveOptions(), Clock(30))
    tracker.offer(np.array(start))
    assert instance.in_load(tracker.score.total) == before
    improve_bottlenecks(tracker)
    assert instance.in_load(tracker.score.total) == after


def test_column_generation_converges_to_the_published_bound():
    reports = []
    result = solve(thesis_day("ww", 4), SolveOptions("colgen"), on_progress=reports.append)
    masters = [report.relaxation for report in reports if report.relaxation is not None]
    assert masters[0] > masters[-1] == pytest.approx(291) == result.lower_bound
    assert {"columns", "iterations", "master_seconds", "pricing_seconds"} <= set(result.statistics)


def test_column_generation_lifts_the_bound_above_the_peak():
    result = solve(thesis_day("ww", 18))
    assert (result.status, result.lower_bound) == ("optimal", 296)


def test_a_lighter_busiest_desk_at_a_higher_total_is_offered():
    problem = thesis_day("ww", 4)
    result = solve(problem)
    assert (result.figures.total, result.figures.busiest) == (291, 75)
    other = evaluate(problem, result.alternative)
    assert other.total > 291
    assert other.busiest == 74
