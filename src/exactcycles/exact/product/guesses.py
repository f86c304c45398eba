"""The root product's starting points, as guesses at the roots in the user's parameter."""

import numpy as np

from exactcycles.errors import ProofError
from exactcycles.exact.parts import Part, Target, parts_of
from exactcycles.exact.product.method import is_direct
from exactcycles.exact.product.problem import Problem
from exactcycles.exact.product.starts import find_starts
from exactcycles.families.cubic import Cubic
from exactcycles.families.family import RootFamily
from exactcycles.families.quadratic import Quadratic
from exactcycles.maps.model import Map


def parameter_guesses(model: Map, period: int, target: Target) -> list[complex]:
    """Doubles near all the roots; none if the root product does not apply. Nothing is proved."""
    if model.family not in ("quadratic", "cubic") or not is_direct(target):
        return []
    family: RootFamily = Quadratic() if model.family == "quadratic" else Cubic()
    try:
        values = [t for part in parts_of(period, target, model.is_odd) for t in _of(family, part)]
        ratio = model.family_parameter
        top, bottom = (np.array(side[::-1], float) for side in (ratio.top, ratio.bottom))
    except (ProofError, OverflowError):
        return []
    fibres = (np.polysub(top, bottom * (t if t.imag else t.real)) for t in values)
    return [complex(root) for fibre in fibres for root in np.roots(fibre)]


def _of(family: RootFamily, part: Part) -> list[complex]:
    if part.cycles.origin:
        return []
    starts = find_starts(Problem(family, part.cycles, part.target))
    path = family.path_equations(part.cycles, 0)
    upper = [complex(path.parameter([None, start.parameter])) for start in starts]
    return upper + [t.conjugate() for t, s in zip(upper, starts, strict=True) if not s.real]
