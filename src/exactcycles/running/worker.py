"""A worker process: it answers the tasks that its parent writes to its standard input."""

import gc
import os
import pickle
import signal
import sys
from contextlib import suppress

from exactcycles.running.lifetimes import die_with
from exactcycles.running.machine import release_memory

GREETING = b"exactcycles worker: replies follow\n"
"""Before it, standard output holds whatever Python's start-up files have printed."""


def serve(parent: int) -> None:
    """Answer tasks until the parent ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    gc.set_threshold(50_000)  # Imports and tasks make many objects, and hardly any circles.
    die_with(parent)
    # Else what the start-up files printed would come out later, as this worker's last words.
    with suppress(AttributeError, OSError, ValueError):
        sys.stdout.flush()
    tasks, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # FLINT prints to standard output before it aborts.
    replies.write(GREETING)
    replies.flush()
    reply: tuple[object, Exception | None]
    while True:
        function, arguments = pickle.load(tasks)
        try:
            reply = (function(*arguments), None)
        except Exception as error:
            reply = (None, error)
        del arguments
        pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()
        del reply
        release_memory()


if __name__ == "__main__":
    serve(int(sys.argv[1]))
