"""The results that the comparison and the catalogue need, each computed once."""

from dataclasses import dataclass, field
from typing import Any, Literal

from exactcycles.api.matrix import matrix
from exactcycles.api.polynomials import bifurcation, multiplier, onset, superstable
from exactcycles.api.windows import windows
from exactcycles.records.matrix import Matrix
from exactcycles.records.polynomial import Polynomial
from exactcycles.records.reports import Windows

Kind = Literal["onset", "superstable", "bifurcation", "multiplier"]

VARIABLES = {"logistic": "T", "henon": "A", "cubic": "r"}
"""The parameters of the paper's tables of onset and bifurcation polynomials."""

WINDOW_DIGITS = 30

_FUNCTIONS: dict[Kind, Any] = {
    "onset": onset,
    "superstable": superstable,
    "bifurcation": bifurcation,
    "multiplier": multiplier,
}


@dataclass
class Computed:
    """Calls the public functions with these options, and keeps what they return."""

    method: str | None = None
    prove_irreducible: bool = False
    jobs: int | None = None
    _kept: dict[tuple[object, ...], Any] = field(default_factory=dict, repr=False)

    def polynomial(self, kind: Kind, map: str, period: int, **options: object) -> Polynomial:
        options = {"var": VARIABLES[map], "method": self.method, **options}
        if kind != "multiplier":
            options["prove_irreducible"] = self.prove_irreducible
        result: Polynomial = self._call(_FUNCTIONS[kind], map, period, **options)
        return result

    def windows(self, map: str, period: int, **options: object) -> Windows:
        result: Windows = self._call(windows, map, period, digits=WINDOW_DIGITS, **options)
        return result

    def logistic_matrix(self, period: int) -> Matrix:
        result: Matrix = self._call(matrix, "logistic", period, var="R")
        return result

    def _call(self, function: Any, map: str, period: int, **options: object) -> Any:
        key = (function.__name__, map, period, repr(sorted(options.items())))
        if key not in self._kept:
            self._kept[key] = function(map, period, jobs=self.jobs, **options)
        return self._kept[key]
