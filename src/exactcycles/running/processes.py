"""Worker processes on this machine.

multiprocessing is not used: its fork is unsafe beside threads, and its other start methods run the
user's script again unless it has a __main__ guard. These workers import only what a task needs.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from queue import SimpleQueue
from typing import IO, Any

from exactcycles.errors import ComputationError
from exactcycles.running.executors import Task
from exactcycles.running.lifetimes import cause_of_death, kill_families
from exactcycles.running.messages import GREETING

_ATTEMPTS = 3
_LAST_WORDS_BYTES = 4096
# A worker that has closed its pipe gets this long to end, so that its own status is the one seen.
_DYING_SECONDS = 2


class ProcessExecutor:
    """One thread for each worker process feeds it, and replaces it if it dies."""

    def __init__(self, cores: int, attempts: int = _ATTEMPTS) -> None:
        self.cores, self._attempts = cores, attempts
        self.notes: SimpleQueue[Any] = SimpleQueue()
        """What tasks have sent before their results."""
        self._threads = ThreadPoolExecutor(cores)
        self._workers: dict[int, subprocess.Popen[bytes]] = {}
        self._errors: dict[int, IO[bytes]] = {}
        self._busy: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._closed = False

    def prepare(self, task: Task) -> None:
        """Give each worker this task, without waiting. Later tasks will meet any failure."""
        for _ in range(self.cores):
            self.submit(task)

    def submit(self, task: Task) -> Future[Any]:
        """The task's result to come. Tasks begin in order, as workers come free."""
        return self._threads.submit(self._ask, task)

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[int, Any]]:
        """(index, result) for each task, as it ends."""
        waiting = enumerate(tasks)
        running: dict[Future[Any], int] = {}
        while True:
            for index, task in islice(waiting, 2 * self.cores - len(running)):
                running[self.submit(task)] = index
            if not running:
                return
            # The timeout lets Ctrl-C through on systems where it does not wake a wait.
            for future in wait(running, 0.25, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

    def fetch(self, handle: Any) -> Any:
        """A handle here is the result itself."""
        return handle

    def close(self) -> None:
        """Kill the workers, and wait until they are gone."""
        with self._lock:
            self._closed = True
            if busy := [worker.pid for worker in self._busy.copy() if worker.returncode is None]:
                kill_families(busy)
            for worker in self._workers.values():
                worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            _bury(worker)
        for errors in self._errors.values():
            errors.close()

    def _own_worker(self) -> tuple[subprocess.Popen[bytes], bool]:
        """This thread's worker, and whether it has only now been started."""
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise ComputationError("The work was stopped.")
            is_new = thread not in self._workers or self._workers[thread].returncode is not None
            if is_new:
                if thread in self._errors:
                    self._errors[thread].close()
                # A file, since a pipe that nobody reads would fill up and stop the worker.
                self._errors[thread] = tempfile.TemporaryFile()  # noqa: SIM115
                self._workers[thread] = subprocess.Popen(
                    [sys.executable, "-P", "-m", "exactcycles.running.worker", str(os.getpid())],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._errors[thread],
                    env=_environment(),
                )
            return self._workers[thread], is_new

    def _ask(self, task: Task) -> Any:
        for _ in range(self._attempts):
            worker, is_new = self._own_worker()
            errors = self._errors[threading.get_ident()]
            assert worker.stdin
            assert worker.stdout
            self._busy.add(worker)
            try:
                if is_new and any(line.endswith(GREETING) for line in worker.stdout):
                    errors.truncate(errors.seek(0))
                pickle.dump(task, worker.stdin, pickle.HIGHEST_PROTOCOL)
                worker.stdin.flush()
                kind, content = pickle.load(worker.stdout)
                while kind == "note":
                    self.notes.put(content)
                    kind, content = pickle.load(worker.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                with suppress(subprocess.TimeoutExpired):
                    worker.wait(_DYING_SECONDS)
                status = worker.returncode
                _bury(worker)
                continue
            finally:
                self._busy.discard(worker)
            if kind == "error":
                raise content
            return content
        if status is None:
            raise ComputationError(
                "The replies of the worker processes cannot be read; use --jobs 1."
            )
        errors.seek(max(errors.seek(0, os.SEEK_END) - _LAST_WORDS_BYTES, 0))
        how, for_memory = cause_of_death(status, errors.read().decode(errors="replace"))
        advice = "free some memory or use fewer --jobs" if for_memory else "--jobs 1 may show more"
        times = f" {self._attempts} times on one task" if self._attempts > 1 else ""
        raise ComputationError(f"A worker process died{times}: {how}; {advice}.")


def _environment() -> dict[str, str]:
    # A worker has one core, and NumPy's idle threads would spin on the others.
    path = os.pathsep.join(map(str, sys.path))
    return {"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": path}


def _bury(worker: subprocess.Popen[bytes]) -> None:
    worker.kill()
    worker.wait()
    for pipe in filter(None, (worker.stdin, worker.stdout)):
        with suppress(OSError):
            pipe.close()
