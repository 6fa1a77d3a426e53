import pytest

from flightdesk.solve.options import within_slack


@pytest.mark.parametrize(
    ("busiest", "percent", "most"),
    [(60, 5, 63), (64, 5, 68), (64, 0, 64), (100, 7, 107), (1000, 0.1, 1001), (0, 5, 0)],
)
def test_the_slack_rounds_up_to_a_grain_and_no_further(busiest, percent, most):
    assert within_slack(busiest, percent) == most
