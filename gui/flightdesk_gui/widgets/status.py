"""The strip that gives a job's answer, and its progress while it runs."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar

from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.widgets import label, set_tone
from flightdesk_gui.widgets.fields import push_button

QUIET_MS = 200  # a job shorter than this would only make the progress bar flicker


class StatusStrip(QFrame):
    def __init__(self, jobs: JobThread) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.setMinimumHeight(48)
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(160, 6)
        self.stop = push_button("Stop")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 6, 8, 6)
        layout.addWidget(self.message, 1)
        layout.addWidget(self.progress)
        layout.addWidget(self.stop)

        self._delay = QTimer(self, singleShot=True, interval=QUIET_MS)
        self._delay.timeout.connect(self._show_running)
        self.stop.clicked.connect(jobs.stop)
        jobs.busy_changed.connect(self._follow)
        self._follow(False)

    def say(self, text: str, tone: str = "") -> None:
        self.message.setText(text)
        set_tone(self, tone)

    def complain(self, text: str) -> None:
        self.say(text, "bad")

    def advance(self, done: int, of: int) -> None:
        self.progress.setRange(0, of)
        self.progress.setValue(done)

    def _follow(self, busy: bool) -> None:
        self._show_running(False)
        self.advance(0, 0)
        if busy:
            self._delay.start()
        else:
            self._delay.stop()

    def _show_running(self, running: bool = True) -> None:
        self.progress.setVisible(running)
        self.stop.setVisible(running)
