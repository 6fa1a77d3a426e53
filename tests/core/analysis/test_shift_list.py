from flightdesk.analysis.shift_list import list_shifts
from flightdesk.analysis.shifts import Staffing
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan
from tests.days import problem_of

DAY = problem_of([Flight("A", 480, 1440), Flight("B", 1000, 1300)], 2)


def listed(plan, **names):
    keys = {"early": ("Desk 1", 1), "late": ("Desk 1", 2), "other": ("Desk 2", 1)}
    staffing = Staffing(dispatchers={keys[shift]: name for shift, name in names.items()})
    return list_shifts(evaluate(DAY, Plan(plan)), staffing)


def test_the_summary_adds_up_the_shifts():
    assert listed((0, 1)).summary == "3 shifts, 21 h in all, 1 flight handed over"


def test_one_name_at_two_desks_at_once_is_flagged_and_one_after_the_other_is_not():
    assert listed((0, 1), early="AB", other="ab").warnings == []
    assert listed((0, 1), late="AB", other="ab").warnings == [
        "ab is at both Desk 1 and Desk 2 at 16:40."
    ]


def test_flights_without_a_desk_are_flagged():
    assert listed((0, NO_DESK)).warnings == ["No desk, and so no shift, for 1 flight."]
