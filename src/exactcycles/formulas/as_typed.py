"""A map's name, together with its numbers as the user typed them, for titles and headings.

The name is exact and the same however a map was typed, so it alone is compared and saved.
"""

import re
from collections.abc import Mapping
from fractions import Fraction

from exactcycles.arithmetic.rationals import number_text
from exactcycles.formulas.tree import Expression

HEADING_LENGTH = 400
"""Characters of a formula in a title or a heading: room for a model of four states."""


class TypedName(str):
    """A name that remembers. Whatever holds it, such as a result, can show what was typed."""

    formula: str
    """It reads back to the same name."""
    settings: Mapping[Fraction, str]
    """The text of each value that was set."""


def remembering(name: str, formula: str, settings: Mapping[Fraction, str]) -> str:
    """The name, from which `typed_formula` and `typed_setting` give these back.

    >>> name = remembering("x/5", "0.2*x", {})
    >>> name, typed_formula(name), typed_formula("x/5")
    ('x/5', '0.2*x', 'x/5')
    """
    if formula == name and not settings:
        return name
    typed = TypedName(name)
    typed.formula, typed.settings = formula, settings
    return typed


def typed_formula(name: str) -> str:
    """The map's formula with its decimals as they were typed, if that is known; else its name."""
    return name.formula if isinstance(name, TypedName) else name


def typed_setting(name: str, value: Fraction, default: str | None = None) -> str:
    """A value that was set in the map of this name, as it was typed if that is known."""
    known = name.settings.get(value) if isinstance(name, TypedName) else None
    return known or default or number_text(value)


def numeral(text: str) -> Expression | None:
    """For a decimal such as -0.30 or 1e5, a tree that only prints it. None for other numbers."""
    match = re.fullmatch(r"([-+]?)([0-9]*[.eE][-+0-9eE]*)", text)
    if match is None:
        return None
    leaf = Expression("numeral", value=match[2])
    return -leaf if match[1] == "-" else leaf
