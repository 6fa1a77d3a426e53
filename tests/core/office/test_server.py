"""An office on a real PostgreSQL server: copies, accounts, passwords, and a server that fails."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import keyring
import msgspec
import pytest

import flightdesk
from flightdesk import InputError
from flightdesk.files.office import address_of, store
from flightdesk.files.office import office as duties
from flightdesk.files.office import server as driver
from flightdesk.files.office.database import Unavailable
from flightdesk.files.office.store import Store
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import between
from tests.offices import FIRST, at
from tests.postgresql import OWNER, READER, WRITER, InMemoryKeyring

DAYS = Stretch(FIRST, 3)


@pytest.fixture
def database(server, path):
    Store(path).copy_to(address := server.new_database())
    return address


def reloading(timeline, place=30):
    leg = timeline.legs_in(DAYS)[place]
    heavier = timeline.with_records([msgspec.structs.replace(leg, load=leg.load + 1)])
    return between(timeline, heavier, "edit", "Reload", None)


def test_a_copy_there_and_back_is_whole_and_overwrites_nothing(cli, server, path):
    flightdesk.Office(path).replan(at(0, "23:30"), close="N 1")
    database, back, foreign = (
        server.new_database(),
        path.with_name("back.flightoffice"),
        server.new_database(),
    )
    assert cli("office", path, "--copy-to", database).status == 0
    assert cli("office", database, "--copy-to", back).status == 0
    ours, theirs = Store(path), Store(back)
    assert (ours.timeline(DAYS), ours.changes()) == (theirs.timeline(DAYS), theirs.changes())
    server.execute("CREATE SCHEMA kitchen; CREATE TABLE kitchen.recipes (name text)", foreign)
    for target, cause in ((database, "already"), (back, "already"), (foreign, "another program's")):
        ran = cli("office", path, "--copy-to", target)
        assert ran.status == 2 and cause in ran.err


def test_accounts_are_recorded_undo_is_one_s_own_and_a_reader_cannot_write(server, database):
    writer, reader = (
        server.account(database, "p01", WRITER),
        server.account(database, "p02", READER),
    )
    flightdesk.Office(writer).replan(at(0, "12:00"), cancel="XA20", max_moves=0)
    flightdesk.Office(database).replan(at(0, "12:00"), cancel="XA22", max_moves=0)
    flightdesk.Office(writer).undo()
    follower = Store(reader)
    assert [change.author for change in follower.changes(after=1)] == ["p01", OWNER, "p01"]
    assert [g.name for g in follower.timeline(DAYS).legs.values() if g.cancelled] == ["XA22"]
    assert (follower.account(), Store(writer).account()) == (("p02", False), ("p01", True))
    with pytest.raises(InputError, match="Your account may not write"):
        follower.commit(reloading(follower.timeline(DAYS)))


def test_a_password_comes_from_libpq_or_the_keyring_and_is_never_shown(
    cli, server, database, monkeypatch
):
    guarded = server.account(database, "guarded", WRITER, "PASSWORD 's3c@ret'")
    monkeypatch.setattr(keyring.core, "_keyring_backend", InMemoryKeyring())
    assert "needs a password" in cli("office", guarded).err
    for password, status in (("s3c%40ret", 0), ("s3cwrong", 2)):
        for typed in (guarded.replace("@", f":{password}@"), f"{guarded}?password={password}"):
            ran = cli("replan", typed, "--now", at(0, "12:00").isoformat(), "--out", typed)
            assert ran.status == status and guarded in ran.err and "s3c" not in ran.out + ran.err
    with monkeypatch.context() as patch:
        patch.setenv("PGPASSWORD", "s3c@ret")
        assert cli("office", guarded).status == 0
    assert driver.keep_password(address_of(guarded.replace("@", ":s3c%40ret@")))
    assert cli("office", guarded).status == 0


def test_a_server_that_stops_in_the_middle_of_a_change_keeps_none_of_it(
    server, database, monkeypatch
):
    office, write_change = Store(database), store._write_change
    before = office.timeline(DAYS)
    change = reloading(before)
    with monkeypatch.context() as patch, pytest.raises(Unavailable):
        patch.setattr(store, "_write_change", lambda *both: (server.stop(), write_change(*both)))
        office.commit(change)
    with pytest.raises(Unavailable, match="Cannot reach the server"):
        office.count()
    server.start()
    assert (office.count(), office.timeline(DAYS)) == (1, before)
    assert office.commit(change).number == 2


def test_a_change_whose_reply_was_lost_is_stored_once(database, monkeypatch):
    office, lost = Store(database), []
    writing = office.database.writing

    @contextmanager
    def losing_the_first_reply():
        with writing() as connection:
            yield connection
        if not lost:
            lost.append(True)
            raise Unavailable("The connection broke.")

    monkeypatch.setattr(office.database, "writing", losing_the_first_reply)
    monkeypatch.setattr(store, "RECONNECT_SECONDS", 0)
    load = office.timeline(DAYS).legs_in(DAYS)[30].load
    assert office.update(DAYS, reloading).number == office.count() == 2
    assert office.timeline(DAYS).legs_in(DAYS)[30].load == load + 1


def test_writers_that_touch_one_leg_all_count(address):
    load = Store(address).timeline(DAYS).legs_in(DAYS)[30].load
    with ThreadPoolExecutor(4) as writers:
        list(writers.map(lambda _: Store(address).update(DAYS, reloading), range(8)))
    assert Store(address).timeline(DAYS).legs_in(DAYS)[30].load == load + 8
    assert [change.number for change in Store(address).changes(edits=False)] == list(range(1, 10))


def test_one_holder_has_a_duty_until_its_lease_runs_out(address):
    office = Store(address)
    turns = [("a", 60), ("b", 60), ("a", 0), ("b", 60), ("a", 60)]
    assert [office.lease("feeding", *turn) for turn in turns] == [True, False, True, True, False]


def test_a_duty_passes_on_when_its_window_dies_or_gives_it_up(database, monkeypatch):
    monkeypatch.setattr(duties, "RENEWAL_SECONDS", 0)
    first, second, third = (duties.Duties(Store(database)) for _ in range(3))
    assert [window.has(duties.BOARD) for window in (first, second, first)] == [True, False, True]
    assert second.has(duties.MESSAGES)
    first.give_up(duties.BOARD)
    monkeypatch.setattr(duties, "LEASE_SECONDS", 0)  # the second is not heard of again
    assert [window.has(duties.BOARD) for window in (first, second, third)] == [False, True, True]


def test_a_program_that_meets_a_newer_schema_refuses_to_write(server, database):
    office = Store(database)
    change = reloading(office.timeline(DAYS))
    server.execute("UPDATE office SET version = version + 1", database)
    with pytest.raises(InputError, match="newer Flightdesk"):
        office.commit(change)


def test_without_the_driver_the_message_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert "[server]" in cli("check", "postgresql://127.0.0.1/office").err
