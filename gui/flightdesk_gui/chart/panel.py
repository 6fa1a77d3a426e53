"""The chart with its controls."""

from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QComboBox, QFrame, QInputDialog

from flightdesk.model.office_clock import OfficeClock, zone_names
from flightdesk.project.settings import with_settings
from flightdesk_gui.chart.canvas import ZOOM_STEP
from flightdesk_gui.chart.legend import Legend
from flightdesk_gui.chart.rows import DENSITIES, WHOLE_TURNS
from flightdesk_gui.chart.scene import has_turns
from flightdesk_gui.chart.view import ChartView
from flightdesk_gui.editor import Editor
from flightdesk_gui.widgets import button, choice, column, row, tip

OTHER_ZONE = "other"
COMMON_ZONES = (
    "America/New_York",
    "America/Chicago",
    "America/Denver",
    "America/Los_Angeles",
    "Europe/London",
    "Europe/Paris",
    "Asia/Dubai",
    "Asia/Singapore",
    "Asia/Tokyo",
    "Australia/Sydney",
)


class ChartPanel(QFrame):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self._editor, self._document, actions = editor, editor.document, editor.actions
        self.view = view = ChartView(editor)
        self._listed: tuple[bool, str] | None = None
        self._plain_density = 0
        """The index of the density to go back to on a day without turns."""
        self.density = choice(
            "Rows",
            "How much room each desk gets. The arrow beside a desk folds that one alone.",
            [(actions[key].iconText(), key) for key in DENSITIES],
        )
        self.colour_by = choice(
            "Colour", "What a flight's colour shows.", [("By load", "load"), ("By zone", "zone")]
        )
        self.clock = choice("Time zone", "", [])
        self.clock.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        zooms = [button(actions[key]) for key in ("zoom_out", "zoom_in", "fit")]
        controls = (self.density, self.clock, self.colour_by, Legend(view), row(*zooms, spacing=0))
        bar = row(*controls, margins=(6, 5, 4, 1))
        self.setLayout(column(bar, view, spacing=0, margins=(1, 0, 1, 3)))

        self.density.currentIndexChanged.connect(
            lambda: view.set_look(density=self.density.currentData(), toggled=frozenset())
        )
        self.colour_by.currentIndexChanged.connect(
            lambda: view.set_look(colour_by=self.colour_by.currentData())
        )
        self.clock.activated.connect(self._choose_zone)
        actions.connect(
            zoom_in=lambda: view.zoom(ZOOM_STEP),
            zoom_out=lambda: view.zoom(1 / ZOOM_STEP),
            fit=view.fit,
            move=self._offer_desks,
            whole_turns=partial(self.density.setCurrentIndex, len(DENSITIES)),
            **{key: partial(self.density.setCurrentIndex, i) for i, key in enumerate(DENSITIES)},
        )
        self._document.opened.connect(self._start_afresh)
        self._document.changed.connect(self._follow_clock)
        self._document.changed.connect(self._follow_hours)
        self._restore()

    def remember(self) -> None:
        with_hours = has_turns(self._document.project)
        chosen = self._plain_density if with_hours else self.density.currentIndex()
        QSettings().setValue("chart/density", self.density.itemData(chosen))

    def _restore(self) -> None:
        settings = QSettings()
        self.density.setCurrentIndex(max(self.density.findData(settings.value("chart/density")), 0))
        self._follow_hours()
        self._list_zones()

    def _start_afresh(self) -> None:
        several_zones = len({flight.zone for flight in self._document.problem.flights}) > 1
        self.colour_by.setCurrentIndex(self.colour_by.findData("zone" if several_zones else "load"))
        if self.view.look.toggled:
            self.view.set_look(toggled=frozenset())
        self.view.fit()
        self.view.reveal_own_turns()
        self.view.reveal_now()

    def _follow_clock(self) -> None:
        if self._listed != (
            self._document.problem.schedule.utc,
            self._document.project.office_zone,
        ):
            self._list_zones()

    def _follow_hours(self) -> None:
        """Add and select the Whole turns density when desks get hours, or remove it again."""
        offered, density = self.density.findData(WHOLE_TURNS) >= 0, self.density
        if has_turns(self._document.project) and not offered:
            self._plain_density = density.currentIndex()
            density.addItem("Whole turns", WHOLE_TURNS)
            density.setCurrentIndex(len(DENSITIES))
        elif offered and not has_turns(self._document.project):
            density.setCurrentIndex(self._plain_density)
            density.removeItem(len(DENSITIES))
        self._editor.actions.note(has_turns=density.count() > len(DENSITIES))

    def _list_zones(self) -> None:
        utc, zone = self._document.problem.schedule.utc, self._document.project.office_zone
        self._listed = utc, zone
        self.clock.clear()
        self.clock.setEnabled(utc)
        if not utc:
            self.clock.addItem("Times as written")
            self.clock.setToolTip(tip("The file's clock is not known, so it cannot be converted."))
            return
        self.clock.setToolTip(tip("The office's time zone, for the chart and desks' hours."))
        self.clock.addItem("Zulu (UTC)", "")
        for each in dict.fromkeys(filter(None, (*COMMON_ZONES, zone))):
            self.clock.addItem(OfficeClock(each).label, each)
        self.clock.addItem("Other…", OTHER_ZONE)
        self.clock.setCurrentIndex(self.clock.findData(zone))

    def _choose_zone(self) -> None:
        zone, accepted = self.clock.currentData(), True
        if zone == OTHER_ZONE:
            zones = sorted(name for name in zone_names().values() if "/" in name)
            zone, accepted = QInputDialog.getItem(
                self, "Time zone", "Show times in:", zones, 0, False
            )
        if accepted:
            setting = {"office-zone": zone}
            self._editor.apply("Change the time zone", lambda p: with_settings(p, setting))
        self._list_zones()

    def _offer_desks(self) -> None:
        flight = min(self._document.selection)
        self.view.reveal_flight(flight)
        corner = self.view.box_in_hand(flight).bottomLeft().toPoint()
        self._editor.show_move_menu(self.view.viewport().mapToGlobal(corner))
