"""The commands, gathered, and the handling of arguments that is common to them."""

import importlib
import re
from collections.abc import Sequence

import click

from exactcycles.cli.options import CommandGroup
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
    "reports": ("windows", "orbits", "locate", "cascade"),
    "pictures": ("catalogue", "plot"),
}
# Letters that are flags, which may be joined as in -qo; only the last may take a value.
_SHORT_OPTIONS = re.compile(r"-[qh]*o?")
_PATH_OPTIONS = re.compile(r"-[qh]*o|--output|--checkpoint|--csv")
# Click offers what was perhaps meant in a second sentence.
_SUGGESTION = re.compile(r"\. \(?Did you mean (?:one of: )?([^?]*)\?\)?$")


def _show_version(context: click.Context, parameter: click.Parameter, wanted: bool) -> None:
    if wanted:
        from exactcycles import __version__
        from exactcycles.arithmetic.kernel.library import arithmetic_in_use

        print(f"exactcycles {__version__} ({arithmetic_in_use()})")
        context.exit()


def _program(first_word: str) -> click.Group:
    version = click.Option(
        ["--version"], is_flag=True, callback=_show_version, help="Show the version."
    )
    program = CommandGroup(
        help="Exact, proved parameters at which the cycles of a map appear and lose stability."
        "\n\nTry: exactcycles bifurcation logistic 3",
        params=[version],
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    # Loading only the command that is wanted keeps small jobs quick.
    wanted = [module for module, names in _MODULES.items() if first_word in names]
    for module in wanted or _MODULES:
        commands = importlib.import_module(f"exactcycles.cli.{module}")
        for name in _MODULES[module]:
            program.add_command(getattr(commands, name.replace("-", "_")), name)
    return program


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
    """The two values of each --box as one word, which is how they may also be given.

    >>> _paired(["--box", "0", "1", "--box", "2 3", "-q"])
    ['--box', '0 1', '--box', '2 3', '-q']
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
    program = _program(words[0])
    try:
        with program.make_context("exactcycles", words) as context:
            program.invoke(context)
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.ClickException as error:
        message = _SUGGESTION.sub(r"; did you mean \1", error.format_message())
        cause = "".join(c if c.isprintable() else " " for c in message[:300]).rstrip(".")
        raise InputError(f"{cause}; see --help.") from None
    return 0
