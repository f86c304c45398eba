"""Makes Ctrl-C act at once, whatever the command is doing.

A FLINT call holds the interpreter, so no handler in its process runs until it returns. The command
therefore runs in a child, forked before any library is loaded, while the parent only waits. The
child has a moment to stop by itself, and is then killed with its workers. POSIX only.
"""

import os
import signal
import sys
import threading
from contextlib import suppress

from exactcycles.running.lifetimes import cause_of_death, die_with, kill_families

# The rest of two seconds is left for the system to take back a large job's memory.
_GRACE_SECONDS = 0.7
# A killed child leaves its progress bar on the line, and the cursor hidden.
_RESTORE_TERMINAL = "\r\x1b[2K\x1b[?25h"


def _awaited() -> set[signal.Signals]:
    endings = (signal.SIGTERM, signal.SIGHUP)
    heeded = (number for number in endings if signal.getsignal(number) == signal.SIG_DFL)
    return {signal.SIGINT, signal.SIGCHLD, signal.SIGALRM, *heeded}


def fork_command() -> int | None:
    """The child's id in the parent, 0 in the child, and None if there is to be no child."""
    heeds_ctrl_c = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not heeds_ctrl_c or threading.active_count() > 1:
        return None
    sys.stdout.flush()
    sys.stderr.flush()
    # A signal that is ignored, as this one is by default, may be dropped although it is blocked.
    signal.signal(signal.SIGCHLD, lambda number, frame: None)
    parent, mask = os.getpid(), signal.pthread_sigmask(signal.SIG_BLOCK, _awaited())
    try:
        child = os.fork()
    except OSError:
        child = None
    if child:
        return child
    if child == 0:
        signal.signal(signal.SIGINT, _interrupt)
        die_with(parent)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return child


def _interrupt(number: int, frame: object) -> None:
    # The terminal and the parent both send it, and the second must not cut the tidying short.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    # The parent reports it, also where a library turns it into another error.
    sys.excepthook = lambda *error: None
    sys.unraisablehook = lambda error: None
    raise KeyboardInterrupt


def supervise(child: int) -> tuple[int, str]:
    """Wait for the child: the exit status, and a sentence if it could not say why it ended."""
    awaited, interrupted = _awaited(), False
    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        number = signal.sigwait(awaited)
        if number == signal.SIGINT and not interrupted:
            interrupted = True
            os.kill(child, signal.SIGINT)
            signal.setitimer(signal.ITIMER_REAL, _GRACE_SECONDS)
        elif number not in (signal.SIGCHLD, signal.SIGINT):
            kill_families([child])
            if not interrupted:
                os.waitpid(child, 0)
                _restore_terminal()
                signal.raise_signal(number)
                signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
                return 128 + number, ""
    status = os.waitstatus_to_exitcode(ended[1])
    if status < 0:
        _restore_terminal()
    if status == -signal.SIGINT or (status and interrupted):
        return 128 + signal.SIGINT, "Interrupted."
    if status < 0:
        return 128 - status, f"The work did not finish: {cause_of_death(status)[0]}."
    return status, ""


def _restore_terminal() -> None:
    # From the background, a write could stop this process.
    with suppress(OSError):
        if os.tcgetpgrp(2) == os.getpgrp() and os.environ.get("TERM") != "dumb":
            os.write(2, _RESTORE_TERMINAL.encode())
