"""Exact, proved parameters at which the cycles of a map appear and lose stability.

>>> import exactcycles as ec
>>> print(ec.bifurcation("logistic", 3, var="T"))
T^3 - 8*T^2 + 18*T - 81

The names in `__all__` are the public interface. Each loads when it is first used, so that a command
or a worker process imports only what it needs.
"""

import importlib
from typing import TYPE_CHECKING

from exactcycles import old_paths
from exactcycles.arithmetic import floating_point
from exactcycles.errors import ComputationError, ExactCyclesError, InputError

if TYPE_CHECKING:
    from exactcycles.api.cascade import cascade
    from exactcycles.api.counts import counts
    from exactcycles.api.files import convert, load, verify
    from exactcycles.api.locate import locate
    from exactcycles.api.maps import maps
    from exactcycles.api.matrix import matrix
    from exactcycles.api.orbits import orbits
    from exactcycles.api.polynomials import (
        bifurcation,
        branching,
        dynatomic,
        misiurewicz,
        multiplier,
        neimark_sacker,
        onset,
        superstable,
    )
    from exactcycles.api.windows import windows
    from exactcycles.maps.named import NamedMap
    from exactcycles.plots.api import plot
    from exactcycles.records.catalogue import Catalogue
    from exactcycles.records.counts import Count
    from exactcycles.records.matrix import Matrix
    from exactcycles.records.polynomial import Factor, Polynomial
    from exactcycles.records.reports import (
        Cascade,
        ComplexDecimal,
        Landmark,
        Location,
        OpenRange,
        Orbit,
        Orbits,
        Step,
        Window,
        Windows,
    )
    from exactcycles.records.roots import Root
    from exactcycles.records.verification import Verdict, Verification
    from exactcycles.site.api import catalogue

__version__ = "0.2.0"

old_paths.install()
floating_point.guard_imports()

_HOMES = {
    "records.roots": ["Root"],
    "api.maps": ["maps"],
    "maps.named": ["NamedMap"],
    "records.verification": ["Verdict", "Verification"],
    "api.cascade": ["cascade"],
    "api.locate": ["locate"],
    "api.orbits": ["orbits"],
    "api.windows": ["windows"],
    "records.reports": [
        "Cascade",
        "ComplexDecimal",
        "Landmark",
        "Location",
        "OpenRange",
        "Orbit",
        "Orbits",
        "Step",
        "Window",
        "Windows",
    ],
    "plots.api": ["plot"],
    "api.polynomials": [
        "bifurcation",
        "branching",
        "dynatomic",
        "misiurewicz",
        "multiplier",
        "neimark_sacker",
        "onset",
        "superstable",
    ],
    "api.files": ["convert", "load", "verify"],
    "records.polynomial": ["Factor", "Polynomial"],
    "site.api": ["catalogue"],
    "records.catalogue": ["Catalogue"],
    "api.counts": ["counts"],
    "records.counts": ["Count"],
    "api.matrix": ["matrix"],
    "records.matrix": ["Matrix"],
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
    "NamedMap",
    "OpenRange",
    "Orbit",
    "Orbits",
    "Polynomial",
    "Root",
    "Step",
    "Verdict",
    "Verification",
    "Window",
    "Windows",
    "bifurcation",
    "branching",
    "cascade",
    "catalogue",
    "convert",
    "counts",
    "dynatomic",
    "load",
    "locate",
    "maps",
    "matrix",
    "misiurewicz",
    "multiplier",
    "neimark_sacker",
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
                found = getattr(importlib.import_module(f"{__name__}.{module}"), name)
                return found if isinstance(found, type) else floating_point.public(found, __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
