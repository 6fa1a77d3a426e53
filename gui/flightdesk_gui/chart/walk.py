"""Where the arrow keys lead."""

from PySide6.QtCore import Qt

from flightdesk.model.stints import Stint
from flightdesk_gui.chart.scene import Scene

STEPS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


def neighbour(scene: Scene, piece: Stint | None, key: Qt.Key) -> Stint:
    """The desk's next or last piece, or the nearest in time at the desk above or below."""
    rows = [scene.pieces_on(row.desk) for row in scene.rows if row.lanes]
    if piece is None:
        return rows[0][0]
    along, down = STEPS[key]
    place = next(place for place, row in enumerate(rows) if row[0].desk == piece.desk)
    if along:
        return rows[place][min(max(rows[place].index(piece) + along, 0), len(rows[place]) - 1)]
    if not 0 <= place + down < len(rows):
        return piece
    return min(rows[place + down], key=lambda other: abs(other.profile.start - piece.profile.start))
