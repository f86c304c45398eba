"""The classes of cycles that share an itinerary: shorter, symmetric, or in an invariant subspace.

Write a cycle as one vector X, the states of each point in turn. The cycle operator takes X to the
vector whose point k + 1 is the image of its point k, and the cycles are its fixed points. Each
class is an affine subspace that this operator maps into itself. So the equations of a class are
those of its free coordinates, and they stay regular where a wider class branches from it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product

from flint import arb

from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import ZERO, Expression, replaced, symbol, symbols_in
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Itinerary, Piece, pieces_over
from exactcycles.maps.structure import is_whole_turn, moduli_over
from exactcycles.maps.subspaces import LinearEquation, Subspace
from exactcycles.maps.symmetry import Reflection, carried, invariant_subspaces, likely_reflections

# Only a map with very many symmetries has more. Its further classes have no system of their own.
_MOST_CLASSES = 48


@dataclass(frozen=True)
class CycleSymmetry:
    """Point k + shift is mirrors[k] of point k. It commutes with the cycle operator."""

    shift: int
    mirrors: tuple[Reflection, ...]

    def __call__(self, cycle: Sequence[Expression]) -> list[Expression]:
        size = len(cycle) // len(self.mirrors)
        images = [x for k, s in enumerate(self.mirrors) for x in s(cycle[size * k :][:size])]
        return images[-size * self.shift :] + images[: -size * self.shift]

    @cached_property
    def fixed(self) -> Subspace | None:
        """The cycles that it leaves as they are."""
        size, period = len(self.mirrors[0].order), len(self.mirrors)
        equations: list[LinearEquation] = []
        for (k, s), i in product(enumerate(self.mirrors), range(size)):
            terms = {(k + self.shift) % period * size + i: 1}
            terms[k * size + s.order[i]] = terms.get(k * size + s.order[i], 0) - s.signs[i]
            equations.append((terms, s.offsets[i]))
        return Subspace.of(size * period, equations)


def coordinates(count: int) -> list[Expression]:
    """The symbols of a cycle's vector."""
    return [symbol(f"<{place}>") for place in range(count)]


def piece_map(model: Map, piece: Piece) -> Map:
    """A piece as a smooth map of its own, on the lift."""
    return Map("piece", model.states, model.parameters, piece.components)


