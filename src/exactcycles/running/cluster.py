"""The same tasks on Dask distributed. A handle is a future, so results stay on the workers."""

import time
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from exactcycles.arithmetic.floating_point import run_task
from exactcycles.errors import ComputationError, InputError, quoted
from exactcycles.running.executors import Task

CONNECT_SECONDS = 5
# Long enough for a restarted worker to come back; after it, waiting would be a hang.
NO_WORKER_SECONDS = 60
_POLL_SECONDS = 1


class DaskExecutor:
    """The `Executor` on a Dask scheduler, given by its address or by a Client."""

    cores = 1

    def __init__(self, scheduler: object) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("A scheduler needs Dask; install exactcycles[dask].") from None
        self._dask: Any = distributed
        self._owned = not isinstance(scheduler, distributed.Client)
        self._client: Any = self._connect(scheduler) if self._owned else scheduler
        self._pending: dict[Any, int] = {}

    def _connect(self, address: object) -> Any:
        if not isinstance(address, str) or not address.strip():
            raise InputError("Give the scheduler as an address, tcp://HOST:PORT, or a Dask Client.")
        try:
            return self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise InputError(
                f"No Dask scheduler answers at {quoted(address)}; start one with `dask scheduler` "
                "and give its address as tcp://HOST:PORT."
            ) from None

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Any]]:
        with self._failures():
            self._pending = {
                self._client.submit(run_task, function, *arguments, pure=False): index
                for index, (function, arguments) in enumerate(tasks)
            }
            while self._pending:
                for future in self._wait(list(self._pending)):
                    yield self._pending.pop(future), future

    def fetch(self, handle: Any) -> Any:
        with self._failures():
            while isinstance(handle, self._dask.Future):
                # A finished result is computed again if its worker has died since.
                self._wait([handle])
                with suppress(TimeoutError):
                    return handle.result(timeout=NO_WORKER_SECONDS)
            return handle

    def close(self) -> None:
        if self._owned:
            self._client.close()
        elif self._pending and self._client.status == "running":
            self._client.cancel(list(self._pending))

    def _wait(self, futures: list[Any]) -> list[Any]:
        """The futures that have ended, as soon as there is one."""
        last_worker = time.monotonic()
        while not (ended := [f for f in futures if f.done() and f.status != "lost"]):
            try:
                with self._client.as_current():
                    self._dask.wait(futures, _POLL_SECONDS, "FIRST_COMPLETED")
            except TimeoutError:
                if self._client.status != "running":
                    raise OSError from None
                if self._client.nthreads():
                    last_worker = time.monotonic()
                elif time.monotonic() - last_worker > NO_WORKER_SECONDS:
                    raise ComputationError(
                        f"The scheduler has had no worker for {NO_WORKER_SECONDS} seconds; "
                        "start one with `dask worker ADDRESS`."
                    ) from None
        for future in ended:
            if future.status != "finished":
                future.result()
        return ended

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except self._dask.KilledWorker:
            raise ComputationError(
                "Several Dask workers died on one task, most often for want of memory; "
                "give each worker more."
            ) from None
        except (OSError, CancelledError, self._dask.client.ClosedClientError):
            raise ComputationError(
                "The connection to the Dask scheduler was lost; start it and run the job again."
            ) from None
