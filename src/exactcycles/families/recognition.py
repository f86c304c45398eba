"""The one place where a map is recognised as a member of a family."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from flint import fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import PARAMETER, Ratio, to_columns
from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.families.cubic import Cubic
from exactcycles.families.family import Family, KneadingFamily
from exactcycles.families.henon import Henon
from exactcycles.families.quadratic import Quadratic
from exactcycles.maps.model import Map

FAMILIES: tuple[Family, ...] = (Quadratic(), Cubic(), Henon())


@dataclass(frozen=True)
class Member:
    """A classical map's family, and its place in it."""

    family: Family
    inner: Ratio
    """The family's t, or its b if t is set, as a function of the user's first parameter."""
    t: Fraction | None = None
    b: Fraction | None = None
    """The values that are set, of a plane family's two parameters."""

    @property
    def papers_inner(self) -> Ratio:
        """`inner` for the paper's parameter in place of t."""
        return self.inner / Ratio.of(self.family.papers_scale if self.t is None else 1)


def conjugacy_of(model: Map) -> tuple[Family, tuple[RationalFunction, ...]] | None:
    """An algebraic map's family, if any, and the family's parameters as functions of its own."""
    return next(((f, values) for f in FAMILIES if (values := f.conjugacy(model))), None)


@lru_cache(maxsize=64)
def member_of(model: Map) -> Member | None:
    """For a classical map that has a family.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> member_of(resolve_map("1 - a x^2")).inner.top
    (0, 4)
    """
    if roles := model.roles:
        family = next(f for f in FAMILIES if f.named[0] == model.name)
        a, b = map(dict(model.fixed).get, (roles.leading, roles.determinant))
        if a is not None:
            return Member(family, PARAMETER, t=a * family.papers_scale)
        scale = family.papers_scale if roles.leading in model.parameters else 1
        return Member(family, PARAMETER * scale, b=b)
    if not model.is_classical or not (found := conjugacy_of(model)):
        return None
    family, (t,) = found
    sides = (to_columns(side).get((0, 0), fmpz_poly()) for side in (t.top, t.bottom))
    return Member(family, Ratio.of(*sides))


def family_of(model: Map) -> KneadingFamily | None:
    """The map's family, if it has kneading words and the parameter moves the map along it."""
    member = member_of(model)
    if member and isinstance(member.family, KneadingFamily) and member.inner.degree:
        return member.family
    return None


def family_ratio(model: Map, side: int) -> Ratio:
    """The paper's parameter times `side`, as a function of that of a map with a family."""
    member = member_of(model)
    assert member
    return member.papers_inner * side
