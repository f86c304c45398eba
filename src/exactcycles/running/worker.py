"""A worker process: it answers the tasks that its parent writes to its standard input."""

import ctypes
import gc
import os
import pickle
import signal
import sys
import threading
import time

from exactcycles.running.machine import release_memory

_PR_SET_PDEATHSIG = 1


def _die_with(parent: int) -> None:
    if sys.platform == "linux":
        # The kernel does it, so it works even while FLINT holds the interpreter.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while _is_alive(parent):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _is_alive(parent: int) -> bool:
    # psutil takes a tenth of a worker's start, and only Windows or a launcher makes it necessary.
    if os.name == "posix" and os.getppid() == parent:
        return True
    import psutil

    return psutil.pid_exists(parent)


def serve(parent: int) -> None:
    """Answer tasks until the parent ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    gc.set_threshold(50_000)  # Imports and tasks make many objects, and hardly any circles.
    _die_with(parent)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # FLINT prints to standard output before it aborts.
    reply: tuple[object, Exception | None]
    while True:
        function, arguments = pickle.load(sys.stdin.buffer)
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
