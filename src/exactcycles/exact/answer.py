"""From a map and a question to the record of its polynomial."""

import logging
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf
from os import PathLike, fspath
from typing import Literal, TypedDict

from exactcycles.arithmetic.algebra.groebner import OverBudgetError
from exactcycles.arithmetic.rationals import Whole
from exactcycles.errors import InputError, ProofError
from exactcycles.exact.assembly import Assembly, zero_factor
from exactcycles.exact.parts import BIFURCATION, ONSET, SUPERSTABLE, Target
from exactcycles.exact.planning.planner import Planner
from exactcycles.exact.question import CycleFindings, PolynomialQuestion
from exactcycles.exact.remarks import remarks_on
from exactcycles.exact.symmetry import is_odd_map
from exactcycles.formats.polynomials.export_names import variables_of
from exactcycles.formats.polynomials.roots import root_digits
from exactcycles.maps.model import Map
from exactcycles.maps.requirements import require_algebraic
from exactcycles.maps.resolve import Settings
from exactcycles.records.polynomial import Factor, Kind, Polynomial
from exactcycles.running.estimate import Estimate, no_cost
from exactcycles.running.interruptible import interruptibly, needs_worker
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import job_count, open_runner, require_resources

_log = logging.getLogger("exactcycles")


class Options(TypedDict, total=False):
    """The keyword options of every function that gives a polynomial. Each may be left out."""

    var: str | None
    """The parameter's spelling: r, R, T or c for logistic; a or A for henon."""
    set: Settings | None
    """Parameters to fix, such as {"b": "0.3"}."""
    method: Literal["roots", "matrix", "elimination"] | None
    """By default, the fastest that applies; but one that proves, if it does not take long."""
    prove_irreducible: bool
    """Prove large factors irreducible too. Small ones always are."""
    jobs: Whole | None
    """Worker processes; by default, the cores that this process may use."""
    checkpoint: str | PathLike[str] | None
    """A folder from which the same call goes on after a crash."""
    scheduler: object
    """A Dask scheduler's address, or a Client."""
    force: bool
    """Go on although the estimate says that the job will not fit."""
    root_digits: Whole | None
    """Count in the estimate that the roots will be listed, to this many decimals."""
    progress: Progress | None
    """Called with the name of a stage and the share of it that is done."""


_TRIAL_SECONDS = 1
_TARGETS = {
    "onset": ONSET,
    "bifurcation": BIFURCATION,
    "superstable": SUPERSTABLE,
    "neimark-sacker": ONSET,
}


def exact_polynomial(
    model: Map,
    kind: Kind,
    period: int,
    options: Options,
    *,
    fold: int | None = None,
    equals: Fraction | None = None,
    half: bool = False,
    preperiod: int = 0,
    most_seconds: float = inf,
) -> Polynomial:
    """The polynomial of this kind, for a map that has been read. `var` and `set` are not used.

    OverBudgetError, before the work, if it is estimated to take more than `most_seconds`.
    """
    require_algebraic(model)
    target = Target(order=fold) if fold else _TARGETS.get(kind)
    target = target if equals is None else Target.rational(equals)
    question, odd = PolynomialQuestion(kind, period, target, preperiod, half), is_odd_map(model)
    _require_meaning(model, question, odd)
    variables = variables_of(model, kind, equals)
    factors, findings = _solve(model, question, odd, variables, options, most_seconds)
    # The paper's maps keep their convention: a condition that always holds gives the polynomial 0.
    keeps_zero = model.is_classical and question.is_about_multipliers
    if keeps_zero and findings.always:
        factors = (zero_factor(variables),)
    result = Polynomial(
        map=model.name,
        period=period,
        kind=kind,
        variables=variables,
        factors=factors,
        guarantee="checked" if findings.checked else "proved",
        settings=model.fixed,
        fold=fold,
        equals=equals,
        half=half,
        preperiod=preperiod,
        remarks=() if keeps_zero else tuple(remarks_on(model, question, findings, bool(factors))),
    )
    proved = all(factor.irreducible for factor in factors)
    if options.get("prove_irreducible") and result.holds == "at roots" and not proved:
        _log.warning("A factor could not be proved irreducible, and is not marked so.")
    return result


