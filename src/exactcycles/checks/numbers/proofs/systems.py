"""The equations of a cycle, and smaller ones whose solutions solve them too.

Where two curves of cycles cross, the plain equations are singular. One of the two curves is then
special: shorter, symmetric, or in an invariant subspace. Its own equations are regular. Floating
point guesses which they are, and an identity of the formula proves that they may stand in.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import permutations, product

from flint import arb

from exactcycles.checks.numbers.proofs.evaluation import (
    Formulas,
    Names,
    Vector,
    is_zero,
    round_number,
    run,
    size,
    substituted,
)
from exactcycles.checks.numbers.proofs.pieces import SmoothStep, is_whole_turns, names_of
from exactcycles.formulas.normal_form import factored
from exactcycles.formulas.tree import ZERO, Expression, derivative, nodes, replaced, symbol
from exactcycles.maps.model import Map

Involution = tuple[tuple[int, int], ...]
"""For each state, a sign and the state that it is taken from."""


@dataclass(frozen=True)
class CycleSystem:
    """The equations x_(k+1) = equations[k](x_k, t), with k counted round a circle."""

    model: Map
    itinerary: tuple[SmoothStep, ...]
    """The piece for each step of the whole cycle."""
    steps: tuple[SmoothStep, ...]
    """The same; or the first half, of which the last step ends with the inverse mirror."""
    equations: tuple[Formulas, ...]
    """Each solution of these is a cycle of `steps`."""
    mirrors: tuple[Formulas, ...] = ()
    """If halved: for each point of the first half, the point half a cycle later."""
    subspaces: tuple[Mapping[str, Expression], ...] = ()
    """For each step, the values that `equations` force upon some of the names."""

    @cached_property
    def names(self) -> Names:
        """The states and the parameter."""
        return names_of(self.model)

    @cached_property
    def is_repeated(self) -> bool:
        """Whether it is halved because its second half is its first over again."""
        turns = self.model.moduli or [None] * len(self.model.states)
        pairs = zip(self.mirrors[0] if self.mirrors else (), self.names, turns, strict=False)
        return bool(self.mirrors) and all(is_whole_turns(f - symbol(x), m) for f, x, m in pairs)

    def whole(self, points: Sequence[Vector], t: arb) -> list[Vector]:
        """The points of the whole cycle, from the unknowns."""
        pairs = zip(self.mirrors, points, strict=False)
        return [*points, *(run(mirror, self.names, [*x, t]) for mirror, x in pairs)]

    def on_subspace(self, formula: Expression, k: int) -> Expression:
        """What a formula comes to at point k of every solution."""
        return substituted(formula, self.subspaces[k] if self.subspaces else {})

    @cached_property
    def is_on_border(self) -> bool:
        """Whether some point of every solution is on a border."""
        return any(self.lies_on(g, k) for k, step in enumerate(self.steps) for g in step.guards)

    def lies_on(self, guard: Expression, k: int) -> bool:
        """Whether point k of every solution is on this border."""
        return bool(self.subspaces) and self.on_subspace(guard, k) is ZERO


def plain(model: Map, itinerary: Sequence[SmoothStep]) -> CycleSystem:
    """The equations of every cycle with this itinerary."""
    steps = tuple(itinerary)
    return CycleSystem(model, steps, steps, tuple(step.image for step in steps))


def reduced(
    system: CycleSystem, points: Sequence[Vector], t: arb, within: arb, besides: Formulas = ()
) -> CycleSystem:
    """From plain equations, the smallest that a solution so near to these points seems to meet.

    For a fixed point, other equations than `besides` are preferred.
    """
    system = _halved(system, points, within, involutions(len(points[0]))) or system
    if len(system.itinerary) == 1:
        system = _one_factor(system, [*points[0], t], within, besides)
    return confined(system, points[: len(system.steps)], within)


def _composed(outer: Formulas, names: Names, inner: Formulas) -> Formulas:
    values = dict(zip(names, inner, strict=False))
    return tuple(replaced(formula, values) for formula in outer)


@cache
def involutions(count: int) -> list[Involution]:
    """The changes of sign and swaps of states that undo themselves, the identity first."""
    return [
        tuple(zip(signs, order, strict=True))
        for order in permutations(range(count))
        for signs in product((1, -1), repeat=count)
        if all(order[j] == i and signs[i] == signs[j] for i, j in enumerate(order))
    ]


def _mirror(
    names: Names, linear: Involution, x: Vector, y: Vector, within: arb
) -> tuple[Formulas, Formulas] | None:
    """This linear map with the round shift that seems to take x to y; and its inverse."""
    shifts = []
    for (sign, j), value in zip(linear, y, strict=True):
        if (shift := round_number(value - sign * x[j], within)) is None:
            return None
        shifts.append(shift)
    return (
        tuple(sign * symbol(names[j]) + c for (sign, j), c in zip(linear, shifts, strict=True)),
        tuple(sign * (symbol(names[j]) - shifts[j]) for sign, j in linear),
    )


def _commutes(names: Names, early: Formulas, late: Formulas, now: Formulas, then: Formulas) -> bool:
    pairs = zip(_composed(late, names, now), _composed(then, names, early), strict=True)
    return all(is_zero(a - b) for a, b in pairs)


def _halved(
    system: CycleSystem, points: Sequence[Vector], within: arb, among: Sequence[Involution]
) -> CycleSystem | None:
    """Let f_(h+k) m_k = m_(k+1) f_k for k < h, where m_h is the inverse of m_0.

    If the first h steps take x_0 to m_0(x_0), the next h then visit m_k(x_k), and return to x_0.
    """
    (half, odd), names, whole = divmod(len(points), 2), system.names, system.itinerary
    for linear in () if odd else among:
        if not (first := _mirror(names, linear, points[0], points[half], within)):
            continue
        mirrors, steps = [first[0]], []
        for k in range(half):
            found = (
                _mirror(names, linear, points[k + 1], points[half + k + 1], within)
                if k + 1 < half
                else first[::-1]
            )
            early, late = whole[k], whole[half + k]
            if not found or not _commutes(names, early.image, late.image, mirrors[k], found[0]):
                break
            mirrors.append(found[0])
            guards = _composed(late.guards, names, mirrors[k])
            sides = (replace(s, guard=g) for s, g in zip(late.sides, guards, strict=True))
            image = early.image if k + 1 < half else _composed(first[1], names, early.image)
            steps.append(SmoothStep(image, tuple(dict.fromkeys([*early.sides, *sides]))))
        else:
            return replace(plain(system.model, steps), itinerary=whole, mirrors=(*mirrors[:-1],))
    return None


def has_opposite_mirror(system: CycleSystem, points: Sequence[Vector], within: arb) -> bool:
    """Whether a halved cycle of the line is proved to be halved both by a shift and a reflection.

    The multipliers of those two halves differ in sign.
    """
    if len(points[0]) > 1:
        return False
    whole = plain(system.model, system.itinerary)
    found = [_halved(whole, points, within, [linear]) for linear in involutions(1)]
    own = system.mirrors[0]
    return all(each and system.lies_on(each.mirrors[0][0] - own[0], 0) for each in found)


def fixing_symmetries(
    system: CycleSystem, points: Sequence[Vector], within: arb
) -> Iterator[Formulas]:
    """The symmetries of the cycle's pieces that are proved to leave each of its points in place."""
    names = system.names
    for linear in involutions(len(points[0]))[1:]:
        if (found := _mirror(names, linear, points[0], points[0], within)) and all(
            _commutes(names, step.image, step.image, found[0], found[0])
            and all(system.lies_on(f - symbol(x), k) for f, x in zip(found[0], names, strict=False))
            for k, step in enumerate(system.steps)
        ):
            yield found[0]


