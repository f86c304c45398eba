"""Where the multiplier of a stable branch is 0; with two states, the trace."""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb

from exactcycles.checks.numbers.proofs.arcs import TaylorArc
from exactcycles.checks.numbers.proofs.margins import after, trace
from exactcycles.checks.numbers.proofs.shooting import EnclosedCycle, enclose, isolate
from exactcycles.errors import ProofError

_HALVINGS, _PARTS = 60, 32

Arcs = Sequence[tuple[TaylorArc, arb]]


def has_superstable_point(arcs: Arcs, low: arb, high: arb) -> bool:
    """Whether the trace is proved to change its sign between two parameters, on one smooth branch.

    False if it is proved to have no zero there. The arcs are one chain.
    """
    found = [solution for t in (low, high) if (solution := _point_at(arcs, t))]
    if len(found) == 2 and found[0].system is found[1].system:
        if _trace(found[0]) * _trace(found[1]) < 0:
            return True
        centres = [[x.mid() for x in point] for point in found[0].points]
        step, radius = (high - low) / _PARTS, (high - low).sqrt().upper()
        parts = ((low + k * step).union(low + (k + 1) * step) for k in range(_PARTS))
        with suppress(ProofError):
            if all(abs(_trace(enclose(found[0].system, centres, t, radius))) > 0 for t in parts):
                return False
    # With few digits the range may reach beyond the window: the arcs' own ends serve then.
    signs = {
        (id(arc.system), value > 0)
        for arc, reach in arcs
        for s in (arb(0), reach)
        if low < arc.parameter(s) < high
        and abs(value := _trace(EnclosedCycle(arc.system, *arc.at(s)))) > 0
    }
    signs |= {(id(x.system), value > 0) for x in found if abs(value := _trace(x)) > 0}
    if any((system, not sign) in signs for system, sign in signs):
        return True
    raise ProofError("the multiplier or trace is not shown to change its sign there")


def _trace(solution: EnclosedCycle) -> arb:
    half = solution.monodromy
    # On the line the whole multiplier is the square of that of a symmetric half, and has its zeros.
    value: arb = trace(after(half, half) if solution.system.mirrors and half[1:] else half)
    return value


def _point_at(arcs: Arcs, t: arb) -> EnclosedCycle | None:
    for arc, reach in arcs:
        early, late, line = arc.start, reach, arc.curves[-1][0]
        if not (line(early) - t) * (line(late) - t) < 0:
            continue
        for _ in range(_HALVINGS):
            middle = ((early + late) / 2).mid()
            is_early = (line(early) - t) * (line(middle) - t) < 0
            early, late = (early, middle) if is_early else (middle, late)
        with suppress(ProofError):
            if arc.holds(solution := isolate(arc.system, arc.at(early)[0], t), reach):
                return solution
    return None
