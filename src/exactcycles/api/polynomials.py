"""The exact polynomials: one function for each command."""

from typing import Any, Unpack

from exactcycles.arithmetic.rationals import Rational, exact_number, whole_number
from exactcycles.exact.answer import Options, exact_polynomial
from exactcycles.maps.resolve import resolve_map
from exactcycles.records.polynomial import Kind, Polynomial


def onset(map: str, period: int, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle of this period appears: its multiplier is +1.

    >>> p = onset("logistic", 3, var="T")
    >>> [(f.role, f.parent_period, str(f)) for f in p.factors]
    [('original', None, 'T - 7'), ('branch', 1, 'T^2 - T + 7')]

    `options` are listed in `Options`.
    """
    return _compute("onset", map, period, options)


def bifurcation(map: str, period: int, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle of this period doubles: its multiplier is -1.

    >>> print(bifurcation("logistic", 3))
    r^6 - 6*r^5 + 4*r^4 + 24*r^3 - 14*r^2 - 36*r - 81

    `options` are those of `onset`.
    """
    return _compute("bifurcation", map, period, options)


def superstable(map: str, period: int, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle has multiplier 0; for the Hénon map, trace 0.

    >>> print(superstable("logistic", 3, var="c"))
    c^3 + 2*c^2 + c + 1

    `options` are those of `onset`.
    """
    return _compute("superstable", map, period, options)


def branching(map: str, period: int, fold: int, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle's multiplier is a primitive `fold`-th root of unity.

    >>> print(branching("logistic", 1, 4, var="T"))
    T^2 + 2*T + 5

    There a cycle `fold` times as long branches off. `options` are those of `onset`.
    """
    fold = whole_number(fold, "the fold")
    return _compute("branching", map, period, options, fold=fold)


def multiplier(
    map: str,
    period: int,
    *,
    equals: Rational | None = None,
    half: bool = False,
    **options: Unpack[Options],
) -> Polynomial:
    """P_n(t, lam), whose roots in lam are the multipliers; or its value at lam = `equals`.

    >>> print(multiplier("logistic", 2))
    r^2 - 2*r + lam - 4
    >>> print(multiplier("logistic", 2, equals="1/2"))
    2*r^2 - 4*r - 7

    For the Hénon map the variable is the trace, and `equals` is an eigenvalue (0 means trace 0).
    `half` gives an odd map's symmetric cycles alone, in the product of f' over half the cycle.
    `options` are those of `onset`.
    """
    value = None if equals is None else exact_number(equals, "the multiplier")
    return _compute("multiplier", map, period, options, equals=value, half=bool(half))


def _compute(kind: Kind, map: str, period: int, options: Options, **question: Any) -> Polynomial:
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"{kind}() got an unexpected keyword argument {name!r}")
    model = resolve_map(map, options.get("var"), options.get("set"))
    return exact_polynomial(model, kind, whole_number(period, "the period"), options, **question)
