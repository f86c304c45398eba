"""The affine symmetries and invariant subspaces of a map, wherever they lie.

Candidates come from the constants in the formula, and balls rule out nearly all. What is used in
a proof is then shown by the normal form of the formulas.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, permutations, product

from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.formulas.normal_form import factored, folded, value_at
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import (
    ONE,
    ZERO,
    Expression,
    derivative,
    nodes,
    symbol,
    symbols_in,
)
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.maps.subspaces import Subspace

_MOST_CANDIDATES = 8
_TRIAL_BITS = 80


@dataclass(frozen=True)
class Reflection:
    """The involution x[i] -> signs[i] * x[order[i]] + offsets[i]."""

    order: tuple[int, ...]
    signs: tuple[int, ...]
    offsets: tuple[Expression, ...]

    def linear(self, vector: Sequence[Expression]) -> list[Expression]:
        """The image of a direction."""
        return [vector[j] * sign for j, sign in zip(self.order, self.signs, strict=True)]

    def __call__(self, point: Sequence[Expression]) -> list[Expression]:
        return [b + x for x, b in zip(self.linear(point), self.offsets, strict=True)]

    @property
    def is_translation(self) -> bool:
        """Whether it only moves angles by whole turns, if anything."""
        return all(i == j for i, j in enumerate(self.order)) and min(self.signs) > 0

    @property
    def is_central(self) -> bool:
        """Whether it is the reflection in a point."""
        return all(i == j for i, j in enumerate(self.order)) and max(self.signs) < 0


@lru_cache(maxsize=256)
def _special_values(model: Map) -> list[list[Expression]]:
    """For each state, where a linear part of the formula is 0; and 0, 1 and half a turn."""
    parts = [node for node in nodes(model.components) if node.operation in ("+", "-")]
    for name, component in zip(model.states, model.components, strict=True):
        parts = [*factored(folded(component - symbol(name), {}) or ONE).factors, *parts]
    found: list[list[Expression | None]] = [[ZERO] for _ in model.states]
    if model.is_odd:
        t = [symbol(name) for name in model.parameters] or [ZERO]
        top, bottom = (
            sum((t[0] ** k * int(c) for k, c in enumerate(side)), ZERO)
            for side in (model.centre.top, model.centre.bottom)
        )
        found[0].append(value_at(top / bottom, {}))
    for values, modulus in zip(found, model.moduli, strict=False):
        values.append(modulus and value_at(modulus / 2, {}))
    for part in parts:
        if len(names := symbols_in(part) & set(model.states)) == 1:
            slope = derivative(part, name := names.pop())
            if slope is not ZERO and not symbols_in(slope) and (rest := folded(part, {name: 0})):
                found[model.states.index(name)].append(value_at(-rest / slope, {}))
    # A state often takes over the value of another, as in a delay.
    shared = [value for values in found for value in values]
    return [
        list(dict.fromkeys(filter(None, [*values, ONE, *shared])))[:_MOST_CANDIDATES]
        for values in found
    ]


def _trial_point(count: int, trial: int) -> list[arb]:
    """A point at which no formula is likely to be special."""
    return [(arb(3 + 2 * k + 20 * trial).sqrt() * 7).sin() * (1 + trial) + 1 for k in range(count)]


class _Trials:
    """The map at a few points, to rule candidates out."""

    def __init__(self, model: Map) -> None:
        self._model, size = model, len(model.states)
        self._moduli = moduli_over(model, BALLS)
        self._step = Program(model.components, (*model.states, *model.parameters)).bound(BALLS)
        constants = list({x: None for values in _special_values(model) for x in values})
        evaluate = Program(constants, model.parameters).bound(BALLS)
        self.points = [_trial_point(size + len(model.parameters), trial) for trial in range(3)]
        self.values = [dict(zip(constants, evaluate(*u[size:]), strict=True)) for u in self.points]

    def image(self, trial: int, point: Sequence[arb]) -> list[arb]:
        return self._step(*point, *self.points[trial][len(point) :])

    def differ(self, state: int, first: arb, second: arb) -> bool:
        gap, modulus = first - second, self._moduli[state]
        return not ((gap / modulus).contains_integer() if modulus > 0 else gap.contains(0))


@lru_cache(maxsize=64)
def likely_reflections(model: Map) -> tuple[Reflection, ...]:
    """The sign changes and swaps of states, about any centre, that seem to commute with the map.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> likely_reflections(resolve_map("a sin(x - 1/2) + 1/2"))
    (Reflection(order=(0,), signs=(-1,), offsets=(1,)),)
    """
    size, found = len(model.states), dict[Reflection, None]()
    with working_precision(_TRIAL_BITS):
        trials = _Trials(model)
        images = [trials.image(k, u[:size]) for k, u in enumerate(trials.points)]
        for order, signs in _signed_involutions(size):
            moved = [i != order[i] or signs[i] < 0 for i in range(size)]
            pairs = zip(_special_values(model), moved, strict=True)
            for centre in product(*(values if moves else [ZERO] for values, moves in pairs)):

                def mirrored(k: int, x: Sequence[arb], order=order, signs=signs, c=centre):  # type: ignore[no-untyped-def]
                    at = [trials.values[k][value] for value in c]
                    return [at[i] + signs[i] * (x[j] - at[j]) for i, j in enumerate(order)]

                if not any(
                    any(
                        map(
                            trials.differ,
                            range(size),
                            trials.image(k, mirrored(k, u)),
                            mirrored(k, y),
                        )
                    )
                    for k, (u, y) in enumerate(zip(trials.points, images, strict=True))
                ):
                    offsets = (centre[i] - centre[j] * signs[i] for i, j in enumerate(order))
                    found[
                        Reflection(order, signs, tuple(value_at(b, {}) or b for b in offsets))
                    ] = None
    return tuple(sorted(found, key=lambda reflection: not reflection.is_central))


def _signed_involutions(size: int) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    for order, signs in product(permutations(range(size)), product((1, -1), repeat=size)):
        is_involution = all(order[j] == i and signs[i] == signs[j] for i, j in enumerate(order))
        if is_involution and (min(signs) < 0 or list(order) != sorted(order)):
            yield order, signs


@lru_cache(maxsize=1024)
def carried(model: Map, image: tuple[Expression, ...], mirror: Reflection) -> Reflection | None:
    """The reflection s' with g(s(x)) = s'(f(x)), if the formulas show one.

    f is the model, g is `image` and s is `mirror`. The two reflections differ only in offsets.
    """
    if image == model.components and mirror.is_translation and set(mirror.offsets) == {ZERO}:
        return mirror
    moved = dict(zip(model.states, mirror(list(map(symbol, model.states))), strict=True))
    offsets = []
    for g, f in zip(image, mirror.linear(model.components), strict=True):
        first, second = folded(g, moved), folded(f, {})
        offset = first and second and value_at(first - second, {})
        if offset is None or symbols_in(offset) & set(model.states):
            return None
        offsets.append(offset)
    return replace(mirror, offsets=tuple(offsets))


@lru_cache(maxsize=64)
def central_symmetry(model: Map) -> Reflection | None:
    """The reflection in a point with which a map without angles is proved to commute, if any."""
    for mirror in () if model.moduli else likely_reflections(model):
        if mirror.is_central and carried(model, model.components, mirror) == mirror:
            return mirror
    return None


@lru_cache(maxsize=256)
def invariant_subspaces(model: Map) -> tuple[Subspace, ...]:
    """Subspaces that the formula is proved to map into themselves, at every parameter.

    On each, some states are constant; or two states, or all, differ by constants.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> [each.rows for each in invariant_subspaces(resolve_map("a (x - 2) exp(-x) + 2"))]
    [((0, (), 2),)]
    """
    size, states, special = (
        len(model.states),
        list(map(symbol, model.states)),
        _special_values(model),
    )
    candidates = []
    with working_precision(_TRIAL_BITS):
        trials = _Trials(model)
        u, values = trials.points[0], trials.values[0]
        for choice in product(*([None, *each] for each in special)):
            constant = {i: values[c] for i, c in enumerate(choice) if c}
            image = trials.image(0, [constant.get(i, u[i]) for i in range(size)])
            if constant and all(image[i].overlaps(x) for i, x in constant.items()):
                candidates.append([({i: 1}, c) for i, c in enumerate(choice) if c])
        for (i, j), sign in product(combinations(range(size), 2), (1, -1)):
            for a, b in product(special[i], special[j]):
                offset = values[b] - sign * values[a]
                image = trials.image(0, [*u[:j], sign * u[i] + offset, *u[j + 1 : size]])
                if (image[j] - sign * image[i]).overlaps(offset):
                    candidates.append([({j: 1, i: -sign}, b - a * sign)])
    candidates += [[({0: 1, j: -1}, ZERO) for j in range(1, size)]] if size > 2 else []

    def is_invariant(subspace: Subspace) -> bool:
        point = dict(zip(model.states, subspace.point(states), strict=True))
        image = [folded(component, point) for component in model.components]
        return None not in image and subspace.holds([x or ZERO for x in image])

    subspaces = dict.fromkeys(Subspace.of(size, equations) for equations in candidates)
    return tuple(each for each in subspaces if each and is_invariant(each))
