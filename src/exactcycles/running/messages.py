"""What a worker writes to its parent: a greeting, and for each task any notes and one reply."""

import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from typing import IO, Literal

GREETING = b"exactcycles worker: replies follow\n"
"""Before it, standard output holds whatever Python's start-up files have printed."""


@cache
def open_channel() -> IO[bytes]:
    """Take standard output for the messages, and send all printing to standard error."""
    # Else what the start-up files printed would come out later, as this worker's last words.
    with suppress(AttributeError, OSError, ValueError):
        sys.stdout.flush()
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # FLINT prints to standard output before it aborts.
    channel.write(GREETING)
    channel.flush()
    return channel


def send(kind: Literal["note", "result", "error"], content: object) -> None:
    """From a worker's main thread."""
    pickle.dump((kind, content), open_channel(), pickle.HIGHEST_PROTOCOL)
    open_channel().flush()
