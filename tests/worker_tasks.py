"""Tasks for tests of the executors, in a module that a worker can import."""

import logging
import os
import time
from contextlib import suppress
from pathlib import Path

from flint import arb, ctx, fmpz

from exactcycles.arithmetic.balls import accuracy, working_precision
from exactcycles.running.task_tree import TaskTree
from exactcycles.running.whole_files import write_whole


def die():
    os.abort()


def die_saying(words):
    print(words, flush=True)
    os.abort()


def die_once(marker):
    if not Path(marker).exists():
        Path(marker).touch()
        os.abort()
    return "survived"


def talk(progress):
    progress("stage", 0)
    logging.getLogger("exactcycles").info("%s said", "100%")
    progress("stage", 1)
    return os.getpid()


def stay_in_flint(progress=None):
    """One call of many hours, during which no signal handler of Python's runs."""
    (fmpz(2) ** 1277 - 1).factor()


def write_without_end(path):
    def chunks():
        yield bytes(1 << 21)
        stay_in_flint()

    write_whole(path, chunks())


def size_of(path):
    with suppress(FileNotFoundError):
        return path.stat().st_size


def one_number(value):
    return [[fmpz(value)]]


def joined(left, right):
    return [left[0] + right[0]]


EIGHT_NUMBERS = TaskTree("key", 8, one_number, lambda index, width: (index,), joined, 8)


def precision_seen(bits):
    with working_precision(bits):
        time.sleep(0.01)
        return ctx.prec, accuracy(arb(2).sqrt())
