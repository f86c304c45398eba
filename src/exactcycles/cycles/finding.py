"""The cycles of one period at one parameter: which method finds them, and what it proves."""

from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from exactcycles.arithmetic.counting import cycle_count
from exactcycles.cycles.algebra.every_orbit import every_orbit
from exactcycles.cycles.algebra.periodic_points import (
    fits_algebra,
    formal_polynomial,
    has_few_orbits,
)
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.region import Box, Side, default_box, lies_within, sides_of
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError, InputError

# Up to these numbers of complex periodic points, all of them are found, which also tells of
# complex cycles and of collisions: by algebra on the line and in the plane, and by their count.
_FEW_ON_LINE, _FEW_IN_PLANE, _FEW_TO_COUNT = 64, 16, 256
# Up to here, what a search leaves open is settled by counting; for a stable cycle, by the second.
_MOST_TO_COUNT, _MOST_TO_COUNT_STABLE = 1 << 20, 1 << 15
# Up to here, the roots of a rational map's polynomial are bounded.
_MOST_TO_BOUND = 1 << 13
# Past this, nobody could list the complex cycles, so they go unmentioned.
_MOST_TO_NAME = 1 << 32


@dataclass(frozen=True)
class FoundCycles:
    """Distinct proved cycles, and what is known of the others."""

    cycles: list[Cycle]
    complete: bool = True
    """Whether it is proved that none of those asked for is missing in `box`."""
    box: Box | None = None
    """Where they were sought; None for all of space."""
    notes: tuple[str, ...] = ()
    """What was left open."""
    lost: int = 0
    """How many more are known to have shrunk onto shorter cycles."""
    unlisted: list[Cycle] | int | None = None
    """The complex cycles that were not asked for, or a bound on their number, if known."""


def complex_cycles(
    instance: Instance, period: int, *, preperiod: int = 0, effort: Effort | None = None
) -> FoundCycles:
    """Every cycle of an algebraic map, real or not; with a preperiod, the orbits landing on one."""
    cycles, lost = every_orbit(instance, OrbitType(period, preperiod=preperiod), effort or Effort())
    return FoundCycles(cycles, lost=lost)


def real_cycles(
    instance: Instance,
    period: int,
    box: Box | None = None,
    stable_only: bool = False,
    *,
    preperiod: int = 0,
    effort: Effort | None = None,
) -> FoundCycles:
    """The real cycles of exact period in a box; by default all, or those in a box that it states.

    With `stable_only`, the unstable ones are left out, and the neutral or undecided ones are not.
    With a preperiod, each `Cycle` is an orbit that lands on a cycle after exactly so many steps.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> found = real_cycles(Instance(resolve_map("ricker"), Fraction(5, 2)), 2)
    >>> [cycle.stability for cycle in found.cycles], found.complete, found.box
    (['stable'], True, None)
    """
    orbit_type, effort = OrbitType(period, preperiod=preperiod), effort or Effort()
    if stable_only and instance.size > 1 and instance.volume_factor > 1:
        return FoundCycles([], box=box)
    by_algebra = partial(_by_algebra, instance, orbit_type, box, effort)
    first = _is_small(instance, orbit_type, stable_only)
    found = by_algebra() if first else None
    if found is None:
        found = _by_search(instance, orbit_type, box, stable_only, effort)
        most = _MOST_TO_COUNT_STABLE if stable_only else _MOST_TO_COUNT << 20 * effort.force
        affordable = fits_algebra(instance, orbit_type) or (
            instance.form and not preperiod and has_few_orbits(instance, orbit_type, most)
        )
        if not first and affordable and (not found.complete or found.box != box):
            with suppress(InputError):
                found = by_algebra() or found
    if stable_only:
        return replace(found, cycles=[c for c in found.cycles if c.stability != "unstable"])
    return found


