"""Which orbits are meant: their period, preperiod and symmetry."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OrbitType:
    """The orbits with x_(preperiod + period) = sign*x_preperiod."""

    period: int
    sign: int = 1
    """-1 for half of a cycle that is its own mirror image in 0."""
    origin: bool = False
    """The fixed point 0 of an odd map, which belongs to no other type."""
    preperiod: int = 0
    wraps: tuple[tuple[int, ...], ...] = ()
    """For a map with angles: at each step, how often each state's modulus is taken off."""


ORIGIN = OrbitType(1, origin=True)
