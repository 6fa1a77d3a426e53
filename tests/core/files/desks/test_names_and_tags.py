import openpyxl
import pytest

from flightdesk.files.desks import read_desks
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError

DESKS = (Desk("Atlántico", frozenset({"ETOPS", "INTL"})), Desk("Home"))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("desk,tags\nAtlántico,etops intl\nHome,\n", "utf-8-sig"),
        ("Atlántico,ETOPS,INTL\n\nHome\n", "utf-8"),
        ("Desk,Tags\nAtlántico,ETOPS,INTL\nHome\n", "utf-8"),
        ("Qualifications;Name;Phone\r\nETOPS, INTL;Atlántico;12\r\n;Home;13\r\n", "cp1252"),
        ("name\ttags\nAtlántico\tETOPS INTL\nHome\t\n", "utf-16"),
    ],
)
def test_desks_read_alike_in_each_usual_form(tmp_path, text, encoding):
    path = tmp_path / "desks.csv"
    path.write_bytes(text.encode(encoding))
    assert read_desks(path) == DESKS


def test_a_workbook_and_a_bare_list_are_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Desk", "Tags"], ["Atlántico", "ETOPS INTL"], ["Home"]):
        book.active.append(row)
    book.save(tmp_path / "desks.xlsx")
    assert read_desks(tmp_path / "desks.xlsx") == DESKS
    (tmp_path / "desks.txt").write_text("Desk 1\nNight desk\n")
    assert read_desks(tmp_path / "desks.txt") == (Desk("Desk 1"), Desk("Night desk"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("desk,tags\n", "lists no desks"),
        ("desk,tags\nA,\n\na,ETOPS\n", "row 4: 'a' is listed twice"),
        ("desk,tags\n,ETOPS\n", "row 2: the desk has no name"),
        ("desk,skills\nA,ETOPS\n", "'tags'"),
    ],
)
def test_a_fault_is_named(tmp_path, text, words):
    path = tmp_path / "desks.csv"
    path.write_text(text)
    with pytest.raises(InputError, match=words):
        read_desks(path)
