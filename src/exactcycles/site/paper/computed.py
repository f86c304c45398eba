"""The results that the comparison and the catalogue need, each computed once."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, TypeVar

from exactcycles.api.matrix import matrix
from exactcycles.api.windows import windows
from exactcycles.exact.answer import Options, exact_polynomial
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import read_map
from exactcycles.records.matrix import Matrix
from exactcycles.records.polynomial import Kind, Polynomial
from exactcycles.records.reports import Windows

VARIABLES = {"logistic": "T", "henon": "A", "cubic": "r"}
"""The parameters of the paper's tables of onset and bifurcation polynomials."""

WINDOW_DIGITS = 30

_Result = TypeVar("_Result")


@cache
def catalogue_map(text: str, var: str | None = None, b: str | None = None) -> Map:
    """The map of this name or formula, read once and in silence; `b` fixes that parameter."""
    return read_map(text, var, {"b": b} if b else None).model


@dataclass
class Recomputation:
    """Computes results with these options, and keeps them."""

    method: Literal["matrix"] | None = None
    prove_irreducible: bool = False
    jobs: int | None = None
    _kept: dict[tuple[object, ...], Any] = field(default_factory=dict, repr=False)

    def polynomial(
        self, kind: Kind, map: str, period: int, var: str | None = None, half: bool = False
    ) -> Polynomial:
        """A map's polynomial; for the paper's maps, by default in the variable of its tables."""
        model = catalogue_map(map, var or VARIABLES.get(map))
        options: Options = {"method": self.method, "jobs": self.jobs}
        options["prove_irreducible"] = self.prove_irreducible and kind != "multiplier"
        return self._once(
            (kind, model, period, half),
            lambda: exact_polynomial(model, kind, period, options, half=half),
        )

    def windows(
        self, map: str, period: int, between: tuple[int, int] | None = None, b: str | None = None
    ) -> Windows:
        """A map's windows of one period, to WINDOW_DIGITS."""
        model = catalogue_map(map, b=b)
        return self._once(
            ("windows", model, period, between),
            lambda: windows(model, period, digits=WINDOW_DIGITS, between=between, jobs=self.jobs),
        )

    def logistic_matrix(self, period: int) -> Matrix:
        """The paper's matrix for R - x^2."""
        model = catalogue_map("logistic", "R")
        return self._once(("matrix", period), lambda: matrix(model, period, jobs=self.jobs))

    def _once(self, key: tuple[object, ...], compute: Callable[[], _Result]) -> _Result:
        if key not in self._kept:
            self._kept[key] = compute()
        result: _Result = self._kept[key]
        return result
