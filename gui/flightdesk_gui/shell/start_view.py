"""What the window shows before a day is open."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel, QLayout, QPushButton, QWidget

from flightdesk.files.office import Address
from flightdesk_gui.actions import Actions
from flightdesk_gui.file_dialogs import recent_files
from flightdesk_gui.theme.icons import application_icon
from flightdesk_gui.widgets import STRETCH, ShortLabel, card, column, describe, label, row
from flightdesk_resources.examples import OFFERED

WIDTH = 880
RECENT_SHOWN = 4
CENTRE = Qt.AlignmentFlag.AlignHCenter


class FileButton(QPushButton):
    def __init__(self, title: str, about: str, *, wrap: bool) -> None:
        super().__init__()
        self.setProperty("role", "tile")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        describe(self, title, about)
        name, more = (
            ShortLabel("heading"),
            label(role="muted", wrap=True) if wrap else ShortLabel("muted"),
        )
        name.setText(title)
        more.setText(about)
        parts = (
            column(name, more, STRETCH, spacing=3) if wrap else row(name, more, STRETCH, spacing=12)
        )
        parts.setContentsMargins(14, 12 if wrap else 0, 14, 6 if wrap else 0)
        self.setLayout(parts)
        line = self.fontMetrics().height()
        self.setFixedHeight(3 * line + 27 if wrap else line + 20)


class StartView(QWidget):
    chosen = Signal(object)

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self.examples = [
            self._offer(example.path, example.title, example.description, wrap=True)
            for example in OFFERED
        ]
        self.recent: list[FileButton] = []
        self._recent_title, self._recent_list = label("Recent", "heading"), column(spacing=4)
        page = QWidget()
        page.setFixedWidth(WIDTH)
        page.setLayout(
            column(
                self._title(),
                self._drop_zone(actions),
                column(label("Try an example", "heading"), *self._pairs()),
                column(self._recent_title, self._recent_list),
                spacing=18,
            )
        )
        layout = column(STRETCH, row(STRETCH, page, STRETCH), STRETCH, STRETCH)
        layout.setStretch(0, 2)
        layout.setStretch(2, 2)
        self.setLayout(layout)
        self.list_recent()

    def list_recent(self) -> None:
        for old in self.recent:
            old.hide()
            old.deleteLater()
        paths = recent_files()[:RECENT_SHOWN]
        self.recent = [
            self._offer(
                path, path.name, str(path.parent if isinstance(path, Path) else path), wrap=False
            )
            for path in paths
        ]
        for each in self.recent:
            self._recent_list.addWidget(each)
        self._recent_title.setHidden(not paths)

    def _pairs(self) -> list[QLayout]:
        return [row(*self.examples[k : k + 2]) for k in range(0, len(self.examples), 2)]

    def _offer(self, path: Address, title: str, about: str, *, wrap: bool) -> FileButton:
        offer = FileButton(title, about, wrap=wrap)
        offer.clicked.connect(lambda: self.chosen.emit(path))
        return offer

    def _title(self) -> QWidget:
        logo = QLabel()
        logo.setPixmap(application_icon().pixmap(64, 64))
        aim = label(
            "Share the day's flights among your desks, so that nobody is overloaded.", "muted"
        )
        words = column(STRETCH, label("Flightdesk", "title"), aim, STRETCH, spacing=0)
        return card(row(logo, words, STRETCH, spacing=16), "")

    def _drop_zone(self, actions: Actions) -> QWidget:
        self.open_button, blank = (
            QPushButton("Open a schedule…"),
            QPushButton("Start with no flights"),
        )
        self.open_button.setProperty("role", "primary")
        self.open_button.clicked.connect(actions["open"].trigger)
        blank.clicked.connect(actions["new"].trigger)
        lines = (
            label("Drop a file here", "figure"),
            label(
                "CSV, Excel or SSIM with departure and arrival times, a saved project or an office",
                "muted",
            ),
        )
        for line in lines:
            line.setAlignment(CENTRE)
        buttons = row(STRETCH, self.open_button, blank, STRETCH, spacing=10, margins=(0, 12, 0, 0))
        return card(column(*lines, buttons, margins=(20, 30, 20, 30)), "drop")
