"""Imported by the process from which the tests' workers are forked."""

import gc
import threading

from flightdesk import Office  # noqa: F401  (with it come the planners that workers are sent)
from flightdesk.rota.making.warm_up import start_warming
from flightdesk.solve.warm_up import warm_up

warm_up()
start_warming().result()
for thread in set(threading.enumerate()) - {threading.current_thread()}:
    thread.join()
gc.freeze()
