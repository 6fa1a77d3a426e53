"""Whatever is done in whatever order, the window shows what a fresh evaluation gives."""

import random

import pytest

from flightdesk.files.project import load_project
from flightdesk.model.clock import format_time
from flightdesk.model.figures import evaluate
from flightdesk.model.rules import Tau
from tests.days import random_flights
from tests.gui.driver import peaks_by_hand


def edit(user, rng):
    problem, commands = user.project.problem, user.window.commands
    flight, desk = rng.randrange(len(problem.flights)), rng.randrange(len(problem.desks))
    match rng.choice(["drag", "drag", "load", "time", "desks", "tau", "command", "command"]):
        case "drag":
            user.drag(flight, desk)
        case "load":
            user.type_cell(flight, "Load", rng.choice(["3", "12.5", "20", "-1"]))
        case "time":
            column = rng.choice(["Departs", "Arrives"])
            user.type_cell(flight, column, format_time(rng.randrange(400)))
        case "desks":
            user.window.controls.desks.setValue(rng.randint(2, 5))
        case "tau":
            user.window.controls.tau.setValue(rng.choice([-1, 0, 15]))
        case "command":
            user.document.select(rng.sample(range(len(problem.flights)), 2))
            user.window.editor.choose_desk(desk)
            few = len(problem.flights) < 8
            keys = ["swap", "pin", "duplicate", "remove_desk", "duplicate" if few else "delete"]
            if (key := rng.choice(keys)) == "remove_desk":
                user.window.editor.remove_desk(desk)
            else:
                commands[key].trigger()


def check(user):
    project, peaks = user.project, peaks_by_hand(user.project)
    fresh = evaluate(project.problem, project.plan)
    assert user.document.figures == fresh
    desks = user.bench.desks.model()
    assert [float(desks.index(row, 1).data()) for row in range(desks.rowCount())] == peaks
    if project.has_plan:
        assert float(user.tile("total")[0]) == sum(peaks)
        assert int(user.tile("broken")[0]) == len(fresh.violations)
    drawn = {p.flight: r.desk for r in user.chart.scene.rows for lane in r.lanes for p in lane}
    assert drawn == dict(enumerate(project.plan.desk_of))
    listed = [user.cell(place, "Departs").data() for place in user.table.flights.places]
    assert listed == [format_time(flight.departure) for flight in project.problem.flights]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.usefixtures("whole_window")
def test_edits_undos_and_reopening_match_a_fresh_evaluation(user, tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "day.flightdesk"
    user.show(random_flights(rng, 14), 3, Tau(5), plan=[flight % 3 for flight in range(14)])
    with user.choosing(path):
        user.press("Ctrl+S")
    history, at = [user.project], 0
    for _ in range(50):
        step = rng.choice(["edit"] * 8 + ["undo", "undo", "undo", "redo", "redo", "reopen"])
        if step == "edit":
            edit(user, rng)
            if user.project != history[at]:
                history, at = [*history[: at + 1], user.project], at + 1
        elif step == "reopen":
            user.press("Ctrl+S")
            assert load_project(path) == history[at]
            user.window.filing.open(path)
            history, at = [history[at]], 0
        else:
            user.window.commands[step].trigger()
            at = max(at - 1, 0) if step == "undo" else min(at + 1, len(history) - 1)
        assert user.project == history[at]
        check(user)
