"""Output in an encoding that lacks some of its letters, as a Windows pipe's does."""

import os
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

import flightdesk
from flightdesk.cli.terminal import SPELLED
from flightdesk.files.project import save_project
from flightdesk.model.desk import Desk
from tests.projects import thesis_project


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("utf-8", ["τ = 0 min", "Océan", "Győr"]),
        ("cp1252", ["tau = 0 min", "Océan", "Gyor"]),
        ("ascii", ["tau = 0 min", "Ocean", "Gyor"]),
    ],
)
def test_redirected_output_is_readable(command, tmp_path, encoding, words):
    project = thesis_project()
    desks = tuple(map(Desk, ["Océan", "Győr", "Home"]))
    save_project(
        tmp_path / "day.flightdesk", replace(project, problem=replace(project.problem, desks=desks))
    )
    call = [*command, "check", tmp_path / "day.flightdesk", "--tau", "0"]
    done = subprocess.run(
        call, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}
    )
    text = done.stdout.decode(encoding)
    assert [word for word in words if word in text] == words
    assert "\\" not in text


def test_every_sign_in_the_products_wording_can_be_spelled():
    sources = Path(flightdesk.__file__).parent.rglob("*.py")
    # The readers' sources hold the signs of other people's files too.
    readers = {"schedule", "cells", "tables"}
    signs = {
        s for path in sources if readers.isdisjoint(path.parts) for s in path.read_text("utf-8")
    }
    assert {s for s in signs if b"\\" in s.encode("ascii", SPELLED)} == {"\\"}


def test_a_name_with_no_latin_spelling_is_not_lost():
    assert "東京 τ".encode("cp1252", SPELLED) == rb"\u6771\u4eac tau"
