import shutil

import pytest

from flightdesk.api.office import Office
from tests.gui.office.keeper import Keeper
from tests.weeks import MONDAY, TURNS, write_week


def write_files(folder):
    write_week(schedule := folder / "week.csv", days=5)
    (turns := folder / "turns.csv").write_text(TURNS)
    return schedule, turns


def plan_office(folder):
    with Office(path := folder / "ops.flightoffice", create=True) as office:
        office.week(*write_files(folder), date=MONDAY, days=3)
    return path


@pytest.fixture(scope="session")
def planned_once(tmp_path_factory):
    return plan_office(tmp_path_factory.mktemp("office"))


@pytest.fixture
def files(tmp_path):
    """A schedule of five days, and three turns."""
    return write_files(tmp_path)


@pytest.fixture
def office(request, planned_once, tmp_path):
    """The file of an office on UTC, with three days planned."""
    if "wall" in request.fixturenames:  # an office goes by the clock on which it was made
        request.getfixturevalue("wall")
        return plan_office(tmp_path)
    return shutil.copyfile(planned_once, tmp_path / planned_once.name)


@pytest.fixture
def start(launch):
    """Starts the application, with a file on its command line or without."""

    def start(path=None):
        user = launch()
        keeper = Keeper(user.qtbot, user.window)
        user.window.begin(path)
        keeper.settle()
        return keeper

    return start
