import flightdesk
from flightdesk_resources.examples import STAFFED


def test_regions_gain_on_desks_with_hours_and_starve_nobody():
    day, settings = flightdesk.read(STAFFED.schedule), {"office_zone": STAFFED.office_zone}
    usual = flightdesk.solve(day, STAFFED.path, **settings)
    regions = flightdesk.solve(day, STAFFED.path, objective="airports", **settings)
    assert regions.airports < 0.7 * usual.airports
    assert regions.busiest < 1.05 * usual.busiest + 1
    for desk in regions.desks:
        turn = [other.work for other in regions.desks if other.opens == desk.opens]
        assert desk.work > 0.5 * sum(turn) / len(turn), desk.name
