"""The chart's mouse and keyboard handling: selecting, dragging, panning and arrow keys."""

from dataclasses import dataclass
from time import monotonic

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip

from flightdesk.editing.moves import stint_at
from flightdesk.editing.preview import MovePreview
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint
from flightdesk_gui.chart.canvas import Canvas
from flightdesk_gui.chart.drawing import Marks, pen
from flightdesk_gui.chart.frame import HEADER, Hit
from flightdesk_gui.chart.paint import is_on_now, paint_chart, paint_drag, paint_now
from flightdesk_gui.chart.scene import Scene
from flightdesk_gui.chart.tooltips import tooltip
from flightdesk_gui.editor import Editor

STEPS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
EDGE = 28  # pixels from the top or bottom within which a drag scrolls
TRYING = 0.002  # seconds spent previewing desks before events are handled again
CURSORS = {
    "flight": Qt.CursorShape.OpenHandCursor,
    "workload": Qt.CursorShape.PointingHandCursor,
    "chevron": Qt.CursorShape.PointingHandCursor,
    "turn": Qt.CursorShape.PointingHandCursor,
    "now": Qt.CursorShape.SizeHorCursor,
}


@dataclass
class Press:
    """The state of a mouse press, until the button comes up or Esc is pressed."""

    hit: Hit
    start: QPointF
    pointer: QPointF
    adding: bool
    moved: bool = False


