"""A worker process: it answers the tasks that its parent writes to its standard input."""

import gc
import os
import pickle
import signal
import sys
from typing import Literal

from exactcycles.arithmetic.floating_point import run_task
from exactcycles.running.lifetimes import die_with
from exactcycles.running.machine import release_memory
from exactcycles.running.messages import open_channel, send


def serve(parent: int) -> None:
    """Answer tasks until the parent ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    gc.set_threshold(50_000)  # Imports and tasks make many objects, and hardly any circles.
    die_with(parent)
    open_channel()
    tasks = os.fdopen(os.dup(0), "rb")
    reply: tuple[Literal["result", "error"], object]
    while True:
        function, arguments = pickle.load(tasks)
        try:
            reply = ("result", run_task(function, *arguments))
        except Exception as error:
            reply = ("error", error)
        del arguments
        send(*reply)
        del reply
        release_memory()


if __name__ == "__main__":
    serve(int(sys.argv[1]))
