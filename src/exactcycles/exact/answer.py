"""From a map and a question to the record of its polynomial."""

import logging
from fractions import Fraction
from math import inf
from os import PathLike
from typing import Literal, TypedDict

from exactcycles.arithmetic.rationals import Whole
from exactcycles.errors import InputError
from exactcycles.exact.assembly import zero_factor
from exactcycles.exact.job import PolynomialJob
from exactcycles.exact.parts import BIFURCATION, ONSET, SUPERSTABLE, Target
from exactcycles.exact.question import PolynomialQuestion
from exactcycles.exact.remarks import remarks_on
from exactcycles.exact.symmetry import is_odd_map
from exactcycles.formats.polynomials.export_names import variables_of
from exactcycles.formats.polynomials.roots import root_digits
from exactcycles.maps.model import Map
from exactcycles.maps.requirements import require_algebraic
from exactcycles.maps.resolve import Settings
from exactcycles.records.polynomial import Kind, Polynomial
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import job_count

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
    job = PolynomialJob(
        model,
        question,
        odd,
        variables,
        method=options.get("method"),
        thorough=bool(options.get("prove_irreducible")),
        cores=job_count(options.get("jobs")),
        force=bool(options.get("force")),
        checkpoint=options.get("checkpoint"),
        scheduler=options.get("scheduler"),
    )
    digits = None if (asked := options.get("root_digits")) is None else root_digits(asked)
    factors, findings = job.solve(options.get("progress") or silent, most_seconds, digits)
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
