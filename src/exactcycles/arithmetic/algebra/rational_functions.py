"""Quotients of integer polynomials in any number of variables."""

from dataclasses import dataclass

from flint import fmpz_mpoly, fmpz_mpoly_ctx


@dataclass(frozen=True)
class RationalFunction:
    """top/bottom in lowest terms, where `bottom` has a positive leading coefficient.

    >>> x, y = RationalFunction.variables(2)
    >>> half = (x * x - y * y) / (x + y) / 2
    >>> half.top, half.bottom
    (v0 - v1, 2)
    """

    top: fmpz_mpoly
    bottom: fmpz_mpoly

    @staticmethod
    def of(top: fmpz_mpoly, bottom: fmpz_mpoly) -> "RationalFunction":
        """The quotient in lowest terms."""
        return RationalFunction(top, top**0) / RationalFunction(bottom, top**0)

    @staticmethod
    def variables(count: int) -> list["RationalFunction"]:
        """The variables v0, v1, ..., in lexicographic order."""
        ring = fmpz_mpoly_ctx.get(("v", count), "lex")
        return [RationalFunction(v, ring.constant(1)) for v in ring.gens()]

    def _reduced(self, top: fmpz_mpoly, bottom: fmpz_mpoly) -> "RationalFunction":
        if bottom.is_zero():
            raise ZeroDivisionError
        if not bottom.is_one():
            common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
            top, bottom = top / common, bottom / common
        return type(self)(top, bottom)

    def _parts(self, other: "RationalFunction | int") -> tuple[fmpz_mpoly, fmpz_mpoly]:
        if isinstance(other, RationalFunction):
            return other.top, other.bottom
        ring = self.top.context()
        return ring.constant(other), ring.constant(1)

    def __add__(self, other: "RationalFunction | int") -> "RationalFunction":
        top, bottom = self._parts(other)
        return self._reduced(self.top * bottom + top * self.bottom, self.bottom * bottom)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> "RationalFunction":
        return type(self)(-self.top, self.bottom)

    def __sub__(self, other: "RationalFunction | int") -> "RationalFunction":
        return self + -other

    def __mul__(self, other: "RationalFunction | int") -> "RationalFunction":
        top, bottom = self._parts(other)
        return self._reduced(self.top * top, self.bottom * bottom)

    def __truediv__(self, other: "RationalFunction | int") -> "RationalFunction":
        top, bottom = self._parts(other)
        return self._reduced(self.top * bottom, self.bottom * top)

    def __rtruediv__(self, other: int) -> "RationalFunction":
        return self._reduced(self.bottom * other, self.top)

    def __radd__(self, other: int) -> "RationalFunction":
        return self + other

    def __rmul__(self, other: int) -> "RationalFunction":
        return self * other

    def __pow__(self, count: int) -> "RationalFunction":
        return type(self)(self.top**count, self.bottom**count)
