"""The cycles of a rational map of several states, as the joint eigenvalues of commuting matrices.

The states act by multiplication on the ring of functions on the points that close up after n steps.
The map and its Jacobian can be evaluated at those matrices, and a characteristic polynomial is then
a product over the points, each with its multiplicity.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations
from operator import mul
from typing import Any

from flint import nmod_mat, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from exactcycles.arithmetic.counting import divisors, mobius
from exactcycles.checks.modular.pencil import Pencil
from exactcycles.checks.modular.standard_basis import StandardBasis
from exactcycles.checks.question import CycleSort, Observable

_Table = list[list[Any]]


def identity(size: int, prime: int) -> nmod_mat:
    """The identity matrix modulo a prime."""
    matrix = nmod_mat(size, size, prime)
    for k in range(size):
        matrix[k, k] = 1
    return matrix


def _total(terms: Sequence[Any]) -> Any:
    return sum(terms[1:], terms[0])


def _product(left: _Table, right: _Table) -> _Table:
    columns = list(zip(*right, strict=True))
    return [
        [_total([a * b for a, b in zip(row, column, strict=True)]) for column in columns]
        for row in left
    ]


def _determinant(table: _Table, reduced: Callable[[Any], Any]) -> Any:
    if len(table) == 1:
        return table[0][0]
    minors = ([row[:k] + row[k + 1 :] for row in table[1:]] for k in range(len(table)))
    terms = [(-1) ** k * table[0][k] * _determinant(m, reduced) for k, m in enumerate(minors)]
    return reduced(_total(terms))


def _observed(jacobian: _Table, observable: Observable) -> _Table:
    """A table whose eigenvalues are the values of the observable."""
    j, count = jacobian, len(jacobian)
    if observable == "trace":
        return [[_total([j[k][k] for k in range(count)])]]
    if observable == "pairs":
        pairs = list(combinations(range(count), 2))
        return [[j[a][c] * j[b][d] - j[a][d] * j[b][c] for c, d in pairs] for a, b in pairs]
    return j


def _block_characteristic(table: _Table) -> nmod_poly:
    blocks, size = [[block.tolist() for block in row] for row in table], table[0][0].nrows()
    entries = [v for row in blocks for k in range(size) for block in row for v in block[k]]
    whole = size * len(table)
    return nmod_mat(whole, whole, entries, table[0][0].modulus()).charpoly()


class SharedWork:
    """What the points of one pencil have in common."""

    def __init__(self, pencil: Pencil) -> None:
        self.pencil = pencil
        self.notes: dict[tuple[int, int, bool], list[Any]] = defaultdict(list)
        self.form = [pencil.draw() for _ in pencil.components]
        """A linear form that tells points apart."""


class SeveralStates:
    """The map at one point s of a pencil."""

    odd = False

    def __init__(self, shared: SharedWork, s: int) -> None:
        self._shared, self._prime = shared, shared.pencil.prime
        self._count = len(shared.pencil.components)
        ring = nmod_mpoly_ctx.get(("x", self._count), modulus=self._prime, ordering="degrevlex")
        self._components: list[tuple[nmod_mpoly, nmod_mpoly]] = []
        for sides in shared.pencil.components:
            top, bottom = (ring.from_dict({m: int(c(s)) for m, c in t.items()}) for t in sides)
            scale = bottom.leading_coefficient()
            self._components.append((top / scale, bottom / scale))
        self._poles: list[nmod_mpoly] = []
        for _, bottom in self._components:
            if not bottom.is_one() and bottom not in self._poles:
                self._poles.append(bottom)

    def _step(
        self, at: Callable[[nmod_mpoly], Any], inverses: Sequence[Any]
    ) -> tuple[list[Any], _Table]:
        """The next point and the Jacobian, where `inverses` are those of the denominators."""
        image, jacobian = [], []
        for top, bottom in self._components:
            value, row = at(top), [at(top.derivative(v)) for v in range(self._count)]
            if not bottom.is_one():
                inverse = inverses[self._poles.index(bottom)]
                value *= inverse
                row = [(d - value * at(bottom.derivative(v))) * inverse for v, d in enumerate(row)]
            image.append(value)
            jacobian.append(row)
        return image, jacobian

    def _states(self, period: int, tail: int, simple: bool) -> list[nmod_mat] | None:
        """On the points with f^(tail + period) = f^tail; None if there is a curve of them.

        With `simple`, only the simple solutions of exactly this period and preperiod are kept.
        """
        count, width, length = self._count, self._count + len(self._poles), tail + period
        spare = len(divisors(period)) + 2 * tail if simple else 0
        names = ("v", spare + width * length)
        ring = nmod_mpoly_ctx.get(names, modulus=self._prime, ordering="degrevlex")
        # Each point has its states, and the inverse of each denominator.
        unknowns = ring.gens()[::-1]
        points = [unknowns[k * width : (k + 1) * width] for k in range(length)]
        equations = []
        for point, following in zip(points, [*points[1:], points[tail]], strict=True):
            at = _composer(point[:count], ring)
            for (top, bottom), x in zip(self._components, following, strict=False):
                equations.append(x * at(bottom) - at(top))
            equations += [u * at(d) - 1 for u, d in zip(point[count:], self._poles, strict=True)]
        basis = StandardBasis(ring, self._shared.notes[period, tail, simple])
        basis.extend(equations)
        if simple:
            nonzero = self._degeneracies(basis, ring, points, tail)
            inverses = iter(unknowns[width * length :])
            basis.extend([next(inverses) * g - 1 for g in nonzero] + list(inverses))
        return basis.multiplication(points[0][:count]) if basis.is_finite() else None

    def _degeneracies(
        self, basis: StandardBasis, ring: nmod_mpoly_ctx, points: list[Any], tail: int
    ) -> list[nmod_mpoly]:
        """One of these vanishes at a solution that is not simple, or that closes sooner."""
        count, cycle = self._count, points[tail:]

        def apart(first: Any, second: Any) -> Any:
            terms = zip(self._shared.form, first, second, strict=False)
            return _total([(x - y) * weight for weight, x, y in terms])

        steps = [self._step(_composer(p[:count], ring), p[count:])[1] for p in points]
        whole = steps[tail]
        for step in steps[tail + 1 :]:
            whole = [[basis.reduced(entry) for entry in row] for row in _product(step, whole)]
        shifted = [[v - int(i == j) for j, v in enumerate(row)] for i, row in enumerate(whole)]
        return [
            *(_determinant(table, basis.reduced) for table in (shifted, *steps[:tail])),
            *(apart(cycle[0], cycle[d]) for d in divisors(len(cycle))[:-1]),
            *([apart(points[tail - 1], cycle[-1])] if tail else []),
        ]

    def _over_points(
        self, period: int, tail: int, product: Callable[[list[nmod_mat]], nmod_poly]
    ) -> nmod_poly:
        """A product over the points of this formal period and preperiod, by Möbius inversion."""
        one = nmod_poly([1], self._prime)
        systems = [(d, tail, mobius(period // d)) for d in reversed(divisors(period))]
        systems += [(d, tail - 1, -sign) for d, _, sign in systems if tail]
        sides = {1: one, -1: one}
        for d, steps, sign in (system for system in systems if system[2]):
            if (states := self._states(d, steps, simple=False)) is None:
                states = self._states(period, tail, simple=True)
                return product(states) if states and states[0].nrows() else one
            sides[sign] *= product(states) if states[0].nrows() else one
        return sides[1] / sides[-1]

    def point_count(self, period: int) -> int:
        """How many points return after this many steps; beside a curve, the simple ones."""
        states = self._states(period, 0, simple=False) or self._states(period, 0, simple=True)
        return states[0].nrows() if states else 0

    def _jacobian(self, states: list[nmod_mat], steps: int) -> _Table:
        whole: _Table = []
        for _ in range(steps):
            at = _evaluator(states)
            states, step = self._step(at, [at(pole).inv() for pole in self._poles])
            whole = _product(step, whole) if whole else step
        return whole

    def characteristic(self, cycles: CycleSort, observable: Observable) -> nmod_poly:
        """The monic polynomial whose roots are the observable's values, once for each cycle."""
        n = cycles.period
        power = self._over_points(
            n, 0, lambda x: _block_characteristic(_observed(self._jacobian(x, n), observable))
        )
        # A series 1 + ... has order p as far as it is needed, so a root is a power.
        degree = power.degree() // n
        return power.reverse().pow_trunc(pow(n, -1, self._prime), degree + 1).reverse(degree)

    def dynatomic(self, period: int, preperiod: int) -> nmod_poly:
        """The monic polynomial of the first states of the points of this period and preperiod."""
        return self._over_points(period, preperiod, lambda states: states[0].charpoly())


def _composer(point: Sequence[nmod_mpoly], ring: nmod_mpoly_ctx) -> Callable[[nmod_mpoly], Any]:
    return lambda poly: poly.compose(*point, ctx=ring)


def _evaluator(states: Sequence[nmod_mat]) -> Callable[[nmod_mpoly], nmod_mat]:
    size, prime = states[0].nrows(), states[0].modulus()
    known: dict[tuple[int, ...], nmod_mat] = {}

    def monomial(powers: tuple[int, ...]) -> nmod_mat:
        if powers not in known:
            factors = [x if k == 1 else x**k for x, k in zip(states, powers, strict=True) if k]
            known[powers] = reduce(mul, factors) if factors else identity(size, prime)
        return known[powers]

    def value(poly: nmod_mpoly) -> nmod_mat:
        terms = (monomial(tuple(map(int, powers))) * int(c) for powers, c in poly.terms())
        return sum(terms, nmod_mat(size, size, prime))

    return value
