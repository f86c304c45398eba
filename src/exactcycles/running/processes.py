"""Worker processes on this machine.

multiprocessing is not used: its fork is unsafe beside threads, and its other start methods run the
user's script again unless it has a __main__ guard. These workers import only what a task needs.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import Any

from exactcycles.errors import ComputationError
from exactcycles.running.executors import Task

_ATTEMPTS = 3


class ProcessExecutor:
    """One thread for each worker process feeds it, and replaces it if it dies."""

    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._threads = ThreadPoolExecutor(cores)
        self._workers: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._closed = False

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Any]]:
        waiting = enumerate(tasks)
        running: dict[Future[Any], int] = {}
        while True:
            for index, task in islice(waiting, 2 * self.cores - len(running)):
                running[self._threads.submit(self._ask, task)] = index
            if not running:
                return
            # The timeout lets Ctrl-C through on systems where it does not wake a wait.
            for future in wait(running, 0.25, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

    def fetch(self, handle: Any) -> Any:
        return handle

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._workers.values():
                worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            _bury(worker)

    def _own_worker(self) -> subprocess.Popen[bytes]:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise ComputationError("The work was stopped.")
            if thread not in self._workers or self._workers[thread].returncode is not None:
                self._workers[thread] = subprocess.Popen(
                    [sys.executable, "-P", "-m", "exactcycles.running.worker", str(os.getpid())],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                )
            return self._workers[thread]

    def _ask(self, task: Task) -> Any:
        for _ in range(_ATTEMPTS):
            worker = self._own_worker()
            assert worker.stdin
            assert worker.stdout
            try:
                pickle.dump(task, worker.stdin, pickle.HIGHEST_PROTOCOL)
                worker.stdin.flush()
                result, error = pickle.load(worker.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                _bury(worker)
                continue
            if error is not None:
                raise error
            return result
        raise ComputationError(
            f"A worker process died {_ATTEMPTS} times on one task (exit status "
            f"{worker.returncode}), most often for want of memory; free some or use fewer --jobs."
        )


def _bury(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    worker.wait()
    for pipe in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            pipe.close()
