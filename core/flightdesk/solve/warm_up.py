"""Former names of what is now in kernels.py."""

from concurrent.futures import Future

from flightdesk.solve import kernels
from flightdesk.solve.clock import Clock
from flightdesk.solve.result import PREPARING as PREPARING


def start_warming() -> Future[None]:
    return kernels.start_loading(kernels.ALL_DAY)


def start_warming_for_hours() -> Future[None]:
    return kernels.start_loading(kernels.HOURS)


def wait_for(warming: Future[None], clock: Clock) -> None:
    kernels.wait_for(kernels.HOURS, clock, lambda _: None)
