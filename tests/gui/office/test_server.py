"""The window on an office in a real PostgreSQL server."""

import threading
from pathlib import Path

import keyring
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QLineEdit

from flightdesk.files.office import address_of
from flightdesk.files.office.server import ServerDatabase
from flightdesk.files.office.store import Store
from flightdesk_gui.live.dialogs import Question
from tests.gui.office.keeper import stored, titles
from tests.postgresql import READER, WRITER, InMemoryKeyring


def answer(keeper, text):
    def asked():
        return [box for box in keeper.window.findChildren(Question) if box.isVisible()]

    keeper.qtbot.waitUntil(lambda: bool(asked()))
    (question,) = asked()
    question.findChild(QLineEdit).setText(text)
    keeper.click(question.ok)


def test_an_office_is_copied_to_a_server_and_outlasts_its_restart(
    start, office, server, monkeypatch
):
    connect, threads = ServerDatabase._transaction, set()
    monkeypatch.setattr(keyring.core, "_keyring_backend", InMemoryKeyring())
    monkeypatch.setattr(
        ServerDatabase,
        "_transaction",
        lambda *a: threads.add(threading.current_thread()) or connect(*a),
    )
    leases, lease = [], Store.lease
    monkeypatch.setattr(Store, "lease", lambda *a: leases.append(a[1]) or lease(*a))
    writer, database = start(office), server.new_database()
    writer.window.commands["copy_office"].trigger()
    answer(writer, database)
    writer.qtbot.waitUntil(lambda: writer.notice.title.text() == "Copied")
    guarded = server.account(database, "guarded_window", WRITER, "PASSWORD 'hush'")
    writer.window.commands["open_server"].trigger()
    answer(writer, guarded)
    answer(writer, "hush")
    writer.qtbot.waitUntil(lambda: writer.session.address == guarded)
    reader = start(address_of(server.account(database, "p03", READER)))
    leg = writer.starter_on("Morning 1")

    assert reader.bar.state.text() == "Following, read only"
    assert [reader.window.commands[key].isEnabled() for key in ("solve", "print")] == [False, True]
    reader.move(leg, "Morning 2")
    assert reader.holder(leg) == "Morning 1" and not reader.session.pending

    server.stop()
    try:
        writer.move(leg, "Morning 2")
        writer.qtbot.waitUntil(lambda: writer.bar.state.text() == "1 change not stored")
        reader.qtbot.waitUntil(lambda: reader.notice.title.text() == "The server is away")
    finally:
        server.start()
    reader.qtbot.waitUntil(lambda: reader.holder(leg) == "Morning 2")
    writer.qtbot.waitUntil(lambda: writer.bar.state.text() == "All stored")
    assert threading.main_thread() not in threads
    assert not leases  # it has no board
    assert len(titles(database)) == 2 and stored(database) != stored(office)
    assert Store(database).changes(last=1)[0].author == "guarded_window"
    QSettings().sync()
    remembered = Path(QSettings().fileName()).read_text()
    assert "guarded_window" in remembered and "hush" not in remembered
