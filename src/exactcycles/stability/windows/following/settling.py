"""The end of a window that no arc reaches, decided by the exact polynomials.

A cycle that is stable somewhere in a cell is stable up to the next cut. Its window ends there,
unless it is one of the cycles that are stable at the cut, and so beyond it too.
"""

from flint import arb

from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import MINUS_INFINITY, PLUS_INFINITY, Real
from exactcycles.errors import ProofError
from exactcycles.maps.structure import is_odd_about_zero
from exactcycles.records.reports import LandmarkKind
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.linear import Vector
from exactcycles.solving.real_roots import Algebraic
from exactcycles.stability.windows.curves.cycle_classes import CycleClass
from exactcycles.stability.windows.cuts import Cuts, cuts_of, has_few_points
from exactcycles.stability.windows.exact_ends import most_attracting
from exactcycles.stability.windows.following.starts import starts_at
from exactcycles.stability.windows.following.walk import Walk, end_kind, walk

_KINDS = ("onset", "bifurcation", "neimark-sacker")
_MANY_ARCS = 100


def settle(cycles: CycleClass, done: Walk, direction: int, urgent: bool) -> bool:
    """Finish a walk at the next cut, if that is proved to be its end.

    Unless it is urgent, only where that is cheap, and nothing else happens at the cut.
    """
    if not (urgent or has_few_points(cycles.model, cycles.period)):
        return False
    cuts = cuts_of(cycles.model, cycles.period)
    if cuts is None or (cell := cuts.cell_of(done.last[-1])) is None:
        return False
    cut = cuts.values[cell + (direction > 0)]
    if cut in (MINUS_INFINITY, PLUS_INFINITY):
        done.ended = True
        return True
    kind = _kind_at(cuts, cut, cycles, done.last)
    hopeless = kind == "degenerate" and len(done.arcs) > _MANY_ARCS
    if not (urgent or hopeless or cuts.is_simple(cut)):
        return False
    try:
        if kind and (
            cuts.vanishing("undefined", cut) or _stops(cuts, cell, direction, cycles, done)
        ):
            done.stop(kind, cut)
            done.settled = True
    except ProofError:
        pass
    return done.ended


def _kind_at(cuts: Cuts, cut: Real, cycles: CycleClass, u: Vector) -> LandmarkKind | None:
    """What the end is called, if the window does end at this cut."""
    if cuts.vanishing("degenerate", cut):
        return "degenerate"
    # Half of a symmetric cycle has the eigenvalue -1 where the whole has 1.
    names = _KINDS if cycles.sign > 0 else ("onset", "onset", "neimark-sacker")
    possible = {k for k, name in enumerate(names) if cuts.vanishing(name, cut)}
    if cycles.size == 1 or (cycles.size == 2 and cycles.sign > 0):
        possible -= {{1: 1, -1: 0}.get(sign_of_ball(cycles.margins(u).trace))}
    if len(possible) > 1:
        return "degenerate"
    return end_kind(cycles, possible.pop()) if possible else None


def _stops(cuts: Cuts, cell: int, direction: int, cycles: CycleClass, done: Walk) -> bool:
    """Whether every cycle that may cross the cut, followed back, is proved to be another."""
    cut, u = cuts.values[cell + (direction > 0)], done.last
    at = cuts.sample(cell + direction) if cut.exact is None else to_fraction(cut.exact)
    crossing: list[tuple[CycleClass, Walk]] = []
    lost, starts = False, starts_at(cuts.model, cuts.period, at, cycles)
    for other, v in sorted(starts, key=lambda start: not start[0].is_like(cycles)):
        if not (lost or other.is_like(cycles)):
            break
        if any(_may_hold(*each, other, v) for each in crossing):
            continue
        back = walk(other, v, -direction, limit=u[-1])
        if direction * (u[-1] - back.last[-1]) > 0:
            crossing.append((other, back))
        elif not back.ended:
            lost |= other.is_like(cycles)
        if _may_hold(other, back, cycles, u):
            return False
    countable = len(cuts.model.coefficients) > 2 and not cuts.vanishing("degenerate", cut)
    # The polynomial counts mirror images once, so `crossing` has to know them.
    countable = countable and cuts.model.is_odd <= is_odd_about_zero(cuts.model)
    if lost and countable and isinstance(cut, Algebraic):
        return len(crossing) >= most_attracting(cuts.model, cuts.period, cut)
    return not lost


def _may_hold(own: CycleClass, path: Walk, cycles: CycleClass, u: Vector) -> bool:
    """Whether a cycle, or its mirror image, may lie on the arcs of a walk."""
    boxes = [arc.box for arc in path.arcs if arc.box[-1].overlaps(u[-1])]
    return own.sign == cycles.sign and any(
        all(map(arb.overlaps, box, copy)) for copy in cycles.copies(u) for box in boxes
    )
