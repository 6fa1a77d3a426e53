import csv
import random
from dataclasses import replace

import numpy as np
import pytest

from flightdesk.analysis.delays import QUANTILES, DelayOptions
from flightdesk.analysis.stress import draw_delays, format_chance, stress
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.plan import NO_DESK, Plan
from tests.days import problem_of, random_flights, shared_file


def random_figures(seed, flights=14):
    rng = random.Random(seed)
    day = [replace(f, load=f.load + 0.25) for f in random_flights(rng, flights)]
    problem = problem_of(day, 3, loads=LoadModel(rng.random() < 0.5, rng.choice([0, 45])))
    return evaluate(problem, Plan((0, 1, 2, *(rng.randrange(3) for _ in day[3:]))))


def minute_by_minute(figures, desk, delays):
    """One replay's highest workload in each hour, from -01:00."""
    levels = np.zeros(60 * 80, int)
    for flight in desk.flights:
        start, planning_end, end, high, low = figures.problem.profiles[flight]
        late = 60 + delays[flight] + 1
        levels[60 + start : planning_end + late] += high
        levels[planning_end + late : end + late] += low
    return levels.reshape(-1, 60).max(axis=1) / 100


@pytest.mark.parametrize("seed", range(20))
def test_replays_match_a_count_of_every_minute(seed):
    figures = random_figures(seed)
    cap = figures.busiest if seed % 4 else None
    answer = stress(figures, DelayOptions(scale=2, replays=40, seed=seed), cap)
    delays = draw_delays(np.random.default_rng(seed), 40, 14, 2)
    some_desk_over = np.zeros(40, bool)
    for desk, found in zip(figures.desks, answer.desks, strict=True):
        highs = np.array([minute_by_minute(figures, desk, replay) for replay in delays])
        peaks = np.sort(highs.max(axis=1))
        assert (found.median, found.p95) == (peaks[19], peaks[37])
        assert found.over_cap == (cap and np.mean(peaks > cap))
        over = highs > (cap or np.inf)
        risks = list(zip(over.sum(axis=0), highs.sum(axis=0), strict=True))
        assert found.riskiest_hour == 60 * risks.index(max(risks)) - 60
        some_desk_over |= over.any(axis=1)
    assert answer.any_over_cap == (cap and some_desk_over.mean())


@pytest.mark.parametrize("seed", range(10))
def test_without_delay_the_peaks_are_the_plans_own(seed):
    figures = random_figures(seed)
    answer = stress(figures, DelayOptions(scale=0, replays=5), figures.busiest)
    for desk, found in zip(figures.desks, answer.desks, strict=True):
        assert (found.planned, found.median, found.p95) == (desk.peak,) * 3
        assert found.riskiest_hour == desk.workload.peak_minute // 60 * 60
    assert answer.any_over_cap == 0


def test_a_late_flight_runs_into_the_next_as_often_as_it_is_that_late():
    problem = problem_of([Flight("A", 600, 700, 5), Flight("B", 759, 900, 5)], 1)
    (desk,) = stress(evaluate(problem, Plan((0, 0))), DelayOptions(replays=10_000), 9).desks
    assert (desk.planned, desk.median, desk.p95, desk.riskiest_hour) == (5, 5, 10, 720)
    assert desk.over_cap == pytest.approx(0.1, abs=0.01)


def test_the_seed_decides_the_answer():
    figures = random_figures(0, flights=60)
    first, again, other = (stress(figures, DelayOptions(replays=20, seed=s)) for s in (1, 1, 2))
    assert first.desks == again.desks != other.desks


def test_a_stop_keeps_the_replays_done_which_equal_a_shorter_run():
    figures, reports = random_figures(0, flights=600), []
    stopped = stress(
        figures,
        DelayOptions(replays=10_000),
        on_progress=reports.append,
        should_stop=lambda: len(reports) == 2,
    )
    assert stopped.options.replays == reports[-1] < 10_000
    assert stopped == stress(figures, stopped.options)


def test_empty_desks_and_flights_without_one_are_reported():
    problem = problem_of([Flight("A", 0, 60, 3), Flight("B", 0, 60, 4)], 2)
    answer = stress(evaluate(problem, Plan((0, NO_DESK))), DelayOptions(), 3)
    assert [(desk.p95, desk.riskiest_hour) for desk in answer.desks] == [(3, 0), (0, None)]
    assert "leaves out 1 flight" in answer.describe()
    with pytest.raises(InputError, match="No flight has a desk"):
        stress(evaluate(problem, Plan.empty(2)), DelayOptions())


@pytest.mark.parametrize("bad", [{"scale": -1}, {"scale": float("nan")}, {"replays": 0}])
def test_bad_options_are_refused(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        DelayOptions(**bad)


def test_a_rare_or_nearly_sure_event_is_not_rounded_away():
    shares = (0, 0.001, 0.25, 0.999, 1)
    assert list(map(format_chance, shares)) == ["0%", "<1%", "25%", ">99%", "100%"]


def test_the_quantiles_are_those_of_their_source():
    with shared_file("raw/dot-2015-01-01-aa.csv").open() as file:
        cells = [row["DEPARTURE_DELAY"] for row in csv.DictReader(file)]
    delays = np.array([float(cell) for cell in cells if cell]).clip(min=0)
    assert len(delays) == 1380
    for share, minutes in QUANTILES:
        assert np.quantile(delays, share) == pytest.approx(minutes, abs=0.5)
    drawn = draw_delays(np.random.default_rng(0), 100, 1380, 1)
    assert drawn.mean() == pytest.approx(delays.mean(), rel=0.1)
