"""The solver's workers as forks of one process that has the kernels loaded.

Each is still a process of its own, which a test may kill. It starts in milliseconds, where a new
interpreter takes seconds.
"""

import multiprocessing
import os
from multiprocessing import reduction
from multiprocessing.context import ForkServerContext, ForkServerProcess


class WarmProcess(ForkServerProcess):
    """Like a spawned process, it takes over its parent's present environment and streams."""

    def __getstate__(self):
        streams = {number: reduction.DupFd(number) for number in (1, 2)}
        return vars(self) | {"streams": streams, "environment": dict(os.environ)}

    def run(self):
        for number, stream in self.streams.items():
            os.dup2(stream.detach(), number)
        os.environ.clear()
        os.environ.update(self.environment)
        import tests.warm_kernels  # noqa: F401  (the fork server passes over an ImportError)

        super().run()


class WarmContext(ForkServerContext):
    Process = WarmProcess


def fork_workers(patch):
    multiprocessing.set_forkserver_preload(["tests.warm_kernels"])
    patch.setattr(multiprocessing, "get_context", lambda _method=None: WarmContext())
