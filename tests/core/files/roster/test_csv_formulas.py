import csv
import io
import random

import pytest

from flightdesk.files.opening import open_project
from flightdesk.files.saving import write_roster
from flightdesk.files.tables.csv_text import guarded, unguarded
from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.plan import Plan
from flightdesk.project import Project
from tests.days import problem_of


@pytest.mark.parametrize("text", ["x;=1+1;y", 'x;"=1+1";y', "x; @A1", "x\n=1+1", "x;'=1;-A1"])
def test_no_formula_appears_however_a_spreadsheet_splits_the_file(tmp_path, text):
    flight = Flight("A", 0, 60, extras={"n;=2": text})
    path = tmp_path / "roster.csv"
    write_roster(path, Project(problem_of([flight], (Desk("D;+A1"),)), Plan((0,))))
    for delimiter in ",;\t":
        rows = csv.reader(io.StringIO(path.read_text("utf-8-sig")), delimiter=delimiter)
        assert not [c for row in rows for c in row if c.lstrip(' "').startswith(tuple("=+-@"))]
    opened = open_project(path)
    assert (opened.problem.flights, opened.desk_names) == ((flight,), ["D;+A1"])


def test_any_text_comes_back_from_its_guard_and_numbers_need_none():
    rng = random.Random(0)
    texts = ["".join(rng.choices("'=-1;\"\t x", k=rng.randint(0, 6))) for _ in range(20_000)]
    assert [unguarded(guarded(text)) for text in texts] == texts
    assert [guarded(text) for text in ("-5", "+1.5", "-04:00")] == ["-5", "+1.5", "-04:00"]
