"""The product over all roots, as a tree of tasks that can be shared out and checkpointed."""

import logging
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TypeVar

from flint import acb, arb, fmpz

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kernel.library import active_kernel
from exactcycles.arithmetic.kernel.polynomials import SPLIT_BITS, as_row, from_row
from exactcycles.exact.product.fixed_point import FixedPoly, from_roots
from exactcycles.running.pieces import Node
from exactcycles.running.runner import Runner
from exactcycles.running.task_tree import TaskTree

Guess = TypeVar("Guess")
Enclose = Callable[[list[Guess], int], tuple[list[arb | acb], list[fmpz]]]
"""From guesses and a number of bits, to a ball around each root and a row of evidence.

A complex ball stands for its conjugate too. The function must pickle.
"""

# A leaf is what a crash can lose; there are also enough of them to keep the workers evenly busy.
_LEAF_SECONDS, _SHORTEST_LEAF_SECONDS, _LEAVES_TO_SHARE = 2.5, 0.1, 32
# These seconds are Arb's too: the kernel needs a third of them or less.
_KERNEL_TASK_SECONDS, _TASKS_PER_CORE = 5, 4
# A task's last vector is half empty. With this many roots that hardly counts; with fewer, it rules.
_AMPLE_ROOTS, _FEWEST_ROOTS = 24, 6
_LONG_SECONDS = 20
# Each product of integers overestimates its error by a few bits more than Arb's would.
_EXTRA_BITS = 24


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
    leaves = 1 << min(max(round(wanted) - 1, 0).bit_length(), len(guesses).bit_length() - 1)
    has_kernel = active_kernel() is not None
    if not has_kernel and seconds > _LONG_SECONDS:
        _warn_of_missing_kernel()
    tree = TaskTree(
        key,
        leaves,
        _leaf,
        lambda index, width: (enclose, guesses[index::width], bits),
        _merge,
        _kernel_tasks(leaves, len(guesses), seconds, runner.cores) if has_kernel else leaves,
        threaded=has_kernel or len(guesses) * bits >= SPLIT_BITS,
    )
    rows = runner.tree(stage, tree)
    return _polynomial(rows), rows[2]


def load_arithmetic() -> None:
    """Import what the leaves will need. A worker does so while their guesses are being found."""
    if active_kernel():
        import_module("exactcycles.arithmetic.kernel.ball_vectors")


def _kernel_tasks(leaves: int, roots: int, seconds: float, cores: int) -> int:
    """The kernel takes several leaves in one task, to fill its lanes and spare the interpreter."""
    tasks = leaves
    while tasks > 1:
        is_small = seconds / tasks <= _KERNEL_TASK_SECONDS / 2 or roots / tasks < _AMPLE_ROOTS
        if not (is_small and tasks > _TASKS_PER_CORE * cores) and roots / tasks >= _FEWEST_ROOTS:
            break
        tasks //= 2
    return tasks


@cache
def _warn_of_missing_kernel() -> None:
    logging.getLogger("exactcycles").warning(
        "The vector kernel is not in use, so this job takes three to four times as long; "
        "installing exactcycles where there is a C compiler builds it."
    )


# A piece has three rows: the scaled coefficients; their shift, error and number; and the evidence.


def _leaf(enclose: Enclose[Guess], guesses: list[Guess], bits: int) -> Node:
    roots, evidence = enclose(guesses, bits)
    with working_precision(bits + 64):
        return _rows(from_roots(roots, bits + _EXTRA_BITS), evidence)


def _merge(left: Node, right: Node) -> Node:
    return _rows(_polynomial(left) * _polynomial(right), left[2] + right[2])


def _rows(product: FixedPoly, evidence: list[fmpz]) -> Node:
    sizes = [fmpz(product.shift), product.error, fmpz(product.length)]
    return [as_row(product.scaled), sizes, evidence]


def _polynomial(rows: Node) -> FixedPoly:
    """Takes the coefficients out of `rows`, so that they are not held twice."""
    (shift, error, length), scaled, rows[0] = rows[1], from_row(rows[0]), []
    return FixedPoly(scaled, int(shift), error, int(length))
