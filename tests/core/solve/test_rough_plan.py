"""What a run gives while its kernel is still being compiled."""

import pytest

import flightdesk
from flightdesk.api.functions import project_of
from flightdesk.model.figures import evaluate
from flightdesk.solve import kernels
from flightdesk.solve.result import COMPILING, ROUGH_PLAN
from flightdesk.solve.run import solve
from flightdesk_resources.examples import EXAMPLES, STAFFED
from tests.staffed_days import RULES, STAFFINGS, staffed_day


@pytest.fixture
def compiling(monkeypatch):
    """Each kernel is compiled until the test says that it is ready."""
    loading = kernels.Loading()
    loading.is_slow, loading.phase = True, COMPILING
    monkeypatch.setattr(kernels, "start_loading", lambda _: loading)
    return loading


def stopped_while_waiting(problem, start=None):
    reports = []
    result = solve(
        problem,
        start=start,
        on_progress=reports.append,
        should_stop=lambda: bool(reports) and reports[-1].is_waiting,
    )
    return result, reports


@pytest.mark.parametrize("example", [*EXAMPLES, STAFFED], ids=lambda example: example.title)
def test_each_example_has_a_valid_plan_that_is_called_rough(compiling, example):
    if example is STAFFED:
        day, desks, settings = STAFFED.schedule, STAFFED.path, {"office_zone": STAFFED.office_zone}
    else:
        day, desks, settings = example.path, example.desks, {}
    problem = project_of(flightdesk.read(day), settings, desks).for_solving(False).problem
    result, reports = stopped_while_waiting(problem)
    assert (result.status, result.ending, result.is_rough) == ("feasible", "stopped", True)
    assert reports[-1].phase == ROUGH_PLAN
    assert [report.plan for report in reports if report.plan] == [result.plan]
    assert result.figures.violations == ()
    assert result.lower_bound < reports[-1].best < 1.6 * result.lower_bound


def test_under_any_rule_a_rough_plan_is_valid_or_withheld(compiling):
    days = [staffed_day(seed, rule) for rule in RULES for seed in range(len(STAFFINGS))]
    runs = [(day, *stopped_while_waiting(day)) for day in days]
    for day, result, reports in runs:
        if result.plan:
            assert evaluate(day, result.plan).violations == ()
        elif reports:
            assert (result.status in ("unknown", "infeasible"), reports[-1].phase) == (
                True,
                COMPILING,
            )
    assert sum(bool(result.plan) for _, result, _ in runs) > len(days) / 2


def test_waiting_changes_neither_the_final_plan_nor_a_sound_one_that_was_given(request):
    day = staffed_day(0, "reliefs")
    usual = solve(day)
    compiling = request.getfixturevalue("compiling")
    assert stopped_while_waiting(day, usual.plan)[0].plan == usual.plan

    def finish_compiling(progress):
        if progress.phase == ROUGH_PLAN:
            compiling.set_result(None)

    waited = solve(day, on_progress=finish_compiling)
    assert (waited.plan, waited.is_rough) == (usual.plan, False)