def _solve(
    model: Map,
    question: PolynomialQuestion,
    odd: bool,
    variables: tuple[str, ...],
    options: Options,
    most_seconds: float,
) -> tuple[tuple[Factor, ...], CycleFindings]:
    """Admit the job, and run it where Ctrl-C can stop it."""
    cores, force = job_count(options.get("jobs")), options.get("force", False)
    planner = Planner(model, question, options.get("method"), cores)
    if most_seconds < inf and planner.best()[1].seconds > most_seconds:
        raise OverBudgetError
    later = _cost_of_roots(model, question, variables, options.get("root_digits"))
    way, estimate = planner.choose(force, later)
    is_apart = way.run.long_calls and options.get("scheduler") is None
    if not (is_apart and needs_worker(estimate.seconds)):
        return _run(model, question, odd, variables, options, planner)
    require_resources(folder := options.get("checkpoint"), None)
    # What was the caller's own, such as a SymPy symbol, may not pickle.
    plain: Options = {**options, "var": None, "set": None, "progress": None, "jobs": cores}
    plain["checkpoint"] = None if folder is None else fspath(folder)
    work = partial(_run_afresh, model, question, odd, variables, plain)
    return interruptibly(work, estimate.seconds, options.get("progress") or silent)


def _run_afresh(
    model: Map,
    question: PolynomialQuestion,
    odd: bool,
    variables: tuple[str, ...],
    options: Options,
    progress: Progress,
) -> tuple[tuple[Factor, ...], CycleFindings]:
    planner = Planner(model, question, options.get("method"), job_count(options.get("jobs")))
    return _run(model, question, odd, variables, {**options, "progress": progress}, planner)


def _run(
    model: Map,
    question: PolynomialQuestion,
    odd: bool,
    variables: tuple[str, ...],
    options: Options,
    planner: Planner,
) -> tuple[tuple[Factor, ...], CycleFindings]:
    """By the best method; and if that gives up, by the next."""
    way, estimate = planner.best()
    while True:
        findings = CycleFindings()
        with open_runner(
            seconds=estimate.seconds,
            jobs=job_count(options.get("jobs")),
            progress=options.get("progress"),
            checkpoint=options.get("checkpoint"),
            scheduler=options.get("scheduler"),
        ) as runner:
            assembly = Assembly(
                model, question, variables, options.get("prove_irreducible", False), runner
            )
            try:
                return assembly.factors(question.parts(odd), way.run, findings), findings
            except ProofError as failure:
                if not planner.strike(way):
                    raise
                try:
                    way, estimate = planner.choose(options.get("force", False))
                except InputError:
                    raise failure from None
                _log.info("%s Another method takes over.", failure)


def _cost_of_roots(
    model: Map, question: PolynomialQuestion, variables: tuple[str, ...], digits: Whole | None
) -> Callable[[int], Estimate]:
    if digits is None:
        return no_cost
    from exactcycles.exact.roots.cost import expected_degree, listing_cost

    def degree_of(steps: int, preperiod: int) -> int:
        period = steps * question.period // question.steps
        trial, odd = replace(question, period=period, preperiod=preperiod), is_odd_map(model)
        try:
            factors, _ = _solve(model, trial, odd, variables, {"jobs": 1}, _TRIAL_SECONDS)
        except OverBudgetError:
            return 0
        return sum(factor.degree for factor in factors)

    decimals, degree = root_digits(digits), expected_degree(model, question, degree_of)
    return lambda n: listing_cost(model, question.kind, question.target, n, degree(n), decimals)


def _require_meaning(model: Map, question: PolynomialQuestion, odd: bool) -> None:
    if question.half and (not odd or question.period % 2):
        raise InputError("Only an odd map at an even period has half cycles; leave out --half.")
    if question.half and question.target is not None:
        raise InputError("The half-cycle polynomial keeps its multiplier; leave out --equals.")
    if question.kind == "neimark-sacker" and len(model.states) == 1:
        raise InputError(
            "A Neimark-Sacker bifurcation needs two eigenvalues, and this map has one state; use "
            "`bifurcation`, `onset` or `branching`."
        )
    if question.kind == "misiurewicz" and len(model.states) > 1:
        raise InputError(
            "Misiurewicz parameters are defined for maps of one state; use `dynatomic --preperiod` "
            "for this map's preperiodic points."
        )
    if question.kind == "misiurewicz" and not question.preperiod:
        raise InputError(
            "A Misiurewicz point has a preperiod of at least 1; for a periodic critical point, "
            "use `superstable`."
        )
