"""A polynomial compared across a change of variable, at a random point modulo a random prime.

The root product confirms its own result, but the change of variable that follows multiplies in
floating point too. A wrong polynomial of degree D passes with a chance of about D / 2^61.
"""

from collections.abc import Sequence
from random import Random

from flint import fmpz_mpoly, nmod

from exactcycles.arithmetic.algebra.polynomial_ring import degree_in, value_of
from exactcycles.arithmetic.algebra.residues import random_prime
from exactcycles.errors import ComputationError

_PRIME_BITS = 62


def confirm_substitution(
    before: fmpz_mpoly, after: fmpz_mpoly, variable: int, top: fmpz_mpoly, bottom: fmpz_mpoly
) -> None:
    """ComputationError unless `after` is `before` at top/bottom, times bottom^degree."""
    random = Random()
    while True:
        prime = random_prime(random, _PRIME_BITS)
        point = [nmod(random.randrange(prime), prime) for _ in before.degrees()]
        if scale := _value(bottom, point):
            break
    found = _value(after, point)
    point[variable] = _value(top, point) / scale
    if found != _value(before, point) * scale ** max(degree_in(before, variable), 0):
        raise ComputationError(
            "The polynomial failed its check after the change of parameter, so there is no "
            "result; delete any checkpoints, and try again with EXACTCYCLES_KERNEL=none."
        )


def _value(poly: fmpz_mpoly, point: Sequence[nmod]) -> nmod:
    # One coefficient at a time, since a copy of them all may take gigabytes.
    prime = point[0].modulus()
    terms = ((powers, int(poly.coefficient(k) % prime)) for k, powers in enumerate(poly.monoms()))
    value: nmod = value_of(terms, point, nmod(1, prime))
    return value
