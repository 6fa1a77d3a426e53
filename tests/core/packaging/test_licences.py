from pathlib import Path

import pytest
import xlsxwriter


@pytest.fixture
def licences(script, monkeypatch, tmp_path):
    """With the common licences at hand, and no Debian to ask for more."""
    licences = script("bundle.licences")
    monkeypatch.setattr(licences, "TEXTS", tmp_path)
    monkeypatch.setattr(licences, "DEBIAN_DOCS", tmp_path / "doc")
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in licences.COMMON_LICENCES:
        (tmp_path / f"{name}.txt").write_text(f"The {name} licence")
    return licences


@pytest.mark.parametrize(
    ("file", "lacking"),
    [
        ("wheel.libs/libnew-1a2b.so.2.0", "libnew-1a2b.so.2.0"),
        ("cbcbox/bin/libwinpthread-1.dll", "winpthread"),
        ("cbcbox/lib/libClp.so.0", "SuiteSparse AMD"),
        ("PySide6/Qt/lib/libicudata.so.73", "ICU"),
        ("PySide6/Qt/lib/libQt6Core.so.6", "Qt"),
        ("psycopg_binary.libs/libpq-2d62.so.5.18", "libpq"),
    ],
)
def test_a_library_with_no_text_stops_the_build_until_it_has_one(licences, tmp_path, file, lacking):
    carried, folder = [tmp_path / file], tmp_path / "licences"
    with pytest.raises(SystemExit, match=rf"no licence text for: (.*, )?{lacking}\b") as stop:
        licences.write(carried, folder)
    for name in str(stop.value).splitlines()[0].partition(": ")[2].removesuffix(".").split(", "):
        (tmp_path / f"{name}.txt").write_text(f"Terms of {name}")
    licences.write(carried, folder)
    assert (folder / f"{lacking}.txt").read_text() == f"Terms of {lacking}"
    assert f"\n{lacking}: " in (folder / "README.txt").read_text("utf-8")


def test_a_package_brings_its_own_text_and_a_library_takes_debians(licences, tmp_path):
    (tmp_path / "doc" / "libpq5").mkdir(parents=True)
    (tmp_path / "doc" / "libpq5" / "copyright").write_text("PostgreSQL's terms")
    folder = tmp_path / "licences"
    licences.write([Path(xlsxwriter.__file__), tmp_path / "libpq.dll"], folder)
    texts = {file.stem.lower(): file.read_text("utf-8") for file in folder.iterdir()}
    assert "John McNamara" in texts["xlsxwriter"] and texts["libpq"] == "PostgreSQL's terms"
    assert "numpy" not in texts
