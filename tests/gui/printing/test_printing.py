"""The dispatchers' sheets, from Ctrl+P to the text in the PDF."""

import re
import shutil
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QLineEdit

from flightdesk.model.flight import Flight
from flightdesk_gui.printing.paper import usual_layout
from tests.gui.driver import choose
from tests.projects import staffed_project


def pages_of(path):
    if not shutil.which("pdftotext"):
        pytest.skip("Poppler is not installed")
    done = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True)
    return [" ".join(page.split()) for page in done.stdout.decode().split("\f")[:-1]]


def saved_as_pdf(user, path, row=0):
    def pick(dialog):
        dialog.whose.setCurrentRow(row)
        user.click(dialog.pdf_button)

    with user.answering(pick, choose(path)):
        user.press("Ctrl+P")
    user.qtbot.waitUntil(lambda: user.notice.title.text().startswith("Exported"))
    return pages_of(path)


def test_everyone_gets_a_page_with_hours_and_handovers(user, tmp_path):
    user.document.open(staffed_project())
    ann, _, cy, idle = saved_as_pdf(user, tmp_path / "all.pdf")
    assert ann.startswith("Ann · Early 1 Monday 2024-05-06, 06:00–14:00 Chicago (11:00–19:00 Z)")
    assert "3 airports: DFW JFK ORD" in ann
    assert re.search("Hand to .*A DFW ORD 12:00 07:00 .* B .* Cy · Late 1", ann)
    assert re.search(r"Taken over .* B .* 19:00 \d+ Ann · Early 1 To plan .* next day", cy)
    assert "Taken over" in idle and "To plan" not in idle


def test_one_dispatcher_can_be_chosen(user, tmp_path):
    user.document.open(staffed_project())
    assert [page[:11] for page in saved_as_pdf(user, tmp_path / "cy.pdf", 3)] == ["Cy · Late 1"]


def test_a_page_that_runs_over_loses_no_flight_and_repeats_its_head(user, tmp_path):
    user.show([Flight(f"XY{n}", n, n + 50) for n in range(100)], 1, plan=[0] * 100)
    pages = saved_as_pdf(user, tmp_path / "long.pdf")
    assert re.findall(r"XY(\d+)", " ".join(pages)) == [str(n) for n in range(100)]
    assert len(pages) > 1 and "Taken over" not in pages[0]
    assert all(page.startswith("Desk 1 (continued) Flight Departs") for page in pages[1:])
    assert pages[-1].endswith(f"Page {len(pages)} of {len(pages)}")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the dialog is not Qt's own")
def test_the_systems_dialog_prints_to_a_file(user, tmp_path, monkeypatch):
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-printers.sock"))  # never a real printer
    monkeypatch.setenv("LC_ALL", "en_US.UTF-8")
    path = tmp_path / "printed.pdf"

    def print_to_file(dialog):
        dialog.findChild(QLineEdit, "filename").setText(str(path))
        dialog.accept()

    user.document.open(staffed_project())
    with user.answering(lambda dialog: user.click(dialog.print_button), print_to_file):
        user.press("Ctrl+P")
    assert user.notice.title.text() == "Printed"
    assert re.search(rb"MediaBox \[0 0 612\S* 792", path.read_bytes())
    assert [page.split(" Monday")[0] for page in pages_of(path)][::3] == ["Ann · Early 1", "Late 2"]


def test_with_no_printer_to_ask_for_print_saves_a_pdf(user, tmp_path, monkeypatch):
    monkeypatch.setattr("flightdesk_gui.printing.dialog.can_ask_for_printer", lambda: False)
    user.document.open(staffed_project())
    with user.answering(lambda dialog: user.click(dialog.print_button), choose(tmp_path / "a.pdf")):
        user.press("Ctrl+P")
    user.qtbot.waitUntil(lambda: user.notice.title.text().startswith("Exported"))
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(("locale", "paper"), [("es_CL.UTF-8", "Letter"), ("en_GB.UTF-8", "A4")])
def test_the_paper_is_the_locales(monkeypatch, locale, paper):
    monkeypatch.delenv("LC_ALL", raising=False)
    monkeypatch.setenv("LC_PAPER", locale)
    assert usual_layout().pageSize().key() == paper
