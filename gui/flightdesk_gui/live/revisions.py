"""Watching the schedule file in Live, and reviewing each new version of it."""

from collections import Counter
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QApplication, QFrame, QToolButton, QWidget

from flightdesk.model.errors import InputError
from flightdesk.project.project import Source
from flightdesk_gui.document import Document
from flightdesk_gui.editor import Editor
from flightdesk_gui.file_dialogs import Stamp, stamp_of
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.live.dialogs import LIST_SIZE, Question
from flightdesk_gui.live.log import change_list, count_changes, zone_note
from flightdesk_gui.live.versions import DayReviser, Offer, Reviser, Version
from flightdesk_gui.theme.icons import set_icon
from flightdesk_gui.widgets import STRETCH, column, label, row, set_tone, tip
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import boxed, push_button

POLL_MS = 1000
MOST_WATCHED = 20  # files that are remembered
RETRY_POLLS = 5  # a file that another program holds open is freed with no change of its stamp
LONGEST_DOUBT = 150  # characters; the tooltip has the rest


class _Look(NamedTuple):
    round: int
    stamp: Stamp
    offer: Offer | None = None
    """None where the file was not read."""


class Watcher(QObject):
    """Polls the schedule file for new versions, since network drives send no notice of a change."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.offer: Offer | None = None
        self.source: Source | None = None
        """The file being watched, or None."""
        self._whole: Version | None = None
        self._seen: Stamp = None
        self._waited = self._round = 0
        self._is_read = False
        self.reader = JobThread(self)
        self.reader.succeeded.connect(self._take)
        self.reader.failed.connect(lambda reason: self._show(Offer(None, doubt=reason)))
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self.poll)

    def watch(self, source: Source | None) -> None:
        """Watch a file, or stop for None. The file as it is now counts as a new version."""
        self.source, self._whole, self._seen, self._is_read = source, None, None, False
        self._round += 1
        self._show(None)
        if source:
            self._timer.start()
            self.poll()
        else:
            self._timer.stop()

    def settle(self, version: Version | None) -> None:
        """Withdraw the offer, because `version` was applied or, for None, the user dismissed it."""
        self._whole = version or self._whole
        if version is None or (self.offer and self.offer.version is version):
            self._show(None)

    def poll(self) -> None:
        """Check the file in the thread, even for its stamp, as a slow share may not answer."""
        if self.source is None or self.reader.busy:
            return
        self._waited += 1
        has_failed = self.offer is not None and self.offer.version is None
        is_due = not self._is_read or (has_failed and self._waited >= RETRY_POLLS)
        reviser = _reviser_of(self._document) if is_due else None
        last = _Look(self._round, self._seen)
        self.reader.submit(partial(_look, self.source, last, reviser, self._whole))

    def shutdown(self) -> None:
        self._timer.stop()
        self.reader.shutdown()

    def _take(self, look: _Look) -> None:
        if look.round != self._round:
            return
        if look.stamp != self._seen:
            self._seen, self._is_read = look.stamp, False
        elif offer := look.offer:
            self._is_read, self._waited = True, 0
            if not offer.doubt:
                self._whole = offer.version
            is_news = offer.changes or offer.version is None or offer.version.bad_rows
            self._show(offer if is_news else None)

    def _show(self, offer: Offer | None) -> None:
        if offer != self.offer:
            self.offer = offer
            self.changed.emit()


def _look(
    source: Source, last: _Look, reviser: Reviser | None, earlier: Version | None, *_: object
) -> _Look:
    """Get the file's stamp, and read the file if the stamp is the same as at the last poll."""
    path = Path(source.path)
    if (stamp := stamp_of(path)) != last.stamp or reviser is None:
        return _Look(last.round, stamp)
    try:
        offer = reviser.offer(reviser.read(source), earlier)
    except InputError as error:
        offer = Offer(None, doubt=str(error))
    return _Look(last.round, stamp_of(path), offer)


