"""What is iterated: `Map`, the named maps, and typed ones.

Called as a function, `exactcycles.maps()` gives the maps that have names, with their formulas and
default ranges:

>>> import exactcycles
>>> exactcycles.maps()[0].formula
'r*x*(1 - x)'
"""

import importlib
import sys
from types import ModuleType
from typing import Any


class _CallablePackage(ModuleType):
    # Importing this package binds it to `exactcycles.maps`, which is also a command's function.
    # Pickled records name the modules inside it, so it cannot move aside.
    def __call__(self) -> Any:
        return importlib.import_module("exactcycles.api.maps").maps()


sys.modules[__name__].__class__ = _CallablePackage
