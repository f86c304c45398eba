"""The condition of `A if ... else B`, as a way to choose between two expressions.

Each comparison is one `case`, and `and` and `or` nest them. So, as in Python, a later comparison
may be undefined where an earlier one has decided.
"""

from collections.abc import Callable, Sequence
from functools import reduce

from exactcycles.formulas.tree import Expression, case

Choice = Callable[[Expression, Expression], Expression]
"""From the values where a condition holds and where it fails, to the value everywhere."""


def compared(left: Expression, sign: str, right: Expression) -> Choice:
    """The choice by one of <, ≤, > and ≥."""
    guard = left - right if sign in ("<", "≥") else right - left
    return lambda yes, no: case(guard, yes, no) if sign in ("<", ">") else case(guard, no, yes)


def negated(choice: Choice) -> Choice:
    """The choice by `not`."""
    return lambda yes, no: choice(no, yes)


def all_of(choices: Sequence[Choice]) -> Choice:
    """The choice by `and`."""
    return lambda yes, no: reduce(lambda rest, choice: choice(rest, no), reversed(choices), yes)


def any_of(choices: Sequence[Choice]) -> Choice:
    """The choice by `or`."""
    return lambda yes, no: reduce(lambda rest, choice: choice(yes, rest), reversed(choices), no)
