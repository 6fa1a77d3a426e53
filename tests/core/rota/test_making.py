import datetime
import multiprocessing
from dataclasses import replace
from pathlib import Path

import msgspec
import pytest

from flightdesk.files.rota.problem import read_problem
from flightdesk.model.errors import InputError
from flightdesk.rota.check import check
from flightdesk.rota.cost import cost_of, tally
from flightdesk.rota.make import make_rota
from flightdesk.rota.people import OFF, Member, Qualification, Terms, Wish
from flightdesk.rota.problem import US_DOMESTIC, Duty, DutyLimits, Need, Rota, RotaProblem
from flightdesk.rota.result import Contradiction, Obstacle, RotaOptions
from flightdesk.rota.wording import describe, describe_contradiction, describe_open
from tests.brute_force_rota import HOURS

MONDAY = datetime.date(2024, 3, 4)
SHARED = Path(__file__).parents[4] / "shared" / "rota"


def day(number):
    return MONDAY + datetime.timedelta(number)


def person(name, *wishes, **terms):
    return Member(name, name, Terms(**terms), wishes)


def office(people, turns="E", days=28, count=1, tags=frozenset(), **more):
    needs = (Need(day(d), t, *HOURS[t], count, tags) for d in range(days) for t in turns)
    return RotaProblem(MONDAY, days, tuple(people), tuple(needs), **more)


def solve(problem, seed=0, **more):
    return make_rota(problem, RotaOptions(30, seed), in_worker=False, **more)


def line(result, name, days=7):
    turns = {duty.date: duty.turn for duty in result.rota.of(name)}
    return "".join(turns.get(day(number), "-") for number in range(days))


def busy_office():
    """Too few people, with many wishes."""
    people = [
        person(
            f"P{p:02}",
            *(Wish(day((p * 5 + k * 3) % 28), "want", "ELN"[(p + k) % 3], k % 3) for k in range(9)),
            min_hours=120, max_hours=150, min_run=2, max_run=5, min_off=2, max_weekends=2,
        )
        for p in range(20)
    ]  # fmt: skip
    return office(people, "ELN", count=4, limits=DutyLimits(14))


def test_a_line_is_kept_less_leave_and_a_pin_comes_before_it():
    holder = person(
        "A", Wish(day(1), "leave"), rotation=("E", "E", "E", OFF), rotation_start=day(-4)
    )
    pins = Duty("A", day(4), OFF), Duty("B", day(6), "E")
    result = solve(office([holder, person("B")], days=7, pinned=pins))
    assert (line(result, "A"), line(result, "B")) == ("E-E--EE", "-E-EE-E")
    assert (result.status, result.cost.total, result.lower_bound) == ("optimal", 1, 1)


def test_a_line_that_breaks_a_limit_stands_and_is_told():
    problem = office(
        [person("A", rotation=("N",), rotation_start=MONDAY)], "N", 7, limits=US_DOMESTIC
    )
    result = solve(problem)
    assert line(result, "A") == "NNNNNNN"
    assert [describe(problem, finding) for finding in result.findings] == [
        "A has no day off of 24 h in the seven days from Mon 2024-03-04 to Sun 2024-03-10."
    ]


def test_a_pin_keeps_its_own_hours_and_the_rest_after_them():
    late = Duty("A", day(0), "E", (360, 1380))
    result = solve(office([person("A")], days=3, pinned=(late,)))
    assert result.rota.duties == (late, Duty("A", day(2), "E"))


def test_two_pins_on_one_day_both_count():
    pins = Duty("A", day(0), "E"), Duty("A", day(0), "L")
    result = solve(office([person("A"), person("B")], "EL", 1, pinned=pins))
    assert (result.rota.duties, result.cost.total, result.lower_bound) == (pins, 0, 0)
    assert {finding.kind for finding in result.findings} == {"doubled", "rest"}


def test_the_night_on_which_the_clocks_go_forward_is_an_hour_shorter():
    problem = office([person("A")], "N", 7, limits=DutyLimits(week_hours=69))
    assert solve(problem).cost.open == 1
    assert solve(replace(problem, zone="America/Chicago")).cost.open == 0


@pytest.mark.parametrize(
    ("hours", "nights"), [((60, 660), 1), ((180, 660), 0), ((1080, 1560), 0), ((1320, 1800), 1)]
)
def test_a_night_is_a_turn_that_is_worked_at_two(hours, nights):
    assert tally(office([]), [Duty("P01", day(0), "X", hours)]).nights == nights


def test_nights_and_weekends_are_spread_at_no_cost():
    people = [person(f"P{p:02}", max_run=5, min_run=2, min_off=2) for p in range(8)]
    problem = office(people, "ELN", limits=DutyLimits(11))
    result = solve(problem)
    tallies = [tally(problem, result.rota.of(member.id)) for member in people]
    assert result.cost.total == 0
    assert {worked.nights for worked in tallies} == {3, 4}
    assert {worked.weekends for worked in tallies} <= {1, 2}


def test_people_without_limits_work_about_as_many_days():
    people = [person(f"P{p:02}") for p in range(5)]
    problem = office(people, "ELN", limits=DutyLimits(11))
    rota = solve(problem).rota
    worked = [len(rota.of(member.id)) for member in people]
    assert sum(worked) == 3 * 28 and max(worked) - min(worked) == 1


