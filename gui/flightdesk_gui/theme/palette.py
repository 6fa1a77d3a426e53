"""The colours. Series follow Okabe and Ito's set, which colour-blind readers can tell apart."""

from dataclasses import dataclass

from PySide6.QtGui import QColor


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    stripe: str
    border: str
    grid: str
    closed: str
    """The fill for a desk's closed hours."""
    text: str
    muted: str
    accent: str
    accent_soft: str
    on_accent: str
    good: str
    good_soft: str
    warning: str
    warning_soft: str
    bad: str
    bad_soft: str
    alert: str
    """The fill for workload above the alert level. Text takes `bad`."""
    series: tuple[str, ...]
    loads: tuple[str, ...]
    """Fills for flights, from light to heavy, on which ordinary text can be read."""
    ramp: tuple[str, ...]
    """The heat colours, from the lightest workload to the heaviest."""

    def heat(self, share: float) -> QColor:
        """The ramp's colour for a share from 0 to 1."""
        place = min(max(share, 0), 1) * (len(self.ramp) - 1)
        below = min(int(place), len(self.ramp) - 2)
        return blend(self.ramp[below], self.ramp[below + 1], place - below)


def blend(first: QColor | str, second: QColor | str, share: float) -> QColor:
    """`first`, with this share of `second` mixed in."""
    a, b = QColor(first), QColor(second)
    pairs = ((a.red(), b.red()), (a.green(), b.green()), (a.blue(), b.blue()))
    red, green, blue = (round(x + (y - x) * share) for x, y in pairs)
    return QColor(red, green, blue)


LIGHT = Colours(
    window="#f3f5f8",
    surface="#ffffff",
    stripe="#f8fafc",
    border="#d9dee6",
    grid="#ebeef3",
    closed="#eceef2",
    text="#1b2430",
    muted="#5f6b7c",
    accent="#1f66d1",
    accent_soft="#e1ecfc",
    on_accent="#ffffff",
    good="#0b7a55",
    good_soft="#e0f4ec",
    warning="#975a00",
    warning_soft="#fdf1d8",
    bad="#c4302b",
    bad_soft="#fde7e5",
    alert="#e5423b",
    series=("#56b4e9", "#e69f00", "#2fb890", "#cc79a7", "#d55e00", "#e3d532", "#0072b2", "#9aa5b4"),
    loads=("#d7eec0", "#a9e0cf", "#8ccde6", "#86b2ec", "#9d98e2"),
    ramp=("#dcecf9", "#93c6ec", "#4b94d6", "#215fa8", "#15306b"),
)

DARK = Colours(
    window="#14181f",
    surface="#1c222b",
    stripe="#202731",
    border="#333c4a",
    grid="#28303c",
    closed="#101319",
    text="#e4e9f0",
    muted="#98a4b5",
    accent="#62a2f8",
    accent_soft="#213650",
    on_accent="#0c1624",
    good="#4fcb9c",
    good_soft="#18372f",
    warning="#edb756",
    warning_soft="#3b311b",
    bad="#ff8178",
    bad_soft="#432527",
    alert="#e5484d",
    series=("#56b4e9", "#e69f00", "#2fb890", "#cc79a7", "#e0622a", "#e3d532", "#2f7fc4", "#9aa5b4"),
    loads=("#4b6647", "#2c6e6c", "#2a6c9a", "#4669c0", "#7b66cc"),
    ramp=("#24374f", "#27507e", "#3577b5", "#62a6de", "#aed7f5"),
)
