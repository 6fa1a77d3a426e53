"""Mistakes, Ctrl-C, and disks that refuse. The command runs as a user's shell would run it."""

import json
import os
import random
import select
import shutil
import signal
import subprocess
import time

import pytest

from flightdesk.files.opening import open_project
from flightdesk.files.saving import save
from flightdesk.model.figures import evaluate
from tests.days import random_flights
from tests.projects import thesis_project

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, terminals and file modes")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "--desks M"),
        ("--desks 0", "number of desks"),
        ("--desks many", "--desks"),
        ("--desks 3 --tau -1", "τ"),
        ("--desks 3 --tau 2.5", "whole number"),
        ("--desks 3 --max-departures 3", "FLIGHTS/MINUTES"),
        ("--desks 3 --max-load nan", "Workload cap"),
        ("--desks 3 --time-limit 0", "time limit"),
        ("--desks 3 --seed -1", "seed"),
        ("--desks 3 --lead-time 99999", "lead time"),
        ("--desks 3 --zone-penalty 5", "no flight has a zone"),
        ("--desks 3 --out roster.pdf", ".xlsx"),
        ("--desks 3 --out nowhere/roster.csv", "folder does not exist"),
        ("--desks-file absent.csv", "absent.csv"),
    ],
)
def test_a_mistake_gets_a_message_and_status_two(cli, ten_flights, monkeypatch, flags, words):
    monkeypatch.chdir(ten_flights.parent)
    ran = cli("solve", ten_flights, "--json", *flags.split())
    assert (ran.status, ran.out) == (2, "")
    assert words in ran.err


@pytest.mark.parametrize("name", ["absent.csv", "absent.flightdesk", "."])
def test_a_file_that_cannot_be_read_gets_a_message(cli, tmp_path, name):
    ran = cli("check", tmp_path / name)
    assert ran.status == 2
    assert (tmp_path / name).name in ran.err


def test_a_roster_never_replaces_the_schedule_that_it_came_from(cli, ten_flights):
    before = ten_flights.read_bytes()
    ran = cli("solve", ten_flights, "--desks", 3, "--out", ten_flights)
    assert (ran.status, ten_flights.read_bytes()) == (2, before)


def read_until(terminal, text):
    seen, deadline = b"", time.monotonic() + 120
    while text not in seen:
        assert select.select([terminal], [], [], max(deadline - time.monotonic(), 0))[0], seen
        seen += os.read(terminal, 4096)
    return seen


@posix
def test_a_terminal_shows_progress_and_ctrl_c_writes_the_best_plan(command, write_day, tmp_path):
    day, out = write_day(random_flights(random.Random(1), 900, day=1200)), tmp_path / "best.xlsx"
    call = [*command, "solve", day, "--desks", "90", "--method", "colgen", "--time-limit", "600"]
    terminal, screen = os.openpty()
    with subprocess.Popen(
        [*call, "--out", out, "--json"], stdout=subprocess.PIPE, stderr=screen, process_group=0
    ) as process:
        try:
            seen = read_until(terminal, b" best ")
            os.killpg(process.pid, signal.SIGINT)
            answer = json.loads(process.communicate(timeout=60)[0])
            seen += read_until(terminal, b"Wrote")
        finally:
            process.kill()
            os.close(terminal)
            os.close(screen)
    assert (process.returncode, answer["ending"]) == (0, "stopped")
    assert b"Traceback" not in seen
    project = open_project(out)
    figures = evaluate(project.problem, project.plan)
    assert (figures.total, figures.violations) == (answer["total"], ())


def run_on_a_full_disk(call, **environment):
    """The system refuses every write past a file's first bytes."""
    import resource

    return subprocess.run(
        call,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"} | environment,
    )


@posix
def test_solving_needs_no_compile_cache(command, ten_flights, tmp_path):
    call = [*command, "solve", ten_flights, "--desks", "3", "--json"]
    answer = json.loads(run_on_a_full_disk(call, NUMBA_CACHE_DIR=str(tmp_path / "full")).stdout)
    assert (answer["status"], answer["ending"]) == ("optimal", "finished")


@posix
@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".flightdesk"])
def test_a_write_that_runs_out_of_room_keeps_the_old_file_and_the_answer(command, tmp_path, suffix):
    source, out = tmp_path / "day.flightdesk", tmp_path / f"old{suffix}"
    save(source, thesis_project())
    out.write_text("old")
    done = run_on_a_full_disk([*command, "check", source, "--json", "--out", out])
    assert (done.returncode, json.loads(done.stdout)["total"]) == (2, 100)
    assert done.stderr.startswith(f"flightdesk: Cannot write {out}")
    assert (out.read_text(), set(tmp_path.iterdir())) == ("old", {source, out})


@pytest.fixture
def unprivileged(command):
    """Root may write anywhere, so as root the command gives that right up."""
    if os.geteuid():
        return command
    prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    if not shutil.which("setpriv") or subprocess.run([*prefix, "true"]).returncode:
        pytest.skip("root ignores file modes, and setpriv cannot change that here")
    return [*prefix, *command]


@posix
@pytest.mark.parametrize("locked", ["folder", "file"])
def test_a_read_only_place_is_refused_before_solving(unprivileged, ten_flights, tmp_path, locked):
    out = tmp_path / "rosters" / "old.xlsx"
    out.parent.mkdir()
    out.write_text("old")
    (out if locked == "file" else out.parent).chmod(0o555)
    call = [*unprivileged, "solve", ten_flights, "--desks", "3", "--out", out]
    done = subprocess.run(call, capture_output=True, text=True)
    assert (done.returncode, done.stdout, out.read_text()) == (2, "", "old")
    assert "read-only" in done.stderr


@posix
def test_a_closed_pipe_and_a_plain_terminal_give_no_traceback(command, tmp_path):
    source = tmp_path / "day.flightdesk"
    save(source, thesis_project())
    reader, writer = os.pipe()
    os.close(reader)
    closed = subprocess.run([*command, "check", source], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert closed.stderr == b""
    plain = subprocess.run(
        [*command, "check", source, "--tau", "0"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert (plain.returncode, plain.stderr) == (0, b"")
