"""Every stable cycle at one parameter, and so a seed on every branch that meets a cell."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Exact
from exactcycles.cycles.finding import FoundCycles, real_cycles
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.errors import InputError, ProofError
from exactcycles.maps.model import Map
from exactcycles.stability.branches.borders import departures
from exactcycles.stability.branches.seeds import BITS, Seed, classified
from exactcycles.stability.cells.cuts import Cuts, has_few_points
from exactcycles.stability.search.results import SeedSearch, Undecided
from exactcycles.stability.spans import short_between


def seed_of(model: Map, cycle: Cycle, at: Fraction) -> Seed:
    """On the branch of a stable cycle that `orbits` has proved; or ProofError."""
    balls = [*(x.real for point in cycle.points(BITS) for x in point), BALLS.constant(at)]
    try:
        seed = classified(model, balls, at)
    except ProofError:
        # On a border the cycle has no system of its own, but those beside it have.
        seed = next((seed for _, seed in departures(model, balls, 1).found), None)
    if seed is None:
        raise ProofError("A stable cycle could not be followed.")
    return seed


@lru_cache(maxsize=256)
def _cycles_at(model: Map, period: int, at: Fraction) -> FoundCycles:
    return real_cycles(Instance(model, at), period, stable_only=not has_few_points(model, period))


def stable_cycles(model: Map, period: int, at: Fraction) -> list[Cycle]:
    """Every stable real cycle of this period in all of space; ProofError if one may be missing."""
    try:
        instance = Instance(model, at)
        if instance.form and instance.form.degree < 2 and instance.form.has_continuum(period):
            return []
        found = _cycles_at(model, period, at)
    except InputError:
        raise ProofError("The cycles at a parameter could not be listed.") from None
    if found.box or not found.complete or any(c.stability == "undecided" for c in found.cycles):
        raise ProofError("The cycles at a parameter could not all be found.")
    return [cycle for cycle in found.cycles if cycle.stability == "stable"]


def seeds_at(model: Map, period: int, at: Fraction) -> list[Seed]:
    """The same as seeds."""
    return [seed_of(model, cycle, at) for cycle in stable_cycles(model, period, at)]


def seeds_in(cuts: Cuts, cell: int) -> list[Seed]:
    """The same at some parameter of a cell. Neutral cycles may fill a curve at the first choice."""
    try:
        return seeds_at(cuts.model, cuts.period, at := cuts.sample(cell))
    except ProofError:
        return seeds_at(cuts.model, cuts.period, short_between(cuts.values[cell], Exact(at)))


def by_cells(cuts: Cuts, ranges: Sequence[Undecided]) -> SeedSearch:
    """A seed on each branch that meets one of these ranges, from the cells whose closures do."""
    result, ends = SeedSearch(), [float(value.ball(64)) for value in cuts.values]
    for cell, (low, high) in enumerate(pairwise(ends)):
        # Doubles are rounded, so a cell is taken for a little wider than it is.
        low, high = low - abs(low) * 1e-15 - 1e-18, high + abs(high) * 1e-15 + 1e-18
        shared = [
            Undecided(max(each.low, low), min(each.high, high), each.reason)
            for each in ranges
            if each.low <= high and low <= each.high
        ]
        try:
            result.seeds += seeds_in(cuts, cell) if shared else []
        except ProofError:
            result.undecided += shared
    return result
