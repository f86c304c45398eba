"""The stability of a cycle with a point on a border, where several pieces of the map meet.

On a jump it is unstable: points as near as one likes are thrown a fixed distance away. Else the map
is continuous there, and near the cycle it is close to its one-sided Jacobians.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product

import numpy as np
from flint import acb_mat, arb, arb_mat

from exactcycles.arithmetic.balls import working_precision
from exactcycles.cycles.proved.cycle import OnBorder
from exactcycles.cycles.proved.itineraries import slopes_of
from exactcycles.cycles.proved.multipliers import eigenvalues_of
from exactcycles.cycles.proved.solutions import Solution, vanishes
from exactcycles.equations.switching import MOST_PRODUCTS, contracts
from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.tree import ONE, ZERO, Expression, derivative, symbol, symbols_in
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Guard, Piece, pieces_over
from exactcycles.records.reports import Stability
from exactcycles.solving.linear import rows_of

_BITS = 128


@dataclass(frozen=True)
class _Sector:
    """A piece that reaches one point of the cycle."""

    k: int
    piece: Piece
    walls: tuple[Guard, ...]
    """Its guards that are 0 there."""


def on_border(model: Map, solution: Solution) -> OnBorder | None:
    """None if the map has a derivative at each point of the cycle."""
    with working_precision(2 * _BITS):
        return _Neighbourhood(model, solution).verdict()


class _Neighbourhood:
    def __init__(self, model: Map, solution: Solution) -> None:
        self._model, self._solution, self._size = model, solution, len(model.states)
        self._sectors: list[list[_Sector]] = []
        self._is_known = True
        for k, point in enumerate(solution.points(_BITS)):
            self._sectors.append([])
            for piece in pieces_over(model, point):
                signs = [self._sign(guard.expression, k) for guard in piece.guards]
                if -1 not in signs:
                    self._is_known &= None not in signs
                    walls = (g for g, sign in zip(piece.guards, signs, strict=True) if not sign)
                    if not self._is_empty(sector := _Sector(k, piece, tuple(walls))):
                        self._sectors[k].append(sector)

    def _is_empty(self, sector: _Sector) -> bool:
        """Whether it lies on both sides of a border that it does not hold."""
        return any(
            not (a.is_closed and b.is_closed)
            and (ratio := value_at(a.expression / b.expression, {})) is not None
            and (ratio.rational or 0) < 0
            for a, b in combinations(sector.walls, 2)
            if b.expression is not ZERO
        )

    def _sign(self, expression: Expression, k: int) -> int | None:
        return self._solution.sign(self._solution.at(expression, k))

    def _matrix(self, entries: Sequence[Expression], k: int) -> list[list[arb]]:
        balls = [self._solution.ball(self._solution.at(each, k), _BITS) for each in entries]
        return rows_of(balls, self._size)

    def _slopes(self, sector: _Sector) -> tuple[Expression, ...]:
        return slopes_of(sector.piece, self._model.states)

    def _normals(self, sector: _Sector) -> list[list[arb]]:
        """The gradient of each wall, which points into the sector."""
        entries = [derivative(g.expression, x) for g in sector.walls for x in self._model.states]
        return self._matrix(entries, sector.k)

    def _agree(self, sectors: Sequence[_Sector]) -> bool:
        """Whether these sectors of one point have one Jacobian."""
        return all(
            a is b or self._sign(a - b, other.k) == 0
            for other in sectors[1:]
            for a, b in zip(self._slopes(sectors[0]), self._slopes(other), strict=True)
        )

    def verdict(self) -> OnBorder | None:
        """See `on_border`."""
        choices = [[self._matrix(self._slopes(s), s.k) for s in each] for each in self._sectors]
        is_finite = all(x.is_finite() for step in choices for m in step for row in m for x in row)
        has_jacobian = is_finite and all(map(self._agree, self._sectors))
        doubtful = [
            (s, joins) for each in self._sectors for s in each if not (joins := self._joins(s))
        ]
        if self._is_known and any(j is False and self._is_solid(s) for s, j in doubtful):
            return OnBorder("unstable", True, has_jacobian)
        if doubtful or not is_finite:
            return OnBorder("undecided")
        if has_jacobian:
            return None
        if self._size == 1 and self._is_known and (stability := self._by_sides()):
            return OnBorder(stability)
        if contracts(choices):
            return OnBorder("stable")
        escapes = self._is_known and (self._repels_in_subspace() or self._repels_along_a_ray())
        return OnBorder("unstable" if escapes else "undecided")

    def _joins(self, sector: _Sector) -> bool | None:
        """Whether the piece takes its point to the next one; None if that cannot be told."""
        solution, k = self._solution, sector.k
        if all(g.is_continuous for other in self._sectors[k] for g in other.walls):
            return True
        model, following, signs = self._model, solution.system.following(k), []
        moduli = model.moduli or [None] * self._size
        for name, component, modulus in zip(
            model.states, sector.piece.components, moduli, strict=True
        ):
            gap = solution.at(component, k) - solution.at(symbol(name), following)
            if modulus and (turns := solution.ball(gap / modulus)).is_finite():
                gap -= modulus * int((turns.mid() + 0.5).mid().floor().fmpq().p)
            signs.append(solution.sign(gap))
        return False if any(signs) else None if None in signs else True

    def _is_solid(self, sector: _Sector) -> bool:
        """Whether some direction leads into the sector, so that it is not empty."""
        normals = self._normals(sector)
        if not normals:
            return True
        rough = np.array(normals, float)
        if not np.isfinite(rough).all():
            return False
        rough /= np.linalg.norm(rough, axis=1, keepdims=True) + 1e-300
        direction = np.linalg.lstsq(rough, np.ones(len(rough)), rcond=None)[0]
        return all(x > 0 for x in (arb_mat(normals) * arb_mat([[x] for x in direction])).entries())

    def _by_sides(self) -> Stability | None:
        """On the line, with p and q the slopes of the return map to the right and to the left.

        A side is kept if its slope is positive, and the two are swapped if both are negative. So
        the rates of growth are those of p, q and sqrt(p q) that are positive.
        """
        solution, (name,), rates = self._solution, self._model.states, []
        for side in (1, -1):
            rate = ONE
            for k, sectors in enumerate(self._sectors):
                entered = [
                    s
                    for s in sectors
                    if all(self._sign(derivative(g.expression, name), k) != -side for g in s.walls)
                ]
                if not entered or not self._agree(entered):
                    return None
                slope = solution.at(self._slopes(entered[0])[0], k)
                if (sign := solution.sign(slope)) is None:
                    return None
                rate, side = rate * slope, side * sign or 1
            rates.append(rate)
        signs = [solution.sign(1 - rate) for rate in (*rates, rates[0] * rates[1])]
        if -1 in signs:
            return "unstable"
        return None if None in signs else "neutral" if 0 in signs else "stable"

    def _repels_in_subspace(self) -> bool:
        """Whether it is unstable within an invariant subspace that lies in the walls."""
        solution, monodromy = self._solution, arb_mat(np.eye(self._size, dtype=int).tolist())
        guards = (g.expression for each in self._sectors for s in each for g in s.walls)
        states, places = symbols_in(*guards), range(len(self._sectors))
        names = {solution.at(symbol(x), k).value for x in states for k in places}
        held = solution.invariant({x: v for x, v in solution.round_values.items() if x in names})
        for k, piece in enumerate(solution.system.pieces):
            walls = (g for sector in self._sectors[k] for g in sector.walls)
            if not all(vanishes(solution.at(g.expression, k), held) for g in walls):
                return False
            is_free = [int(solution.at(symbol(x), k).value not in held) for x in self._model.states]
            slopes = arb_mat(self._matrix(slopes_of(piece, self._model.states), k))
            monodromy = slopes * arb_mat(np.diag(is_free).tolist()) * monodromy
        return any(abs(z) > 1 for z in eigenvalues_of(monodromy.tolist(), None))

    def _repels_along_a_ray(self) -> bool:
        """Whether a ray that stays inside the sectors comes back longer, in one turn or two.

        Its eigenvalue has an invariant curve of the smooth itinerary, tangent to the ray.
        """
        steps = [
            [(arb_mat(self._matrix(self._slopes(s), s.k)), self._normals(s)) for s in each]
            for each in self._sectors
        ]
        for itinerary in (
            *islice(product(*steps), MOST_PRODUCTS),
            *islice(product(*steps * 2), MOST_PRODUCTS),
        ):
            monodromy = itinerary[0][0]
            for slopes, _ in itinerary[1:]:
                monodromy = slopes * monodromy
            for ray in _growing_rays(monodromy):
                for slopes, normals in itinerary:
                    if normals and not all(x > 0 for x in (arb_mat(normals) * ray).entries()):
                        break
                    ray = slopes * ray
                else:
                    return True
        return False


def _growing_rays(matrix: arb_mat) -> Iterator[arb_mat]:
    """The eigenvectors of simple real eigenvalues above 1, each both ways."""
    values, vectors = acb_mat(matrix).eig(right=True, nonstop=True)
    for j, z in enumerate(values):
        # A ball that alone meets its own mirror image holds a real eigenvalue.
        if (
            z.real > 1
            and sum(z.conjugate().overlaps(w) for w in values) == 1
            and z.imag.contains(0)
        ):
            ray = arb_mat([[vectors[i, j].real] for i in range(matrix.nrows())])
            yield from (ray, -ray)
