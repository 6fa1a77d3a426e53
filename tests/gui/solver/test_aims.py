"""Choosing an aim and a slack in the window, and what the plot then shows."""

from dataclasses import replace

from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import Progress
from flightdesk_gui.solver.plot import later_figures
from tests.days import TEN_FLIGHTS
from tests.gui.driver import peaks_by_hand

# One desk can fly the three long ones in turn, which is cheapest and leaves the other idle.
LONG_AND_SHORT = [Flight(f"L{n}", 300 * n, 300 * n + 280, 10) for n in range(3)]
LONG_AND_SHORT += [Flight("S", 10, 30, 1)]


def test_a_new_schedule_is_balanced_and_a_saved_project_keeps_its_aim(user, tmp_path):
    aim, day, saved = user.window.controls.aim, tmp_path / "day.csv", tmp_path / "a.flightdesk"
    day.write_text("flight,departure,arrival,load\nA,08:00,09:00,3\nB,08:30,09:30,4\n")
    user.open(day)
    assert (aim.currentText(), user.project.options.objective) == ("Balanced", "balanced")
    assert user.bench.figure_strip.tiles["bound"].title.text() == "No plan can beat"
    aim.setCurrentText("Lowest total")
    with user.choosing(saved):
        user.press("Ctrl+S")
    user.open(saved)
    assert aim.currentText() == "Lowest total"


def test_a_lopsided_plan_offers_balance(user):
    user.show(LONG_AND_SHORT, 2)
    user.solve()
    assert sorted(peaks_by_hand(user.project)) == [1, 10]
    user.click(user.notice.buttons["Solve for balance"])
    user.finish_solving()
    assert user.window.controls.aim.currentText() == "Balanced"
    assert len(set(user.desk_of[:3])) == 2
    assert user.notice.isHidden()


def test_regions_are_kept_together_as_far_as_the_slack_allows(user):
    routes = [("JFK", "BOS", 7)] * 2 + [("LAX", "SFO", 4)] * 2
    flights = [Flight("", 0, 60, load, origin=a, destination=b) for a, b, load in routes]
    user.show(flights, 2)
    user.window.controls.aim.setCurrentText("Keep regions together")
    user.solve()
    assert (peaks_by_hand(user.project), user.tile("airports")[0]) == ([11, 11], "4.0")

    user.bench.tabs.setCurrentIndex(user.bench.tabs.count() - 1)
    user.type_in(user.window.controls.slack, "30\r")
    assert user.project.lower_bound is None
    user.solve()
    assert (sorted(peaks_by_hand(user.project)), user.tile("airports")[0]) == ([8, 14], "2.0")


def test_desks_with_hours_are_offered_only_the_aims_that_suit_them(user):
    user.show(TEN_FLIGHTS, (Desk("Day", opens=0, closes=3000),))
    items = user.window.controls.aim.model()
    offered = [items.item(n).text() for n in range(items.rowCount()) if items.item(n).isEnabled()]
    assert offered == ["Keep regions together", "Lightest busiest desk"]


def test_the_plot_follows_what_improves_once_the_total_stands_still(user):
    user.show(TEN_FLIGHTS, 3, options=SolveOptions(time_limit=30))
    solver, panel = user.window.solver, user.bench.progress
    first = Progress(0.1, "Lowering the total", 90, best=90, busiest=45, spread=20, evenness=9.0)
    later = replace(first, seconds=8.5, phase="Evening out", improving="evenness", evenness=2.5)
    solver.started.emit()
    for progress in (first, later):
        solver.progressed.emit(progress)
    user.qtbot.waitUntil(lambda: panel.status.text() == "Evening out…")
    assert int(panel.remark.text().split()[2]) <= 22
    assert panel.plot.shown == ("evenness",)
    assert "Uneven work\n9% → 2.5%" in [text for _, text in panel.plot.labels]
    heights = panel.plot.strips["evenness"].line.getData()[1]
    assert heights[0] > heights[-1]
    assert "from the mean" in panel.plot.explanation(heights[-1])
    solver.ended.emit(None)


def test_where_room_is_short_the_figure_last_worked_on_keeps_its_strip():
    first = Progress(0, "", busiest=50, spread=20, evenness=9.0, airports=13.0)
    lighter = replace(first, improving="busiest", busiest=45, evenness=8.0, airports=12.9)
    events = [first, lighter, replace(lighter, improving="spread", spread=5)]
    assert later_figures(events, "total", 1) == ["spread"]
    assert later_figures(events, "total", 9) == ["busiest", "evenness", "spread"]
    assert later_figures(events, "busiest", 9) == ["evenness", "spread"]
