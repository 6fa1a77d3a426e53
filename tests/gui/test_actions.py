"""When each command can be given."""

from collections import Counter
from dataclasses import fields

import pytest
from PySide6.QtWidgets import QMainWindow, QMenu

from flightdesk_gui.actions import Actions, Facts

AT_THE_START = {
    "new",
    "open",
    "examples",
    "quit",
    "bring_in",
    "open_server",
    "appearance",
    "help",
    "about",
}
FOR_READERS = (
    "new open open_server recent examples save_as print quit copy export_xlsx export_csv "
    "export_png export_pdf select_all find help previous_day next_day today changes copy_office "
    "close_office week people live log stress zoom_in zoom_out fit labelled compact strips "
    "whole_turns side_panel appearance about who_had report"
)
EVERYTHING = {fact.name: True for fact in fields(Facts) if fact.default is False}


@pytest.fixture
def window(qtbot):
    qtbot.addWidget(window := QMainWindow())
    window.commands = Actions(window, window.menuBar())
    return window


def enabled(window):
    return {key for key, action in window.commands.items() if action.isEnabled()}


def test_the_start_view_offers_only_the_ways_in(window):
    assert enabled(window) == AT_THE_START


def test_a_reader_gets_no_command_that_edits_until_the_right_comes_back(window):
    window.commands.note(**EVERYTHING | {"is_trial": False, "is_exporting": False})
    assert enabled(window) == set(FOR_READERS.split())
    window.commands.note(is_read_only=False)
    assert {"delay", "move", "slips"} < enabled(window)


def test_a_trial_can_be_accepted_but_not_printed(window):
    window.commands.note(in_office=True, has_flights=True)
    before = enabled(window)
    window.commands.note(is_trial=True)
    assert enabled(window) - before == {"accept", "discard"}
    assert before - enabled(window) == {
        "print",
        *(f"export_{k}" for k in ("xlsx", "csv", "png", "pdf")),
    }


def test_no_shortcut_is_used_twice_nor_a_letter_within_a_menu(window):
    actions = window.commands.values()
    keys = Counter(keys.toString() for action in actions for keys in action.shortcuts())
    assert max(keys.values()) == 1
    for menu in (window.menuBar(), *window.findChildren(QMenu)):
        letters = [a.text().partition("&")[2][:1].lower() for a in menu.actions() if a.text()]
        assert len(set(letters)) == len(letters), letters
