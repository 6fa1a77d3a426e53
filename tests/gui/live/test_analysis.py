"""The Analyse pages replace the whole plan, so they ask once the day has begun."""

import pytest
from PySide6.QtWidgets import QMessageBox

from tests.gui.driver import push
from tests.gui.live.day import NEXT


@pytest.mark.parametrize("is_left", [False, True])
def test_shifts_become_desks_only_if_the_log_may_go(manager, is_left):
    def go_on(box):
        assert "empties the log of its 1 change" in box.text()
        manager.click(next(each for each in box.buttons() if "whole day" in each.text()))

    manager.delay(NEXT, 30)
    if is_left:
        manager.press("Ctrl+L")
    before = manager.project
    manager.window.commands["staff"].trigger()
    tab = manager.window.side_windows.analysis.shifts
    tab.by_splitting.click()
    page = tab.split
    manager.qtbot.waitUntil(lambda: bool(page.table.texts()) and page.use.isEnabled())
    with manager.answering(push(QMessageBox.StandardButton.Cancel)):
        manager.click(page.use)
    assert manager.project is before
    with manager.answering(go_on):
        manager.click(page.use)
    assert manager.project.problem.has_hours
    assert (manager.project.now, manager.project.log) == (None, ())
    manager.document.undo()
    assert manager.project == before
