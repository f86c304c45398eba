"""The record that `Polynomial.roots` returns a tuple of."""

from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exactcycles.records.reports import Value


@dataclass(frozen=True, kw_only=True)
class Root:
    """One root of one factor. `float`, `complex` and `str` give its value."""

    value: "Value"
    """A Decimal if the root is real. Each part is true to within one unit of its last decimal."""
    factor: int
    """The index of its factor in `Polynomial.factors`."""
    multiplicity: int
    """Its multiplicity in that factor, times the power to which the factor is raised."""

    @property
    def is_real(self) -> bool:
        """Whether the root is real. Both answers are proved."""
        return isinstance(self.value, Decimal)

    def __float__(self) -> float:
        if not isinstance(self.value, Decimal):
            raise TypeError("This root is not real; use complex().")
        return float(self.value)

    def __complex__(self) -> complex:
        return complex(self.value)

    def __str__(self) -> str:
        return f"{self.value:f}" if isinstance(self.value, Decimal) else str(self.value)
