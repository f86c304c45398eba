"""The commands that give proved numbers: windows, orbits, locate and cascade."""

from functools import partial
from typing import Any

import click

import exactcycles
from exactcycles.cli.console import emit, output_width, progress_bar, remark
from exactcycles.cli.options import (
    BOX,
    FORCE,
    JOBS,
    LONG_RUN,
    MAP,
    OUTPUT,
    PERIOD,
    QUIET,
    SET,
    VAR,
    argument,
    flag,
    format_option,
    option,
    output_format,
)
from exactcycles.formats.reports import FORMATS, render, text_lines
from exactcycles.formats.tables import remarks_on
from exactcycles.records.reports import Report

_DIGITS = option("--digits", "D", "Proved decimals; by default 15, or more if needed.")
_WORD = option("--word", "W", "The window with this kneading word.")
_BETWEEN = option("--between", "LO HI", "Only windows that reach into this range.", nargs=2)
_SHARED = BOX, VAR, SET, format_option(FORMATS), OUTPUT


def _report(name: str, format: str | None, output: str | None, quiet: bool, **options: Any) -> None:
    format = output_format(FORMATS, output, format)
    given = {key: value for key, value in options.items() if value is not None}
    with progress_bar(quiet) as progress:
        report = getattr(exactcycles, name)(progress=progress, **given)
    deliver_report(report, format, output, quiet)


def deliver_report(report: Report, format: str, output: str | None, quiet: bool) -> None:
    """To a file, a pipe or a terminal, in one of FORMATS."""
    if format == "text":
        emit((line + "\n" for line in text_lines(report, output_width(output))), output)
    else:
        emit(render(report, format), output)
        for note in remarks_on(report):
            remark(note, quiet)


def _command(name: str, help: str, *own: click.Parameter) -> click.Command:
    return click.Command(
        name, callback=partial(_report, name), params=[MAP, *own, QUIET], help=help
    )


windows = _command(
    "windows",
    "Where the cycles of period N are stable, to proved digits.",
    *(PERIOD, _DIGITS),
    flag("--first", "Only the first window on the way to chaos."),
    *(_WORD, _BETWEEN, *_SHARED, *LONG_RUN),
)
orbits = _command(
    "orbits",
    "The cycles of period N at one parameter, and their stability.",
    PERIOD,
    option("--at", "VALUE", "The parameter, exactly."),
    _DIGITS,
    flag("--complex", "Complex cycles too."),
    option("--preperiod", "K", "The points that reach a cycle after K steps.", default="0"),
    *(*_SHARED, *LONG_RUN),
)
locate = _command(
    "locate",
    "The stable cycle at one parameter, and its window.",
    argument("value", "VALUE", "The parameter, exactly.", required=False),
    option("--max-period", "N", "The longest period to look for."),
    *(_DIGITS, *_SHARED, *LONG_RUN),
)
cascade = _command(
    "cascade",
    "A doubling sequence, with estimates of Feigenbaum's constants.",
    option("--period", "N", "Start at this period's first window, not 1's."),
    option("--doublings", "K", "How often to double; by default 8 times."),
    *(_DIGITS, _WORD, _BETWEEN, *_SHARED, JOBS, FORCE),
)
