"""The orbits in a cluster of boxes that doubles could not decide: on a border, or multiple.

Each of them solves the smooth equations of some itinerary through the cluster. So each itinerary is
solved, and its solution is an orbit if it keeps to the guards of its pieces.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product
from math import prod

import numpy as np
from flint import arb

from exactcycles.arithmetic.algebra.small_matrices import characteristic_coefficients
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.borders import on_border
from exactcycles.cycles.proved.cycle import Cycle, enclosed
from exactcycles.cycles.proved.exact_values import round_points
from exactcycles.cycles.proved.itineraries import ItinerarySystem, unreduced
from exactcycles.cycles.proved.solutions import Solution, is_regular
from exactcycles.cycles.search.clusters import WIDEST
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.cycles.search.tangencies import formal_multiplicity, is_only_cycle
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import Expression, call, nodes, rebuilt, symbol
from exactcycles.maps.pieces import Piece, pieces_over
from exactcycles.solving import linear
from exactcycles.solving.linear import Matrix, Vector, rows_of
from exactcycles.solving.newton import IsolatedSolution, certify
from exactcycles.solving.pruning.krawczyk import Preconditioner, inflated, krawczyk

_MOST_ITINERARIES, _MOST_PRODUCTS = 256, 1 << 16
_BITS = 128


@dataclass(frozen=True)
class Leftover:
    """An orbit of the map. Each of its points takes the first piece that holds it."""

    instance: Instance
    orbit_type: OrbitType
    solution: Solution
    box: Interval
    multiplicity: int = 1
    """As a root of the dynatomic product."""

    def is_same(self, other: "Leftover", k: int) -> bool:
        """Whether it is the orbit of the other's point k; ProofError if that cannot be told."""
        return _coincide(self.solution, 0, other.solution, k)

    def least_period(self) -> int | None:
        """None if the preperiod is shorter than that of its type."""
        period, start = self.orbit_type.period, self.orbit_type.preperiod
        solution = self.solution
        if start and _coincide(solution, start - 1, solution, start + period - 1):
            return None
        shorter = (
            d for d in proper_divisors(period) if _coincide(solution, start, solution, start + d)
        )
        return min(shorter, default=period)

    def cycle(self) -> Cycle:
        """The orbit, whose type must be exact."""
        is_cycle = not self.orbit_type.preperiod
        border = on_border(self.instance.map, self.solution) if is_cycle else None
        return Cycle(
            self.instance,
            self.orbit_type,
            True,
            self.solution.points,
            self.multiplicity if is_cycle and not border else 1,
            border,
            self.solution.monodromy,
            self.solution.exact,
            given=self.solution,
        )


def _coincide(first: Solution, j: int, second: Solution, k: int) -> bool:
    """Whether two points are equal. Then so are their orbits, and the pieces that those take."""
    system = first.system.starting_at(j)
    places = list(zip(first.system.places_from(j), second.system.places_from(k), strict=True))
    if first.exact and second.exact:
        return first.exact[j] == second.exact[k]
    for bits in (_BITS, 16 * _BITS):
        ours, theirs = first.points(bits), second.points(bits)
        pairs = [pair for a, b in places for pair in zip(ours[a], theirs[b], strict=True)]
        if not all(x.overlaps(y) for x, y in pairs):
            return False
        with working_precision(2 * bits):
            is_alike = system.pieces == second.system.starting_at(k).pieces
            if is_alike and is_regular(system, [x.union(y) for x, y in pairs]):
                return True
    raise ProofError("Two orbits could not be told apart.")


def orbits_in(
    instance: Instance, search: OrbitSearch, cluster: Interval
) -> tuple[list[Leftover], bool]:
    """Orbits in or near a cluster, perhaps repeated, and whether it is proved to hold no other."""
    widths = search.widths(cluster)
    if widths.max() > WIDEST or widths[search.rows :].any():
        return [], False
    orbit_type = search.wrapped([int(turns) for turns in cluster.lo[search.rows :, 0]])
    solver = _Cluster(instance, orbit_type, cluster, search.rows)
    found, is_whole = list[Leftover](), True
    for count, pieces in enumerate(product(*solver.choices)):
        if count == _MOST_ITINERARIES:
            return found, False
        solution, multiplicity, is_alone = solver.solved(pieces)
        is_whole &= is_alone
        if solution is None:
            continue
        try:
            if orbit := solver.as_orbit(solution, multiplicity):
                found.append(orbit)
            if prod(map(len, solver.choices)) > 2 and solver.solves_all_alone(solution):
                return [orbit] if (orbit := solver.as_orbit(solution, 1)) else [], True
        except ProofError:
            is_whole = False
    return found, is_whole


