"""The office's file: kills, a full disk, other programs' files, versions and backups."""

import datetime
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import flightdesk
from flightdesk import InputError
from flightdesk.files.office import database, schema, store
from flightdesk.files.office.database import Damaged, FileDatabase, Unavailable
from flightdesk.files.office.store import Store
from flightdesk.model.stretch import Stretch
from tests.offices import FIRST, at

DAYS = Stretch(FIRST, 3)

# It forks a writer for each step of the transaction, which dies there, and then looks at the file.
KILLED_AT_EACH_STEP = """
import datetime, os, signal, sys
import msgspec
from flightdesk.files.office.database import FileDatabase
from flightdesk.files.office.store import Store
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import between

path, days = sys.argv[1], Stretch(datetime.date(2025, 3, 3), 3)
before = Store(path).timeline(days)
legs = before.legs_in(days)[30:33]
late = (msgspec.structs.replace(leg, expected=(leg.departure, leg.arrival + 9)) for leg in legs)
change = between(before, before.with_records(late), "news", "Delay", legs[0].departure)
connect = FileDatabase._connect
for last in range(1, 1000):
    if not os.fork():
        steps = []
        def dying(self):
            def step(statement):
                steps.append(statement)
                if len(steps) == last:
                    os.kill(os.getpid(), signal.SIGKILL)
            connection = connect(self)
            connection.execute("pragma cache_size = 1")  # so that pages reach the file early
            connection.set_trace_callback(step)
            return connection
        FileDatabase._connect = dying
        Store(path).commit(change)
        os._exit(0)
    killed = os.wait()[1]
    found = Store(path)
    print(bool(killed), found.count(), found.timeline(days) == before)
    if not killed:
        break
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks a writer for each step")
def test_a_writer_killed_at_any_step_leaves_the_last_whole_change(path):
    done = subprocess.run(
        [sys.executable, "-c", KILLED_AT_EACH_STEP, path], capture_output=True, text=True
    )
    *killed, finished = done.stdout.splitlines()
    assert (set(killed), finished) == ({"True 1 True"}, "False 2 False"), done.stderr
    assert len(killed) > 10


def test_a_full_disk_loses_nothing_and_the_office_goes_on_afterwards(path, monkeypatch):
    connect = FileDatabase._connect

    def with_no_room(self):
        connection = connect(self)
        connection.execute("pragma max_page_count = 1")  # it never goes below the present size
        return connection

    before = Store(path).timeline(DAYS)
    with monkeypatch.context() as patch, pytest.raises(Unavailable, match="the disk is full"):
        patch.setattr(FileDatabase, "_connect", with_no_room)
        flightdesk.Office(path).week(path.parent / "days.csv", days=4)
    assert Store(path).timeline(DAYS) == before
    assert len(flightdesk.Office(path).week(path.parent / "days.csv", days=4).rosters) == 4


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("update office set version = 99", "newer Flightdesk.*version 99"),
        ("drop table office", "another program's database"),
        ("update office set format = 'rooms'", "another program's database"),
    ],
)
def test_a_later_or_foreign_file_is_refused_by_name_and_left_alone(cli, path, statement, message):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"x.flightoffice.*{message}"):
        flightdesk.Office(path, create=True)
    assert cli("week", path.parent / "days.csv", "--desks", 2, "--out", path).status == 2
    assert path.read_bytes() == before


def test_a_command_that_fails_leaves_no_office(cli, path):
    new = path.with_name("new.flightoffice")
    assert cli("week", path.parent / "days.csv", "--out", new).status == 2
    assert "There is no office" in cli("check", new).err and not new.exists()


def test_an_older_file_is_backed_up_and_migrated_wholly_or_not_at_all(path, monkeypatch):
    def step(connection):
        connection.exec_driver_sql("alter table legs add column gate text")

    def broken(connection):
        raise KeyboardInterrupt

    before, first = Store(path).timeline(DAYS), list(schema.MIGRATIONS)
    monkeypatch.setattr(schema, "MIGRATIONS", [*first, step, broken])
    with pytest.raises(KeyboardInterrupt):
        Store(path)
    monkeypatch.setattr(schema, "MIGRATIONS", [*first, step])
    assert Store(path).timeline(DAYS) == before
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("select version, gate from office, legs").fetchone() == (
            len(first) + 1,
            None,
        )
    assert (path.parent / "x.backups" / f"x-version-{len(first)}.flightoffice").exists()


def test_a_damaged_file_offers_its_newest_backup_and_is_kept_aside(cli, path):
    folder = path.parent / "x.backups"
    folder.mkdir()
    for day in range(1, 10):
        (folder / f"x-2020-01-0{day}.flightoffice").write_bytes(path.read_bytes())
    with flightdesk.Office(path) as office:
        office.replan(at(0, "12:00"), cancel="XA20")
    today = folder / f"x-{datetime.date.today()}.flightoffice"
    assert len(list(folder.iterdir())) == 7 and today.exists()
    sound = Store(path).timeline(DAYS)
    path.write_bytes(ruined := b"\0" * 5000 + path.read_bytes()[5000:])
    with pytest.raises(Damaged) as caught:
        Store(path).timeline(DAYS)
    assert caught.value.backup == today
    assert cli("office", path, "--restore").status == 0
    assert Store(path).timeline(DAYS) == sound
    assert [file.read_bytes() for file in path.parent.glob("x.replaced-*")] == [ruined]


def test_too_many_legs_at_once_are_refused_before_they_are_read(address, monkeypatch):
    monkeypatch.setattr(store, "MOST_LEGS", 50)
    with pytest.raises(InputError, match="72 legs, and at most 50"):
        Store(address).timeline(DAYS)


def test_it_opens_on_the_nearest_planned_day(address):
    dates = (FIRST + datetime.timedelta(days) for days in (-40, 1, 400))
    assert [(Store(address).nearest_date(date) - FIRST).days for date in dates] == [0, 1, 2]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows asks the drive, and has no mounts")
def test_a_share_and_a_synced_folder_get_a_warning(tmp_path, monkeypatch):
    mounts = [("/", "ext4"), (str(tmp_path.resolve() / "share"), "cifs")]
    monkeypatch.setattr(database, "mounts", lambda: mounts)
    assert database.doubt_about_place(tmp_path / "x.flightoffice") == ""
    assert "network share" in database.doubt_about_place(tmp_path / "share" / "x.flightoffice")
    assert "synced" in database.doubt_about_place(tmp_path / "OneDrive - XA" / "x.flightoffice")
