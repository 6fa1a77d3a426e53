"""A sick call, or any open shift: the legal ways to cover it, each with its price."""

import datetime
from functools import partial
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QDate, QSize, Qt
from PySide6.QtWidgets import QDialog, QPushButton, QScrollArea, QWidget

from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import count
from flightdesk.office.records import Shift
from flightdesk.office.rota import OfficeRota
from flightdesk.office.rota_wording import describe_cover, describe_price, describe_shift
from flightdesk.office.sick_call import Cover, covers, first_sick_day, off_sick
from flightdesk.office.timeline import Timeline
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.people.period import Period
from flightdesk_gui.widgets import STRETCH, card, choice, column, label, row
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import NumberBox, field, push_button
from flightdesk_gui.widgets.status import StatusStrip

SIZE = QSize(860, 600)
MOST_OF_A_KIND = 6


class _Offer(NamedTuple):
    before: OfficeRota
    after: OfficeRota
    """The rota with the sick call applied."""
    shifts: list[Shift]
    covers: list[Cover]
    """The ways to cover the first of `shifts`."""


class CoverDialog(QDialog):
    """Offers ways to cover the open `shift` or, without one, asks who is sick first."""

    def __init__(
        self,
        period: Period,
        person: str,
        date: datetime.date,
        parent: QWidget,
        shift: Shift | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Cover an open shift" if shift else "A sick call")
        self._period, self._open = period, [shift] if shift else None
        self._offer: _Offer | None = None
        self._is_outdated = False
        self.done_so_far: list[str] = []
        self.take_buttons: list[QPushButton] = []
        self.finder = JobThread(self)
        self._build(period.current(), person, date)
        self.finder.succeeded.connect(self._show)
        self.finder.failed.connect(self._fail)
        self.finished.connect(self.finder.shutdown)
        resize_within_screen(self, SIZE)
        self._find()

    def _build(self, rota: OfficeRota, person: str, date: datetime.date) -> None:
        people = [("Choose…", ""), *((each.name, each.id) for each in rota.people)]
        self.who = choice("Who", "Who has called in sick.", people)
        self.who.setCurrentIndex(max(self.who.findData(person), 0))
        self.first, self.days = DateBox(), NumberBox(1, rota.stretch.days)
        self.first.setDateRange(
            *(QDate(d.year, d.month, d.day) for d in (rota.stretch.first, rota.stretch.last))
        )
        self.first.show_day(date)
        fields = field("Who", self.who), field("From", self.first), field("Days", self.days)
        self._call = card(row(*fields, STRETCH), "")
        self._call.setHidden(self._open is not None)
        self.status, self._list = StatusStrip(self.finder), QScrollArea(widgetResizable=True)
        self._list.setFrameShape(QScrollArea.Shape.NoFrame)
        self.leave_open, close = push_button("Leave it open"), push_button("Close")
        buttons = row(STRETCH, self.leave_open, close)
        self.setLayout(
            column(
                self._call, self.status, self._list, buttons, spacing=10, margins=(14, 12, 14, 12)
            )
        )
        self.who.currentIndexChanged.connect(self._start_with_own_shift)
        for signal in (
            self.who.currentIndexChanged,
            self.first.dateChanged,
            self.days.valueChanged,
        ):
            signal.connect(self._find)
        self.leave_open.clicked.connect(partial(self._take, None))
        close.clicked.connect(self.reject)

    def _start_with_own_shift(self) -> None:
        rota = self._period.current()
        if rota.now is not None and self.first.day == rota.timeline.date_at(rota.now):
            self.first.show_day(
                first_sick_day(rota.timeline, self.who.currentData(), self.first.day, rota.now)
            )

    def _find(self, *_: object) -> None:
        before, person, left = self._period.current(), self.who.currentData(), self._open
        days = Stretch(self.first.day, self.days.whole)

        def find(*_: object) -> _Offer:
            after, shifts = before, left
            if shifts is None:
                if days.last > before.stretch.last:
                    raise InputError(
                        f"The weeks shown end on {before.stretch.last}. "
                        "Take the later days in the next ones."
                    )
                timeline, shifts = off_sick(before, person, days)
                after = before.after(timeline)
            return _Offer(before, after, shifts, covers(after, shifts[0], person) if shifts else [])

        self._list_covers(None)
        if left is None and not person:
            self._is_outdated = self.finder.busy
            self.status.say("Choose who has called.")
        else:
            self.status.say("Looking for ways to cover…")
            self._is_outdated = not self.finder.submit(find)

    def _fail(self, text: str) -> None:
        if self._is_outdated:
            self._find()
        else:
            self.status.complain(text)

    def _show(self, offer: _Offer) -> None:
        if self._is_outdated:
            self._find()
            return
        self._list_covers(offer)
        self.leave_open.setText("Leave it open" if offer.shifts else "Mark as sick")
        if not offer.shifts:
            self.status.say(
                f"{self.who.currentText()} has no desk then, so nothing falls open.", "good"
            )
            return
        ways = (
            f"{count(len(offer.covers), 'legal way')} to cover it, best first."
            if offer.covers
            else "There is no legal way to cover it."
        )
        more = f" {count(len(offer.shifts) - 1, 'more shift')} after this." * (
            len(offer.shifts) > 1
        )
        text = f"{describe_shift(offer.after, offer.shifts[0])}. {ways}{more}"
        self.status.say(text, "" if offer.covers else "warning")

    def _list_covers(self, offer: _Offer | None) -> None:
        self._offer, self.take_buttons, rows = offer, [], list[QWidget]()
        self.leave_open.setEnabled(offer is not None)
        for _, alike in groupby(offer.covers if offer else (), lambda cover: cover.way):
            assert offer
            ways = [self._row(offer.after.timeline, cover) for cover in alike]
            rows += ways[:MOST_OF_A_KIND]
            if rest := ways[MOST_OF_A_KIND:]:
                rows += [self._folded(rest), *rest]
        self._list.setWidget(card(column(*rows, STRETCH, spacing=4), ""))

    def _folded(self, rows: list[QWidget]) -> QWidget:
        more = push_button(f"Show {len(rows)} more of this kind")
        for each in rows:
            each.hide()
            more.clicked.connect(each.show)
        more.clicked.connect(more.hide)
        return more

    def _row(self, timeline: Timeline, cover: Cover) -> QWidget:
        what, take = (
            describe_cover(timeline, cover),
            push_button("Apply", "" if self.take_buttons else "primary"),
        )
        take.setAccessibleName(f"Apply: {what}")
        take.clicked.connect(partial(self._take, cover), Qt.ConnectionType.QueuedConnection)
        self.take_buttons.append(take)
        kind = label(cover.way.capitalize(), "muted")
        kind.setFixedWidth(72)
        words = column(
            label(what, "heading", wrap=True),
            label(describe_price(cover), "muted", wrap=True),
            spacing=0,
        )
        layout = row(kind, words, take, margins=(12, 5, 8, 5))
        layout.setStretchFactor(words, 1)
        return card(layout)

    def _take(self, cover: Cover | None, *_: object) -> None:
        if (offer := self._offer) is None:
            return
        parts = [f"{self.who.currentText()} is sick"] * (self._open is None)
        parts += [describe_cover(offer.after.timeline, cover)] if cover else []
        try:
            if parts:
                after = cover.apply() if cover else offer.after.timeline
                self._period.keep("; ".join(parts), offer.before, after)
        except InputError as error:
            self._list_covers(None)
            self.status.complain(f"Not changed. {error}")
            return
        self.done_so_far += parts
        self._open = offer.shifts[1:]
        self._call.setEnabled(False)
        if self._open:
            self._find()
        else:
            self.accept()
