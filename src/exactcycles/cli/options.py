"""The arguments and options that several commands share.

Numbers arrive as text and are read by the library, so both ways in refuse in the same words.
"""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from exactcycles.cli.console import STANDARD
from exactcycles.errors import InputError, quoted
from exactcycles.formats.polynomials.writers import FORMATS as POLYNOMIAL_FORMATS
from exactcycles.formats.suffixes import format_among
from exactcycles.running.whole_files import check_writable


def format_option(formats: Sequence[str]) -> Any:
    """The option --format, with these choices in its help."""
    choices = f"{', '.join(formats[:-1])} or {formats[-1]}"
    return typer.Option("--format", metavar="F", help=f"{choices}; by default, -o's suffix.")


Format = Annotated[str | None, format_option(POLYNOMIAL_FORMATS)]
MapArgument = Annotated[
    str, typer.Argument(metavar="MAP", help='A name from `maps`, or a formula: "1 - a*x^2".')
]
PeriodArgument = Annotated[str, typer.Argument(metavar="N", help="The period.")]
Var = Annotated[
    str | None,
    typer.Option("--var", metavar="NAME", help="logistic: r, R, T or c. henon: a or A."),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Fix a parameter exactly; repeatable."),
]
Output = Annotated[
    str | None,
    typer.Option(
        "-o", "--output", metavar="FILE", help="Write to a file; .gz compresses, - prints."
    ),
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="No progress and no remarks.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", metavar="K", help="Worker processes; by default, one for each core."),
]
Checkpoint = Annotated[
    str | None,
    typer.Option("--checkpoint", metavar="DIR", help="Keep finished pieces, and go on from them."),
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler.")
]
Force = Annotated[bool, typer.Option("--force", help="Go on although the job seems too large.")]


def settings_from(pairs: list[str] | None) -> dict[str, str]:
    """The values of the --set options, by name.

    >>> settings_from(["b = 0.3"])
    {'b': '0.3'}
    """
    settings: dict[str, str] = {}
    for pair in pairs or []:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"Write --set as NAME=VALUE, such as b=0.3, not {quoted(pair)}.")
        if settings.setdefault(name, value) != value:
            raise InputError(f"{quoted(name)} is set twice; give it one value.")
    return settings


def output_format(formats: Sequence[str], output: str | None, format: str | None) -> str:
    """The format to write, once it is known that `output` can be written."""
    path = None if output == STANDARD else output
    chosen = format_among(formats, path, format)
    if path is not None:
        check_writable(path)
    return chosen