@dataclass(frozen=True)
class Lattice:
    """The classes of one itinerary. Get it from `lattice_of`."""

    model: Map
    itinerary: Itinerary

    @property
    def dimension(self) -> int:
        """The length of a cycle's vector."""
        return len(self.model.states) * len(self.itinerary)

    def steps(self, cycle: Sequence[Expression]) -> list[dict[str, Expression]]:
        """For each point, the value of each state."""
        states, size = self.model.states, len(self.model.states)
        return [
            dict(zip(states, cycle[k : k + size], strict=True)) for k in range(0, len(cycle), size)
        ]

    def residuals(self, cycle: Sequence[Expression]) -> list[Expression]:
        """The cycle operator less the identity. ZeroDivisionError where it is undefined."""
        pairs, size = zip(self.itinerary, self.steps(cycle), strict=True), len(self.model.states)
        images = [replaced(f, point) for piece, point in pairs for f in piece.components]
        return [y - x for y, x in zip(images[-size:] + images[:-size], cycle, strict=True)]

    @cached_property
    def plain_residuals(self) -> list[Expression]:
        """`residuals` in the coordinates themselves."""
        return self.residuals(coordinates(self.dimension))

    def pieces_near(self, point: Mapping[str, Expression]) -> Iterator[Piece]:
        """The pieces that may hold a point, at some value of the unknowns in its formulas."""
        whole, box = arb(0, arb("inf")), []
        for x, turn in zip(point.values(), moduli_over(self.model, BALLS), strict=True):
            around = turn * arb(0.5, 0.75) if turn > 0 else whole
            box.append(around if symbols_in(x) else Program([x], ()).bound(BALLS)()[0])
        return pieces_over(self.model, [*box, whole])

    def shift(self, steps: int) -> CycleSymmetry:
        """The same cycle, begun so many steps earlier."""
        size = len(self.model.states)
        identity = Reflection(tuple(range(size)), (1,) * size, (ZERO,) * size)
        return CycleSymmetry(steps, (identity,) * len(self.itinerary))

    def is_shorter(self, cycle: Sequence[Expression]) -> bool:
        """Whether the formulas of a cycle show that it has a shorter period."""
        return self.period_of(cycle) < len(self.itinerary)

    def period_of(self, cycle: Sequence[Expression]) -> int:
        """The shortest that the formulas of a cycle show."""
        size = len(self.model.states)
        moduli = self.model.moduli or (None,) * size
        for d in proper_divisors(len(self.itinerary)):
            triples = zip(cycle, cycle[size * d :], moduli, strict=False)
            if all(is_whole_turn(a - b, modulus) for a, b, modulus in triples):
                return d
        return len(self.itinerary)

    @cached_property
    def symmetries(self) -> list[CycleSymmetry]:
        """The shifts that keep the itinerary, and the reflections with no shift or half a cycle."""
        period, pieces = len(self.itinerary), [piece.components for piece in self.itinerary]
        found, halves = [], (0, period // 2) if period % 2 == 0 else (0,)
        shifts = product(self._lifts(self.shift(0).mirrors[0]), proper_divisors(period))
        reflections = (lift for s in likely_reflections(self.model) for lift in self._lifts(s))
        for mirror, shift in (*shifts, *product(reflections, halves)):
            mirrors: list[Reflection] = [mirror]
            for k, piece in enumerate(self.itinerary):
                own = piece_map(self.model, piece)
                if (image := carried(own, pieces[(k + shift) % period], mirrors[-1])) is None:
                    break
                mirrors.append(image)
            if mirrors[period:] == [mirror]:
                found.append(CycleSymmetry(shift, tuple(mirrors[:-1])))
        return [each for each in found if each.fixed]

    def _lifts(self, mirror: Reflection) -> Iterator[Reflection]:
        """With each angle's offset on the turns that it may need."""
        moduli = self.model.moduli or [None] * len(mirror.offsets)
        lifts = (
            [value_at(b + m * k, {}) or b for k in (0, 1, -1)] if m else [b]
            for b, m in zip(mirror.offsets, moduli, strict=True)
        )
        return (replace(mirror, offsets=offsets) for offsets in product(*lifts))

    def _in_subspaces(self) -> Iterator[Subspace | None]:
        size = len(self.model.states)
        first, *rest = (invariant_subspaces(piece_map(self.model, p)) for p in set(self.itinerary))
        shared = sorted((s for s in first if all(s in others for others in rest)), key=repr)
        for subspace in shared:
            yield Subspace.of(
                self.dimension,
                (
                    ({start + i: c for i, c in terms.items()}, offset)
                    for start in range(0, self.dimension, size)
                    for terms, offset in subspace.equations
                ),
            )

    @cached_property
    def classes(self) -> list[Subspace]:
        """All intersections of those classes, the narrowest first, and last the whole space."""
        found = {Subspace(self.dimension): None}
        for generator in (*(each.fixed for each in self.symmetries), *self._in_subspaces()):
            if generator and len(found) < _MOST_CLASSES:
                found |= dict.fromkeys(filter(None, [generator & known for known in found]))
        return sorted(found, key=lambda space: len(space.free))

    def half_turn(self, space: Subspace) -> Reflection | None:
        """The reflection that takes each cycle of a class half way round itself, if any."""
        for symmetry in self.symmetries:
            is_half = 2 * symmetry.shift == len(self.itinerary)
            if (
                is_half
                and not symmetry.mirrors[0].is_translation
                and symmetry.fixed
                and space <= symmetry.fixed
            ):
                return symmetry.mirrors[0]
        return None

    def is_reflected_in(self, child: Subspace, parent: Subspace) -> bool:
        """Whether an involution maps a class into itself, and fixes just the parent class in it."""
        cycle = child.point(coordinates(self.dimension))
        return any(
            2 * each.shift % len(self.itinerary) == 0
            and each.fixed
            and each.fixed & child == parent
            and child.holds(each(cycle))
            for each in self.symmetries
        )


@lru_cache(maxsize=1024)
def lattice_of(model: Map, itinerary: Itinerary) -> Lattice:
    """The classes of an itinerary, found once."""
    return Lattice(model, itinerary)
