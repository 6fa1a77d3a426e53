from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK
from flightdesk.model.rules import Tau
from flightdesk_gui.chart.paint import verdict
from flightdesk_gui.chart.tooltips import tooltip
from tests.days import TEN_FLIGHTS
from tests.gui.driver import CTRL, LEFT, PLAIN, SHIFT, peaks_by_hand

A, B, C, D, E, F, G, H, _, J = range(10)


def said(user, target):
    return " ".join(text for text, _ in verdict(user.chart.frame, user.chart.preview, target))


def test_a_drag_changes_the_desk_and_never_the_times(ten):
    ten.hold(F, over=2)
    ten.move_to(ten.on_desk(2, x=800))
    ten.drop()
    assert ten.desk_of[F] == 2
    assert ten.project.problem.flights == TEN_FLIGHTS
    assert ten.tile("total")[0] == str(sum(peaks_by_hand(ten.project)))
    assert ten.document.undo_stack.count() == 1


@pytest.mark.parametrize("ending", ["click", "escape", "same desk", "outside"])
def test_what_is_not_a_drop_on_another_desk_changes_nothing(ten, ending):
    if ending == "click":
        ten.click_chart(ten.on_flight(F))
    else:
        ten.hold(F, over=0 if ending == "same desk" else 1)
        if ending == "escape":
            ten.press("Esc")
        if ending == "outside":
            ten.move_to(ten.on_desk(1, x=ten.chart.width() + 60))
        ten.drop()
    assert ten.document.undo_stack.count() == 0
    assert ten.document.selection == {F}
    assert ten.chart.preview is None


@pytest.mark.parametrize("flight", [A, D, F, J])
def test_the_preview_gives_the_peaks_that_a_drop_would(ten, flight):
    others = [desk for desk in range(3) if desk != ten.desk_of[flight]]
    ten.hold(flight, over=others[0])
    after = {
        desk: peaks_by_hand(replace(ten.project, plan=ten.project.plan.moved([flight], desk)))
        for desk in others
    }
    preview = ten.chart.preview
    assert {d: preview.after(d).peak for d in preview.targets} == {d: after[d][d] for d in others}
    assert sum(after[preview.best]) == min(map(sum, after.values()))


@pytest.mark.usefixtures("whole_window")
def test_a_tau_clash_is_flagged_before_the_drop_and_marked_after_it(ten):
    ten.show(TEN_FLIGHTS, 3, Tau(5), plan=ten.desk_of)
    ten.hold(A, over=1)
    assert "A and B depart at 06:40" in said(ten, 1)
    assert ten.chart.preview.best == 2
    ten.drop()
    assert ten.chart.scene.flagged == {A, B}
    assert "τ = 5 min" in tooltip(ten.chart.scene, ten.chart.frame.hit(ten.on_flight(B).toPointF()))
    assert ten.tile("broken")[0] == "1"
    assert "A and B" in ten.bench.checks.item(0).text()


def test_emptying_a_desk_is_flagged_too(user):
    user.show(TEN_FLIGHTS[:2], 2, plan=(0, 1))
    user.hold(A, over=1)
    assert "Desk 1: no flights" in said(user, 1)


def test_several_flights_move_in_one_step(ten):
    before = ten.desk_of
    ten.click_chart(ten.on_flight(A))
    ten.click_chart(ten.on_flight(H), CTRL)
    ten.drag(A, to=2)
    assert (ten.desk_of[A], ten.desk_of[H]) == (2, 2)
    ten.press("Ctrl+Z")
    assert ten.desk_of == before


def test_a_band_selects_the_flights_that_it_touches(ten):
    start = ten.chart.frame.bar_of(J).bottomRight().toPoint() + QPoint(-5, 12)
    QTest.mousePress(ten.chart.viewport(), LEFT, SHIFT, start)
    ten.move_to(ten.on_flight(E))
    ten.drop()
    assert ten.document.selection == {E, F, J}


def test_a_waiting_flight_has_a_row_of_its_own_until_it_is_placed(ten):
    ten.show(TEN_FLIGHTS, 3, plan=(NO_DESK, *ten.desk_of[1:]))
    assert [row.desk for row in ten.chart.scene.rows] == [NO_DESK, 0, 1, 2]
    ten.drag(A, to=2)
    assert ten.desk_of[A] == 2
    assert [row.desk for row in ten.chart.scene.rows] == [0, 1, 2]


def test_a_drag_at_the_edge_scrolls_to_desks_out_of_sight(user):
    user.show([Flight(f"F{n}", 60, 300) for n in range(24)], 24, plan=range(24))
    QTest.mousePress(user.chart.viewport(), LEFT, PLAIN, user.on_flight(0))
    user.move_to(QPoint(400, user.chart.viewport().height() - 3))
    bar = user.chart.verticalScrollBar()
    user.qtbot.waitUntil(lambda: bar.value() == bar.maximum() > 0)
    user.drop()
    assert user.desk_of[0] == 23


def test_a_pin_goes_along_with_its_flight(ten):
    ten.click_chart(ten.on_flight(G))
    ten.press("Ctrl+K")
    assert ten.project.problem.pins == {G: 2}
    ten.hold(G, over=0)
    assert "pin of G" in said(ten, 0)
    ten.drop()
    assert ten.project.problem.pins == {G: 0}
    assert not ten.document.figures.violations


def test_a_selection_too_large_to_rank_still_moves_and_names_no_best_desk(user):
    user.show(
        [Flight(f"F{n}", 60, 300) for n in range(600)], 100, plan=[n // 6 for n in range(600)]
    )
    user.document.select(range(500))
    user.hold(0, over=99)
    assert user.chart.preview.best is None
    assert "peak 6 → 506" in said(user, 99)
    user.drop()
    assert user.desk_of.count(99) == 506


@pytest.mark.usefixtures("whole_window")
def test_the_desk_table_shows_a_drag_and_forgets_it_when_cancelled(ten):
    picture = ten.bench.desks.viewport().grab
    before = picture().toImage()
    ten.hold(F, over=1)
    ten.qtbot.waitUntil(lambda: picture().toImage() != before)
    ten.press("Esc")
    assert picture().toImage() == before
