"""The points of a cycle as fractions, where they are rational."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from itertools import islice

from flint import fmpq, fmpq_mat

from exactcycles.arithmetic.kinds import RATIONALS
from exactcycles.arithmetic.rationals import to_fmpq, to_fraction
from exactcycles.cycles.proved.cycle import Cycle
from exactcycles.cycles.proved.exact_values import short_rational
from exactcycles.cycles.proved.itineraries import piece_finder, slopes_of, unreduced
from exactcycles.cycles.proved.solutions import round_bits
from exactcycles.equations.margins import value_program
from exactcycles.formulas.tree import Expression, is_algebraic
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import Piece, is_smooth, pieces_over
from exactcycles.solving.linear import rows_of

# What the digits of a record have cost already.
_KNOWN_BITS = 88
# They are enough for a smooth map whose numbers are this short.
_SHORT_BITS = 8
_MOST_PIECES = 256

Fractions = list[tuple[Fraction, ...]]


def rational_points(cycle: Cycle, thorough: bool) -> Callable[[], Fractions | None] | None:
    """A function that gives the points, with angles counted from 0; None if they are not rational.

    On linear pieces it solves for them when it is called. Other maps have rational cycles only of
    small height, which are guessed; `thorough` takes as many digits as the map's numbers ask for.
    """
    if not cycle.real:
        return None
    if not cycle.exact and cycle.enclosure and _affine_pieces(cycle.instance.map):
        return partial(_reduced, cycle, partial(_solved, cycle))
    if not cycle.exact:
        is_short = cycle.instance.height_bits <= _SHORT_BITS and is_smooth(cycle.instance.map)
        bits = _round_bits(cycle) if thorough and not is_short else _KNOWN_BITS
        if any(short_rational(x, bits) is None for x in cycle.points(bits)[0]):
            return None
    known = cycle.solution.round_values if cycle.solution else {}
    values = [x.rational if isinstance(x, Expression) else None for x in known.values()]
    if not cycle.solution or len(values) < len(cycle.solution.names) or None in values:
        return None
    points = rows_of([to_fmpq(x or 0) for x in values], cycle.instance.size)
    return partial(_reduced, cycle, lambda: points)


def _round_bits(cycle: Cycle) -> int:
    return round_bits(cycle.instance.height_bits, cycle.period * cycle.instance.size)


def _reduced(cycle: Cycle, points: Callable[[], list[list[fmpq]] | None]) -> Fractions | None:
    if (found := points()) is None:
        return None
    for i, modulus in enumerate(cycle.instance.map.moduli):
        for point in found:
            if modulus and point[i] < 0:
                if modulus.rational is None:
                    return None
                point[i] += to_fmpq(modulus.rational)
    return [tuple(map(to_fraction, point)) for point in found]


@lru_cache(maxsize=16)
def _affine_pieces(model: Map) -> bool:
    """Whether each piece is affine with rational coefficients, and each modulus rational."""
    pieces = list(islice(pieces_over(unreduced(model)), _MOST_PIECES))
    return (
        len(pieces) < _MOST_PIECES
        and all(m is None or m.rational is not None for m in model.moduli)
        and all(is_algebraic(*piece.components) for piece in pieces)
        and all(s.rational is not None for piece in pieces for s in slopes_of(piece, model.states))
    )


def _step_matrix(model: Map, piece: Piece) -> fmpq_mat:
    """The affine map, on the states and a last entry 1."""
    size = len(model.states)
    program = value_program((*slopes_of(piece, model.states), *piece.components), model.states)
    values = program.bound(RATIONALS)(*[fmpq(0)] * size)
    rows = [[*values[size * i : size * (i + 1)], values[size * size + i]] for i in range(size)]
    return fmpq_mat([*rows, [0] * size + [1]])


@lru_cache(maxsize=16)
def _step_finder(model: Map) -> Callable[[Piece, tuple[int, ...]], fmpq_mat]:
    return lru_cache(maxsize=None)(
        lambda piece, turns: _step_matrix(model, piece.less_turns(turns, model))
    )


def _solved(cycle: Cycle) -> list[list[fmpq]] | None:
    """The one solution of its itinerary, which is regular."""
    assert cycle.enclosure
    model, size, orbit_type = cycle.instance.map, cycle.instance.size, cycle.orbit_type
    piece_at, step_of, steps = piece_finder(model), _step_finder(model), []
    for k, point in enumerate(cycle.enclosure()):
        if (piece := piece_at(point) or piece_at(cycle.points(_round_bits(cycle))[k])) is None:
            return None
        steps.append(step_of(piece, orbit_type.wraps[k] if orbit_type.wraps else ()))
    total = start = fmpq_mat([[int(i == j) for j in range(size + 1)] for i in range(size + 1)])
    for k, step in enumerate(steps):
        start = total if k == orbit_type.preperiod else start
        total = step * total
    defect = total - start
    defect[size, size] = 1
    vector, points = defect.solve(fmpq_mat([[0]] * size + [[1]])), []
    for step in steps:
        points.append(vector.entries()[:size])
        vector = step * vector
    return points
