"""Imported by the process from which the tests' workers are forked."""

import gc
import threading

from flightdesk import Office  # noqa: F401  (with it come the planners that workers are sent)
from flightdesk.solve import cbc
from flightdesk.solve.kernels import compile_all

compile_all()
cbc.new_model()
for thread in set(threading.enumerate()) - {threading.current_thread()}:
    thread.join()
gc.freeze()
