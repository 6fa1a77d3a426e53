"""The board, in a real browser."""

import datetime
import time
from urllib.parse import quote

import pytest

import flightdesk
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.telling import outlets as board
from flightdesk.files.telling import teller
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import between
from flightdesk.office.records import Remark, instant_of
from tests.browser import Browser
from tests.offices import FIRST, at

NOW = at(0, "09:20")
MARKUP = """"><img src=x onerror=document.title='ran'></script>"""


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    started = Browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def office(path, tmp_path):
    with flightdesk.Office(path) as opened:
        opened.publish(board=tmp_path / "the board.html", now=NOW)
        yield opened


@pytest.fixture
def page(office, tmp_path):
    return tmp_path / "the board.html"


def test_it_reloads_after_a_change_and_outlasts_a_missing_file(browser, office, page, monkeypatch):
    browser.open(page.as_uri())
    assert "M 1" in browser.text and "Written just now" in browser.text
    assert "slip" not in browser.text
    page.unlink()
    browser.value("setInterval(reloadIfThere, 100)")  # only now, so no reload races the unlink
    time.sleep(0.5)
    assert "M 1" in browser.text
    monkeypatch.setattr(board, "RELOAD_SECONDS", 0.2)
    office.replan(NOW, close=["M 2"])
    shown = "document.body?.innerText"
    browser.wait_for(f"{shown}.includes('see your slip') && !{shown}.includes('M 2')")
    office.replan(NOW, open=["Cover"])  # this one comes by the page's own timer
    browser.wait_for(f"{shown}.includes('Cover')")


def test_it_warns_when_it_is_stale(browser, office, page, monkeypatch):
    earlier = teller.wall_clock() - datetime.timedelta(minutes=25)
    monkeypatch.setattr(teller, "wall_clock", lambda: earlier)
    for stale, is_warned in ((30, False), (20, True)):
        office.publish(stale=stale, now=NOW)
        browser.open(page.as_uri())
        assert "Written 25 min ago" in browser.text
        assert ("25 min old, and may be wrong" in browser.text) == is_warned


def test_a_name_in_the_address_shows_one_dispatchers_flights_and_slip(browser, office, page):
    office.replan(NOW, close=["M 2"])
    browser.open(f"{page.as_uri()}#m1")
    assert "From 09:20 take" in browser.text and "XA12" in browser.text
    browser.open(f"{page.as_uri()}#N%201")
    assert "N 1 is not on duty" in browser.text and "XA12" not in browser.text


def test_users_text_stays_text(browser, office, page, path):
    now = instant_of(NOW)
    note = Remark("note", FIRST, now, MARKUP)
    office.replan(NOW, open=[MARKUP])
    with StoredOffice(path) as file:
        file.update(Stretch(FIRST), lambda t: between(t, t.with_records([note]), "news", "", now))
    for address in (page.as_uri(), f"{page.as_uri()}#{quote(MARKUP)}", f"{page.as_uri()}#<b>%"):
        browser.open(address)
        assert browser.text.count(MARKUP) == 2
        assert browser.value("[document.images.length, document.title]") == [0, "x"]
