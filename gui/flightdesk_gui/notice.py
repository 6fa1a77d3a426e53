"""A message across the top of the window, which interrupts nothing."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QPushButton, QToolButton

from flightdesk_gui.theme.icons import set_icon
from flightdesk_gui.widgets import label, row, set_tone, tip

LONGEST = 600  # characters; a longer message would push the chart off the screen


class Notice(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.setAccessibleName("Message")
        self.title = label(role="heading")
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.buttons: dict[str, QPushButton] = {}
        self._offers = row()
        close = QToolButton()
        close.setAccessibleName("Dismiss the message")
        set_icon(close, "close")
        close.clicked.connect(self.dismiss)
        layout = row(self.title, self.text, self._offers, close, spacing=12, margins=(14, 6, 6, 6))
        layout.setStretchFactor(self.text, 1)
        self.setLayout(layout)
        self.hide()

    def tell(
        self,
        tone: str,
        title: str,
        text: str,
        offers: Mapping[str, Callable[[], object]] | None = None,
    ) -> None:
        """Show a message. `offers` become buttons, each of which also dismisses it."""
        self.dismiss()
        set_tone(self, tone)
        set_tone(self.title, tone)
        self.title.setText(title)
        self.text.setText(text if len(text) <= LONGEST else f"{text[:LONGEST]}…")
        self.text.setToolTip(tip(text) if len(text) > LONGEST else "")
        for words, accept in (offers or {}).items():
            offer = self.buttons[words] = QPushButton(words)
            offer.clicked.connect(self.dismiss)
            offer.clicked.connect(lambda _=False, run=accept: run())
            self._offers.addWidget(offer)
        self.show()

    def dismiss(self) -> None:
        self.hide()
        self.title.clear()
        self.text.clear()
        while self.buttons:
            _, offer = self.buttons.popitem()
            offer.hide()
            offer.deleteLater()
