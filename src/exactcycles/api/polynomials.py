"""The exact polynomials: one function for each command.

Each takes any algebraic map, and the keyword options listed in `Options`. The result's `guarantee`
is `proved`, or `checked` where its degrees and size rest on evaluations at random points.
"""

from typing import Any, Unpack

from exactcycles.arithmetic.rationals import Rational, Whole, exact_number, whole_number
from exactcycles.exact.answer import Options, exact_polynomial
from exactcycles.maps.resolve import MapSpec, resolve_map
from exactcycles.records.polynomial import Kind, Polynomial


def onset(map: MapSpec, period: Whole, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle of this period appears: it has the multiplier +1.

    >>> p = onset("logistic", 3, var="T")
    >>> [(f.role, f.parent_period, str(f)) for f in p.factors]
    [('original', None, 'T - 7'), ('branch', 1, 'T^2 - T + 7')]

    The coefficients are exact, and proved unless `guarantee` says `checked`. What is left out is
    named in `remarks`. `options` are listed in `Options`.
    """
    return _compute("onset", map, period, options)


def bifurcation(map: MapSpec, period: Whole, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle of this period doubles: it has the multiplier -1.

    >>> print(bifurcation("logistic", 3))
    r^6 - 6*r^5 + 4*r^4 + 24*r^3 - 14*r^2 - 36*r - 81
    >>> print(bifurcation("x^3 + a x + b", 1))
    4*a^3 - 12*a^2 + 27*b^2 + 16

    It is proved unless `guarantee` says `checked`. `options` are listed in `Options`.
    """
    return _compute("bifurcation", map, period, options)


def superstable(map: MapSpec, period: Whole, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle has multiplier 0; with several states, trace 0.

    >>> print(superstable("logistic", 3, var="c"))
    c^3 + 2*c^2 + c + 1

    It is proved unless `guarantee` says `checked`. `options` are listed in `Options`.
    """
    return _compute("superstable", map, period, options)


def branching(map: MapSpec, period: Whole, fold: Whole, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle has a multiplier that is a primitive `fold`-th root of unity.

    >>> print(branching("logistic", 1, 4, var="T"))
    T^2 + 2*T + 5

    There a cycle `fold` times as long branches off. It is proved unless `guarantee` says `checked`.
    `options` are listed in `Options`.
    """
    fold = whole_number(fold, "the fold")
    return _compute("branching", map, period, options, fold=fold)


def multiplier(
    map: MapSpec,
    period: Whole,
    *,
    equals: Rational | None = None,
    half: bool = False,
    **options: Unpack[Options],
) -> Polynomial:
    """P_n(parameters, lam), whose roots in lam are the multipliers; or its value at `equals`.

    >>> print(multiplier("logistic", 2))
    r^2 - 2*r + lam - 4
    >>> print(multiplier("logistic", 2, equals="1/2"))
    2*r^2 - 4*r - 7

    With several states the roots are the eigenvalues. For the name `henon` the variable is the
    trace, and `equals` is an eigenvalue (0 means trace 0). `half` gives an odd map's symmetric
    cycles alone, in the product of f' over half the cycle. It is proved unless `guarantee` says
    `checked`. `options` are listed in `Options`.
    """
    value = None if equals is None else exact_number(equals, "the multiplier")
    return _compute("multiplier", map, period, options, equals=value, half=bool(half))


def neimark_sacker(map: MapSpec, period: Whole, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which two eigenvalues of a cycle have product 1.

    >>> print(neimark_sacker("delayed-logistic", 1))
    r - 2

    There a complex pair crosses the unit circle, or the cycle is a neutral saddle, whose pair is
    real. It is proved unless `guarantee` says `checked`. `options` are listed in `Options`.
    """
    return _compute("neimark-sacker", map, period, options)


def dynatomic(
    map: MapSpec, period: Whole, *, preperiod: Whole = 0, **options: Unpack[Options]
) -> Polynomial:
    """The points of this period, as a polynomial in the first state and the parameters.

    >>> print(dynatomic("x^2 + c", 2))
    x^2 + x + c + 1
    >>> [str(f) for f in dynatomic("x^2 - 7/4", 2, preperiod=1).factors]
    ['2*x - 3', '2*x + 1']

    With `preperiod`, the points that reach such a cycle after that many steps. Both are formal:
    a point that has merged with one of a shorter period or preperiod still counts. With one state
    it is always proved; with more, unless `guarantee` says `checked`. `options` are listed in
    `Options`.
    """
    preperiod = whole_number(preperiod, "the preperiod", least=0)
    return _compute("dynatomic", map, period, options, preperiod=preperiod)


def misiurewicz(
    map: MapSpec, period: Whole, preperiod: Whole, **options: Unpack[Options]
) -> Polynomial:
    """The parameters at which a critical point reaches a cycle after exactly `preperiod` steps.

    >>> print(misiurewicz("z^2 + c", 1, preperiod=3))
    c^3 + 2*c^2 + 2*c + 2

    The map has one state, and the cycle has exactly this period. Each factor occurs once, and the
    result is proved. `options` are listed in `Options`.
    """
    preperiod = whole_number(preperiod, "the preperiod", least=0)
    return _compute("misiurewicz", map, period, options, preperiod=preperiod)


def _compute(
    kind: Kind, map: MapSpec, period: Whole, options: Options, **question: Any
) -> Polynomial:
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"{kind.replace('-', '_')}() got an unexpected keyword argument {name!r}")
    model = resolve_map(map, options.get("var"), options.get("set"))
    return exact_polynomial(model, kind, whole_number(period, "the period"), options, **question)
