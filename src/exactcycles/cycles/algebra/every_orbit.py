"""Every orbit of an algebraic map, complex ones too, by the quicker of two methods."""

from dataclasses import replace
from functools import partial

from exactcycles.arithmetic.counting import cycle_count
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.cycles.algebra.by_count import linear_cycles, simple_cycles
from exactcycles.cycles.algebra.by_roots import orbits_by_roots
from exactcycles.cycles.algebra.periodic_points import fits_algebra, has_few_orbits
from exactcycles.cycles.algebra.polynomial_form import PolynomialForm
from exactcycles.cycles.costs import Effort, admit_job, counting_cost
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ComputationError, InputError
from exactcycles.exact.elimination.cycle_rings import CurveOfCycles
from exactcycles.formulas.tree import ZERO, symbol
from exactcycles.maps.model import Map
from exactcycles.solving.linear import Matrix, Vector

# With so few periodic points algebra is quickest, unless a long parameter clusters its roots.
_FEW_POINTS, _SHORT_PARAMETER_BITS = 16, 24


def every_orbit(
    instance: Instance, orbit_type: OrbitType, effort: Effort
) -> tuple[list[Cycle], int]:
    """Every orbit of this exact type, and how many more cycles have shrunk onto shorter ones.

    ComputationError if they are not isolated, or coincide at too long a period to see how.
    """
    form, period, preperiod = instance.form, orbit_type.period, orbit_type.preperiod
    if form and form.degree < 2 and not preperiod:
        if form.has_continuum(period):
            raise CurveOfCycles("The periodic points are not isolated.")
        admit_job(partial(counting_cost, 1), 1, effort.digits, effort.force)
        return linear_cycles(instance, period), 0
    if form and form.follower is not None and not form.b and not preperiod:
        cycles, lost = every_orbit(_on_line(form), orbit_type, effort)
        return [_in_plane(instance, form, cycle) for cycle in cycles], lost
    countable = form is not None and not preperiod
    if not countable and not fits_algebra(instance, orbit_type):
        raise InputError(
            "This map has too many complex orbits of this kind to list them all; ask for a "
            "shorter period, or only for the real ones."
        )
    cost = partial(counting_cost, max(instance.degree, 1))
    admit_job(cost, period + preperiod, effort.digits, effort.force)
    easy = has_few_orbits(instance, orbit_type, _FEW_POINTS)
    if countable and not (easy and instance.height_bits <= _SHORT_PARAMETER_BITS):
        found = simple_cycles(instance, period, effort.progress)
        count = cycle_count(period, instance.degree)
        if len(found) == count:
            return found, 0
        if not fits_algebra(instance, orbit_type):
            raise ComputationError(
                f"Only {len(found)} of the {count} cycles could be told apart; the others coincide "
                "or nearly so, and the period is too long to decide which."
            )
    return orbits_by_roots(instance, orbit_type)


def _on_line(form: PolynomialForm) -> Instance:
    """With b = 0, the map of x alone, which has the same cycles."""
    f = ZERO
    for c in reversed(form.f.real.coeffs()):
        f = f * symbol("x") + to_fraction(c)
    return Instance(Map("f", ("x",), (), (f,)))


def _in_plane(instance: Instance, form: PolynomialForm, cycle: Cycle) -> Cycle:
    def lifted(points: Matrix) -> list[Vector]:
        return list(form.points([x for (x,) in points]))

    exact = cycle.exact and lifted(cycle.exact)
    return replace(
        cycle,
        instance=instance,
        orbit=lambda bits: lifted(cycle.orbit(bits)),
        jacobian=None,
        exact=exact,
    )
