"""The module paths in pickled records of earlier releases, and where those classes are now."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED = {
    "exactcycles.algebra": "exactcycles.arithmetic.algebra.polynomial_ring",
    "exactcycles.dynamics": "exactcycles.records",
    "exactcycles.dynamics.records": "exactcycles.records.reports",
    "exactcycles.results": "exactcycles.records",
    "exactcycles.results.interop": "exactcycles.formats.polynomials.interop",
    "exactcycles.results.polynomial": "exactcycles.records.polynomial",
    "exactcycles.site.record": "exactcycles.records.catalogue",
    "exactcycles.tallies": "exactcycles.records.counts",
    "exactcycles.workings": "exactcycles.records.matrix",
}


class _Importer:
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = vars(importlib.import_module(_MOVED[module.__name__]))
        vars(module).update({name: item for name, item in home.items() if isinstance(item, type)})


def install() -> None:
    """Let `pickle` import the old paths. Nothing is loaded until it does."""
    sys.meta_path.append(_Importer())
