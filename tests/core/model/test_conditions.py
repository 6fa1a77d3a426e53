import pickle

import pytest

from flightdesk.model.conditions import ConditionIndex
from flightdesk.model.flight import Flight
from flightdesk.model.workload_table import WorkloadRow, WorkloadTable, count_matches

EXTRAS = {"Aircraft": "B 737", "Seats": "1,500", "Wet": "no", "Gate": ""}
FLIGHT = Flight(
    "XA12", 360, 480, origin="JFK", destination="LHR", requires=frozenset({"ETOPS"}), extras=EXTRAS
)
MET = [
    "flight = xa1? XB*",
    "aircraft = b 737",
    "airport = KJFK",
    "origin != LHR ORD",
    "seats = 1500",
    "duration >= 120 and duration <= 120",
    "departure > 05:59 and departure < 06:01 and international",
    "etops and not wet and not charter",
]
NOT_MET = [
    "flight = XA1",
    "airport != LHR",
    "gate != 4",
    "charter != yes",
    "duration > 120",
    "duration < 120",
    "aircraft < 1000",
    "not etops",
    "wet and etops",
    "etops and wet",
]


@pytest.mark.parametrize("condition", MET + NOT_MET)
def test_a_condition_by_itself(condition):
    assert WorkloadRow(condition).holds(FLIGHT) == (condition in MET)


def test_conditions_in_one_table_do_not_disturb_each_other():
    conditions = sorted(MET + NOT_MET) * 27
    table = WorkloadTable.of([("", 10, 2), *((when, "+1") for when in conditions)])
    planning, following, rows = table.work(FLIGHT)
    assert (planning, following) == (10 + 27 * len(MET), 2)
    assert {table.rows[row].when for row in rows} == {"", *MET}
    assert {row.when for row in table.unmatched([FLIGHT])} == set(NOT_MET)
    assert count_matches(conditions, [FLIGHT] * 2) == [2 * (when in MET) for when in conditions]
    assert pickle.loads(pickle.dumps(table)) == table


def test_flights_that_differ_only_in_a_column_of_their_own_are_told_apart():
    index = ConditionIndex(["aircraft = A320", "miles > 500"])
    cells = [{"Aircraft": a, "Distance": d} for a in ("A320", "E190") for d in ("100", "900")]
    met = [index.places(index.met_by(Flight("XA1", 0, 60, extras=extras))) for extras in cells]
    assert met == [(0,), (0, 1), (), (1,)]