class _Cluster:
    def __init__(
        self, instance: Instance, orbit_type: OrbitType, cluster: Interval, rows: int
    ) -> None:
        self._instance, self._orbit_type, self._turns = instance, orbit_type, cluster[rows:]
        self._region, model = inflated(cluster[:rows], 0, 2.0**-40), instance.map
        self._balls = [arb(x.mid[0], x.radius(x.mid)[0]) for x in inflated(self._region)]
        self._system = system = ItinerarySystem(model.states, (), orbit_type.preperiod)
        points, sides = (rows_of(list(u), instance.size) for u in (self._balls, self._region))
        self._pieces: list[list[Piece]] = []
        self.choices: list[list[Piece]] = []
        """For each point, the pieces that may take it to the next."""
        for k, point in enumerate(points):
            with working_precision(_BITS):
                pieces = list(pieces_over(unreduced(model), point))
            turns = orbit_type.wraps[k] if orbit_type.wraps else ()
            self._pieces.append([piece.less_turns(turns, model) for piece in pieces])
            if len(pieces) == 1:
                self.choices.append(self._pieces[k])
                continue
            target = Interval.stack(sides[k + 1 if k + 1 < len(points) else system.preperiod])
            images = (
                Interval.stack(system.values(p.components, sides[k]), (1,)) for p in self._pieces[k]
            )
            self.choices.append(
                [
                    p
                    for p, x in zip(self._pieces[k], images, strict=True)
                    if not x.meet(target).is_empty.any()
                ]
            )

    def solved(self, pieces: Sequence[Piece]) -> tuple[Solution | None, int, bool]:
        """An itinerary's solution, its multiplicity, and whether the cluster has no other."""
        system = replace(self._system, pieces=tuple(pieces))
        extended = replace(system, pieces=tuple(map(_extended, pieces)))
        if solution := self._round(system) or self._regular(system):
            # The usual case, and balls are quicker than intervals for a single box.
            balls = solution.unknowns(_BITS)
            with working_precision(_BITS):
                if is_regular(extended, list(map(arb.union, self._balls, balls))):
                    return solution, 1, True
        if krawczyk(extended, self._region).image.meet(self._region).is_empty.any():
            return None, 0, True
        if solution is None:
            return None, 0, False
        region = self._around(solution)
        is_defined = not np.any(Interval.stack(extended.residual(list(region))).partial)
        if is_defined and Preconditioner(extended, region).contraction()[0] < 1:
            return solution, 1, True
        if solution.exact and len(system.states) == 1:
            formal = formal_multiplicity(system, solution.exact[0][0], region[0, 0])
            if formal is not None:
                return solution, formal, True
            is_fixed = len(set(pieces)) == 1 and not system.preperiod
            return solution, 1, is_fixed and is_only_cycle(system, solution.exact[0][0], region)
        return solution, 1, False

    def _around(self, solution: Solution) -> Interval:
        return self._region.hull(_box_of(solution))

    def _round(self, system: ItinerarySystem) -> Solution | None:
        """Any point of a cycle may be the round one."""
        points = rows_of(self._balls, len(system.states))
        for k, point in enumerate(points[:1] if system.preperiod else points):
            for guess in round_points(point, _BITS):
                if exact := system.exact_orbit(k, guess):
                    solution = Solution(
                        system,
                        partial(enclosed, partial(_balls_of, exact)),
                        self._instance.height_bits,
                        exact,
                    )
                    if all(map(arb.overlaps, self._balls, solution.unknowns(_BITS))):
                        return solution
        return None

    def _regular(self, system: ItinerarySystem) -> Solution | None:
        system = replace(system, guard_bits=_BITS + self._instance.height_bits)
        try:
            root = IsolatedSolution(system, certify(system, self._balls, 2 * system.guard_bits))
            root.balls(2 * _BITS)
        except ProofError:
            return None
        return Solution(
            system,
            lambda bits: rows_of(root.balls(bits), len(system.states)),
            self._instance.height_bits,
        )

    def as_orbit(self, solution: Solution, multiplicity: int) -> Leftover | None:
        """The solution, if the map takes it; ProofError if that cannot be told."""
        owners = []
        for k, own in enumerate(solution.system.pieces):
            owner = next((piece for piece in self._pieces[k] if _holds(solution, piece, k)), None)
            if owner is None or not (owner == own or self._maps_on(solution, owner, k)):
                return None
            owners.append(owner)
        is_inside = all(len(pieces) == 1 for pieces in self.choices)
        return Leftover(
            self._instance,
            self._orbit_type,
            solution.taking(tuple(owners)),
            Interval.stack([*_box_of(solution), *self._turns]),
            multiplicity if is_inside else int(multiplicity > 0),
        )

    def _maps_on(self, solution: Solution, piece: Piece, k: int) -> bool:
        """Whether another piece takes point k to the next too; ProofError if it cannot be told."""
        if _holds(solution, solution.system.pieces[k], k) and _holds(solution, piece, k):
            return True
        following = solution.system.following(k)
        signs = [
            solution.sign(solution.at(f, k) - solution.at(symbol(x), following))
            for x, f in zip(solution.system.states, piece.components, strict=True)
        ]
        if None in signs and not any(signs):
            raise ProofError("An orbit could not be told from one on a border.")
        return not any(signs)

    def solves_all_alone(self, solution: Solution) -> bool:
        """Whether z solves every itinerary, and each of them is regular.

        For another solution w, w - z is then mapped on by a Jacobian of some piece at each step.
        """
        choices = [(k, piece) for k, pieces in enumerate(self.choices) for piece in pieces]
        if not all(self._maps_on(solution, piece, k) for k, piece in choices):
            return False
        system, size = solution.system, self._instance.size
        products = unit = Interval.of(np.eye(size).reshape(-1, 1))
        for k, point in enumerate(rows_of(list(self._around(solution)), size)):
            pieces = list(map(_extended, self.choices[k]))
            steps = [system.slopes(piece, point) for piece in pieces]
            values = [x for piece in pieces for x in system.values(piece.components, point)]
            values += [x for step in steps for row in step for x in row]
            if any(np.any(x.partial) for x in values) or products.count > _MOST_PRODUCTS:
                return False
            if k >= system.preperiod:
                matrix = rows_of(list(products), size)
                longer = (
                    [x for row in linear.product(step, matrix) for x in row] for step in steps
                )
                products = _merged(Interval.join([Interval.stack(each) for each in longer]))
            elif any(map(_may_be_singular, steps)):
                return False
        return not _may_be_singular(rows_of(list(products - unit), size))