def _is_small(instance: Instance, orbit_type: OrbitType, stable_only: bool) -> bool:
    """Whether to find every complex orbit, and not to search for the real ones."""
    form, most = instance.form, _FEW_ON_LINE if instance.size == 1 else _FEW_IN_PLANE
    if form and form.degree < 2:
        return True
    if stable_only:
        return has_few_orbits(instance, orbit_type, _FEW_IN_PLANE)
    if form and not orbit_type.preperiod:
        # Only algebra sees complex cycles collide, which those of a real quadratic never do.
        if form.degree > 2:
            return fits_algebra(instance, orbit_type)
        most = _FEW_TO_COUNT
    return has_few_orbits(instance, orbit_type, most)


def _by_algebra(
    instance: Instance, orbit_type: OrbitType, box: Box | None, effort: Effort
) -> FoundCycles | None:
    try:
        cycles, lost = every_orbit(instance, orbit_type, effort)
    except ComputationError:
        return None
    real = [cycle for cycle in cycles if cycle.real]
    found = FoundCycles(real, box=box, lost=lost, unlisted=[c for c in cycles if not c.real])
    return _within(replace(found, cycles=[]), real, sides_of(instance.map, box)) if box else found


def _by_search(
    instance: Instance, orbit_type: OrbitType, box: Box | None, stable_only: bool, effort: Effort
) -> FoundCycles:
    from exactcycles.cycles.search.real_orbits import search_orbits

    bound = None if box else _bound(instance, orbit_type)
    box = box or (None if bound else default_box(instance.map))
    sides = sides_of(instance.map, box, bound)
    result = search_orbits(instance, orbit_type, sides, stable_only, effort)
    notes = (result.left_open,) if result.left_open else ()
    found = FoundCycles(result.inside, not notes, box, notes, result.lost)
    found, form = _within(found, result.doubtful, sides), instance.form
    is_all = not (box or notes or stable_only or orbit_type.preperiod)
    if is_all and form and form.degree > 1 and has_few_orbits(instance, orbit_type, _MOST_TO_NAME):
        real = found.lost + sum(cycle.multiplicity for cycle in found.cycles)
        return replace(found, unlisted=cycle_count(orbit_type.period, form.degree) - real)
    return found


def _bound(instance: Instance, orbit_type: OrbitType) -> Fraction | None:
    from exactcycles.cycles.bounds import cycle_bound

    form, period, preperiod = instance.form, orbit_type.period, orbit_type.preperiod
    if form and form.degree > 1 and not preperiod:
        radius = Fraction(2) ** form.radius_bits()
        follower = (
            [Fraction(int(abs(c).ceil())) for c in form.follower.coeffs()] if form.follower else []
        )
        return max(radius, sum((c * radius**k for k, c in enumerate(follower)), Fraction(1)))
    if bound := cycle_bound(instance.map, period, preperiod=preperiod):
        return bound
    if (
        instance.size == 1
        and not preperiod
        and has_few_orbits(instance, orbit_type, _MOST_TO_BOUND)
    ):
        with suppress(ComputationError):
            sizes = [
                c.bit_length()
                for c in formal_polynomial(instance, orbit_type, ()).real.numer().coeffs()
            ]
            # Fujiwara's bound on the roots.
            shares = ((size - sizes[-1] + 1) // k for k, size in enumerate(sizes[-2::-1], 1))
            return Fraction(4 << max([0, *shares]))
    return None


def _within(found: FoundCycles, candidates: list[Cycle], sides: list[Side]) -> FoundCycles:
    """With those of the candidates that lie within the ranges."""
    verdicts = [lies_within(cycle, sides) for cycle in candidates]
    cycles = [*found.cycles, *(c for c, inside in zip(candidates, verdicts, strict=True) if inside)]
    if None not in verdicts:
        return replace(found, cycles=cycles)
    note = (
        "Left open: a cycle with a point so near an end of the box that it may be on either side."
    )
    return replace(found, cycles=cycles, complete=False, notes=(*found.notes, note))
