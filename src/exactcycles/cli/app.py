"""The commands, gathered, and the handling of arguments that is common to them."""

import importlib
from collections.abc import Sequence
from typing import Annotated

import typer

from exactcycles.errors import InputError

_MODULES = {
    "polynomials": ("onset", "bifurcation", "superstable", "multiplier", "branching"),
    "matrix_and_counts": ("matrix", "counts"),
    "files": ("verify", "convert"),
    **{name: (name,) for name in ("windows", "orbits", "locate", "cascade")},
    "pictures": ("plot", "catalogue"),
}
_SHORT_OPTIONS = ("-o", "-q", "-h", "-")
_PATH_OPTIONS = ("-o", "--output", "--checkpoint", "--csv")


def _show_version(wanted: bool) -> None:
    if wanted:
        from exactcycles import __version__

        print(f"exactcycles {__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Exact, proved parameters at which the cycles of polynomial maps appear and double.

    Try: exactcycles bifurcation logistic 3
    """


def _application(command: str) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_top)
    # Setting up only the command that is wanted keeps small jobs quick.
    wanted = [module for module, commands in _MODULES.items() if command in commands]
    for module in wanted or _MODULES:
        importlib.import_module(f"exactcycles.cli.{module}").register(app)
    return app


def _shielded(arguments: Sequence[str]) -> list[str]:
    """A space before each number or formula that starts with a minus sign, so it is no option.

    >>> _shielded(["onset", "-x^2 + R", "-3", "-o", "-p.txt", "--quiet"])
    ['onset', ' -x^2 + R', ' -3', '-o', '-p.txt', '--quiet']
    """
    return [
        f" {word}"
        if word.startswith("-")
        and not word.startswith("--")
        and word not in _SHORT_OPTIONS
        and before not in _PATH_OPTIONS
        else word
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]


def run(arguments: Sequence[str]) -> int:
    words = _shielded(arguments) or ["--help"]
    command = typer.main.get_command(_application(words[0]))
    try:
        with command.make_context("exactcycles", words) as context:
            command.invoke(context)
    except typer.Exit as ending:
        return ending.exit_code
    except typer.TyperException as error:
        message = getattr(error, "format_message", error.__str__)()
        cause = "".join(c if c.isprintable() else " " for c in message[:300]).rstrip(".?")
        raise InputError(f"{cause.replace('. D', '; d')}; see --help.") from None
    return 0