def test_an_open_shift_says_what_holds_each_person_back():
    lapsed, held = (Qualification("X", day(0)),), (Qualification("X"),)
    people = [
        person("Away", Wish(day(0), "leave"), tags=held),
        person("Lapsed", tags=lapsed),
        person("New"),
        person("Tired", tags=held),
        person("Working", tags=held),
    ]
    night = Duty("Tired", day(-1), "N", HOURS["N"])
    problem = office(people, days=1, count=2, tags=frozenset("X"), around=(night,), days_before=1)
    (shift,) = solve(problem).open
    assert shift.obstacles == tuple(
        Obstacle(kind, (name,))
        for kind, name in [
            ("leave", "Away"),
            ("lapsed", "Lapsed"),
            ("tags", "New"),
            ("rest", "Tired"),
        ]
    )
    assert describe_open(problem, shift).startswith("E on Mon 2024-03-04 is open: Away on leave; ")


def test_a_contradiction_is_named_and_gives_way_no_further_than_it_must():
    leave = (Wish(day(number), "leave") for number in range(18))
    wishes = (Wish(day(number), "avoid", weight=500) for number in range(28))
    problem = office([person("A", *leave, *wishes, min_hours=120), person("B")])
    result = solve(problem)
    assert result.contradictions == (Contradiction("A", ("min_hours", "leave"), "min_hours"),)
    assert (result.status, len(result.rota.of("A")), result.cost.open) == ("infeasible", 10, 0)
    assert "No rota for A can keep the fewest hours (min_hours) and leave" in (
        describe_contradiction(problem, result.contradictions[0])
    )


def test_mending_takes_the_cover_that_wishes_favour_and_keeps_a_swap_in_a_line():
    holder = person("Line", rotation=("E", OFF), rotation_start=MONDAY)
    people = [holder, person("Sick", Wish(day(0), "leave"))]
    people += [
        person(name, Wish(day(0), "avoid", weight=w)) for name, w in [("X", 3), ("Y", 1), ("Z", 2)]
    ]
    published = Rota((Duty("Sick", day(0), "E"), Duty("Line", day(1), "E")))
    result = solve(office(people, days=2), published=published)
    assert [(c.person, c.before, c.after) for c in result.changes] == [
        ("Sick", "E", ""),
        ("Y", "", "E"),
    ]


def test_the_same_seed_gives_the_same_rota():
    problem = office(busy_office().people[:8], "ELN", limits=DutyLimits(14))
    first, second = solve(problem), solve(problem)
    assert first.status == "optimal"
    assert first.rota == second.rota != solve(problem, seed=1).rota


@pytest.mark.parametrize("ending", ["stopped", "failed"])
def test_stop_and_a_crash_keep_the_best_rota_so_far(ending):
    problem, rotas, others = busy_office(), [], set(multiprocessing.active_children())

    def on_rota(rota):
        rotas.append(rota)
        for worker in set(multiprocessing.active_children()) - others:
            if ending == "failed":
                worker.kill()

    result = make_rota(
        problem, on_rota=on_rota, should_stop=lambda: ending == "stopped" and bool(rotas)
    )
    assert (result.ending, result.status, result.rota) == (ending, "feasible", rotas[-1])
    assert result.lower_bound < result.cost.total == cost_of(problem, result.rota).total
    assert not any(finding.is_breach for finding in check(problem, result.rota))
    assert ("The best rota so far is kept" in result.reason) == (ending == "failed")


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (office([]), "no people"),
        (office([person("A")], ""), "no turns"),
        (office([person("A"), person("A")]), "A is among the people twice"),
        (office([person("A")], pinned=(Duty("A", MONDAY, "Q"),)), "no such turn"),
    ],
)
def test_a_problem_that_makes_no_sense_is_refused(problem, cause):
    with pytest.raises(InputError, match=cause):
        solve(problem)


def test_a_problem_can_be_stored():
    problem = busy_office()
    assert msgspec.json.decode(msgspec.json.encode(problem), type=RotaProblem) == problem


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs ../shared")
def test_branching_proves_a_published_best_cost():
    files = (SHARED / "curtois-5" / f"{name}.csv" for name in ("turns", "people", "wishes"))
    result = solve(read_problem(*files, None, 28, DutyLimits(14), "", pytest.fail)[0])
    assert (result.cost.total, result.lower_bound) == (1143, 1143)
    assert result.statistics["nodes"] > 1


def test_odd_lengths_keep_the_limits_on_hours_to_the_minute():
    """Twenty shifts of 8 h 07 are 162 h 20, so one person may work twenty and the other not."""
    people = [person("A", max_hours=162 + 20 / 60), person("B", min_hours=100, max_hours=162.3)]
    lengths = {"E": (360, 847), "L": (840, 1360)}
    needs = (Need(day(d), t, *lengths[t], 2) for d in range(28) for t in lengths)
    result = solve(RotaProblem(MONDAY, 28, tuple(people), tuple(needs)))
    assert [len(result.rota.of(name)) for name in "AB"] == [20, 19]
    assert (result.status, result.findings) == ("optimal", ())
