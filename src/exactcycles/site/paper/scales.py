"""From our primitive polynomials to the paper's signs and scales.

The paper starts from P_n monic in the multiplier, which a primitive polynomial at lam = 1 or -1 no
longer shows. Its leading coefficient in the parameter is therefore found here, from the cycles at
a large parameter, so that the paper's signs and powers of 2 are checked and not assumed.
"""

from functools import cache
from itertools import product
from math import prod

from flint import fmpq_mpoly

from exactcycles.site.paper.letters import LETTERS, degree, leading, substitute

# At a large parameter, f' at a cycle's points is the parameter (for T/4 - x^2, its square root)
# times one of these slopes. Cubic symbols are in mirror order.
_SLOPES = {"logistic": (1, -1), "henon": (1, -1), "cubic": (-2, 1, -2)}


@cache
def monic_leading_coefficient(map: str, period: int) -> int:
    """Of the product of (lam - multiplier) over the cycles, in T, A or r.

    >>> [monic_leading_coefficient(m, 2) for m in ("logistic", "cubic")]
    [1, -8]
    """
    slopes, result = _SLOPES[map], 1
    for word in product(range(len(slopes)), repeat=period):
        turns = [word[k:] + word[:k] for k in range(period)]
        mirrors = [tuple(2 - symbol for symbol in turn) for turn in turns] if map == "cubic" else []
        if turns.count(word) == 1 and word == min(turns + mirrors):
            result *= -prod(slopes[symbol] for symbol in word)
    return result


def monic_in(poly: fmpq_mpoly, letter: str) -> fmpq_mpoly:
    """The polynomial over its leading coefficient in one letter, which must divide it."""
    return poly / leading(poly, letter)


def in_scaled_multiplier(poly: fmpq_mpoly, period: int) -> fmpq_mpoly:
    """Table II's form: in X = lam/2^n, with the leading coefficient in lam kept."""
    stretched = substitute(poly, lam=LETTERS["X"] * 2**period)
    return stretched / (1 << period * degree(poly, "lam"))
