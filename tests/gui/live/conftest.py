import datetime

import pytest

from flightdesk_gui.live import clock
from tests.gui.live.day import NOON, Manager, small_day


@pytest.fixture(autouse=True)
def wall(monkeypatch):
    """The wall clock, which a test may set."""

    class Wall:
        time = datetime.datetime(2024, 5, 6, 12, 0, 30, tzinfo=datetime.UTC)

    monkeypatch.setattr(clock, "wall_time", lambda: Wall.time)
    return Wall


@pytest.fixture
def manager(user):
    """In Live at noon."""
    manager = Manager(user.qtbot, user.window)
    manager.go_live(small_day())
    assert manager.project.now == NOON
    return manager
