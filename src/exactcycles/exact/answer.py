"""From a map and a question to the record of its polynomial."""

import logging
from fractions import Fraction
from os import PathLike
from typing import Literal, TypedDict

from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import InputError
from exactcycles.exact.assembly import assemble
from exactcycles.exact.parts import BIFURCATION, ONSET, SUPERSTABLE, Part, Target, parts_of
from exactcycles.exact.planning import choose_plan
from exactcycles.formats.export_names import multiplier_name
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import Settings
from exactcycles.records.polynomial import Kind, Polynomial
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


_TARGETS = {"onset": ONSET, "bifurcation": BIFURCATION, "superstable": SUPERSTABLE}


def exact_polynomial(
    model: Map,
    kind: Kind,
    period: int,
    options: Options,
    *,
    fold: int | None = None,
    equals: Fraction | None = None,
    half: bool = False,
) -> Polynomial:
    """The polynomial of this kind, for a map that has been read. `var` and `set` are not used."""
    target = (
        Target(order=fold)
        if fold
        else _TARGETS.get(kind)
        if equals is None
        else Target.rational(equals)
    )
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
        parts = [Part(OrbitType(period // 2, -1), None, "symmetric")]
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
