"""Results to standard output; remarks and progress to standard error."""

import logging
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from exactcycles.formats.layout import wrapped
from exactcycles.running.progress import Progress, silent
from exactcycles.running.whole_files import write_whole

# Work that ends sooner than this never shows a bar, and never pays for importing Rich.
_BAR_DELAY_SECONDS = 0.5
_USUAL_WIDTH = 80

STANDARD = "-"
"""As the name of a file on the command line: standard output, or standard input."""


def terminal_width(stream: TextIO) -> int | None:
    """The columns of the terminal that the stream goes to; None for a pipe or a file."""
    if not stream.isatty():
        return None
    with suppress(ValueError):
        if (asked := int(os.environ.get("COLUMNS", ""))) > 0:
            return asked
    try:
        return os.get_terminal_size(stream.fileno()).columns or _USUAL_WIDTH
    except OSError:
        return _USUAL_WIDTH


def remark(text: str, quiet: bool = False) -> None:
    """Say something on standard error."""
    if not quiet:
        # Where both go to one place, a remark follows the result it is about.
        sys.stdout.flush()
        print(*wrapped(text, terminal_width(sys.stderr)), sep="\n", file=sys.stderr, flush=True)


def emit(chunks: Iterable[str], output: str | None) -> None:
    """Write text to the file `output`, whole or not at all, or else to standard output."""
    if output in (None, STANDARD):
        sys.stdout.writelines(chunks)
    else:
        write_whole(str(output), chunks)


def output_width(output: str | None) -> int | None:
    """The width to fit, if what `emit` writes for this -o goes to a terminal."""
    return terminal_width(sys.stdout) if output in (None, STANDARD) else None


def emit_lines(lines: Iterable[str], output: str | None) -> None:
    """Like `emit`, for text that people read: in a terminal, long lines break between terms."""
    width = output_width(output)
    emit((part + "\n" for line in lines for part in wrapped(line, width)), output)


class _Remarks(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        remark(record.getMessage())


class _Bar:
    def __init__(self) -> None:
        self._began = time.monotonic()
        self._stage: str | None = None
        self._display: Any = None

    def __call__(self, stage: str, done: float) -> None:
        if self._display is None:
            if time.monotonic() - self._began < _BAR_DELAY_SECONDS:
                return
            self._start()
        if stage != self._stage:
            self._stage = stage
            self._display.reset(self._task, description=stage, completed=done)
        self._display.update(self._task, completed=done)

    def _start(self) -> None:
        from rich import progress
        from rich.console import Console

        self._display = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            progress.TextColumn("left"),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
            speed_estimate_period=120,
        )
        self._task = self._display.add_task("", total=1)
        self._display.start()

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()


@contextmanager
def progress_bar(quiet: bool) -> Iterator[Progress]:
    """A progress callback that draws on a terminal only. The library's remarks are shown too."""
    log, handler, bar = logging.getLogger("exactcycles"), _Remarks(), _Bar()
    level = log.level
    if not quiet:
        log.setLevel(logging.INFO)
        log.addHandler(handler)
    try:
        yield bar if sys.stderr.isatty() and not quiet else silent
    finally:
        bar.close()
        log.removeHandler(handler)
        log.setLevel(level)
