"""Every root of a polynomial, from its coefficients alone."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from flint import acb, arb, fmpz_poly

from exactcycles.errors import ProofError
from exactcycles.solving.complex_roots import (
    Evaluator,
    enclose_by_flint,
    enclose_from_guesses,
    expanded,
)

# Up to this degree FLINT is done before NumPy has loaded.
_FLINT_DEGREE = 40


def enclose_all(
    poly: fmpz_poly,
    bits: int,
    evaluator: Evaluator | None = None,
    progress: Callable[[str, float], None] = lambda stage, done: None,
) -> list[arb | acb]:
    """A ball of radius below 2^-bits for each root of a square-free polynomial; `arb` if real.

    >>> sum(isinstance(root, arb) for root in enclose_all(fmpz_poly([-2, *[0] * 49, 1]), 50))
    2
    """
    if poly.degree() > _FLINT_DEGREE and poly[0]:
        from exactcycles.solving.secular import guess_roots

        evaluator = evaluator or expanded(poly)
        with suppress(ProofError):
            guesses = guess_roots(poly, evaluator, partial(progress, "finding the roots"))
            proving = partial(progress, "proving the roots")
            return enclose_from_guesses(evaluator, poly.degree(), guesses, bits, proving)
    return enclose_by_flint(poly, bits)