class Revisions(QFrame):
    """The banner that offers a new version. It never takes the focus."""

    def __init__(self, editor: Editor, watcher: Watcher, window: QWidget) -> None:
        super().__init__()
        self._editor, self._document = editor, editor.document
        self._watcher, self._window = watcher, window
        self.setProperty("role", "banner")
        self.setAccessibleName("News from the schedule file")
        self.text = label(wrap=True)
        self.review, self.apply = push_button("Review…"), push_button("Apply", "primary")
        close = QToolButton()
        close.setAccessibleName("Leave this version")
        set_icon(close, "close")
        buttons = row(STRETCH, self.review, self.apply, close)
        self.setLayout(column(self.text, buttons, spacing=2, margins=(10, 6, 4, 5)))
        self.hide()
        self.review.clicked.connect(self._review_offer)
        self.apply.clicked.connect(self._apply_offer)
        close.clicked.connect(lambda: watcher.settle(None))
        watcher.changed.connect(self._follow)

    def load(self, source: Source) -> None:
        """Review a file that the manager has picked."""
        try:
            self._review(_reviser_of(self._document).read(source))
        except InputError as error:
            self._editor.refused.emit(str(error))

    def _follow(self) -> None:
        offer, source = self._watcher.offer, self._watcher.source
        self.setVisible(offer is not None and source is not None)
        if offer is None or source is None:
            return
        name, doubt = Path(source.path).name, offer.doubt
        fault = doubt or (offer.version.bad_rows if offer.version else "")
        text = f"{name} has news: {count_changes(offer.changes)}."
        if doubt:
            state = "may be half written" if offer.version else "cannot be used yet"
            text = f"{name} {state}, and will be tried again."
        elif not offer.changes:
            text = f"{name} has no news in the rows that can be read."
        text = f"{text} {fault[:LONGEST_DOUBT]}{'…' * (len(fault) > LONGEST_DOUBT)}".strip()
        set_tone(self, "warning" if fault else "")
        self.text.setText(text)
        self.text.setToolTip(tip(fault) if fault else "")
        self.review.setVisible(offer.version is not None)
        self.apply.setHidden(bool(doubt) or not offer.changes)
        if not doubt:
            self._editor.said.emit(text)
            QApplication.alert(self._window)

    def _review_offer(self) -> None:
        if (offer := self._watcher.offer) and offer.version:
            try:
                self._review(offer.version, offer.doubt)
            except InputError as error:
                self._editor.refused.emit(str(error))

    def _apply_offer(self) -> None:
        if (offer := self._watcher.offer) and offer.version:
            try:
                self._apply(offer.version)
            except InputError as error:
                self._editor.refused.emit(str(error))

    def _review(self, version: Version, doubt: str = "") -> None:
        project = self._document.project
        _, changes, own_doubt = _reviser_of(self._document).offer(version, None)
        doubt = doubt or own_doubt
        kinds = Counter(change.kind for change in changes)
        story = f"{version.name}: {count_changes(changes) or 'nothing new'}.{zone_note(project)}"
        fault = f"It may be half written. {doubt}" if doubt else version.bad_rows
        warning = label(fault, "heading", wrap=True)
        set_tone(warning, "bad")
        parts = label(story, "heading", wrap=True), *[warning] * bool(fault)
        rarest_first = sorted(changes, key=lambda change: kinds[change.kind])
        body = column(*parts, boxed(change_list(project, rarest_first)))
        verb = "Apply all the same" if doubt else "Apply"
        dialog = Question(
            self._window, "Revised schedule", verb, body, lambda: self._apply(version)
        )
        dialog.ok.setEnabled(bool(changes))
        resize_within_screen(dialog, LIST_SIZE)
        dialog.open()

    def _apply(self, version: Version) -> None:
        document, before = self._document, self._document.project
        if self._watcher.source:  # the file that is loaded is watched in its place
            set_watched(version.source, True)
        if office := document.office:
            office.commit(office.reviser().revised(version))
        else:
            after = DayReviser(before).revised(version)
            if [f.name for f in after.flights] != [f.name for f in before.flights]:
                document.select(())  # the same indexes may now hold other flights
            document.change(version.title, after)
        self._watcher.settle(version)
        changes = count_changes(document.project.log[len(before.log) :]) or "nothing new"
        self._editor.said.emit(f"Revised from {version.name}: {changes}.")


def is_watched(source: Source) -> bool:
    """Whether this computer watches the file whenever Live is on."""
    return source.path in _watched_paths()


def set_watched(source: Source, wanted: bool) -> None:
    others = [path for path in _watched_paths() if path != source.path]
    QSettings().setValue("live/watched", [*[source.path] * wanted, *others][:MOST_WATCHED])


def _watched_paths() -> list[str]:
    saved = QSettings().value("live/watched", [], list)
    return list(map(str, saved)) if isinstance(saved, list) else []


def _reviser_of(document: Document) -> Reviser:
    return document.office.reviser() if document.office else DayReviser(document.project)
