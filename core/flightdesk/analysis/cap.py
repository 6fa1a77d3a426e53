"""Reading and replacing a problem's workload cap."""

from dataclasses import replace

from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxLoad


def workload_cap(problem: Problem) -> float | None:
    return min((rule.load for rule in problem.rules if isinstance(rule, MaxLoad)), default=None)


def with_cap(problem: Problem, cap: float | None) -> Problem:
    others = (rule for rule in problem.rules if not isinstance(rule, MaxLoad))
    return replace(problem, rules=tuple(others) if cap is None else (*others, MaxLoad(cap)))
