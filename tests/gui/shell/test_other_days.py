"""Another day's schedule keeps the set-up of the day that is open."""

import datetime

import pytest
from PySide6.QtWidgets import QMessageBox

from flightdesk.model.rules import Tau
from tests.gui.driver import choose, push
from tests.weeks import MONDAY, write_week

DISCARD = push(QMessageBox.StandardButton.Discard)
TUESDAY = MONDAY + datetime.timedelta(1)


def import_it(user, **choices):
    def answer(dialog):
        for name, text in choices.items():
            dialog.form.boxes[name].setCurrentText(text)
        user.qtbot.waitUntil(dialog.import_button.isEnabled)
        user.click(dialog.import_button)

    return answer


def set_up(user):
    user.type_in(user.window.controls.desks, "3\r")
    user.type_in(user.window.controls.tau, "0\r")
    for desk in range(3):
        user.window.editor.move(range(desk, len(user.desk_of), 3), desk)
    return dict(zip((flight.name for flight in user.project.flights), user.desk_of, strict=True))


def test_another_schedule_keeps_the_set_up_and_offers_a_fresh_start(user, tmp_path):
    write_week(monday := tmp_path / "monday.csv", days=1)
    write_week(tuesday := tmp_path / "tuesday.csv", TUESDAY, days=1)
    user.open(monday)
    assert not (user.window.commands["next_day"].isEnabled() or user.notice.isVisible())
    with user.answering(import_it(user, zones="FAA service areas")):
        user.click(user.window.status.change)
    desks = set_up(user)
    with user.qtbot.waitSignal(user.document.opened), user.answering(choose(tuesday), DISCARD):
        user.press("Ctrl+O")
    problem = user.project.problem
    assert (len(problem.desks), problem.rules, problem.flights[0].zone) == (3, (Tau(0),), "EE")
    assert [desks[flight.name] for flight in problem.flights] == list(user.desk_of)
    assert problem.flights[-1].carried
    assert "3 desks and 1 rule" in user.notice.text.text()
    with user.qtbot.waitSignal(user.document.opened):
        user.click(user.notice.buttons["Start afresh"])
    problem = user.project.problem
    assert (len(problem.desks), problem.rules, problem.usual, problem.pins) == (2, (), {}, {})
    assert user.project.options.objective == "balanced"


@pytest.mark.parametrize("is_reopened", [False, True])
def test_next_day_is_one_command(user, tmp_path, is_reopened):
    write_week(path := tmp_path / "week.csv", days=4, without={2})
    with user.answering(choose(path), import_it(user)):
        user.press("Ctrl+O")
    desks = set_up(user)
    with user.choosing(project := tmp_path / "monday.flightdesk"):
        user.press("Ctrl+S")
    if is_reopened:
        user.open(project)
    with user.qtbot.waitSignal(user.window.solver.ended):
        user.press("Ctrl+PgDown")
    flights = user.project.flights
    assert (user.document.problem.schedule.date, user.document.figures.violations) == (TUESDAY, ())
    left = {f.name: desk for f, desk in zip(flights, user.desk_of, strict=True) if f.carried}
    assert left and left.items() <= desks.items()
    assert user.window.filing.next_date == TUESDAY + datetime.timedelta(2)
    with user.answering(import_it(user), DISCARD):
        user.click(user.window.status.change)
    assert user.project.flights == flights and user.project.problem.usual
