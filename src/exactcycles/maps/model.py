"""What a map is, and how it relates to the three families that have fast methods."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import comb
from typing import Literal

from exactcycles.algebra import Ratio

FamilyName = Literal["quadratic", "cubic", "henon"]

NAMED_MAPS = ("logistic", "cubic", "henon")


@dataclass(frozen=True)
class Map:
    """A one-parameter polynomial map of the line, or the Hénon map."""

    name: str
    """One of NAMED_MAPS, or a formula in a spelling that reads back to the same map."""
    parameters: tuple[str, ...]
    """The free parameters under the user's names; only the Hénon map can have two."""
    coefficients: tuple[Ratio, ...]
    """Of x^0, x^1, ..., as functions of the parameter. Empty for the Hénon map."""
    fixed: tuple[tuple[str, Fraction], ...] = ()
    """The Hénon parameters that are set: ("a", value) or ("b", value)."""
    state: str = "x"

    @property
    def is_named(self) -> bool:
        return self.name in NAMED_MAPS

    @property
    def is_henon(self) -> bool:
        return self.name == "henon"

    @property
    def degree(self) -> int:
        return 2 if self.is_henon else len(self.coefficients) - 1

    @cached_property
    def centre(self) -> Ratio:
        """The shift s for which f(x + s) - s has no term of the second highest degree."""
        return self.coefficients[-2] / (self.coefficients[-1] * -self.degree)

    @cached_property
    def centred(self) -> tuple[Ratio, ...]:
        """The coefficients of f(x + centre) - centre, a map with the same multipliers."""
        return tuple(self._centred_coefficient(k) for k in range(self.degree + 1))

    def _centred_coefficient(self, k: int) -> Ratio:
        total = Ratio.of(0)
        for i in range(self.degree, k - 1, -1):
            total = total * self.centre + self.coefficients[i] * comb(i, k)
        return total if k else total - self.centre

    @cached_property
    def is_odd(self) -> bool:
        """Whether f(-x) = -f(x) after a shift, so that mirror cycles count once."""
        # From the top, where the coefficients are cheap: most maps fail at the first.
        even_powers = range(self.degree - 1, -1, -2)
        return self.degree % 2 == 1 and not any(map(self._centred_coefficient, even_powers))

    @property
    def family(self) -> FamilyName | None:
        """The family that this map is conjugate to, if any."""
        if self.is_henon:
            return "henon"
        if self.degree == 2:
            return "quadratic"
        return "cubic" if self.degree == 3 and self.is_odd else None

    @cached_property
    def family_parameter(self) -> Ratio:
        """T for T/4 - x^2, r for r x - x^3, or A = 4a, as a function of the user's parameter."""
        if self.is_henon:
            return Ratio((0, 1 if "A" in self.parameters else 4), (1,))
        if self.degree == 2:
            return self.centred[0] * self.centred[2] * -4
        return self.centred[1]
