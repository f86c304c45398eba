"""The cycles at a rational parameter by exact algebra, which also sees where they coincide."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache, partial

from flint import acb, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.counting import divisors, mobius, proper_divisors
from exactcycles.cycles.cycle import Cycle
from exactcycles.cycles.recurrence import Recurrence
from exactcycles.errors import ComputationError, ProofError
from exactcycles.solving.newton import Vector

_ATTEMPTS = 10

Root = Callable[[int], acb]


def exact_cycles(recurrence: Recurrence, period: int) -> tuple[list[Cycle], int]:
    """Every cycle of exact period, and how many more have shrunk onto shorter cycles."""
    for attempt in range(_ATTEMPTS):
        weight = fmpq(attempt + 2, 2 * attempt + 7) if recurrence.b else fmpq(0)
        try:
            with working_precision(128 << attempt):
                return _cycles(recurrence, period, weight, 128 << attempt)
        except ProofError:
            continue
    raise ComputationError("The periodic points could not be told apart.")


def _cycles(
    recurrence: Recurrence, period: int, weight: fmpq, bits: int
) -> tuple[list[Cycle], int]:
    """A point is known by its label x_0 + weight x_-1, a root of the dynatomic polynomial."""
    returning = {d: _returning(recurrence, d, weight) for d in divisors(period)}
    top, bottom = fmpq_poly(1), fmpq_poly(1)
    for d, poly in returning.items():
        top *= poly ** max(mobius(period // d), 0)
        bottom *= poly ** max(-mobius(period // d), 0)
    firsts = _all_roots(_returning(recurrence, period, fmpq(0)), bits) if weight else []
    points, lost = [], 0
    for factor, multiplicity in (top / bottom).numer().factor()[1]:
        labels = _roots(factor, bits)
        starts = [_start(recurrence, period, weight, label, firsts, bits) for label in labels]
        if any((returning[d] % fmpq_poly(factor)).is_zero() for d in proper_divisors(period)):
            lost += multiplicity * factor.degree()
        else:
            points += [(*each, multiplicity) for each in zip(labels, starts, strict=True)]
    balls, seen, cycles = [label(bits) for label, _, _ in points], set[int](), []
    for index, (_, start, multiplicity) in enumerate(points):
        if index in seen:
            continue
        real = not isinstance(start(bits)[0], acb)
        cycles.append(Cycle(recurrence, period, real, start, multiplicity))
        orbit = cycles[-1].points(bits)
        for k, x in enumerate(orbit):
            label = acb(x + weight * orbit[k - 1])
            seen.add(_only([i for i, ball in enumerate(balls) if ball.overlaps(label)]))
    return cycles, lost // period


def _only(candidates: list[Number]) -> Number:
    if len(candidates) != 1:
        raise ProofError("Two periodic points could not be told apart.")
    return candidates[0]


def _start(
    recurrence: Recurrence, period: int, weight: fmpq, label: Root, firsts: list[Root], bits: int
) -> Callable[[int], Vector]:
    """The point with this label. There is at least one, so a sole candidate is that point."""

    def start(first: Root, precision: int) -> Vector:
        x, whole = first(precision), label(precision)
        u = [x, (whole - x) / weight] if weight else [x]
        return [v.real for v in u] if x.imag.is_zero() and whole.imag.is_zero() else u

    def returns(first: Root) -> bool:
        u = [acb(v) for v in start(first, bits)]
        orbit = rule.orbit(u, period)
        return bool(orbit[-1].overlaps(u[0]) and orbit[-2].overlaps(u[1]))

    rule = recurrence.rule(real=False)
    return partial(start, _only(list(filter(returns, firsts))) if weight else label)


def _all_roots(poly: fmpq_poly, bits: int) -> list[Root]:
    return [root for factor, _ in poly.numer().factor()[1] for root in _roots(factor, bits)]


def _roots(factor: fmpz_poly, bits: int) -> list[Root]:
    """FLINT isolates the roots, and gives a real one an imaginary part of exactly 0."""

    @cache
    def isolated(precision: int) -> list[acb]:
        with working_precision(precision):
            roots: list[Number] = factor.complex_roots()
        return [root for root, _ in roots]

    def root(ball: acb, precision: int) -> acb:
        if precision <= bits:
            return ball
        better = [each for each in isolated(1 << precision.bit_length()) if each.overlaps(ball)]
        found: acb = _only(better)
        return found

    return [partial(root, ball) for ball in isolated(bits)]


def _returning(recurrence: Recurrence, period: int, weight: fmpq) -> fmpq_poly:
    """The polynomial of the labels of all points that return after `period` steps."""
    f, b = recurrence.f, recurrence.b
    if not b:
        x = fmpq_poly([0, 1])
        for _ in range(period):
            x = f(x)
        return x - fmpq_poly([0, 1])

    # For the Hénon map, the products of distinct x_k, written as bit masks, are a basis.
    @cache
    def times(k: int, mask: int) -> dict[int, fmpq]:
        if not mask >> k & 1:
            return {mask | 1 << k: fmpq(1)}
        rest = mask ^ 1 << k
        terms: dict[int, fmpq] = defaultdict(fmpq, {rest: -f[0] / f[2]})
        for neighbour, share in ((k - 1, -b / f[2]), (k + 1, 1 / f[2])):
            for monomial, c in times(neighbour % period, rest).items():
                terms[monomial] += share * c
        return terms

    matrix = fmpq_mat(1 << period, 1 << period)
    for mask in range(1 << period):
        for k, share in ((0, fmpq(1)), (period - 1, weight)):
            for monomial, c in times(k, mask).items():
                matrix[mask, monomial] += share * c
    return matrix.charpoly()
