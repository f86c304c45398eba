"""Multiplying out what a file spells, with each step's size paid for before it is taken."""

from collections import defaultdict
from collections.abc import Callable
from math import comb, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from exactcycles.errors import InputError
from exactcycles.records.polynomial import Coefficients

Powers = tuple[int, ...]
Terms = dict[Powers, fmpq]
"""The non-zero terms of a polynomial."""

# What holding one more term costs, whatever its coefficient.
_TERM_BITS = 256


class MeteredArithmetic:
    """On polynomials in `count` variables. It raises `refusal` past the bits that are allowed."""

    def __init__(self, count: int, allowed_bits: Callable[[], float], refusal: InputError) -> None:
        self.constant: Powers = (0,) * count
        self._ring = fmpq_mpoly_ctx.get(("x", count), "lex")
        self._allowed_bits = allowed_bits
        self._refusal = refusal
        self._spent = 0

    def _pay(self, bits: int) -> None:
        self._spent += bits
        if self._spent > self._allowed_bits():
            raise self._refusal

    def add_to(self, total: Terms, summand: Terms) -> None:
        """Add in place."""
        for powers, value in summand.items():
            if powers in total:
                value = total.pop(powers) + value
                self._pay(value.height_bits())
            if value:
                total[powers] = value

    def product(self, left: Terms, right: Terms) -> Terms:
        """The product, multiplied out."""
        if len(left) > len(right):
            left, right = right, left
        if len(left) > 1:
            degrees = (a + b for a, b in zip(_degrees(left), _degrees(right), strict=True))
            pairs = len(left) * len(right)
            count = min(pairs, prod(degree + 1 for degree in degrees))
            self._pay(count * (self._height(left) + self._height(right) + _TERM_BITS))
            return _from_flint(self._ring.from_dict(left) * self._ring.from_dict(right))
        result = {}
        for shift, scale in left.items():
            for powers, value in right.items():
                self._pay(scale.height_bits() + value.height_bits() + _TERM_BITS)
                result[tuple(map(sum, zip(shift, powers, strict=True)))] = scale * value
        return result

    def power(self, base: Terms, exponent: int) -> Terms:
        """The power, multiplied out."""
        if len(base) == 1:
            [(powers, value)] = base.items()
            if abs(value) != 1:
                self._pay(value.height_bits() * exponent)
            return {tuple(k * exponent for k in powers): value**exponent}
        count = prod(degree * exponent + 1 for degree in _degrees(base))
        if 0 < len(base) < 100:
            count = min(count, comb(exponent + len(base) - 1, exponent))
        self._pay(count * (self._height(base) * exponent + _TERM_BITS))
        return _from_flint(self._ring.from_dict(base) ** exponent)

    def primitive(self, terms: Terms) -> Coefficients:
        """The integer multiple with no content and a positive leading coefficient, nested."""
        denominator = self._denominator(terms)
        whole = {powers: value.p * (denominator // value.q) for powers, value in terms.items()}
        content = fmpz(0)
        for value in whole.values():
            content = content.gcd(value)
        if whole[max(whole)] < 0:
            content = -content
        return self._nested({k: int(v // content) for k, v in whole.items()}, len(max(whole)))

    def _nested(self, terms: dict[Powers, int], depth: int) -> Coefficients:
        length = max(terms, default=(0,))[0] + 1
        self._pay(length * _TERM_BITS)
        if depth == 1:
            return tuple(terms.get((k,), 0) for k in range(length))
        rows: dict[int, dict[Powers, int]] = defaultdict(dict)
        for powers, value in terms.items():
            rows[powers[0]][powers[1:]] = value
        return tuple(self._nested(rows.get(k, {}), depth - 1) for k in range(length))

    def _denominator(self, terms: Terms) -> fmpz:
        common = fmpz(1)
        for value in terms.values():
            before, common = common.bit_length(), common.lcm(value.q)
            self._pay(len(terms) * (common.bit_length() - before))
        return common

    def _height(self, terms: Terms) -> int:
        """A bound on the bits that each use of these terms adds to a product's coefficients."""
        largest = max((value.p.bit_length() for value in terms.values()), default=0)
        return int(largest + self._denominator(terms).bit_length() + len(terms).bit_length())


def _degrees(terms: Terms) -> list[int]:
    return [max(column) for column in zip(*terms, strict=True)]


def _from_flint(polynomial: fmpq_mpoly) -> Terms:
    return {tuple(map(int, powers)): value for powers, value in polynomial.terms()}
