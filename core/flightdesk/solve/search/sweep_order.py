"""The order in which a sweep places the flights."""

import numpy as np

from flightdesk.solve.instance import Instance, Ints
from flightdesk.solve.search.parameters import PARAMETERS


def sweep_order(instance: Instance, by_zone: bool, random: np.random.Generator) -> Ints:
    """Pinned flights, those at the peak, and then outwards in time, heavy ones a little early.

    A flight placed on the way out has free space on its far side, so it seldom takes more than a
    few exchanges to settle. With `by_zone`, each zone goes out from its own peak.
    """
    group = instance.zone * by_zone
    workloads = instance.workloads(group, int(group.max()) + 1)
    peak_minute = instance.minutes[workloads.argmax(axis=1)][group]
    first, last = instance.minutes[instance.first], instance.minutes[instance.last - 1]
    hours_away = np.maximum(np.maximum(first - peak_minute, peak_minute - last), 0) / 60

    slack = np.append(workloads.max(axis=1, keepdims=True) - workloads, 0)
    spans = np.stack([instance.first, instance.last]) + group * workloads.shape[1]
    least_slack = np.minimum.reduceat(slack, spans.T.ravel())[::2]
    usual_load = max(float(instance.high.mean()), 1)
    lateness = least_slack / instance.desks / usual_load + hours_away * random.uniform(
        *PARAMETERS.hour_price
    )
    lateness -= instance.high / usual_load * random.uniform(*PARAMETERS.heavy_lead)
    is_free = instance.allowed.sum(axis=1) > 1
    return np.lexsort((-instance.high, lateness, hours_away > 0, is_free))
