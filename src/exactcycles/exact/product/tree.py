"""The product over all roots, as a tree of tasks that can be shared out and checkpointed."""

from collections.abc import Callable
from typing import TypeVar

from flint import acb, arb, fmpz, fmpz_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.exact.product.fixed_point import FixedPoly, from_roots
from exactcycles.running.pieces import Rows
from exactcycles.running.runner import Runner

Guess = TypeVar("Guess")
Enclose = Callable[[list[Guess], int], tuple[list[arb | acb], list[fmpz]]]
"""From guesses and a number of bits, to a ball around each root and a row of evidence.

A complex ball stands for its conjugate too. The function must pickle.
"""

# A leaf is what a crash can lose; there are also enough of them to keep the workers evenly busy.
_LEAF_SECONDS, _SHORTEST_LEAF_SECONDS, _LEAVES_TO_SHARE = 2.5, 0.1, 32


def product_tree(
    runner: Runner,
    stage: str,
    key: str,
    enclose: Enclose[Guess],
    guesses: list[Guess],
    bits: int,
    seconds: float,
) -> tuple[FixedPoly, list[fmpz]]:
    """The monic polynomial of the roots near `guesses`, and all their rows of evidence, joined.

    `seconds` is the estimated time to enclose them all. It sets the number of leaves, which is
    part of each checkpoint's key.
    """
    wanted = max(seconds / _LEAF_SECONDS, min(seconds / _SHORTEST_LEAF_SECONDS, _LEAVES_TO_SHARE))
    width = 1 << min(max(round(wanted) - 1, 0).bit_length(), len(guesses).bit_length() - 1)
    leaves = [(enclose, guesses[index::width], bits) for index in range(width)]
    rows = runner.tree(stage, key, _leaf, leaves, _merge)
    return _polynomial(rows), rows[2]


# A piece has three rows: the scaled coefficients; their shift, error and number; and the evidence.


def _leaf(enclose: Enclose[Guess], guesses: list[Guess], bits: int) -> Rows:
    roots, evidence = enclose(guesses, bits)
    with working_precision(bits + 64):
        return _rows(from_roots(roots, bits + 8), evidence)


def _merge(left: Rows, right: Rows) -> Rows:
    return _rows(_polynomial(left) * _polynomial(right), left[2] + right[2])


def _rows(product: FixedPoly, evidence: list[fmpz]) -> Rows:
    sizes = [fmpz(product.shift), product.error, fmpz(product.length)]
    return [product.scaled.coeffs(), sizes, evidence]


def _polynomial(rows: Rows) -> FixedPoly:
    """Takes the coefficients out of `rows`, so that they are not held twice."""
    (shift, error, length), scaled = rows[1], fmpz_poly(rows[0])
    rows[0].clear()
    return FixedPoly(scaled, int(shift), error, int(length))
