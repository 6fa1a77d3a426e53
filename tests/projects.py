"""Projects for the tests of files, the command line and the API."""

import datetime
from dataclasses import replace

from flightdesk.analysis.shifts import ShiftRules, Staffing
from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.model.rules import CHOSEN_RULES
from flightdesk.model.schedule import Schedule
from flightdesk.project import Project
from flightdesk.solve.options import SolveOptions
from tests.days import TEN_FLIGHTS, problem_of, random_flights

AWKWARD_TEXT = (
    "=1+1",
    "@SUM(A1)",
    "+X",
    "<r><t>x</t></r>",
    "O'Hare & <b>",
    "'quoted'",
    'a "b", c',
    "Zürich 東京 🛫",
    "0005",
    "NA",
    "History",
    "summary",
    "a/b:c[d]*?\\",
    "A name that is too long for any sheet, east",
    "A name that is too long for any sheet, west",
    "_x0041_",
    "mailto:desk",
)


def thesis_project(*rules):
    """The ten flights as in the thesis's Table 5.1: AEFJ, BDH and CGI, with peaks 40, 30, 30."""
    return Project(problem_of(TEN_FLIGHTS, 3, *rules), Plan((0, 1, 2, 1, 0, 0, 2, 1, 2, 0)))


def staffed_project():
    """Two turns in Chicago. B and C are handed over at 19:00 Z, and D is left to the next day."""
    legs = [("A", 720, 1110, 3, "ORD"), ("B", 1080, 1200, 5, "JFK"), ("C", 1100, 1300, 2, "LAX")]
    flights = [
        Flight(name, departure, arrival, load, origin="DFW", destination=to)
        for name, departure, arrival, load, to in [*legs, ("D", 1500, 1700, 4, "HNL")]
    ]
    desks = (
        Desk("Early 1", opens=660, closes=1140, dispatcher="Ann"),
        Desk("Early 2", opens=660, closes=1140, dispatcher="Bo", hands_to="Late 2"),
        Desk("Late 1", opens=1140, closes=1620, dispatcher="Cy"),
        Desk("Late 2", opens=1140, closes=1620),
    )
    problem = Problem(Schedule(tuple(flights), datetime.date(2024, 5, 6), utc=True), desks)
    return Project(problem, Plan((0, 0, 1, 2), {1: (Takeover(2),)}), office_zone="America/Chicago")


def random_project(rng):
    """Uses everything that a project can hold. Each desk has a flight, and one flight has none."""
    names = rng.sample(AWKWARD_TEXT, rng.randint(1, 5))
    desks = tuple(Desk(name, _tags(rng)) for name in names)
    flights = tuple(_varied(rng, flight) for flight in random_flights(rng, 12, day=1900))
    desk_of = (*range(len(desks)), NO_DESK)
    desk_of += tuple(rng.randrange(len(desks)) for _ in flights[len(desk_of) :])
    pins = {f: desk for f, desk in enumerate(desk_of) if desk != NO_DESK and rng.random() < 0.2}
    date = rng.choice([None, datetime.date(2024, 3, 10)])
    rules = tuple(
        rule(*(rng.choice([s.least, s.usual, 7.25 if s.is_load else 7]) for s in rule.settings))
        for rule in rng.sample(CHOSEN_RULES, rng.randint(0, 4))
    )
    loads = LoadModel(rng.random() < 0.5, rng.choice([0, 45]))
    problem = Problem(Schedule(flights, date, rng.random() < 0.5), desks, rules, loads, pins)
    staffing = Staffing(ShiftRules(480, 60, (0, 360), ()), {(names[0], 1): "=Zoë"})
    options = SolveOptions("colgen", "busiest", 2.5, rng.randrange(2**32))
    return Project(problem, Plan(desk_of), options, rng.choice([None, staffing]))


def _tags(rng):
    return frozenset(rng.sample(["ETOPS", "INTL"], rng.randint(0, 2)))


def _varied(rng, flight):
    """Some depart the evening before, and some the morning after."""
    earlier = 200
    return replace(
        flight,
        name=rng.choice(AWKWARD_TEXT),
        departure=flight.departure - earlier,
        arrival=flight.arrival - earlier,
        planning_end=flight.planning_end and flight.planning_end - earlier,
        load=flight.load + rng.choice([0, 0.25]),
        origin=rng.choice(["JFK", "LAX"]),
        destination=rng.choice(["ORD", "HNL"]),
        requires=_tags(rng),
        extras={"tail": rng.choice(AWKWARD_TEXT)},
    )
