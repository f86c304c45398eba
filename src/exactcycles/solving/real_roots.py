"""The real roots of integer polynomials, as numbers that know their minimal polynomial."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, arb_poly, fmpq, fmpz, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio, T, in_lam, to_columns
from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.reals import Computed, Exact, Real, by_size, midpoint, rising_bits
from exactcycles.errors import ProofError
from exactcycles.solving.newton import Matrix, Vector, certify, refine

_HALVINGS = 24
_MAX_ROUNDS = 12


@dataclass(frozen=True)
class _Root:
    poly: arb_poly
    guard_bits: int

    def residual(self, u: Vector) -> Vector:
        return [self.poly(u[0])]

    def jacobian(self, u: Vector) -> Matrix:
        return [[self.poly.derivative()(u[0])]]


def lone_root(poly_at: Callable[[int], arb_poly], low: fmpq, high: fmpq, bits: int) -> arb:
    """A ball around the only root between `low` and `high`, which must be simple.

    `poly_at(bits)` gives the polynomial to that accuracy, and is called at that precision.
    """
    guard = 64 + max(low.height_bits(), high.height_bits())
    for attempt in range(_MAX_ROUNDS):
        with working_precision(bits + 4 * guard):
            poly = poly_at(bits + 4 * guard)
        with working_precision(3 * guard):
            left, right = arb(low), arb(high)
            a, b, first = left, right, poly(left)
            # Halving only supplies a guess: the proof is interval Newton's.
            for _ in range(_HALVINGS << attempt):
                middle = ((a + b) / 2).mid()
                a, b = (middle, b) if poly(middle) * first > 0 else (a, middle)
        try:
            equations = _Root(poly, guard)
            with working_precision(bits + 4 * guard):
                ball: arb = refine(equations, certify(equations, [b], 3 * guard), bits)[0]
            if left < ball < right:
                return ball
        except ProofError:
            pass
        guard *= 2
    raise ProofError("Interval Newton could not enclose the root of a polynomial.")


class Algebraic(Real):
    """The root number `index`, counting real ones, of an irreducible polynomial of degree > 1."""

    def __init__(self, poly: fmpz_poly, index: int, low: fmpq, high: fmpq) -> None:
        self.poly, self._index, self._interval = poly, index, (low, high)

    def _enclose(self, bits: int) -> arb:
        return lone_root(lambda _: arb_poly(self.poly), *self._interval, bits)

    def is_same(self, other: Real) -> bool:
        if not isinstance(other, Algebraic):
            return False
        return self._index == other._index and self.poly == other.poly


def irreducible_factors(poly: fmpz_poly) -> list[fmpz_poly]:
    """The distinct irreducible factors of positive degree, over the integers."""
    return [factor for factor, _ in poly.factor()[1]] if poly.degree() > 0 else []


def real_roots(poly: fmpz_poly) -> list[Real]:
    """The distinct real roots, in order.

    >>> [round(float(root.ball(30)), 4) for root in real_roots(fmpz_poly([0, -2, 0, 1]))]
    [-1.4142, 0.0, 1.4142]
    """
    roots: list[Real] = []
    for factor in irreducible_factors(poly):
        if factor.degree() == 1:
            roots.append(Exact(fmpq(-factor[0], factor[1])))
            continue
        mirrored = _positive_intervals(factor(fmpz_poly([0, -1])))
        intervals = sorted([*((-b, -a) for a, b in mirrored), *_positive_intervals(factor)])
        roots += [Algebraic(factor, index, *ends) for index, ends in enumerate(intervals)]
    return sorted(roots, key=by_size)


def _positive_intervals(poly: fmpz_poly) -> Iterator[tuple[fmpq, fmpq]]:
    """One interval around each positive root, by Descartes' rule; no root may be rational."""
    degree, coefficients = poly.degree(), poly.coeffs()
    lead = coefficients[-1].bit_length()
    # Fujiwara's bound: every root is below 2^scale.
    scale = 2 + max(
        0, *((c.bit_length() - lead) // (degree - i) for i, c in enumerate(coefficients[:-1]))
    )
    shift = fmpz_poly([1, 1])
    pending = [([c << scale * i for i, c in enumerate(coefficients)], fmpq(0), fmpq(2**scale))]
    while pending:
        coefficients, low, width = pending.pop()
        signs = [c > 0 for c in fmpz_poly(coefficients[::-1])(shift).coeffs() if c]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes == 1:
            yield low, low + width
        elif changes:
            left = [c << degree - i for i, c in enumerate(coefficients)]
            right = fmpz_poly(left)(shift).coeffs()
            pending += [(left, low, width / 2), (right, low + width / 2, width / 2)]


def minimal_polynomial(number: Real) -> fmpz_poly | None:
    """The minimal polynomial of a number that is known to be algebraic; else None."""
    if number.exact is not None:
        return fmpz_poly([-number.exact.p, number.exact.q])
    return number.poly if isinstance(number, Algebraic) else None


def is_root(number: Real, poly: fmpz_poly) -> bool:
    """Whether an Exact or Algebraic number is a root of `poly`."""
    minimal = minimal_polynomial(number)
    return minimal is not None and poly.gcd(minimal).degree() > 0


def evaluate(ratio: Ratio, value: Number) -> Number:
    """`ratio` at a ball or an fmpq."""
    return ratio.numerator(value) / ratio.denominator(value)


def image(ratio: Ratio, number: Real) -> Real:
    """`ratio` at an Exact or Algebraic number that is not a pole, as such a number again."""
    if not isinstance(number, Algebraic):
        return Exact(evaluate(ratio, number.exact))
    top, bottom = in_lam(ratio.numerator), in_lam(ratio.denominator)
    values = to_columns(in_lam(number.poly).resultant(T * bottom - top, "lam"))[0, 0]
    value = Computed(lambda bits: evaluate(ratio, number.ball(bits)))
    roots, attempts = real_roots(values), rising_bits()
    while len(roots) > 1:
        bits = next(attempts)
        roots = [root for root in roots if root.ball(bits).overlaps(value.ball(bits))]
    return roots[0]


def closed_form(poly: fmpz_poly, root: Real) -> str | None:
    """A root of an irreducible polynomial in radicals, if the degree is 1 or 2.

    >>> poly = fmpz_poly([-7, -2, 1])
    >>> [closed_form(poly, root) for root in real_roots(poly)]
    ['1 - 2*sqrt(2)', '1 + 2*sqrt(2)']
    """
    if poly.degree() == 1:
        return str(fmpq(-poly[0], poly[1]))
    if poly.degree() != 2:
        return None
    c, b, a = poly.coeffs()
    outside, inside = fmpz(1), fmpz(1)
    for prime, power in (b * b - 4 * a * c).factor_smooth(16):
        outside, inside = outside * prime ** (power // 2), inside * prime ** (power % 2)
    centre, size = fmpq(-b, 2 * a), abs(fmpq(outside, 2 * a))
    radical = f"{f'{size.p}*' * (size.p != 1)}sqrt({inside}){f'/{size.q}' * (size.q != 1)}"
    # The root is at least `size` away from the centre, so this accuracy settles its side.
    above = midpoint(root.ball(size.q.bit_length() + 1)) > centre
    if centre == 0:
        return radical if above else f"-{radical}"
    return f"{centre} {'+' if above else '-'} {radical}"
