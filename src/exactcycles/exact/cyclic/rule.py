"""A map as a rewriting rule with integer polynomial coefficients, and the bounds that follow.

In y = stretch*x, the points of a cycle satisfy

    y_k^d = sum(lower[i] y_k^i) + forward y_(k+1) + backward y_(k-1),

and the Jacobian of one step, times `scale`, is similar to [[slope(y_k), coupling], [1, 0]].
For a map of the line, `backward` and `coupling` are 0.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import floor, isqrt, lcm

from flint import fmpz_mpoly, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import (
    PARAMETER,
    RING,
    B,
    Ratio,
    T,
    degree_in,
    in_t,
)
from exactcycles.families.family import PlaneFamily
from exactcycles.families.recognition import Member, member_of
from exactcycles.maps.line_map import LineMap
from exactcycles.maps.model import Map

_ONE = RING.constant(1)
_RADIUS_STEPS = 1024


@dataclass(frozen=True)
class RewritingRule:
    """The coefficients of the rule above, and of the Jacobian, as polynomials in the parameters."""

    lower: tuple[fmpz_mpoly, ...]
    forward: fmpz_mpoly
    backward: fmpz_mpoly
    slope: tuple[fmpz_mpoly, ...]
    coupling: fmpz_mpoly
    scale: fmpz_mpoly
    stretch: fmpz_mpoly
    odd: bool = False

    @property
    def degree(self) -> int:
        """The degree of the map."""
        return len(self.lower)

    @property
    def parameters(self) -> range:
        """The indices of the ring's variables but lam. Not all need occur."""
        return range(self.scale.context().nvars() - 1)

    def determinant(self, period: int) -> fmpz_mpoly:
        """The determinant of the scaled Jacobian along a cycle."""
        return (-self.coupling) ** period

    def growth(self, variable: int) -> Fraction:
        """A g such that a scaled multiplier is O(v^(g*period)) as the variable v grows."""

        def order(poly: fmpz_mpoly) -> Fraction:
            return Fraction(max(degree_in(poly, variable), 0))

        # The largest y_k on a cycle is O(v^point), or else y_k^d would outgrow the right side.
        point = max(
            *(order(a) / (self.degree - i) for i, a in enumerate(self.lower)),
            *(order(a) / (self.degree - 1) for a in (self.forward, self.backward)),
        )
        return max(
            order(self.coupling) / 2, *(order(a) + i * point for i, a in enumerate(self.slope))
        )

    def degree_bound(self, variable: int, period: int, cycles: int) -> int:
        """A bound on the degree of the product of (lam - scaled multiplier) over some cycles."""
        return floor(self.growth(variable) * period * cycles)

    def slope_bound(self) -> Fraction:
        """A bound on |slope(y)| at every periodic point, where the parameters have size 1."""
        sizes = [_size(a) for a in self.lower]
        sizes[1] += _size(self.forward) + _size(self.backward)
        # A cycle's largest point has |y|^d <= sum(sizes[i] |y|^i), which fails past one radius.
        low, high = 1, _RADIUS_STEPS * (1 + sum(sizes))
        while high - low > 1 + low // _RADIUS_STEPS:
            middle = max(isqrt(low * high), low + 1)
            y = Fraction(middle, _RADIUS_STEPS)
            escapes = y**self.degree >= sum(size * y**i for i, size in enumerate(sizes))
            low, high = (low, middle) if escapes else (middle, high)
        radius = Fraction(high, _RADIUS_STEPS)
        return sum((_size(a) * radius**i for i, a in enumerate(self.slope)), Fraction(0))

    def multiplier_bound(self, period: int) -> Fraction:
        """A bound on any cycle's scaled multiplier, or trace, where the parameters have size 1."""
        slope, coupling = self.slope_bound(), _size(self.coupling)
        # The trace of the power of [[slope, coupling], [1, 0]], which dominates entry by entry.
        previous, trace = Fraction(2), slope
        for _ in range(period - 1):
            previous, trace = trace, slope * trace + coupling * previous
        return trace


def _size(poly: fmpz_mpoly) -> int:
    return sum(abs(int(c)) for c in poly.coeffs())


def line_rule(coefficients: tuple[Ratio, ...], odd: bool) -> RewritingRule:
    """The rule of x -> sum(coefficients[i] x^i)."""
    common: fmpz_poly = reduce(lambda a, b: a * b / a.gcd(b), (c.denominator for c in coefficients))
    top = tuple(in_t(c.numerator * (common / c.denominator)) for c in coefficients)
    return polynomial_rule(LineMap(top, (in_t(common),)), odd)


def polynomial_rule(line: LineMap, odd: bool, back: fmpz_mpoly | int = 0) -> RewritingRule:
    """The rule of a polynomial with any number of parameters, whose top gains back*x_(k-1)."""
    degree, (*rest, leading), (common,) = line.degree, line.top, line.bottom
    sign = 1 if leading.leading_coefficient() > 0 else -1
    stretch = leading * sign
    stretched = [a * stretch ** (degree - 1 - i) for i, a in enumerate(rest)]
    scale = common * stretch ** (degree - 2)
    scaled_back = back * stretch ** (degree - 2)
    return RewritingRule(
        lower=tuple(a * -sign for a in stretched),
        forward=scale * sign,
        backward=scaled_back * -sign,
        slope=(*(stretched[i] * i for i in range(1, degree)), common**0 * (sign * degree)),
        coupling=scaled_back * scale,
        scale=scale,
        stretch=stretch,
        odd=odd,
    )


def family_rule(member: Member) -> RewritingRule:
    """The rule of the paper's form of a family. The first parameter that is not set is t."""
    family, b = member.family, member.b
    if member.t is None:
        common = b.denominator if b else 1
        top = [_ONE * c * common for c in family.coefficients(T)]
        back = _ONE * b.numerator if b is not None else B * isinstance(family, PlaneFamily)
    else:
        values = family.coefficients(member.t / family.papers_scale)
        common = lcm(*(c.denominator for c in values))
        top, back = [_ONE * int(c * common) for c in values], T * common
    return polynomial_rule(LineMap(tuple(top), (_ONE * common,)), family.odd, back)


def has_rule(model: Map) -> bool:
    """Whether the map is classical or a nonlinear polynomial of the line, as the matrix needs."""
    if model.is_classical:
        return True
    return model.is_algebraic and len(model.states) == 1 and LineMap.of(model).is_polynomial


def rule_for(model: Map, by_conjugacy: bool) -> tuple[RewritingRule, Ratio]:
    """A rule for the map, and the rule's t as a function of the user's parameter.

    By conjugacy, a member of a family gets the paper's form of it; one of the plane always does.
    """
    if not model.is_classical:
        line = LineMap.of(model)
        return polynomial_rule(line.odd_form or line, line.odd_form is not None), PARAMETER
    if (by_conjugacy or len(model.states) > 1) and (member := member_of(model)):
        return family_rule(member), member.papers_inner
    return line_rule(model.centred if model.is_odd else model.coefficients, model.is_odd), PARAMETER
