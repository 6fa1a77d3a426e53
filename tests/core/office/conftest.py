import shutil

import pytest

from flightdesk.files.office.store import Store
from tests.core.cli.conftest import cli  # noqa: F401
from tests.live_office import Day, write_office
from tests.offices import make_office


@pytest.fixture(scope="session")
def planned_once(tmp_path_factory):
    return make_office(tmp_path_factory.mktemp("office")).parent


@pytest.fixture
def path(planned_once, tmp_path):
    """Three planned days, with their schedule and turns beside them."""
    for name in ("x.flightoffice", "days.csv", "turns.csv"):
        shutil.copyfile(planned_once / name, tmp_path / name)
    return tmp_path / "x.flightoffice"


@pytest.fixture
def day(tmp_path):
    """An office with named people and a workload table."""
    return Day(write_office(tmp_path))


@pytest.fixture(params=["file", "server"])
def address(request, path):
    """The same office in its file, and on a PostgreSQL server."""
    if request.param == "file":
        return path
    with Store(path) as store:
        store.copy_to(database := request.getfixturevalue("server").new_database())
    return database
