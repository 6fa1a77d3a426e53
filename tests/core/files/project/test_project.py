import json
import random
from contextlib import suppress
from dataclasses import replace

import pytest

from flightdesk.files.project import load_project, save_project
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules import MaxDepartures, OneZone, Tau
from flightdesk.project.settings import with_settings
from flightdesk.project.wording import verdict
from tests.projects import random_project, staffed_project, thesis_project


@pytest.fixture
def path(tmp_path):
    return tmp_path / "día uno.flightdesk"


@pytest.mark.parametrize("seed", range(30))
def test_a_saved_project_opens_as_it_was(path, seed):
    project = random_project(random.Random(seed))
    project = replace(project, lower_bound=12.5, solver_plan=project.plan.moved([0], NO_DESK))
    save_project(path, project)
    assert load_project(path) == project


def test_a_newer_file_asks_for_an_update(path):
    save_project(path, thesis_project())
    path.write_text(path.read_text().replace('"version": 3', '"version": 4'))
    with pytest.raises(InputError, match=r"newer Flightdesk.*version 4.*update"):
        load_project(path)


@pytest.mark.parametrize("content", [b"", b"[]", b"{}", b"\xff\xfe\x00", b"[" * 10**5, b'{"format'])
def test_a_file_of_another_kind_is_named_as_such(path, content):
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"uno\.flightdesk is damaged"):
        load_project(path)


def test_a_bad_flight_is_named(path):
    save_project(path, thesis_project())
    path.write_text(path.read_text().replace('"departure": 500', '"departure": "late"'))
    with pytest.raises(InputError, match=r"Flight 3: .*'departure'.*'late'"):
        load_project(path)


def places_in(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places_in(node[key])


def test_any_damaged_value_gives_a_message_or_a_project_that_works(path):
    rng, refused = random.Random(1), 0
    junk = [None, True, -7, 1.5, 10**400, float("nan"), "", "x", [], [[]], {}, {"a": 1}]
    for _ in range(400):
        save_project(path, random_project(rng))
        document = json.loads(path.read_bytes())
        node, key = rng.choice(list(places_in(document)))
        node[key] = rng.choice(junk)
        path.write_text(json.dumps(document))
        refused += 1
        with suppress(InputError):
            project = load_project(path)
            refused -= 1
            verdict(project, evaluate(project.problem, project.plan))
    assert 200 < refused < 400


def test_settings_change_what_they_name_and_withdraw_the_bound():
    project = replace(thesis_project(Tau(5), OneZone()), lower_bound=85)
    changed = with_settings(project, {"tau": "off", "max-departures": "2/60", "lead-time": 30})
    assert changed.problem.rules == (OneZone(), MaxDepartures(2, 60))
    assert changed.problem.loads.lead_time == 30
    assert changed.lower_bound is None
    assert with_settings(project, {"objective": "spread"}).lower_bound is None
    assert with_settings(project, {"tau": 5, "seed": 3}).lower_bound == 85


def test_a_tau_of_zero_is_a_rule():
    assert with_settings(thesis_project(), {"tau": 0}).problem.rules == (Tau(0),)


def test_flights_and_pins_follow_their_desk_by_name():
    project = thesis_project()
    project = replace(project, problem=replace(project.problem, pins={2: 2}))
    changed = project.with_desks((Desk("desk 3"), Desk("Desk 1")))
    assert changed.desk_names[:3] == ["Desk 1", "", "desk 3"]
    assert changed.problem.pins == {2: 0}
    with pytest.raises(InputError, match="C is pinned to Desk 3"):
        project.with_desks((Desk("Desk 1"),))


@pytest.mark.parametrize(
    ("rules", "bound", "expected"),
    [
        ((), 100, "The total is proven best."),
        ((), 85, "No plan has a total below 85: a gap of 15.00%."),
        ((), None, ""),
        ((), 101, ""),
        ((Tau(200),), 100, ""),
    ],
)
def test_a_plan_is_called_best_only_when_it_is_valid_and_meets_its_bound(rules, bound, expected):
    project = replace(thesis_project(*rules), lower_bound=bound)
    assert verdict(project, evaluate(project.problem, project.plan)) == expected


@pytest.mark.parametrize(
    ("field", "entries", "words"),
    [
        ("flights", [None] * 200_000, "'flights' may have at most"),
        ("desks", [None] * 5_001, "'desks' may have at most 5,000 entries, not 5,001"),
        ("plan_takeovers", [None] * 200_000, "'plan_takeovers' may have at most"),
        ("plan_takeovers", [{"flight": 0, "desk": 1}] * 251, "handed over more than 250 times"),
    ],
    ids=["flights", "desks", "takeovers", "takeovers of one flight"],
)
def test_a_list_that_is_too_long_is_refused_before_it_is_built(tmp_path, field, entries, words):
    path = tmp_path / "day.flightdesk"
    save_project(path, staffed_project())
    path.write_text(json.dumps(json.loads(path.read_bytes()) | {field: entries}))
    with pytest.raises(InputError, match=words):
        load_project(path)
