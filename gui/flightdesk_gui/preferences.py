"""Where the window keeps what it remembers between runs."""

from pathlib import Path

from PySide6.QtCore import QCoreApplication, QSettings

from flightdesk.files.office import Address, address_of


def name_application() -> None:
    """Name the application, so that a plain `QSettings()` is its INI file on every platform."""
    QCoreApplication.setOrganizationName("Flightdesk")
    QCoreApplication.setApplicationName("Flightdesk")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)


def own_folder() -> Path:
    """The folder of the settings, which also holds the log and the autosaved work."""
    return Path(QSettings().fileName()).parent


def usual_office() -> Address | None:
    """The office that the application opens at start, or None."""
    path = str(QSettings().value("office/path", ""))
    return address_of(path) if path else None


def live_time(office: Address) -> int | None:
    """The instant at which that office was last shown, if it was in Live then."""
    text = str(QSettings().value("office/live", ""))
    return int(text) if office == usual_office() and text.removeprefix("-").isdecimal() else None


def remember_office(path: Address, live_at: int | None) -> None:
    if (path, live_at) != (usual_office(), live_time(path)):
        QSettings().setValue("office/path", str(path))
        QSettings().setValue("office/live", "" if live_at is None else str(live_at))


def forget_office() -> None:
    QSettings().remove("office")
