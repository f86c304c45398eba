"""Long work in a worker process, so that Ctrl-C need not wait for FLINT.

A FLINT call holds the interpreter until it returns. The caller only waits, and passes on the
worker's progress and remarks.
"""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import closing
from typing import TypeVar

from exactcycles.running.lifetimes import is_guarded
from exactcycles.running.progress import Progress

Result = TypeVar("Result")

# In shorter work no single call takes long, and a worker's start would show.
_LEAST_SECONDS = 2
_POLL_SECONDS = 0.05

_log = logging.getLogger("exactcycles")


def interruptibly(work: Callable[[Progress], Result], seconds: float, progress: Progress) -> Result:
    """work(progress), which takes about so many seconds. The work and its result must pickle."""
    if not needs_worker(seconds):
        return work(progress)
    from exactcycles.running.processes import ProcessExecutor

    with closing(ProcessExecutor(1, attempts=1)) as executor:
        future, done = executor.submit((_with_notes, (work,))), False
        while not done:
            done = bool(wait([future], _POLL_SECONDS).done)
            while not executor.notes.empty():
                is_remark, *content = executor.notes.get()
                (_log.log if is_remark else progress)(*content)
        result: Result = future.result()
        return result


def needs_worker(seconds: float) -> bool:
    """Whether Ctrl-C would reach this thread, with no other process to act on it."""
    is_main = threading.current_thread() is threading.main_thread()
    return seconds > _LEAST_SECONDS and is_main and not is_guarded()


def _with_notes(work: Callable[[Progress], Result]) -> Result:
    from exactcycles.running.messages import send

    class Remarks(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            send("note", (True, record.levelno, "%s", record.getMessage()))

    _log.setLevel(logging.INFO)
    _log.addHandler(Remarks())
    return work(lambda stage, done: send("note", (False, stage, done)))
