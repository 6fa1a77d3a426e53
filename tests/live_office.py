"""An office in which XA<h> leaves JFK at h o'clock UTC each day, and takes three hours."""

import datetime

import flightdesk
from flightdesk.files.office.office import StoredOffice
from flightdesk.model.stretch import Stretch
from flightdesk.office.records import instant_of
from tests.offices import made_once, six_desks

DAYS = Stretch(datetime.date(2008, 3, 10), 3)
TURNS = six_desks("M", "A", "N")


def moment(text):
    """'10 14:20' is that day of March."""
    day, time = text.split()
    return f"2008-03-{day}T{time}Z"


def at(text):
    return instant_of(datetime.datetime.fromisoformat(moment(text)))


def write_schedule(path, more=""):
    rows = ["flight,origin,destination,departure,arrival"]
    for hour in range(DAYS.days * 24):
        leaves = datetime.datetime(2008, 3, 10) + datetime.timedelta(hours=hour)
        lands, airport = leaves + datetime.timedelta(hours=3), ("LGB", "DEN")[hour % 2]
        rows.append(f"XA{leaves.hour},JFK,{airport},{leaves:%FT%RZ},{lands:%FT%RZ}")
    path.write_text("\n".join(rows) + "\n" + more)
    return path


@made_once
def _planned(folder):
    onward = "XA20,LGB,SFO,2008-03-11T00:10Z,2008-03-11T01:30Z\n"
    schedule = write_schedule(folder / "days.csv", onward)
    (folder / "turns.csv").write_text(TURNS)
    settings = {"workload": [["", 10, 2]], "office_zone": "UTC", "time_limit": 0.2}
    with flightdesk.Office(path := folder / "x.flightoffice", create=True) as office:
        office.week(schedule, folder / "turns.csv", days=DAYS.days, **settings)
    return path


def write_office(folder):
    (path := folder / "x.flightoffice").write_bytes(_planned())
    return path


class Day:
    """The office as a test talks to it: through the API, and reading its file afresh."""

    def __init__(self, path):
        self.path = path

    def tell(self, now, *events, **news):
        with flightdesk.Office(self.path) as office:
            return office.replan(moment(now), events=events, **{"max_moves": 0} | news)

    @property
    def timeline(self):
        with StoredOffice(self.path) as office:
            return office.store.timeline(DAYS)

    def leg(self, name, day=10, origin="JFK"):
        return self.timeline.legs[f"2008-03-{day}/{name}/{origin}"]

    def load(self, shift, minute):
        """Counted from the record alone: 2 an hour, and 10 more while the release is planned."""
        timeline, load = self.timeline, 0
        for leg in timeline.legs.values():
            if any(h.shift == shift and h.since <= minute < h.until for h in leg.holdings):
                load += 2 + 10 * (minute < leg.times[0] - 60)
        return load
