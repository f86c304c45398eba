"""The terms of a recurrence: x_n, x_{n-1}, x(n) and x[n + 1]."""

import re
from collections.abc import Iterable

from exactcycles.formulas.names import plain_name

LAG_MARK = "@"
"""Until the states are named, x@2 is x two steps ago, and x@-1 its next value."""


def term_pattern(stems: Iterable[str], index: str, is_flat: bool = False) -> str:
    """A pattern for a term of any of these sequences. With `is_flat`, xn is a term too."""
    stem = "|".join(rf"\\?{s}" if s[1:] else s for s in sorted(stems, key=len, reverse=True))
    shifted = rf" *{index} *(?:[-+] *[0-9]{{1,9}} *)?"
    bare = f"_? *{index}" if is_flat else f"_{index}"
    return rf"(?P<stem>{stem})(?P<place>_?(?:\{{{shifted}\}}|\({shifted}\)|\[{shifted}\])|{bare})"


def stem_and_offset(term: re.Match[str]) -> tuple[str, int]:
    """The x and the -1 of x_{n-1}, from a match of `term_pattern`."""
    return plain_name(term["stem"]) or "", int(re.sub("[^-0-9]", "", term["place"]) or 0)


def offsets_in(text: str, stem: str, index: str) -> list[int]:
    """The offset of each term of one sequence in `text`.

    >>> offsets_in("r x_n (1 - x_{n-2})", "x", "n")
    [0, -2]
    """
    return [stem_and_offset(term)[1] for term in re.finditer(term_pattern([stem], index), text)]


def lagged(stem: str, lag: int) -> str:
    """The working name of a state's value `lag` steps ago."""
    return f"{stem}{LAG_MARK}{lag}" if lag else stem


def stem_and_lag(name: str) -> tuple[str, int]:
    """The inverse of `lagged`."""
    stem, _, lag = name.partition(LAG_MARK)
    return stem, int(lag or 0)
