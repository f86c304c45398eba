"""From certified enclosures to as many bits as the product needs."""

from collections.abc import Sequence

from flint import acb

from exactcycles.arithmetic.kernel.library import Kernel, active_kernel
from exactcycles.errors import ProofError
from exactcycles.solving.newton import Equations, Vector, refine

# A vector's entries share the widest radius and the largest size, so a step loses more bits.
_VECTOR_GUARDS = 1.5
# Arb takes each root this many guards far, which is enough for a vector's steps to gain.
_HANDOVER_GUARDS = 3
# With less work than this, in roots times bits, Arb is done before the kernel has paid its way.
_LEAST_WORK, _LEAST_HANDOVERS = 40_000, 3


def refine_all(
    systems: Sequence[Equations], enclosures: Sequence[Vector], bits: int, guard: int
) -> list[Vector]:
    """For each system, balls of radius below 2^-bits around the one solution in its enclosure.

    Enclosures of one system share the same object in `systems`. Real enclosures stay real. The
    current precision is at least bits + 2*guard, and a step may lose `guard` bits.
    """
    places: dict[int, list[int]] = {}
    for index, system in enumerate(systems):
        places.setdefault(id(system), []).append(index)
    refined = list(enclosures)
    for group in places.values():
        boxes = _refine_group(systems[group[0]], [enclosures[k] for k in group], bits, guard)
        for index, box in zip(group, boxes, strict=True):
            refined[index] = box
    return refined


def _refine_group(system: Equations, boxes: list[Vector], bits: int, guard: int) -> list[Vector]:
    kernel, handover = active_kernel(), _HANDOVER_GUARDS * guard
    if kernel and len(boxes) * bits >= _LEAST_WORK and bits >= _LEAST_HANDOVERS * handover:
        boxes = [refine(system, box, handover, guard) for box in boxes]
        try:
            return refine_together(kernel, system, boxes, bits, int(_VECTOR_GUARDS * guard))
        except ProofError:
            pass  # Roots that differ too much to share a radius go one by one.
    return [refine(system, box, bits, guard) for box in boxes]


def refine_together(
    kernel: Kernel, system: Equations, boxes: Sequence[Vector], bits: int, guard: int
) -> list[Vector]:
    """`refine` for each box, with one root in each lane of the kernel.

    The equations are rational, so a real solution is a complex one too. Every step's image holds
    each solution that its box held, and so the real part of the last holds the real solution.
    """
    from exactcycles.arithmetic.kernel.ball_vectors import BallVector

    unknowns = [BallVector.of(kernel, column) for column in zip(*boxes, strict=True)]
    columns = [vector.balls() for vector in refine(system, unknowns, bits, guard)]
    return [
        list(row) if any(isinstance(old, acb) for old in box) else [new.real for new in row]
        for box, row in zip(boxes, zip(*columns, strict=True), strict=True)
    ]
