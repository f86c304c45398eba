"""Ending processes: with their parent, or at once and leaving no half-written file."""

import ctypes
import os
import re
import signal
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from exactcycles.errors import quoted
from exactcycles.running.whole_files import is_draft

_PR_SET_PDEATHSIG = 1
_guarded = threading.Event()


def die_with(parent: int) -> None:
    """End this process when that one ends."""
    _guarded.set()
    if sys.platform == "linux":
        # The kernel does it, so it works even while FLINT holds the interpreter.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while _is_alive(parent):
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def is_guarded() -> bool:
    """Whether a parent of ours decides what Ctrl-C means, and can kill this process."""
    return _guarded.is_set()


def _is_alive(parent: int) -> bool:
    # psutil takes a tenth of a worker's start, and only Windows or a launcher makes it necessary.
    if os.name == "posix" and os.getppid() == parent:
        return True
    import psutil

    return psutil.pid_exists(parent)


def kill_families(ids: Iterable[int]) -> None:
    """Kill these processes and their descendants, and remove the drafts that they were writing."""
    import psutil

    family: list[psutil.Process] = []
    drafts: list[str] = []
    try:
        for pid in ids:
            with suppress(psutil.Error):
                family.append(head := psutil.Process(pid))
                # Once stopped, a process can begin no other draft and no other child.
                head.suspend()
                family += head.children(recursive=True)
        for member in family:
            with suppress(psutil.Error, OSError):
                member.suspend()
                drafts += filter(is_draft, (file.path for file in member.open_files()))
    finally:
        for member in family:
            with suppress(psutil.Error):
                member.kill()
    for draft in drafts:
        with suppress(OSError):
            Path(draft).unlink()


def cause_of_death(status: int, output: str = "") -> tuple[str, bool]:
    """How a process ended, in words, and whether that points to a want of memory.

    >>> cause_of_death(7, "Unable to allocate")
    ("its exit status was 7, after it wrote 'Unable to allocate'", True)
    """
    names = {-number.value: number.name for number in signal.Signals}
    how = f"it was ended by {names[status]}" if status in names else f"its exit status was {status}"
    if last_words := " ".join(output.strip().splitlines()[-2:]):
        how += f", after it wrote {quoted(last_words[-300:], 300)}"
    if re.search("(?i)memory|allocat", last_words):
        return how, True
    if names.get(status) == "SIGKILL":
        return f"{how}, as the system does when memory runs out", True
    return how, False
