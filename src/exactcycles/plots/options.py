"""Reading the options that the pictures share. Nothing here needs NumPy or Matplotlib."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from exactcycles.arithmetic.rationals import Rational, exact_number, whole_number
from exactcycles.errors import InputError, quoted

Span = tuple[float, float]
Between = Sequence[Rational]
FileName = str | PathLike[str]

IMAGE_FORMATS = ("png", "svg", "pdf")

# Squares of larger numbers overflow a double.
LARGEST = 1e100
# A thousand columns of pixels must still be different doubles.
_NARROWEST = 1e-12


def drawable(value: object, what: str) -> float:
    """`value` as a double.

    >>> drawable("7/2", "the parameter")
    3.5
    """
    number = exact_number(value, what)
    if abs(number) > LARGEST:
        raise InputError(f"Pictures are drawn in floating point, so keep {what} below 1e100.")
    return float(number)


def read_span(between: Between | None, option: str) -> Span | None:
    """The two ends of a range, if one is given.

    >>> read_span(("3.8", 4), "--between")
    (3.8, 4.0)
    """
    if between is None:
        return None
    if not isinstance(between, tuple | list) or len(between) != 2:
        raise InputError(f"Give {option} as two numbers, such as (3.8, 3.9).")
    what = f"an end of {option}"
    if exact_number(between[0], what) >= exact_number(between[1], what):
        raise InputError(f"Give the lower end of {option} first, and a higher one second.")
    low, high = (drawable(end, what) for end in between)
    if high - low < max(_NARROWEST * max(abs(low), abs(high)), 1 / LARGEST):
        raise InputError(f"Pictures are drawn in floating point, so give a wider {option}.")
    return low, high


def padded(low: float, high: float, share: float = 0.04) -> Span:
    """The range with a margin on both sides; a single value gets room around it."""
    size = max(abs(low), abs(high))
    margin = share * (high - low) if high - low > 1e-12 * size else 0.5 * size or 1.0
    return float(low - margin), float(high + margin)


def bounded_count(value: object, what: str, most: int, least: int = 1) -> int:
    """`value` as a whole number from `least` to `most`."""
    number = whole_number(value, what, least)
    if number > most:
        raise InputError(f"This picture cannot be drawn with {what} above {most}; ask for less.")
    return number


def file_format(path: FileName, format: str | None, choices: Sequence[str]) -> str:
    """The format that is asked for by name, or else by the file's suffix.

    >>> file_format("bulbs.SVG.gz", None, IMAGE_FORMATS)
    'svg'
    """
    name = Path(path).name.lower().removesuffix(".gz")
    chosen = Path(name).suffix[1:] if format is None else str(format).lower()
    if chosen in choices:
        return chosen
    if format is None:
        suffixes = ", ".join(f".{choice}" for choice in choices)
        raise InputError(
            f"Cannot write this picture to {quoted(path)}; end the name in {suffixes}."
        )
    raise InputError(f"This picture has no format {quoted(format)}; use {', '.join(choices)}.")
