"""The stable branches found so far for one map, each followed once, and how they descend."""

from contextlib import suppress
from math import inf
from typing import NamedTuple

from exactcycles.arithmetic.reals import Real
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.maps.symmetry import likely_reflections
from exactcycles.solving.real_roots import minimal_polynomial
from exactcycles.stability.branches.borders import departures
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.events import (
    Birth,
    Boundary,
    Degenerate,
    Regular,
    is_open,
    value_of,
)
from exactcycles.stability.branches.following import Horizon, Leg
from exactcycles.stability.branches.seeds import BITS, Seed
from exactcycles.stability.cells.cuts import cuts_of
from exactcycles.stability.cells.settling import settle
from exactcycles.stability.cells.stable_cycles import seeds_in


class Doublings(NamedTuple):
    """How many successive doublings lead to a branch."""

    number: int
    is_proved: bool = True


class Atlas:
    """Follows each branch once, however many of its cycles are offered."""

    def __init__(self, model: Map, between: tuple[float, float] = (-inf, inf)) -> None:
        """`between` is the range of the parameter that matters most."""
        self.model, self._horizon = model, Horizon(between, short_cut=settle)
        self._branches: list[Branch] = []
        self._doublings: dict[Branch, Doublings] = {}
        self.twins: list[tuple[int, int]] = []
        """Pairs of branches that are proved neither the same nor distinct."""

    def __getitem__(self, number: int) -> Branch:
        return self._branches[number]

    def number_of(self, seed: Seed) -> int:
        """Of the branch of a stable cycle, which is followed now if it is new."""
        verdicts = []
        for number, known in enumerate(self._branches):
            verdicts.append(known.holds(seed))
            if verdicts[-1]:
                return number
        new = Branch.through(seed, self._horizon)
        doubts = []
        for number in (k for k, verdict in enumerate(verdicts) if verdict is None):
            if same := new.is_same(self[number]):
                self._branches[number] = self[number].joined(new)
                return number
            doubts += [number] if same is None and _may_overlap(new, self[number]) else []
        self.twins += [(number, len(self._branches)) for number in doubts]
        self._branches.append(new)
        return len(self._branches) - 1

    def doublings(self, branch: Branch) -> Doublings:
        """The most that lead to a branch through either end. A pitchfork keeps the number."""
        if branch not in self._doublings:
            # A branch can be its own grandparent only through pitchforks, which add nothing.
            self._doublings[branch] = Doublings(0)
            found = [self._through(branch, leg) for leg in branch.legs]
            self._doublings[branch] = Doublings(
                max(found)[0], all(each.is_proved for each in found)
            )
        return self._doublings[branch]

    def _through(self, branch: Branch, leg: Leg) -> Doublings:
        event, period = leg.event, branch.period
        if isinstance(event, Birth) and event.continues_cascade:
            step = int(event.parent_period < period)
            for _, seed in departures(self.model, event.parent, leg.direction).found:
                parent = self.doublings(self[self.number_of(seed)])
                return Doublings(parent.number + step, parent.is_proved)
            return Doublings(step, False)
        match event:
            case Regular(boundary=Boundary.ONE, cycle=None) | Degenerate(may_be_birth=True):
                return self._at_cut(branch, event.value) if period % 2 == 0 else Doublings(0)
        return Doublings(0, period % 2 == 1 or not is_open(event))

    def _at_cut(self, branch: Branch, cut: Real) -> Doublings:
        """At an onset that no arc reaches: from the branches that may give birth at that cut."""
        period, found, is_proved = branch.period, list[Doublings](), True
        ways = [(period // 2, "bifurcation")]
        if likely_reflections(self.model) and not branch.seed.system.is_symmetric:
            ways.append((period, "onset"))
        for length, kind in ways:
            cuts = cuts_of(self.model, length) if minimal_polynomial(cut) is not None else None
            if cuts and not cuts.vanishing(kind, cut):
                continue
            parents = [
                p
                for p in self._ending_at(length, cut)
                if length < period or p.seed.system.is_symmetric
            ]
            is_proved &= bool(parents) or length == period
            for parent in map(self.doublings, parents):
                found.append(Doublings(parent.number + (length < period), parent.is_proved))
        own = cuts_of(self.model, period)
        # Another factor that vanishes here too is another way for a cycle to be born.
        is_alone = own is not None and own.vanishing("onset", cut) == 1
        number = max((each.number for each in found), default=0)
        return Doublings(number, is_proved and all(is_alone and d == (number, True) for d in found))

    def _ending_at(self, period: int, cut: Real) -> list[Branch]:
        """The branches that are found whose return map has the eigenvalue -1 at a cut."""
        cuts, numbers = cuts_of(self.model, period), set()
        place = (
            next((k for k, value in enumerate(cuts.values) if value.is_same(cut)), 0) if cuts else 0
        )
        with suppress(ProofError):
            for cell in (place - 1, place) if place else ():
                assert cuts
                numbers |= set(map(self.number_of, seeds_in(cuts, cell)))
        return [
            self[number]
            for number in sorted(numbers)
            for leg in self[number].legs
            if isinstance(leg.event, Regular) and leg.event.boundary == Boundary.MINUS_ONE
            if leg.event.value.ball(BITS).overlaps(cut.ball(BITS))
        ]


def _may_overlap(first: Branch, second: Branch) -> bool:
    """Whether two branches have a parameter in common, or both ends."""
    (a, b), (c, d) = ([end.ball(BITS) for end in each.reach] for each in (first, second))
    ends = zip(first.legs, second.legs, strict=True)
    values = [(value_of(p.event), value_of(q.event)) for p, q in ends]
    differ = any(p and q and not p.ball(BITS).overlaps(q.ball(BITS)) for p, q in values)
    return not (differ or b < c or d < a)
