"""The function `orbits`."""

from dataclasses import replace
from fractions import Fraction
from os import PathLike

from exactcycles.arithmetic.rationals import (
    ComplexRational,
    Rational,
    Whole,
    exact_complex,
    whole_number,
)
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.finding import FoundCycles, complex_cycles, real_cycles
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.notes import about_found, about_instance
from exactcycles.cycles.proved.records import orbit_records, preperiodic_records
from exactcycles.cycles.region import Box, BoxSpec, read_box
from exactcycles.errors import InputError
from exactcycles.exact.elimination.cycle_rings import CurveOfCycles
from exactcycles.maps.model import Map
from exactcycles.maps.requirements import require_parameters
from exactcycles.maps.resolve import MapSpec, Settings, resolve_map
from exactcycles.records.reports import Orbits
from exactcycles.running.progress import Progress, silent
from exactcycles.running.runner import job_count, require_resources

Parameter = Rational | complex | ComplexRational

# Each step back multiplies the number of points, so that a longer one could not even be sized.
_MAX_PREPERIOD = 32


def orbits(
    map: MapSpec,
    period: Whole,
    *,
    at: Parameter | None = None,
    digits: Whole | None = None,
    complex: bool = False,
    preperiod: Whole = 0,
    box: BoxSpec | None = None,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    checkpoint: str | PathLike[str] | None = None,
    scheduler: object = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Orbits:
    """The real cycles of exact period `period` at one parameter; with `complex`, all of them.

    >>> (cycle,) = orbits("logistic", 2, at="3.2", digits=6)
    >>> cycle.points, cycle.multiplier, cycle.stable
    ((Decimal('0.513045'), Decimal('0.799455')), Decimal('0.160000'), True)

    Each cycle, its exact period, its stability and every digit are proved. The result is `complete`
    if it is proved that no other lies in its `box`; otherwise its notes say what was left open.
    `box` is one pair (low, high), or a pair for each state. With `preperiod`, each row has the
    points that reach its `cycle` after exactly that many steps.
    """
    model = resolve_map(map, var, set)
    period = whole_number(period, "the period")
    preperiod = whole_number(preperiod, "the preperiod", least=0)
    if preperiod > _MAX_PREPERIOD:
        raise InputError(f"The preperiod can be {_MAX_PREPERIOD} at most; ask for less.")
    digits = Effort.digits if digits is None else whole_number(digits, "the number of digits", 0)
    effort = Effort(digits, force, job_count(jobs), progress or silent, checkpoint, scheduler)
    instance, region = Instance(model, _read_value(model, at)), read_box(model, box)
    require_resources(checkpoint, scheduler)
    complex = complex or instance.complex_value is not None
    found = _found(instance, period, 0, region, complex, effort)
    every = [*found.cycles, *(found.unlisted if isinstance(found.unlisted, list) else ())]
    collision = found.lost > 0 or any(cycle.multiplicity > 1 for cycle in every)
    if preperiod:
        landing = _found(instance, period, preperiod, region, complex, effort)
        rows = preperiodic_records(landing.cycles, found.cycles, found.complete, digits)
        found = replace(
            found,
            complete=found.complete and landing.complete,
            box=landing.box or found.box,
            notes=tuple(dict.fromkeys((*found.notes, *landing.notes))),
            unlisted=None,
        )
    else:
        rows = orbit_records(found.cycles, digits, effort.progress)
    return Orbits(
        map=model.name,
        variable=model.parameters[0] if model.parameters else None,
        settings=model.fixed,
        states=model.states,
        digits=digits,
        period=period,
        preperiod=preperiod,
        at=instance.value,
        collision=collision,
        complete=found.complete,
        box=found.box,
        notes=(*about_instance(instance), *about_found(instance, period, found)),
        _rows=rows,
    )


def _read_value(model: Map, at: Parameter | None) -> Fraction | ComplexRational | None:
    require_parameters(model, 0, 1)
    if at is None and model.parameters:
        raise InputError(f"The parameter {model.parameters[0]} has no value; give one with --at.")
    if at is not None and not model.parameters:
        raise InputError("This map has no free parameter, so leave out --at.")
    return None if at is None else exact_complex(at, "the parameter")


def _found(
    instance: Instance, period: int, preperiod: int, box: Box | None, complex: bool, effort: Effort
) -> FoundCycles:
    if instance.model.is_classical and instance.form and instance.form.has_continuum(period):
        raise InputError(
            f"At this parameter the map is linear, with infinitely many neutral cycles of period "
            f"{period}; choose another value."
        )
    if not complex:
        return real_cycles(instance, period, box, preperiod=preperiod, effort=effort)
    if not instance.map.is_algebraic:
        raise InputError(
            "Only a polynomial or rational map has its complex cycles listed; leave out --complex."
        )
    if box:
        raise InputError("A box holds real cycles only; leave it out to list complex ones.")
    try:
        return complex_cycles(instance, period, preperiod=preperiod, effort=effort)
    except CurveOfCycles:
        return FoundCycles(
            [], False, notes=("Left open: these points are not isolated, but fill a curve.",)
        )
