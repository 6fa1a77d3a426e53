"""Choosing files, and remembering which were used."""

from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from flightdesk.files.office import Address, address_of

Stamp = tuple[int, int] | None  # when it was written, and its size; None where there is no file

MOST_RECENT = 8
_TABLES = "*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods *.ssim"
SCHEDULES = f"Schedules ({_TABLES})"
SCHEDULES_AND_PROJECTS = f"Schedules, projects and offices ({_TABLES} *.flightdesk *.flightoffice)"
PROJECTS = "Flightdesk projects (*.flightdesk)"
DESKS = "Desks (*.csv *.txt *.tsv *.xlsx)"
KINDS = {
    "flightdesk": "Flightdesk project",
    "flightoffice": "Flightdesk office",
    "xlsx": "Excel workbook",
    "csv": "CSV file",
    "html": "Web page",
    "png": "PNG picture",
    "pdf": "PDF document",
}


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def recent_files() -> list[Address]:
    saved = QSettings().value("files/recent", [], list)
    return [address_of(str(path)) for path in saved] if isinstance(saved, list) else []


def remember(path: Address) -> None:
    _set_recent([path, *(other for other in recent_files() if other != path)])
    if isinstance(path, Path):
        QSettings().setValue("files/folder", str(path.parent))


def forget(path: Path) -> None:
    _set_recent([other for other in recent_files() if other != path])


def ask_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    dialog = QFileDialog(parent, title, _folder(), f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _answer(dialog)


def ask_for_several(parent: QWidget, title: str, kinds: str) -> list[Path]:
    dialog = QFileDialog(parent, title, _folder(), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    paths = list(map(Path, dialog.selectedFiles())) if dialog.exec() else []
    dialog.deleteLater()
    return paths


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    dialog = QFileDialog(parent, title, _folder())
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _answer(dialog)


def ask_to_save(
    parent: QWidget, title: str, name: str, suffix: str, replaces: bool = True
) -> Path | None:
    """Ask for a path with this suffix to save to. None if the user cancels.

    With `replaces` False the dialog does not ask about overwriting, since the caller refuses a file
    that exists.
    """
    dialog = QFileDialog(parent, title, _folder(), f"{KINDS[suffix]} (*.{suffix})")
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not replaces)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(f"{name}.{suffix}")
    path = _answer(dialog)
    if path is None:
        return None
    QSettings().setValue("files/folder", str(path.parent))
    if path.suffix.lower() == f".{suffix}":
        return path
    whole = path.with_name(f"{path.name}.{suffix}")  # "3.11 plan" has a dot, but no suffix
    return ask_to_save(parent, title, path.name, suffix) if replaces and whole.exists() else whole


def _answer(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return path


def _folder() -> str:
    return str(QSettings().value("files/folder", str(Path.home())))


def _set_recent(paths: list[Address]) -> None:
    QSettings().setValue("files/recent", [str(path) for path in paths[:MOST_RECENT]])
