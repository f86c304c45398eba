"""From guesses to certified enclosures, and on to as many bits as the product needs."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from flint import acb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kernel.library import Kernel, active_kernel
from exactcycles.errors import ProofError
from exactcycles.solving.newton import Equations, Vector, certify, newton_step, refine

# A vector's entries share the widest radius and the largest size, so a step loses more bits.
_VECTOR_GUARDS = 1.5
# Arb takes each root this many guards far, which is enough for a vector's steps to gain.
_HANDOVER_GUARDS = 3
# With less work than this, in roots times bits, Arb is done before the kernel has paid its way.
_LEAST_WORK, _LEAST_HANDOVERS = 40_000, 3
# So many plain steps take a double to two guards; for fewer roots Arb is as quick.
_POLISHING_STEPS, _FEWEST_CERTIFIED = 3, 100


def certify_all(
    systems: Sequence[Equations], guesses: Sequence[Vector], guard: int
) -> list[Vector]:
    """For each system, balls that hold a simple solution, from a guess as good as a double.

    Guesses of one system share the same object in `systems`. A step may lose `guard` bits.
    """
    return _by_system(partial(_certify_group, guard=guard), systems, guesses)


def refine_all(
    systems: Sequence[Equations], enclosures: Sequence[Vector], bits: int, guard: int
) -> list[Vector]:
    """For each system, balls of radius below 2^-bits around the one solution in its enclosure.

    Enclosures of one system share the same object in `systems`. Real enclosures stay real. The
    current precision is at least bits + 2*guard, and a step may lose `guard` bits.
    """
    return _by_system(partial(_refine_group, bits=bits, guard=guard), systems, enclosures)


def _by_system(
    solve: Callable[[Equations, list[Vector]], list[Vector]],
    systems: Sequence[Equations],
    boxes: Sequence[Vector],
) -> list[Vector]:
    places: dict[int, list[int]] = {}
    for index, system in enumerate(systems):
        places.setdefault(id(system), []).append(index)
    results = list(boxes)
    for group in places.values():
        solved = solve(systems[group[0]], [boxes[k] for k in group])
        for index, box in zip(group, solved, strict=True):
            results[index] = box
    return results


def _certify_group(system: Equations, guesses: list[Vector], guard: int) -> list[Vector]:
    if len(guesses) >= _FEWEST_CERTIFIED and (kernel := active_kernel()):
        with suppress(ProofError):  # Roots that differ too much to share a radius go one by one.
            return certify_together(kernel, system, guesses, guard)
    return [certify(system, guess, 2 * guard + 32) for guess in guesses]


def certify_together(
    kernel: Kernel, system: Equations, guesses: Sequence[Vector], guard: int
) -> list[Vector]:
    """`certify` for each guess, with one root in each lane of the kernel.

    A real guess must be for real equations. Discs around real points then hold the conjugate of
    their one solution, which is therefore real.
    """
    with working_precision(4 * guard):
        unknowns = _vectors(kernel, guesses)
        for _ in range(_POLISHING_STEPS):
            unknowns = newton_step(system, [vector.mid() for vector in unknowns])
    with working_precision(5 * guard):
        discs = certify(system, unknowns, 5 * guard, 2 * guard)
        real = [k for k, guess in enumerate(guesses) if _is_real(guess)]
        if not all(vector.has_real_midpoints(real) for vector in discs):
            raise ProofError("A solution could not be proved real.")
        return _rows(discs, guesses)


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
    return _rows(refine(system, _vectors(kernel, boxes), bits, guard), boxes)


def _vectors(kernel: Kernel, rows: Sequence[Vector]) -> Vector:
    from exactcycles.arithmetic.kernel.ball_vectors import BallVector

    return [BallVector.of(kernel, column) for column in zip(*rows, strict=True)]


def _rows(vectors: Vector, like: Sequence[Vector]) -> list[Vector]:
    """The entries of the vectors as balls, which are real where the row of `like` is."""
    rows = zip(*(vector.balls() for vector in vectors), strict=True)
    return [
        [new.real for new in row] if _is_real(box) else list(row)
        for box, row in zip(like, rows, strict=True)
    ]


def _is_real(row: Vector) -> bool:
    return not any(isinstance(entry, acb) for entry in row)
