import json
import sys
from typing import NamedTuple

import pytest

from flightdesk.cli.main import main
from flightdesk.files.schedule.clean import clean_csv
from flightdesk.model.schedule import Schedule
from tests.days import TEN_FLIGHTS


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd):
    """Runs the command in this process, with its real worker."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as leaving:
            status = leaving.code
        return Ran(status, *capfd.readouterr())

    return run


@pytest.fixture
def command():
    return [sys.executable, "-m", "flightdesk"]


@pytest.fixture
def write_day(tmp_path):
    def write(flights, name="día de año.csv", **more):
        path = tmp_path / name
        path.write_text(clean_csv(Schedule(tuple(flights)), **more), encoding="utf-8")
        return path

    return write


@pytest.fixture
def ten_flights(write_day):
    return write_day(TEN_FLIGHTS, "ten flights.csv")
