"""The commands, gathered, and the handling of arguments that is common to them."""

import importlib
import re
from collections.abc import Sequence
from typing import Annotated, Any

import typer

from exactcycles.errors import InputError

_MODULES = {
    "polynomials": (
        "onset",
        "bifurcation",
        "superstable",
        "multiplier",
        "branching",
        "neimark-sacker",
        "dynatomic",
        "misiurewicz",
    ),
    "matrix_and_counts": ("matrix", "counts"),
    "maps": ("maps",),
    "files": ("verify", "convert"),
    **{name: (name,) for name in ("windows", "orbits", "locate", "cascade")},
    "pictures": ("plot", "catalogue"),
}
# Letters that are flags, which may be joined as in -qo; only the last may take a value.
_SHORT_OPTIONS = re.compile(r"-[qh]*o?")
_PATH_OPTIONS = re.compile(r"-[qh]*o|--output|--checkpoint|--csv")


def _show_version(wanted: bool) -> None:
    if wanted:
        from exactcycles import __version__
        from exactcycles.arithmetic.kernel.library import arithmetic_in_use

        print(f"exactcycles {__version__} ({arithmetic_in_use()})")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Exact, proved parameters at which the cycles of a map appear and lose stability.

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


def _keep_summaries_whole(group: Any) -> None:
    """Left alone, a list of commands cuts each summary to the rest of its line."""
    for command in getattr(group, "commands", {}).values():
        command.short_help = " ".join((command.help or "").split("\n\n")[0].split())
        _keep_summaries_whole(command)


def _shielded(arguments: Sequence[str]) -> list[str]:
    """A space before each number or formula that starts with a minus sign, so it is no option.

    >>> _shielded(["onset", "-x^2 + R", "-3", "-o", "-p.txt", "--quiet"])
    ['onset', ' -x^2 + R', ' -3', '-o', '-p.txt', '--quiet']
    """
    return [
        f" {word}"
        if word.startswith("-")
        and not word.startswith("--")
        and not _SHORT_OPTIONS.fullmatch(word)
        and not _PATH_OPTIONS.fullmatch(before)
        else word
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]


def _paired(words: Sequence[str]) -> list[str]:
    """The two values of each --box as one, since Typer cannot repeat an option that takes two.

    >>> _paired(["--box", "0", "1", "--box", "2", "-q"])
    ['--box', '0 1', '--box', '2', '-q']
    """
    joined: list[str] = []
    for index, word in enumerate(words):
        if index > 1 and words[index - 2] == "--box" and not word.startswith("-"):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def run(arguments: Sequence[str]) -> int:
    """Parse the arguments and run their command. The result is the exit status."""
    words = _paired(_shielded(arguments)) or ["--help"]
    command = typer.main.get_command(_application(words[0]))
    _keep_summaries_whole(command)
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
