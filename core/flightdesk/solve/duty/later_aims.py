"""The aims after the busiest desk: usual desks, regions, and evenness among those on duty."""

from collections.abc import Iterator
from dataclasses import replace

from flightdesk.model.plan import NO_DESK
from flightdesk.solve.duty.search import Prices, Search
from flightdesk.solve.instance import Score

_FIRM = 100  # times the price of a second taker, which then outweighs any gain in evenness


def refine(search: Search, cap: int) -> bool:
    """Improve the best plan in the later aims. Returns whether the time was too short.

    The busiest desk may rise up to `cap` only for the sake of regions and usual desks.
    """
    prices, cut_short = prices_for(search), False
    if prices.airport or prices.stray:
        cut_short = _spend_slack(search, cap, prices)
    search.tracker.begin("Evening out the desks on duty", "evenness")
    is_firm = bool(prices.airport or prices.stray)
    hurried = _even_out(search, cap, prices, is_firm)
    if prices.relief and not (is_firm or hurried) and _briefs_more(search):
        # The even plans all took one more taker, so the best is still one from before.
        hurried = _even_out(search, cap, prices, is_firm=True)
    return cut_short or hurried


def quench(search: Search) -> None:
    """Even out the best plan briefly, with no uphill moves, for a run that is cut short."""
    prices = prices_for(search)
    search.lay_out(search.tracker.best, search.best_busiest, prices)
    search.anneal_within_rules(search.parameters.quench_effort, 0)
    _offer(search, prices)


def prices_for(search: Search) -> Prices:
    instance, parameters = search.instance, search.parameters
    level = instance.whole.sum() / max((instance.on_duty() * (instance.whole > 0)).sum(), 1)
    zone = 2 * level * instance.limits.zone_penalty / instance.grain / search.typical_load**2
    return Prices(
        square=1,
        handover=parameters.briefed_handover_minutes
        if search.has_one_relief
        else parameters.handover_minutes,
        zone=float(zone * parameters.zone_minutes),
        airport=parameters.airport_minutes * (search.tracker.objective == "airports"),
        move=parameters.move_minutes,
        stray=parameters.stray_minutes * bool(instance.problem.usual),
        relief=parameters.relief_minutes * search.has_one_relief,
    )


def rank(search: Search, score: Score, prices: Prices) -> tuple[float, ...]:
    """The sort key of a plan within the cap. Lower is better."""
    cost = prices.square * score.squares / search.typical_load**2 + prices.move * score.moves
    cost += prices.handover * score.handovers + prices.zone * score.extra_zones
    spent = prices.stray * score.strays + prices.airport * score.airports
    spent += (prices.relief * score.briefings + prices.move * score.moves) * bool(prices.relief)
    return spent, cost


def _spend_slack(search: Search, cap: int, prices: Prices) -> bool:
    """Gather regions or restore usual desks, up to `cap`. Returns whether it had to hurry.

    It anneals with the cap and the rules as costs that rise, and then repairs.
    """
    instance, parameters = search.instance, search.parameters
    wishes, unit = search.tracker.best.copy(), prices.stray or prices.airport
    if prices.stray:
        search.tracker.begin("Keeping flights on their usual desks", "moves")
        is_astray = (instance.usual != NO_DESK) & (instance.usual != wishes[:, 0])
        wishes[is_astray] = NO_DESK
        wishes[is_astray, 0] = instance.usual[is_astray]
    else:
        search.tracker.begin("Keeping regions together", "airports")
    search.reset_weights()
    evenness = 0 if prices.stray else parameters.regions_evenness
    search.lay_out(wishes, cap, replace(prices, square=evenness))
    effort = parameters.regions_effort if prices.airport else parameters.evening_effort
    cooling = _Cooling(search, effort, share_of_time=parameters.slack_share)
    for done in cooling:
        heat, firmness = (
            unit * _between(ends, done)
            for ends in (parameters.regions_heat, parameters.regions_firmness)
        )
        search.anneal(cooling.stage, heat, firmness)
        search.tracker.report()
    ties = replace(prices, square=0).times(1 / (unit * parameters.regions_firmness[1]))
    ties = replace(ties, relief=parameters.relief_firmness * bool(prices.relief))
    search.lay_out(search.board.chain.copy(), cap, ties)
    if not search.repair(parameters.patiences[-1]):
        search.reset_weights()
        search.lay_out(search.tracker.best, cap, prices)
        search.anneal_within_rules(parameters.patiences[-1], 0)
    _offer(search, prices)
    search.reset_weights()
    return cooling.hurried


def _even_out(search: Search, cap: int, prices: Prices, is_firm: bool) -> bool:
    """Anneal the best plan toward even workloads. Returns whether it had to hurry."""
    search.lay_out(search.tracker.best, min(search.best_busiest, cap), prices)
    cooling = _Cooling(search, _evening_effort(search), share_of_time=1)
    for done in cooling:
        search.set_relief_prices(*_relief_prices(search, prices, done, is_firm))
        search.anneal_within_rules(cooling.stage, _between(search.parameters.evening_heat, done))
        _offer(search, prices)
    return cooling.hurried


def _briefs_more(search: Search) -> bool:
    return search.instance.score(search.board.chain).briefings > search.tracker.score.briefings


def _evening_effort(search: Search) -> int:
    parameters = search.parameters
    more = min(
        parameters.relieved_evening_effort, parameters.long_evening // search.instance.flights
    )
    return max(parameters.evening_effort, more * search.has_one_relief)


def _relief_prices(
    search: Search, prices: Prices, done: float, is_firm: bool
) -> tuple[float, float]:
    """The prices of a second taker when `done` of evening out is over: (usual, lenient).

    The lenient price is for a closing whose desks do not divide evenly among the reliefs. A high
    price would stop every flight that must pass through another taker on its way, so it comes only
    in the second half. It then outweighs any gain in evenness.
    """
    parameters = search.parameters
    rising = prices.relief * _between(
        parameters.relief_ramp, min(done / parameters.firm_relief_from, 1)
    )
    is_firm |= done >= parameters.firm_relief_from
    return prices.relief * _FIRM if is_firm else rising, rising * parameters.unequal_share


class _Cooling:
    """Iterates over an annealing's stages, yielding the share done, from 0 to 1.

    It skips ahead, and sets `hurried`, where the time would not be enough.
    """

    def __init__(self, search: Search, effort_a_flight: int, share_of_time: float) -> None:
        parameters, flights = search.parameters, search.instance.flights
        effort = effort_a_flight * flights * min(flights / parameters.small_day, 1)
        self._stages = max(parameters.least_stages, int(effort // parameters.stage_effort))
        self.stage = int(effort // self._stages) + 1
        self._clock, self._seconds = search.clock, search.clock.left * share_of_time
        self.hurried = False

    def __iter__(self) -> Iterator[float]:
        began, done, step = self._clock.seconds, 0.0, 1 / (self._stages - 1)
        while done < 1:
            self._clock.check_stop()
            before = self._clock.seconds
            yield done
            now = self._clock.seconds
            # Two more stages must fit in: this one's successor, and the cold one.
            timed = (now - began) / max(self._seconds - 2 * (now - before), 1e-9)
            self.hurried |= timed > done + 2 * step
            done = max(done + step, timed - step)
        yield 1.0


def _between(ends: tuple[float, float], done: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** done)


def _offer(search: Search, prices: Prices) -> None:
    score = search.instance.score(search.board.chain)
    if search.is_sound and rank(search, score, prices) < rank(search, search.tracker.score, prices):
        search.tracker.keep(search.board.chain, score)
