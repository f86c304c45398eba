"""Exact, proved parameters at which the cycles of polynomial maps appear and double.

>>> import exactcycles as ec
>>> print(ec.bifurcation("logistic", 3, var="T"))
T^3 - 8*T^2 + 18*T - 81

The names in `__all__` are the public interface. Each loads when it is first used, so that a command
or a worker process imports only what it needs.
"""

import importlib
from typing import TYPE_CHECKING

from exactcycles.errors import ComputationError, ExactCyclesError, InputError

if TYPE_CHECKING:
    from exactcycles.checks.verification import Verification
    from exactcycles.dynamics.api import cascade, locate, orbits, windows
    from exactcycles.dynamics.records import (
        Cascade,
        ComplexDecimal,
        Landmark,
        Location,
        Orbit,
        Orbits,
        Step,
        Window,
        Windows,
    )
    from exactcycles.plots.api import plot
    from exactcycles.polynomials import bifurcation, branching, multiplier, onset, superstable
    from exactcycles.results.loading import convert, load, verify
    from exactcycles.results.polynomial import Factor, Polynomial
    from exactcycles.site.api import catalogue
    from exactcycles.site.record import Catalogue
    from exactcycles.tallies import Count, counts
    from exactcycles.workings import Matrix, matrix

__version__ = "0.1.0"

_HOMES = {
    "checks.verification": ["Verification"],
    "dynamics.api": ["cascade", "locate", "orbits", "windows"],
    "dynamics.records": [
        "Cascade",
        "ComplexDecimal",
        "Landmark",
        "Location",
        "Orbit",
        "Orbits",
        "Step",
        "Window",
        "Windows",
    ],
    "plots.api": ["plot"],
    "polynomials": ["bifurcation", "branching", "multiplier", "onset", "superstable"],
    "results.loading": ["convert", "load", "verify"],
    "results.polynomial": ["Factor", "Polynomial"],
    "site.api": ["catalogue"],
    "site.record": ["Catalogue"],
    "tallies": ["Count", "counts"],
    "workings": ["Matrix", "matrix"],
}

__all__ = [
    "Cascade",
    "Catalogue",
    "ComplexDecimal",
    "ComputationError",
    "Count",
    "ExactCyclesError",
    "Factor",
    "InputError",
    "Landmark",
    "Location",
    "Matrix",
    "Orbit",
    "Orbits",
    "Polynomial",
    "Step",
    "Verification",
    "Window",
    "Windows",
    "bifurcation",
    "branching",
    "cascade",
    "catalogue",
    "convert",
    "counts",
    "load",
    "locate",
    "matrix",
    "multiplier",
    "onset",
    "orbits",
    "plot",
    "superstable",
    "verify",
    "windows",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
