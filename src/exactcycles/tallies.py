"""The paper's counts and degrees, period by period, from their formulas."""

from dataclasses import dataclass
from math import log2

from exactcycles import counting
from exactcycles.maps.model import Map
from exactcycles.maps.numbers import whole_number
from exactcycles.maps.resolve import Settings, resolve_map
from exactcycles.running.estimate import BASE_MEMORY, Estimate, admit


@dataclass(frozen=True, kw_only=True)
class Count:
    """The counts for one period. A degree is None where the map has no formula for it."""

    period: int
    basis_size: int
    """N, or N_e for an odd map: also the degree of A_n in the multiplier."""
    cycles: int
    """L, or L_e for an odd map, whose mirror cycles count once: the degree of P_n in it."""
    all_cycles: int
    """With mirror cycles counted separately."""
    characteristic_degree: int | None = None
    """Of A_n in the paper's parameter: R for a quadratic map, r for the cubic, a for Hénon."""
    degree: int | None = None
    """Of P_n in that parameter, and so of the onset and bifurcation polynomials."""
    original_degree: int | None = None
    """Of the original factor of the onset, in that parameter."""
    degree_in_variable: int | None = None
    """Of P_n in the variable that was asked for."""
    degree_in_b: int | None = None
    """Of the Hénon map's P_n."""


def counts(
    map: str,
    period: int | str,
    *,
    var: str | None = None,
    set: Settings | None = None,
    force: bool = False,
) -> tuple[Count, ...]:
    """Basis sizes, numbers of cycles and degrees, for each period from 1 to `period`.

    >>> [row.degree for row in counts("logistic", 7)]
    [1, 1, 3, 6, 15, 27, 63]
    """
    model, last = resolve_map(map, var, set), whole_number(period, "the period")

    def estimate(n: int) -> Estimate:
        bits = float(n) ** 2 * log2(model.degree)
        return Estimate(1e-4 * n + 1e-8 * bits, BASE_MEMORY + 4 * bits)

    admit(estimate, last, force=force)
    return tuple(_count(model, n) for n in range(1, last + 1))


def _count(model: Map, n: int) -> Count:
    all_cycles = cycles = counting.cycle_count(n, model.degree)
    if model.is_odd:
        size = counting.even_necklace_count(n, model.degree)
        cycles = counting.even_cycle_count(n, model.degree)
    else:
        size = counting.necklace_count(n, model.degree)
    if model.family is None:
        return Count(period=n, basis_size=size, cycles=cycles, all_cycles=all_cycles)
    cubic = model.family == "cubic"
    degree = n * cycles if cubic else counting.cycle_degree(n)
    stretch = 2 if model.parameters == ("b",) and model.is_henon else model.family_parameter.degree
    return Count(
        period=n,
        basis_size=size,
        cycles=cycles,
        all_cycles=all_cycles,
        characteristic_degree=n * size if cubic else n * size // 2,
        degree=degree,
        original_degree=counting.cubic_original_degree(n) if cubic else counting.original_degree(n),
        degree_in_variable=degree * stretch,
        degree_in_b=2 * degree if model.is_henon and "b" in model.parameters else None,
    )
