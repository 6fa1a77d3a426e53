"""Problem in, result out."""

from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import OnProgress, Result, ShouldStop


def solve(
    problem: Problem,
    options: SolveOptions | None = None,
    *,
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Result:
    """The best plan that the method finds, with a bound. `start` may leave flights without a desk.

    CBC runs in this process and cannot be interrupted; `SolverProcess` is the safe way in.
    """
    from flightdesk.solve.stages import Stages  # numpy stays out of programs that only read

    return Stages(problem, options or SolveOptions(), on_progress, should_stop).solve(start)
