"""The solver's entry point, which picks the search for all-day desks or for desks with hours."""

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
    options = options or SolveOptions()
    if problem.has_hours:
        from flightdesk.solve.duty.run import solve_with_hours

        return solve_with_hours(problem, options, start, on_progress, should_stop)
    from flightdesk.solve.all_day import solve_all_day  # numpy stays out of programs that only read

    return solve_all_day(problem, options, start, on_progress, should_stop)


def find_obstacle(problem: Problem) -> str | None:
    """Why no plan exists, where that can be shown without a search."""
    from flightdesk.solve import obstacles
    from flightdesk.solve.duty import obstacles as with_hours

    find = with_hours.find_obstacle if problem.has_hours else obstacles.find_obstacle
    return find(problem)
