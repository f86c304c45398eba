"""From certified enclosures to as many bits as the product needs."""

from collections.abc import Sequence

from exactcycles.solving.newton import Equations, Vector, refine


def refine_all(
    systems: Sequence[Equations], enclosures: Sequence[Vector], bits: int, guard: int
) -> list[Vector]:
    """For each system, balls of radius below 2^-bits around the one solution in its enclosure.

    Enclosures of one system share the same object in `systems`. Real enclosures stay real. The
    current precision is at least bits + 2*guard, and a step may lose `guard` bits.
    """
    pairs = zip(systems, enclosures, strict=True)
    return [refine(system, enclosure, bits, guard) for system, enclosure in pairs]
