"""The former name of what is now in solve/kernels.py."""

from concurrent.futures import Future

from flightdesk.solve import kernels


def start_warming() -> Future[None]:
    return kernels.start_loading(kernels.ROTA)
