"""The arguments and options that several commands share.

Numbers arrive as text and are read by the library, so both ways in refuse in the same words.
"""

from collections.abc import Sequence
from typing import Annotated

import typer

from exactcycles.errors import InputError, quoted
from exactcycles.formats.suffixes import format_among
from exactcycles.running.whole_files import check_writable

MapArgument = Annotated[
    str, typer.Argument(metavar="MAP", help='logistic, cubic, henon, or a formula: "1 - a*x^2".')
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
Format = Annotated[
    str | None,
    typer.Option("--format", metavar="F", help="The output format; by default, -o's suffix."),
]
Output = Annotated[
    str | None,
    typer.Option("-o", "--output", metavar="FILE", help="Write to a file; .gz compresses."),
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="No progress and no remarks.")]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", metavar="K", help="Worker processes; by default, one for each core."),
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
    chosen = format_among(formats, output, format)
    if output is not None:
        check_writable(output)
    return chosen