class ChartView(Canvas):
    preview_changed = Signal(object)
    """The MovePreview once its desks have been tried, or None when the drag is over."""
    now_dragged = Signal(int)

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor.document)
        self.editor = editor
        self.preview: MovePreview | None = None
        """The preview of the move while flights are dragged, else None."""
        self._press: Press | None = None
        self._probe: tuple[int, int] | None = None
        self._flights, self._now = self.document.problem.flights, self.document.project.now
        self._edge_timer = QTimer(self, interval=16)
        self._edge_timer.timeout.connect(self._scroll_at_edge)
        self._idle = QTimer(self, singleShot=True, interval=0)
        self._idle.timeout.connect(self._try_desks)
        self.setAccessibleName("Chart of flights by desk")
        self.setAccessibleDescription("The arrow keys select a flight; Ctrl+M moves it to a desk.")
        self.viewport().setMouseTracking(True)
        self.document.changed.connect(self._follow_document)
        self.document.selection_changed.connect(self._follow_selection)
        self.document.time_changed.connect(self._follow_time)
        editor.desk_chosen.connect(self._follow_desk)

    def paintEvent(self, _event: QPaintEvent) -> None:
        frame, press, target = self.frame, self._press, self._target()
        preview = self.preview
        best = preview.best if preview and not preview.untried else None
        marks = Marks(self.document.selection, self.editor.desk, self._probe, preview, target, best)
        if self._untried():
            self._idle.start()
        with QPainter(self.viewport()) as painter:
            paint_chart(painter, frame, marks)
            if (now := self.document.project.now) is not None:
                paint_now(painter, frame, now)
            if press and self.preview:
                paint_drag(painter, frame, self.preview, press.pointer, target)
            elif press and press.moved and press.adding:
                fill = QColor(self.scene.colours.accent)
                painter.setPen(pen(fill))
                fill.setAlpha(35)
                painter.setBrush(fill)
                painter.drawRect(QRectF(press.start, press.pointer).normalized())

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = "" if self._press else tooltip(self.scene, self._hit(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), text, self.viewport())
            return True
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._let_go()
        if event.button() != Qt.MouseButton.LeftButton:
            return
        hit, adding = self._hit(event.position()), bool(event.modifiers() & ADDING)
        self._press = Press(hit, event.position(), event.position(), adding)
        if hit.part == "flight" and not adding and hit.which not in self.document.selection:
            self._take(hit)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        press, point = self._press, event.position()
        if press is None:
            part = self._hit(point).part
            self.viewport().setCursor(CURSORS.get(part, Qt.CursorShape.ArrowCursor))
            return
        if not press.moved:
            if (point - press.start).manhattanLength() < QApplication.startDragDistance():
                return
            press.moved = True
            if press.hit.part == "flight" and not self.document.is_read_only:
                self._take(press.hit, adding=True)
                self._start_drag()
        if press.hit.part == "now":
            self._drag_now(press, point)
        elif not self.preview and not press.adding:
            self.pan(press.pointer.x() - point.x(), press.pointer.y() - point.y())
        press.pointer = point
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, preview = self._press, self.preview
        if press is None:
            return
        press.pointer = event.position()
        target = self._target()
        self._let_go()
        if preview:
            if target is not None and preview.moves_to(target):
                self.editor.move(preview.flights, target)
        elif not press.moved:
            self._click(press.hit, press.adding)
        elif press.adding and press.hit.part != "now":
            frame, box = self.frame, QRectF(press.start, press.pointer).normalized()
            rows = (row for row in frame.rows if not row.is_strip)
            inside = [stint for row in rows for stint in frame.stints(row, box)]
            self.document.select_stints(inside, adding=True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        hit = self.frame.hit(event.position())
        if hit.part == "header" and hit.desk != NO_DESK:
            self.editor.choose_desk(hit.desk)
            self.editor.actions["rename_desk"].trigger()
        elif hit.part == "shift":
            self.editor.ask_dispatcher(hit.desk, hit.which)
        else:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        hit = self.frame.hit(QPointF(event.pos())) if by_mouse else Hit("nothing")
        if hit.part in ("header", "chevron") and hit.desk != NO_DESK:
            self.editor.choose_desk(hit.desk)
            self.editor.show_desk_menu(event.globalPos())
            return
        if hit.part == "flight":
            self._take(hit, adding=hit.which in self.document.selection)
        self.editor.show_flight_menu(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape and self._press:
            self._let_go()
        elif key == Qt.Key.Key_Escape:
            self._click(Hit("nothing"), False)
        elif key in STEPS and not self._press and self.document.problem.flights:
            selection = self.document.selection
            start = self.document.stint_in_hand(min(selection)) if selection else None
            self.document.select_stints([stint := _neighbour(self.scene, start, key)])
            self.reveal_flight(stint.flight)
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._let_go()
        super().focusOutEvent(event)

    def _hit(self, point: QPointF) -> Hit:
        frame, now = self.frame, self.document.project.now
        if now is not None and is_on_now(frame, now, point):
            return Hit("now", which=now)
        return frame.hit(point)

    def _drag_now(self, press: Press, point: QPointF) -> None:
        """Move the now line with the pointer. A line that was out of sight jumps to it."""
        frame, (first, last) = self.frame, self.scene.span
        x = frame.x(press.hit.which)
        grip = press.start.x() - x if HEADER <= x <= frame.width else 0
        self.now_dragged.emit(min(max(round(frame.minute(point.x() - grip)), first), last))

    def _click(self, hit: Hit, adding: bool) -> None:
        selection = self.document.selection
        if hit.part == "flight" and adding and hit.which in selection:
            self.document.select(selection - {hit.which})
        elif hit.part == "flight":
            self._take(hit, adding)
        elif hit.part == "turn":
            self.show_turn(self.scene.headings[hit.which])
        elif hit.part == "chevron":
            self.set_look(toggled=self.look.toggled ^ {hit.desk})
        elif hit.part == "header" and hit.desk == NO_DESK:
            self.document.select_stints(self.scene.stints_on(NO_DESK))
        elif hit.part == "header":
            self.editor.choose_desk(hit.desk)
        elif hit.part == "workload":
            self._show_flights_at(hit.desk, hit.which)
        elif not adding and hit.part != "now":
            self.document.select(())
            self.editor.choose_desk(None)

    def _take(self, hit: Hit, adding: bool = False) -> None:
        """Select the stint that was hit.

        With `adding`, flights already selected switch to their stints in the same row, if any.
        """
        document = self.document
        beside = self.scene.stints_on(hit.desk) if adding else ()
        stints = [stint for stint in beside if stint.flight in document.selection]
        document.select_stints([*stints, stint_at(document.project, hit.which, hit.since)], adding)

    def _show_flights_at(self, desk: int, minute: int) -> None:
        active = self.scene.active(desk, minute)
        if active and self.scene.row_of(desk).is_strip:
            self.set_look(toggled=self.look.toggled ^ {desk})
            self.reveal_desk(desk)
        self.document.select_stints(active)
        self._probe = (desk, minute) if active else None
        self.viewport().update()

    def _start_drag(self) -> None:
        self.preview = self.editor.preview_move()
        self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        self._edge_timer.start()
        self.viewport().update()
        if not self._untried():
            self.preview_changed.emit(self.preview)

    def _untried(self) -> list[int]:
        """The desks that the drag has yet to try: all of them, or if too many, those in sight."""
        if not (preview := self.preview):
            return []
        in_sight = (row.desk for row in self.frame.rows if row.desk != NO_DESK)
        return preview.untried or [desk for desk in in_sight if not preview.is_tried(desk)]

    def _try_desks(self) -> None:
        """Preview the drop on a few desks at a time, so that the drag stays smooth."""
        if not (preview := self.preview):
            return
        until = monotonic() + TRYING
        for desk in self._untried():
            if monotonic() > until:
                self._idle.start()
                return
            preview.after(desk)
        self.viewport().update()
        self.preview_changed.emit(preview)

    def _let_go(self) -> None:
        self._press = None
        self._edge_timer.stop()
        self.viewport().unsetCursor()
        self.viewport().update()
        if self.preview:
            self.preview = None
            self.preview_changed.emit(None)

    def _target(self) -> int | None:
        """The desk under a drag. Outside the chart there is none, so a drop there does nothing."""
        if not (self._press and self.preview and 0 <= self._press.pointer.x() < self.width()):
            return None
        row = self.frame.row_at(self._press.pointer.y())
        return row.desk if row else None

    def _scroll_at_edge(self) -> None:
        if self._press:
            x, y, size = self._press.pointer.x(), self._press.pointer.y(), self.viewport().size()
            down = max(y - size.height() + EDGE, 0) + min(y - self.frame.head - EDGE, 0)
            right = max(x - size.width() + EDGE, 0) + (min(x - EDGE, 0) if x < HEADER else 0)
            self.scroll_by(*(max(min(by / 2, 60), -60) for by in (right, down)))

    def _follow_document(self) -> None:
        """Cancel a drag if the flights changed, or else restart it, as during a solve."""
        self._probe, self._now = None, self.document.project.now
        if self.document.problem.flights is not self._flights:
            self._flights = self.document.problem.flights
            self._let_go()
        elif self.preview:
            self._start_drag()

    def _follow_time(self) -> None:
        """Scroll to the now line when the time is set, but not when the clock merely ticks."""
        was, self._now = self._now, self.document.project.now
        if self.preview:
            self._start_drag()
        elif self._press or was is None or self._now != was + 1:
            self.reveal_now()
        self.viewport().update()

    def _follow_selection(self) -> None:
        self._probe = None
        self.viewport().update()

    def _follow_desk(self) -> None:
        if self.editor.desk is not None and not self.hasFocus():
            self.reveal_desk(self.editor.desk)
        self.viewport().update()


def _neighbour(scene: Scene, stint: Stint | None, key: Qt.Key) -> Stint:
    """The stint that an arrow key leads to: along the desk, or the nearest above or below."""
    rows = [scene.stints_on(row.desk) for row in scene.rows if row.lanes]
    if stint is None:
        return rows[0][0]
    along, down = STEPS[key]
    place = next(place for place, row in enumerate(rows) if row[0].desk == stint.desk)
    if along:
        return rows[place][min(max(rows[place].index(stint) + along, 0), len(rows[place]) - 1)]
    if not 0 <= place + down < len(rows):
        return stint
    return min(rows[place + down], key=lambda other: abs(other.profile.start - stint.profile.start))
