"""Records written out in full, so that the tests of files do not rest on any method."""

import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from exactcycles.records.polynomial import Factor, Polynomial

VERSION_1 = Path(__file__).parent / "data" / "version-1.json"


def record(*factors, variables=("r",), **fields):
    """Each factor is its coefficients, or a dictionary of its fields."""
    described = (f if isinstance(f, dict) else {"coefficients": f} for f in factors)
    return Polynomial(
        variables=variables,
        factors=tuple(Factor(variables=variables, **f) for f in described),
        **{"map": "logistic", "period": 3, "kind": "bifurcation"} | fields,
    )


def random_coefficients(degree, bits, seed=1):
    """Monic, with coefficients that grow towards the constant as the logistic map's do."""
    draw = random.Random(seed)
    sizes = (bits - bits * k // degree for k in range(degree))
    return (*(draw.choice((-1, 1)) * (draw.getrandbits(size) | 1 << size) for size in sizes), 1)


def random_nested(depth, seed=1):
    """Of degree 2 in each of this many variables."""
    if depth == 1:
        return random_coefficients(2, 9, seed)
    return tuple(random_nested(depth - 1, 3 * seed + k) for k in range(3))


def named(parameter):
    """A record in two variables whose parameter has this name."""
    second = "mu" if parameter in ("lam", "lambda", "λ") else "lam"
    return record(
        ((0, -2, 1), (4,)),
        variables=(parameter, second),
        map=f"x^2 + {parameter}",
        period=1,
        kind="multiplier",
    )


BIFURCATION_3 = record((-81, -36, -14, 24, 4, -6, 1))
BIFURCATION_3_TEXT = "r^6 - 6*r^5 + 4*r^4 + 24*r^3 - 14*r^2 - 36*r - 81"
ONSET_3 = record(
    {"coefficients": (-7, 1), "role": "original", "irreducible": True},
    {"coefficients": (7, -1, 1), "role": "branch", "parent_period": 1, "irreducible": True},
    variables=("T",),
    kind="onset",
)
REPEATED = record(
    (0, 1),
    {"coefficients": (-3, 2), "multiplicity": 2, "role": "symmetric", "parent_period": 1},
    map="cubic",
    kind="superstable",
)
THREE_VARIABLES = record(
    (((0, -2, 1), (0, 2), (0,), (5,)), ((4,),)),
    variables=("A", "b", "theta"),
    map="henon",
    kind="multiplier",
)
ONE = record()
ZERO = record(((0,),), variables=("a", "b"), map="henon")
LONG_SUM = record(random_coefficients(1100, 40), (1, 1))
# Python refuses to read or write more than 4300 decimal digits.
LONG_NUMBERS = record((-(7**12000), 10**8000, 10**4000 + 1, 10**4000 - 1, 1))

SAMPLES = {
    "one factor": BIFURCATION_3,
    "roles": ONSET_3,
    "repeated": REPEATED,
    "three variables": THREE_VARIABLES,
    "one": ONE,
    "zero": ZERO,
    "long sum": LONG_SUM,
    "long in three variables": record(
        ((random_coefficients(20, 9), (), (0,), (3, 1)), ((0,),), (random_coefficients(20, 9),)),
        variables=("a", "b", "theta"),
        map="henon",
        kind="multiplier",
    ),
    "long numbers": LONG_NUMBERS,
    "set": record((1, 3), variables=("a",), map="henon", settings=(("b", Fraction(-3, 10)),)),
    "fold": replace(BIFURCATION_3, kind="branching", fold=5, guarantee="checked"),
    "equals": record((1, 3), map="cubic", kind="multiplier", equals=Fraction(0), half=True),
    "greek": named("μ"),
    "dynatomic": record(
        ((1, 1), (1,), (1,)), variables=("x", "c"), map="x^2 + c", kind="dynatomic", preperiod=2
    ),
    "dynatomic of a named map": record(
        (((-1,),), ((1,), (0, 1))), variables=("x", "A", "b"), map="henon", kind="dynatomic"
    ),
    "misiurewicz": record(
        (2, 1), variables=("c",), map="z^2 + c", kind="misiurewicz", preperiod=2, period=1
    ),
    "remarks": record(
        (-2, 1),
        map="delayed-logistic",
        kind="neimark-sacker",
        remarks=("This includes neutral saddles (*).", "A second one."),
    ),
    "no variable": record(variables=(), map="x^2 - 1"),
    "five variables": record(
        random_nested(5),
        variables=("a", "b", "r", "x", "lam"),
        map="z -> a*z^3 + b*z^2 + r*z + x",
        kind="multiplier",
    ),
}
