"""Only what Flightdesk wrote is taken as it stands."""

import pytest

import flightdesk
from flightdesk import Flight
from flightdesk.files.schedule.reader import read_text

LEGS = (
    "XY1,JFK,LAX,08:00,11:10,24,A,\nXY2,LAX,JFK,09:00,17:25,24,A,\n"
    "XY3,JFK,DEN,10:00,12:25,16,B,\nXY4,DEN,BOS,10:00,15:50,17,B,\n"
)


def test_a_stranger_s_table_with_desks_and_pins_is_checked_like_any_other():
    header = "Flight,Origin,Destination,Departure,Arrival,Load,Desk,Pinned\n"
    reading = read_text(header + LEGS + LEGS.splitlines()[0])
    assert reading.schedule.utc and len(reading.schedule.flights) == 4
    assert reading.schedule.flights[0].arrival - reading.schedule.flights[0].departure == 370
    assert any("comes again in row 6" in doubt for doubt in reading.doubts)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_repeated_leg_in_a_roster_is_kept_and_said_unless_it_is_another_part(tmp_path, suffix):
    def part(watch):
        return Flight("A", 60, 300, origin="JFK", destination="ORD", watch=watch, carried=True)

    def reopened(*flights):
        day = flightdesk.evaluate(flights, "XY").project
        flightdesk.write(path := tmp_path / f"roster{suffix}", day)
        opened = flightdesk.read(path)
        assert opened.flights == flights
        return " ".join(opened.problem.schedule.notes)

    assert "comes again" in reopened(part((60, 300)), part((60, 300)))
    assert "comes again" not in reopened(part((60, 119)), part((120, 300)))