def _holds(solution: Solution, piece: Piece, k: int) -> bool:
    """Whether the piece is the map at point k; ProofError if that cannot be told."""
    for guard in piece.guards:
        if (sign := solution.sign(solution.at(guard.expression, k))) is None:
            raise ProofError("An orbit could not be told from one on a border.")
        if sign < 0 or not (sign or guard.is_closed):
            return False
    return True


@lru_cache(maxsize=256)
def _extended(piece: Piece) -> Piece:
    """With each root or power continued evenly beyond its domain, so that slopes can be taken."""
    new: dict[Expression, Expression] = {}
    for node in nodes(piece.components):
        operands = [new[operand] for operand in node.operands]
        if node.operation in ("sqrt", "real_power"):
            operands[0] = call("abs", operands[0])
        new[node] = rebuilt(node, operands)
    return Piece(tuple(new[f] for f in piece.components))


def _balls_of(exact: list[Vector], bits: int) -> Matrix:
    return [[x.ball() for x in point] for point in exact]


def _box_of(solution: Solution) -> Interval:
    balls = solution.unknowns(2 * _BITS)
    with working_precision(2 * _BITS):
        return Interval.stack([Interval.of(x) for x in balls], (1,))


def _may_be_singular(matrix: Matrix) -> bool:
    return bool(np.any(characteristic_coefficients(matrix)[-1].holds_zero))


def _merged(boxes: Interval) -> Interval:
    """With the hull in place of boxes that are nearly equal, as products that commute are."""
    mantissas, exponents = np.frexp(boxes.mid)
    keys = np.concatenate([mantissas.round(6), exponents])
    groups = np.unique(keys, axis=1, return_inverse=True)[1].ravel()
    order = np.argsort(groups)
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    return Interval(
        np.minimum.reduceat(boxes.lo[:, order], starts, axis=1),
        np.maximum.reduceat(boxes.hi[:, order], starts, axis=1),
    )
