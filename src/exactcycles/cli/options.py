"""The arguments and options that several commands share.

Numbers arrive as text and are read by the library, so both ways in refuse in the same words.
"""

import re
from collections.abc import Sequence
from typing import Any

import click

from exactcycles.cli.console import STANDARD
from exactcycles.errors import InputError, quoted
from exactcycles.formats.suffixes import format_among
from exactcycles.running.whole_files import check_writable


class CommandGroup(click.Group):
    """Commands that the help lists in the order they were added, each with its whole summary."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(no_args_is_help=False, **settings)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, c.help or "") for name, c in self.commands.items()])


def argument(name: str, metavar: str, help: str, required: bool = True) -> click.Argument:
    """A positional argument."""
    return click.Argument([name], required, help, metavar=metavar if required else f"[{metavar}]")


def option(flags: str, metavar: str, help: str, **more: Any) -> click.Option:
    """An option that takes a value. Its `flags` are parted by spaces."""
    return click.Option(flags.split(), metavar=metavar, help=help, show_default=True, **more)


def flag(flags: str, help: str) -> click.Option:
    """An option that takes no value."""
    return click.Option(flags.split(), is_flag=True, help=help)


def format_option(formats: Sequence[str]) -> click.Option:
    """The option --format, with these choices in its help."""
    choices = f"{', '.join(formats[:-1])} or {formats[-1]}"
    return option("--format", "F", f"{choices}; by default, -o's suffix.")


def settings_from(pairs: Sequence[str]) -> dict[str, str]:
    """The values of the --set options, by name.

    >>> settings_from(["b = 0.3"])
    {'b': '0.3'}
    """
    settings: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"Write --set as NAME=VALUE, such as b=0.3, not {quoted(pair)}.")
        if settings.setdefault(name, value) != value:
            raise InputError(f"{quoted(name)} is set twice; give it one value.")
    return settings


def _count(text: str) -> int:
    """A whole number, which a script may have padded with zeros, as in 02 or 2.0."""
    try:
        return int(re.sub(r"^\+?0[0_]*(?=[0-9])|\.0+$", "", text.strip()))
    except ValueError:
        raise click.BadParameter(f"give a whole number, not {quoted(text.strip())}") from None


def output_format(formats: Sequence[str], output: str | None, format: str | None) -> str:
    """The format to write, once it is known that `output` can be written."""
    path = None if output == STANDARD else output
    chosen = format_among(formats, path, format)
    if path is not None:
        check_writable(path)
    return chosen


MAP = argument("map", "MAP", 'A name from `maps`, or a formula: "1 - a*x^2".')
PERIOD = argument("period", "N", "The period.")
VAR = option("--var", "NAME", "logistic: r, R, T or c. henon: a or A.")
SET = option(
    "--set",
    "NAME=VALUE",
    "Fix a parameter exactly; repeatable.",
    multiple=True,
    callback=lambda context, parameter, pairs: settings_from(pairs),
)
BOX = option(
    "--box",
    "LO HI",
    "Where cycles lie: once, or once for each state.",
    multiple=True,
    callback=lambda context, parameter, ranges: [ends.split() for ends in ranges] or None,
)
OUTPUT = option("-o --output", "FILE", "Write to a file; .gz compresses, - prints.")
QUIET = flag("--quiet -q", "No progress and no remarks.")
JOBS = option("--jobs", "K", "Worker processes; by default, one for each core.", type=_count)
FORCE = flag("--force", "Go on although the job seems too large.")
LONG_RUN = (
    JOBS,
    option("--checkpoint", "DIR", "Keep finished pieces, and go on from them."),
    option("--scheduler", "ADDRESS", "Run on this Dask scheduler."),
    FORCE,
)
