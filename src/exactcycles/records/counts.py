"""The record that `counts` returns."""

from dataclasses import dataclass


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
