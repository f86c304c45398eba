"""A map's family, and its place in it."""

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.families.cubic import Cubic
from exactcycles.families.family import KneadingFamily
from exactcycles.families.quadratic import Quadratic
from exactcycles.maps.model import Map


def family_of(model: Map) -> KneadingFamily | None:
    """The map's family, unless it has none or the parameter does not move it along the family."""
    if model.family not in ("quadratic", "cubic") or model.family_parameter.degree == 0:
        return None
    return Quadratic() if model.family == "quadratic" else Cubic()


def family_ratio(model: Map, side: int) -> Ratio:
    """R, or side*r, as a function of the user's parameter."""
    return model.family_parameter / Ratio.of(4 if model.family == "quadratic" else side)
