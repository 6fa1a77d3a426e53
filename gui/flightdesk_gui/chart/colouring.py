"""Which colour each flight has, and the legend that explains them."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from PySide6.QtGui import QBrush, QColor

from flightdesk.model.flight import Flight
from flightdesk.model.problem import Problem
from flightdesk.model.units import from_units
from flightdesk.project.wording import format_figure
from flightdesk_gui.theme import Colours, blend


class Paint(NamedTuple):
    name: str
    planning: QBrush
    rest: QBrush


class Colouring(NamedTuple):
    title: str
    legend: list[Paint]
    of_flight: list[Paint]


def colouring(problem: Problem, by: str, colours: Colours) -> Colouring:
    """Colour the flights by 'zone' or by 'load'."""
    if by == "zone":
        return _by_zone(problem.flights, colours)
    return _by_load([from_units(profile.high) for profile in problem.profiles], colours)


def _by_zone(flights: Sequence[Flight], colours: Colours) -> Colouring:
    """Give each zone a colour. With more zones than colours, the rarest share the last."""
    counts = Counter(flight.zone for flight in flights)
    too_many = len(counts) > len(colours.series)
    named = sorted(zone for zone, _ in counts.most_common(len(colours.series) - too_many))
    names = [zone or "none" for zone in named] + ["others"] * too_many
    legend = [  # near enough to the background to write on
        _paint(name, blend(colours.surface, hue, 0.52), colours)
        for name, hue in zip(names, colours.series, strict=False)
    ]
    paints = dict(zip(named, legend, strict=False))
    return Colouring("Zone", legend, [paints.get(flight.zone, legend[-1]) for flight in flights])


def _by_load(of_flight: Sequence[float], colours: Colours) -> Colouring:
    """Colour flights by load, in classes of about equally many flights."""
    loads, classes = sorted(of_flight), len(colours.loads)
    ends = (ceil(len(loads) * (k + 1) / classes) - 1 for k in range(classes))
    tops = sorted({loads[end] for end in ends}) if loads else []
    legend = []
    for place, top in enumerate(tops):
        fill = colours.loads[(2 * place + 1) * classes // (2 * len(tops))]
        legend.append(_paint(f"≤{format_figure(top)}", QColor(fill), colours))
    return Colouring("Load", legend, [legend[bisect_left(tops, load)] for load in of_flight])


def _paint(name: str, fill: QColor, colours: Colours) -> Paint:
    return Paint(name, QBrush(fill), QBrush(blend(colours.surface, fill, 0.45)))
