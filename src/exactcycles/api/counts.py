"""The paper's counts and degrees, period by period, from their formulas."""

from math import log2

from exactcycles.arithmetic import counting
from exactcycles.arithmetic.rationals import Whole, whole_number
from exactcycles.errors import InputError
from exactcycles.exact.cyclic.rule import has_rule
from exactcycles.exact.planning.normal_forms import normal_form
from exactcycles.exact.symmetry import is_odd_map
from exactcycles.families.family import PlaneFamily
from exactcycles.families.recognition import member_of
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import MapSpec, Settings, resolve_map
from exactcycles.records.counts import Count
from exactcycles.running.estimate import BASE_MEMORY, Estimate, admit


def counts(
    map: MapSpec,
    period: Whole,
    *,
    var: str | None = None,
    set: Settings | None = None,
    force: bool = False,
) -> tuple[Count, ...]:
    """Basis sizes, numbers of cycles and degrees, for each period from 1 to `period`.

    >>> [row.degree for row in counts("logistic", 7)]
    [1, 1, 3, 6, 15, 27, 63]

    They come from proved formulas, for Hénon maps and polynomials of the line. Cycles are complex,
    and count with multiplicity. Degrees are given for the paper's families in one parameter.
    """
    model, last = resolve_map(map, var, set), whole_number(period, "the period")
    if not model.is_algebraic or not (has_rule(model) or normal_form(model)):
        degrees = ", or `multiplier` for the degrees" * model.is_algebraic
        raise InputError(
            "Counts have formulas only for Hénon maps and nonlinear polynomials of the line; use "
            f"`orbits` for this map's real cycles{degrees}."
        )

    def estimate(n: int) -> Estimate:
        bits = float(n) ** 2 * log2(model.degree)
        return Estimate(1e-4 * n + 1e-8 * bits, BASE_MEMORY + 4 * bits)

    admit(estimate, last, force=force)
    odd = is_odd_map(model)
    return tuple(_count(model, odd, n) for n in range(1, last + 1))


def _count(model: Map, odd: bool, n: int) -> Count:
    all_cycles = cycles = counting.cycle_count(n, model.degree)
    if odd:
        size = counting.even_necklace_count(n, model.degree)
        cycles = counting.even_cycle_count(n, model.degree)
    else:
        size = counting.necklace_count(n, model.degree)
    if (member := member_of(model)) is None:
        return Count(period=n, basis_size=size, cycles=cycles, all_cycles=all_cycles)
    family = member.family
    degree = family.degree_for(n, cycles)
    in_b = degree * family.weight_of_b if isinstance(family, PlaneFamily) else None
    return Count(
        period=n,
        basis_size=size,
        cycles=cycles,
        all_cycles=all_cycles,
        characteristic_degree=family.degree_for(n, size),
        degree=degree,
        original_degree=family.original_degree(n),
        degree_in_variable=degree * member.inner.degree if member.t is None else in_b,
        degree_in_b=in_b if member.b is None else None,
    )