def _one_factor(system: CycleSystem, values: Vector, within: arb, besides: Formulas) -> CycleSystem:
    """For a fixed point, each f_i - x_i gives way to its factor that is nearest to 0."""
    names, equations = system.names, []
    for image, name in zip(system.equations[0], names, strict=False):
        powers = factored(substituted(image - symbol(name), {})).powers
        factors = [_scaled(f) for f, power in powers if power > 0] or [image - symbol(name)]
        sizes = {symbol(name) + f: size(run((f,), names, values)) for f in factors}
        others = [f for f, value in sizes.items() if value < within and f not in besides]
        equations.append(min(others or sizes, key=sizes.__getitem__))
    return replace(system, equations=(tuple(equations),))


def _scaled(factor: Expression) -> Expression:
    """A factor comes with whole coefficients, which may be huge."""
    sizes = [abs(node.rational) for node in nodes([factor]) if node.rational]
    return factor / max([Fraction(1), *sizes])


def confined(
    system: CycleSystem, points: Sequence[Vector], within: arb, at: Fraction | None = None
) -> CycleSystem:
    """The equations kept to the affine subspaces that the points seem to lie in.

    Let P_k project on the subspace of point k. If e_k P_k = P_(k+1) e_k P_k for each equation, then
    a cycle of the right sides is one of the e_k. Guesses are dropped until this holds. With `at`,
    it need hold at that parameter only, and the new equations are for that parameter only.
    """
    names, count = system.names, len(points)
    fixed = {} if at is None else {names[-1]: ZERO + at}
    # Several guesses are kept for each state, and the first that survives is taken.
    guesses = [_relations(names, x, within) for x in points]
    if not fixed and not any(any(each.values()) for each in guesses):
        return system

    def subspace(k: int) -> dict[str, Expression]:
        found = dict(fixed)
        for name, values in guesses[k % count].items():
            found |= {name: replaced(values[0], found)} if values else {}
        return found

    def image(k: int) -> dict[str, Expression]:
        pairs = zip(names, system.equations[k], strict=False)
        return {name: substituted(formula, subspace(k)) for name, formula in pairs}

    changed = True
    while changed:
        changed = False
        for k in range(count):
            for name, values in guesses[(k + 1) % count].items():
                while values and not is_zero(replaced(symbol(name) - values[0], image(k))):
                    changed = bool(values.pop(0))
    if not any(subspaces := tuple(map(subspace, range(count)))):
        return system
    equations = tuple(
        tuple(replaced(subspace(k + 1).get(x, symbol(x)), after) for x in names[:-1])
        for k, after in enumerate(map(image, range(count)))
    )
    return replace(system, equations=equations, subspaces=subspaces)


def _relations(names: Names, x: Vector, within: arb) -> dict[str, list[Expression]]:
    """What each state seems to equal: a round number, or that plus or less an earlier state."""
    found = {}
    for i, value in enumerate(x):
        terms = [(ZERO, arb(0))]
        terms += [(sign * symbol(names[j]), sign * x[j]) for j in range(i) for sign in (1, -1)]
        shifts = ((term, round_number(value - own, within)) for term, own in terms)
        found[names[i]] = [term + shift for term, shift in shifts if shift]
    return found


def exact_jacobians(system: CycleSystem) -> list[list[Formulas]]:
    """For each step, what its Jacobian by the states comes to at every solution."""
    return [
        [
            tuple(system.on_subspace(derivative(f, x), k) for x in system.model.states)
            for f in step.image
        ]
        for k, step in enumerate(system.steps)
    ]
