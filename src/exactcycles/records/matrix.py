"""The record that `matrix` returns."""

from dataclasses import dataclass, field
from typing import Literal

from exactcycles.arithmetic.floating_point import in_default_state
from exactcycles.maps.model import Map


@dataclass(frozen=True)
class CharacteristicFactor:
    """The factor of A_n that the cycles of one period contribute, monic in the multiplier."""

    period: int
    role: Literal["main", "symmetric"]
    polynomial: str


@dataclass(frozen=True, repr=False, kw_only=True)
class Matrix:
    """Every polynomial here is text with exact coefficients, such as '16*R^2 + 16'."""

    map: str
    period: int
    iteration: str
    """The form of the map whose cycle points are x1, ..., xn."""
    labels: tuple[str, ...]
    """The paper's p, for each polynomial C_p of the basis."""
    basis: tuple[str, ...]
    multiplier: tuple[str, ...]
    """The coefficients, in the basis, of the multiplier; for the Hénon map, of the trace."""
    rows: tuple[tuple[str, ...], ...]
    """The matrix T: row p is the expansion of the multiplier times C_p."""
    characteristic: str
    """A_n = det(lam I - T)."""
    factors: tuple[CharacteristicFactor, ...]
    """Their product is A_n. Those of the period itself come last."""
    _model: Map = field(compare=False)

    @in_default_state
    def reduce(self, polynomial: object) -> dict[str, str]:
        """The non-zero coefficients, by label, of a cyclic polynomial in x1, ..., xn (Theorem 1).

        >>> from exactcycles import matrix
        >>> matrix("logistic", 2, var="R").reduce("x1^2*x2 + x2^2*x1")
        {'0': '-2*R', '1': 'R + 1'}

        `polynomial` is text or a SymPy expression, and may contain the parameters.
        """
        from exactcycles.exact.cyclic.expansion import expansion_of

        return expansion_of(self._model, self.period, str(polynomial))

    def __repr__(self) -> str:
        return f"<Matrix of {self.map[:80]}, period {self.period}: {len(self.labels)} rows>"
