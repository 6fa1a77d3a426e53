"""What Live and the chart do differently in an office."""

import pytest
from PySide6.QtWidgets import QApplication

from flightdesk import live
from flightdesk.files.office.store import Store
from tests.gui.office.keeper import Keeper
from tests.live_office import DAYS, write_office


@pytest.mark.filterwarnings("ignore::UserWarning")  # its invented times are unlikely ones
def test_the_log_names_the_author_and_the_strip_marks_a_minute_of_the_own_date(user, tmp_path):
    keeper = Keeper(user.qtbot, user.window)
    user.window.begin(path := write_office(tmp_path))
    keeper.settle()
    keeper.go_to(DAYS.first)
    assert 0 <= keeper.project.office_clock.to_office(keeper.chart.scene.on_duty.hardest) < 24 * 60

    keeper.click(keeper.window.tools.live)
    keeper.type_time("15:30")  # at midnight, yesterday's would be nearer
    assert keeper.project.office_clock.to_office(keeper.project.now) == 15 * 60 + 30
    later = next(f for f, p in enumerate(keeper.project.problem.profiles) if p.start > 16 * 60)
    keeper.document.change("Delay", live.delay(keeper.project, [later], 20))
    keeper.window.commands["log"].trigger()
    table = QApplication.activeModalWidget().table
    keeper.qtbot.waitUntil(lambda: not table.isColumnHidden(6))
    with Store(path) as store:
        author = store.changes(edits=False)[-1].author
    assert {(row[1], row[6]) for row in table.texts()} >= {("Delayed", author)}
    table.window().reject()
