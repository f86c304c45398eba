"""The event that no arc reaches, decided by the exact polynomials.

A cycle that is stable somewhere in a cell is stable up to the next cut. Its branch ends there,
unless it is one of the cycles that are stable at the cut, and so beyond it too.
"""

from collections.abc import Iterator

from flint import arb

from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import MINUS_INFINITY, PLUS_INFINITY, Real
from exactcycles.errors import ProofError
from exactcycles.maps.symmetry import central_symmetry
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.chains import size_of
from exactcycles.solving.real_roots import Algebraic
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.events import (
    Boundary,
    Degenerate,
    Event,
    Regular,
    Unbounded,
)
from exactcycles.stability.branches.following import Horizon, Leg, follow
from exactcycles.stability.branches.seeds import BITS, Seed
from exactcycles.stability.cells.cuts import Cuts, cuts_of
from exactcycles.stability.cells.polynomials import most_attracting
from exactcycles.stability.cells.stable_cycles import seeds_at, seeds_in

# A cycle is taken to be on its way to infinity once a point is this far out.
_RUNAWAY = 200


def settle(leg: Leg, is_stuck: bool) -> Event | None:
    """The event at the next cut, if that is proved to end the leg.

    While arcs still get on, it is only asked whether the cycle or the parameter is unbounded.
    """
    system = leg.system
    cuts = cuts_of(system.model, system.period)
    if cuts is None or (cell := _cell_of(cuts, leg)) is None:
        return None
    cut = cuts.values[cell + (leg.direction > 0)]
    if cut in (MINUS_INFINITY, PLUS_INFINITY):
        return Unbounded()
    is_running = size_of(system.cycle(leg.last)[:-1]) > _RUNAWAY and cuts.vanishing(
        "degenerate", cut
    )
    if not (is_stuck or is_running):
        return None
    if cuts.vanishing("undefined", cut):
        return Degenerate(cut)
    try:
        event = _event_at(cuts, cut, leg)
        return event if event and _ends_at(cuts, cell, leg) else None
    except ProofError:
        return None


def _cell_of(cuts: Cuts, leg: Leg) -> int | None:
    """That of the last cycle. Far out, its balls may be too wide to tell."""
    if (cell := cuts.cell_of(leg.last[-1])) is not None:
        return cell
    try:
        return cuts.cell_of(leg.last_seed().u[-1])
    except ProofError:
        return None


def _event_at(cuts: Cuts, cut: Real, leg: Leg) -> Event | None:
    """What happens to this cycle, if its branch does end at the cut. Others may cause that too."""
    system = leg.system
    # Half of a symmetric cycle has the eigenvalue -1 where the whole has 1.
    kinds = ("onset", "onset" if system.is_symmetric else "bifurcation", "neimark-sacker")
    possible = {Boundary(k) for k, kind in enumerate(kinds) if cuts.vanishing(kind, cut)}
    if system.size == 1 or (system.size == 2 and not system.is_symmetric):
        # The trace keeps its sign in a cell.
        sign = sign_of_ball(system.margins(leg.last).trace)
        possible -= {Boundary.MINUS_ONE} if sign > 0 else {Boundary.ONE} if sign < 0 else set()
    is_degenerate = bool(cuts.vanishing("degenerate", cut))
    if is_degenerate or len(possible) > 1:
        if (own := _boundaries_in_reach(leg, cut)) is None:
            return Degenerate(cut) if is_degenerate else None
        possible &= own
    if len(possible) > 1:
        return Degenerate(cut, may_be_birth=Boundary.ONE in possible)
    return Regular(cut, possible.pop(), None) if possible else None


def _boundaries_in_reach(leg: Leg, cut: Real) -> set[Boundary] | None:
    """Those that the cycle may be on at the cut; None unless it is proved to stay bounded."""
    from exactcycles.stability.search.isolation import limit_points

    if (boxes := limit_points(leg.system, leg.last, cut.ball(BITS))) is None:
        return None
    margins = leg.system.margins(list(boxes)).boundary if boxes.count else []
    return {Boundary(k) for k, margin in enumerate(margins) if margin.holds_zero.any()}


def _ends_at(cuts: Cuts, cell: int, leg: Leg) -> bool:
    """Whether every cycle that may cross the cut, followed back, is proved to be another."""
    way, own, model = leg.direction, leg.last_seed(), cuts.model
    cut = cuts.values[cell + (way > 0)]
    try:
        others = (
            seeds_in(cuts, cell + way)
            if cut.exact is None
            else seeds_at(model, cuts.period, to_fraction(cut.exact))
        )
    except ProofError:
        # At the cut itself the cycles may fill a curve.
        others = seeds_in(cuts, cell + way)
    is_lost, crossing = False, list[Branch]()
    for other in sorted(others, key=lambda seed: not _is_like(seed, own)):
        if not (is_lost or _is_like(other, own)):
            break
        if any(each.holds(other) for each in crossing):
            continue
        back = _followed_back(other, -way, own.u[-1])
        if (verdict := back.holds(own)) is True:
            return False
        is_lost |= verdict is None and _is_like(other, own)
        if way * (own.u[-1] - back.reach[way < 0].ball(BITS)) > 0 and verdict is False:
            crossing.append(back)
    # The polynomial counts mirror images once, so `crossing` has to know them.
    can_count = len(model.coefficients) > 2 and model.is_odd == bool(central_symmetry(model))
    if (
        is_lost
        and can_count
        and isinstance(cut, Algebraic)
        and not cuts.vanishing("degenerate", cut)
    ):
        return sum(_distinct(crossing)) >= most_attracting(model, cuts.period, cut)
    return not is_lost


def _followed_back(seed: Seed, way: int, stop: arb) -> Branch:
    """Past a parameter if it gets there, and just a little the other way."""
    legs = follow(seed, way, Horizon(stop=stop)), follow(seed, -way, Horizon(stop=seed.u[-1]))
    return Branch(seed, (legs[way > 0], legs[way < 0]))


def _distinct(branches: list[Branch]) -> Iterator[bool]:
    return (
        all(earlier.holds(branch.seed) is False for earlier in branches[:k])
        for k, branch in enumerate(branches)
    )


def _is_like(first: Seed, second: Seed) -> bool:
    """A stable cycle continues uniquely, so it keeps its class."""
    a, b = first.system, second.system
    return (len(a.space.free), a.is_symmetric) == (len(b.space.free), b.is_symmetric)
