"""A scrolling, zooming window on the scene. Only the rows in sight are ever painted."""

from dataclasses import replace
from math import isclose
from time import monotonic
from typing import Any, NamedTuple

from PySide6.QtCore import QCoreApplication, QEvent, QRectF, Qt, Signal
from PySide6.QtGui import QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from flightdesk.model.clock import DAY
from flightdesk.model.plan import NO_DESK
from flightdesk.model.turns import daily_pattern
from flightdesk_gui import theme
from flightdesk_gui.chart.frame import AXIS, HEADER, Frame
from flightdesk_gui.chart.rows import WHOLE_TURNS, Heading
from flightdesk_gui.chart.scene import Look, Scene, SceneCache
from flightdesk_gui.document import Document

ZOOM_STEP = 1.4
CLOSEST = 20  # pixels a minute
TURN_MARGIN = 60  # minutes shown around a turn, for the handover labels
PUSH = 200  # pixels to scroll past an end before the day changes
PUSH_PAUSE = 0.5  # seconds after a push in which more scrolling is not counted


class Place(NamedTuple):
    first: float
    scale: float | None
    """Pixels a minute, or None if the chart is fully zoomed out."""
    top: int


class Canvas(QAbstractScrollArea):
    scene_changed = Signal()
    pushed = Signal(int)
    """Emitted when the user scrolls on past the end (1) or back past the start (-1)."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.look = Look()
        self._zoom = self._fitted_zoom = 1.0
        self._cache: SceneCache | None = None
        self._push = self._pushed_at = 0.0
        self.setFrameShape(QFrame.Shape.NoFrame)
        # Always on, or showing the bar would resize the rows, which could hide it again.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.verticalScrollBar().setSingleStep(28)
        self.horizontalScrollBar().setSingleStep(40)
        self._rebuild()
        document.changed.connect(self._rebuild)
        theme.changed.connect(self._rebuild)

    @property
    def frame(self) -> Frame:
        size, scale = self.viewport().size(), self._fitting_scale() * self._zoom
        first = self.scene.span[0] + self.horizontalScrollBar().value() / scale
        top = self.verticalScrollBar().value()
        return Frame(self.scene, size.width(), size.height(), first, scale, top)

    def set_look(self, **fields: Any) -> None:
        self.look = replace(self.look, **fields)
        self._rebuild()

    def zoom(self, factor: float, around: float | None = None) -> None:
        """Zoom by `factor`, keeping the minute at x = `around` (or in the middle) in place."""
        frame = self.frame
        x = frame.body.center().x() if around is None else max(around, HEADER)
        minute = frame.minute(x)
        self._zoom = max(min(self._zoom * factor, CLOSEST / self._fitting_scale()), 1)
        self._set_ranges()
        self.scroll_by(self.frame.x(minute) - x, 0)

    def fit(self) -> None:
        """Zoom to show the whole day.

        In an office that is the date and its own shifts, since the view reaches far into the days
        before and after.
        """
        self.zoom(0)
        project = self.document.project
        own = [
            d.span for d in daily_pattern(project.problem.desks) if None not in (d.opens, d.closes)
        ]
        if self.document.office and own:
            midnight = project.office_clock.to_plan(0)
            opens, closes = min(span[0] for span in own), max(span[1] for span in own)
            self._show_hours(min(midnight, opens), max(midnight + DAY, closes))
        self._fitted_zoom = self._zoom

    @property
    def is_fitted(self) -> bool:
        return self._zoom == self._fitted_zoom

    def _show_hours(self, opens: int, closes: int) -> int:
        """Zoom to these hours with a margin, and return the first visible minute."""
        first, last = self.scene.span
        start, end = max(opens - TURN_MARGIN, first), min(closes + TURN_MARGIN, last)
        if start < end:
            self.zoom((last - first) / (end - start) / self._zoom)
            self.scroll_by(self.frame.x(start) - HEADER, 0)
        return start

    def show_turn(self, heading: Heading) -> None:
        """Zoom to a turn's desks and hours, or back to the whole day if already zoomed to it."""
        before = self.frame
        start = self._show_hours(*self.scene.problem.desks[heading.desks[0]].span)
        # The scroll bar that a zoom brings is laid out later, and only then is the range right.
        QCoreApplication.sendPostedEvents(self, QEvent.Type.MetaCall)
        self.verticalScrollBar().setValue(heading.top)
        after = self.frame
        if isclose(after.scale, before.scale) and abs(after.x(start) - before.x(start)) < 2:
            self.fit()

    def scroll_by(self, right: float, down: float) -> None:
        for bar, by in ((self.horizontalScrollBar(), right), (self.verticalScrollBar(), down)):
            bar.setValue(bar.value() + round(by))

    def pan(self, right: float, down: float) -> None:
        """Scroll for the user, and emit `pushed` when they scroll on past either end."""
        bar = self.horizontalScrollBar()
        is_at_end = bar.value() == (bar.maximum() if right > 0 else 0)
        self.scroll_by(right, down)
        if abs(right) <= abs(down) or monotonic() - self._pushed_at < PUSH_PAUSE:
            return
        self._push = right + self._push * (self._push * right > 0) if is_at_end else 0
        if abs(self._push) >= PUSH:
            self._push, self._pushed_at = 0, monotonic()
            self.pushed.emit(1 if right > 0 else -1)

    def place(self) -> Place:
        frame = self.frame
        return Place(frame.first, frame.scale if self._zoom > 1 else None, frame.top)

    def return_to(self, place: Place, days_later: int) -> None:
        """Restore a zoom and scroll position, in a view that is `days_later` days later."""
        if place.scale:
            self.zoom(place.scale / self.frame.scale)
            self.scroll_by(self.frame.x(place.first - days_later * DAY) - HEADER, 0)
        if days_later and place.scale:
            self._reveal_on_duty(round(self.frame.first))
        else:
            self.verticalScrollBar().setValue(place.top)

    def _reveal_on_duty(self, minute: int) -> None:
        """Scroll past the turns that are over by `minute`."""
        desks = self.scene.problem.desks
        on_duty = (h for h in self.scene.headings if desks[h.desks[0]].span[1] > minute)
        if heading := next(on_duty, None):
            self.verticalScrollBar().setValue(heading.top)

    def reveal(self, box: QRectF) -> None:
        """Scroll as little as brings the box, or its top left corner, into sight."""
        body = self.frame.body
        right = min(max(box.right() - body.right(), 0), box.left() - body.left())
        down = min(max(box.bottom() - body.bottom(), 0), box.top() - body.top())
        self.scroll_by(right, down)

    def reveal_flight(self, flight: int) -> None:
        self.reveal(self.box_in_hand(flight).adjusted(-20, -20, 20, 20))

    def box_in_hand(self, flight: int) -> QRectF:
        return self.frame.box_of(self.document.stint_in_hand(flight))

    def centre_flight(self, flight: int) -> None:
        frame = self.frame
        away = self.box_in_hand(flight).center() - frame.body.center()
        self.scroll_by(away.x(), away.y())

    def reveal_desk(self, desk: int) -> None:
        frame = self.frame
        self.reveal(frame.band(self.scene.row_of(desk)).adjusted(HEADER, 0, 0, 0))

    def reveal_own_turns(self) -> None:
        """Scroll past the day before's turns, unless flights wait above them."""
        desks, scene = self.scene.problem.desks, self.scene
        own = (row.top for row in scene.rows if row.desk == NO_DESK or not desks[row.desk].repeats)
        self._scroll_to_turn_at(next(own, 0))

    def reveal_now(self) -> None:
        """Scroll to the now line, and to desks that are open, if either is out of sight."""
        if (now := self.document.project.now) is None:
            return
        frame, scene = self.frame, self.scene
        if not HEADER <= frame.x(now) <= frame.width:
            self.scroll_by(frame.x(now) - HEADER - frame.body.width() / 4, 0)
        desks = scene.problem.desks
        open_rows = [r for r in scene.rows if r.desk != NO_DESK and desks[r.desk].is_open(now)]
        in_sight = sum(frame.band(r).intersected(frame.body).height() for r in open_rows)
        if open_rows and in_sight < min(frame.body.height(), sum(r.height for r in open_rows)) / 2:
            self._scroll_to_turn_at(open_rows[0].top)

    def _scroll_to_turn_at(self, top: int) -> None:
        heading = next((h.top for h in self.scene.headings if h.top <= top < h.bottom), top)
        self.verticalScrollBar().setValue(heading)

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = (event.angleDelta().y() or event.angleDelta().x()) / 120
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(ZOOM_STEP**notches, event.position().x())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(-notches * 120, 0)
        elif abs(event.angleDelta().x()) > abs(event.angleDelta().y()):
            self.pan(-event.angleDelta().x(), 0)
        else:
            super().wheelEvent(event)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self.scene.fit_rows(self._room())
        self._set_ranges()
        self.scene_changed.emit()

    def _room(self) -> int:
        """The height for the rows. With whole turns, it allows for the scroll bar of a zoom."""
        bar = self.horizontalScrollBar().sizeHint().height()
        return self.height() - AXIS - 1 - (bar if self.look.density == WHOLE_TURNS else 0)

    def _fitting_scale(self) -> float:
        first, last = self.scene.span
        return max(self.viewport().width() - HEADER, 50) / (last - first)

    def _rebuild(self) -> None:
        project, figures = self.document.project, self.document.figures
        self.scene = Scene(project, figures, self.look, theme.colours(), self._room(), self._cache)
        self._cache = self.scene.cache
        self._set_ranges()
        self.scene_changed.emit()

    def _set_ranges(self) -> None:
        body = self.frame.body
        across, down = self.horizontalScrollBar(), self.verticalScrollBar()
        across.setRange(0, round(body.width() * (self._zoom - 1)))
        across.setPageStep(int(body.width()))
        down.setRange(0, max(self.scene.height - int(body.height()), 0))
        down.setEnabled(down.maximum() > 0)
        down.setPageStep(int(body.height()))
        self.viewport().update()
