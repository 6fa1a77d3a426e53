"""What makes the bundle a desktop application: its icon, and its entry in the menu."""

import shutil
import sys
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from flightdesk_resources.icons import ICONS

ICON = ICONS / "flightdesk.svg"


def program_icon(folder: Path) -> str | None:
    """The icon in the system's own format. A Linux program carries none."""
    suffix = {"win32": ".ico", "darwin": ".icns"}.get(sys.platform)
    if suffix is None:
        return None
    reader, path = QImageReader(str(ICON)), str(folder / f"flightdesk{suffix}")
    reader.setScaledSize(QSize(256, 256))
    if not reader.read().save(path):
        sys.exit(f"Qt could not turn {ICON} into {path}.")
    return path


def add_desktop_entry(bundle: Path) -> None:
    here = Path(__file__).parent
    for file in (ICON, here / "flightdesk.desktop", here / "add-to-menu.sh"):
        shutil.copy(file, bundle)
