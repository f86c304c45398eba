"""The exact polynomials: one function for each command."""

import logging
from fractions import Fraction
from os import PathLike
from typing import Literal, TypedDict, Unpack

from exactcycles.assembly import assemble
from exactcycles.conditions import (
    BIFURCATION,
    ONSET,
    SUPERSTABLE,
    CycleClass,
    Part,
    Target,
    parts_of,
)
from exactcycles.errors import InputError
from exactcycles.maps.model import Map
from exactcycles.maps.numbers import Rational, exact_number, whole_number
from exactcycles.maps.resolve import Settings, resolve_map
from exactcycles.planning import choose_plan
from exactcycles.results.names import multiplier_name
from exactcycles.results.polynomial import Kind, Polynomial
from exactcycles.running.progress import Progress
from exactcycles.running.runner import job_count, open_runner

_log = logging.getLogger("exactcycles")


class Options(TypedDict, total=False):
    """The keyword options of every function here. Each may be left out."""

    var: str | None
    """The parameter's spelling: r, R, T or c for logistic; a or A for henon."""
    set: Settings | None
    """Parameters to fix, such as {"b": "0.3"}."""
    method: Literal["roots", "matrix"] | None
    """By default, the fastest that applies."""
    prove_irreducible: bool
    """Prove large factors irreducible too. Small ones always are."""
    jobs: int | None
    """Worker processes; by default, the cores that this process may use."""
    checkpoint: str | PathLike[str] | None
    """A folder from which the same call goes on after a crash."""
    scheduler: object
    """A Dask scheduler's address, or a Client."""
    force: bool
    """Go on although the estimate says that the job will not fit."""
    progress: Progress | None
    """Called with the name of a stage and the share of it that is done."""


def onset(map: str, period: int, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle of this period appears: its multiplier is +1.

    >>> p = onset("logistic", 3, var="T")
    >>> [(f.role, f.parent_period, str(f)) for f in p.factors]
    [('original', None, 'T - 7'), ('branch', 1, 'T^2 - T + 7')]

    `options` are listed in `Options`.
    """
    return _compute("onset", map, period, ONSET, options)


def bifurcation(map: str, period: int, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle of this period doubles: its multiplier is -1.

    >>> print(bifurcation("logistic", 3))
    r^6 - 6*r^5 + 4*r^4 + 24*r^3 - 14*r^2 - 36*r - 81

    `options` are those of `onset`.
    """
    return _compute("bifurcation", map, period, BIFURCATION, options)


def superstable(map: str, period: int, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle has multiplier 0; for the Hénon map, trace 0.

    >>> print(superstable("logistic", 3, var="c"))
    c^3 + 2*c^2 + c + 1

    `options` are those of `onset`.
    """
    return _compute("superstable", map, period, SUPERSTABLE, options)


def branching(map: str, period: int, fold: int, **options: Unpack[Options]) -> Polynomial:
    """The parameters at which a cycle's multiplier is a primitive `fold`-th root of unity.

    >>> print(branching("logistic", 1, 4, var="T"))
    T^2 + 2*T + 5

    There a cycle `fold` times as long branches off. `options` are those of `onset`.
    """
    fold = whole_number(fold, "the fold")
    return _compute("branching", map, period, Target(order=fold), options, fold=fold)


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
    target = None if value is None else Target.rational(value)
    return _compute("multiplier", map, period, target, options, equals=value, half=bool(half))


def _compute(
    kind: Kind,
    map: str,
    period: int,
    target: Target | None,
    options: Options,
    fold: int | None = None,
    equals: Fraction | None = None,
    half: bool = False,
) -> Polynomial:
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"{kind}() got an unexpected keyword argument {name!r}")
    model = resolve_map(map, options.get("var"), options.get("set"))
    period = whole_number(period, "the period")
    if half:
        _require_half_cycles(model, period, target)
    cores, thorough = job_count(options.get("jobs")), options.get("prove_irreducible", False)
    plan, estimate = choose_plan(
        model,
        period // 2 if half else period,
        target,
        options.get("method"),
        cores,
        options.get("force", False),
    )
    if half:
        parts = [Part(CycleClass(period // 2, -1), None, "symmetric")]
    else:
        parts = parts_of(period, target, model.is_odd)
    variables = dict(enumerate(model.parameters))
    if target is None:
        variables[2] = multiplier_name(model)
    with open_runner(
        seconds=estimate.seconds,
        jobs=cores,
        progress=options.get("progress"),
        checkpoint=options.get("checkpoint"),
        scheduler=options.get("scheduler"),
    ) as runner:
        factors = assemble(parts, plan, runner, variables, half, thorough)
    result = Polynomial(
        map=model.name,
        period=period,
        kind=kind,
        variables=tuple(variables.values()),
        factors=factors,
        settings=model.fixed,
        fold=fold,
        equals=equals,
        half=half,
    )
    if thorough and result.holds == "at roots" and not all(f.irreducible for f in factors):
        _log.warning("A factor could not be proved irreducible, and is not marked so.")
    return result


def _require_half_cycles(model: Map, period: int, target: Target | None) -> None:
    if not model.is_odd or period % 2:
        raise InputError("Only an odd map at an even period has half cycles; leave out --half.")
    if target is not None:
        raise InputError("The half-cycle polynomial keeps its multiplier; leave out --equals.")
