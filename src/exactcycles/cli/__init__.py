"""The command line. It only parses and prints."""

import atexit
import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

from exactcycles.arithmetic.floating_point import run_task
from exactcycles.errors import ComputationError, InputError

_FAILED, _REFUSED, _INTERRUPTED = 1, 2, 130
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _Closed(io.StringIO):
    def write(self, text: str) -> int:
        raise OSError(errno.EBADF, "standard output is closed")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. Without arguments it is the whole program."""
    # Python gives None for a stream that the shell has closed, as with >&-.
    closed = sys.stdout is None
    sys.stdout = sys.stdout or _Closed()
    sys.stderr = sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    supervised = False
    try:
        if arguments is None:
            _tune_process()
            supervised = _go_on_in_a_child()
        from exactcycles.cli.app import run

        status = run_task(run, sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except InputError as error:
        return _ending(str(error), _REFUSED)
    except ComputationError as error:
        return _ending(str(error), _FAILED)
    except MemoryError:
        return _ending("The memory ran out; free some, or ask for less.", _FAILED)
    except KeyboardInterrupt:
        if supervised:
            raise
        return _ending("Interrupted.", _INTERRUPTED)
    except OSError as error:
        from exactcycles.running.whole_files import is_closed_pipe

        # Python flushes standard output once more as it exits, and would complain again.
        if not closed:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if is_closed_pipe(error):
            return 0
        return _ending(f"The system refused an operation: {error.strerror or error}.", _FAILED)
    return status


def _go_on_in_a_child() -> bool:
    """Whether this is now a supervised child. Its parent never returns from here."""
    if sys.platform == "win32":
        return False
    from exactcycles.cli.supervisor import fork_command, supervise

    if not (child := fork_command()):
        return child == 0
    status, message = supervise(child)
    # The child has run whatever was to run at the exit.
    os._exit(_ending(message, status) if message else status)


def _tune_process() -> None:
    """Settings that a library must leave to its user, and that shorten every command."""
    # No matrix here is large, and NumPy's idle threads would spin on the workers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage, and at the exit none is worth collecting.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def _ending(message: str, status: int) -> int:
    from exactcycles.cli.console import terminal_width
    from exactcycles.formats.layout import wrapped

    # With standard error closed or full, the exit status is all that can be said.
    with suppress(OSError):
        lines = wrapped(f"exactcycles: {message}", terminal_width(sys.stderr))
        print(*lines, sep="\n", file=sys.stderr, flush=True)
    return status
