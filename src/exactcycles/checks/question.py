"""What a record's heading asks, and how the answer falls into factors with roles."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from flint import fmpz_poly

from exactcycles.arithmetic.counting import divisors
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Polynomial

Group = tuple[str, int | None]
"""A role and a parent period."""

Observable = Literal["eigenvalues", "trace", "pairs"]
"""What is taken from the Jacobian along a cycle; "pairs" are the products of two eigenvalues."""

MAIN: Group = ("main", None)
_SYMMETRIC: Group = ("symmetric", None)
_VALUES = {"onset": 1, "neimark-sacker": 1, "superstable": 0, "bifurcation": -1}


class CycleSort(NamedTuple):
    """The cycles of one period: those that are their own mirror image, or the rest."""

    period: int
    symmetric: bool = False

    @property
    def steps(self) -> int:
        """The multiplier here is the product of f' over this many: half, if there is a half."""
        return self.period // 2 if self.symmetric and self.period > 1 else self.period


Value = Callable[[CycleSort, fmpz_poly], Any]
"""The polynomial that vanishes where a cycle's observable is a root of the second argument."""


@dataclass(frozen=True)
class Question:
    """A condition on the Jacobian along the cycles of one period."""

    period: int
    observable: Observable
    condition: fmpz_poly | None
    """It vanishes at the wanted values. None keeps the observable as a variable."""
    half: bool

    @staticmethod
    def of(p: Polynomial, model: Map) -> "Question":
        """The question that this record claims to answer."""
        value = _VALUES.get(p.kind, p.equals)
        condition = None if value is None else fmpz_poly([-value.numerator, value.denominator])
        if p.kind == "branching":
            condition = fmpz_poly(fmpz_poly.cyclotomic(p.fold or 1))
        observable: Observable = "pairs" if p.kind == "neimark-sacker" else "eigenvalues"
        if p.kind == "superstable" or (model.trace_name and p.kind == "multiplier" and not value):
            observable = "trace"
        return Question(p.period, observable, condition, p.half)

    @property
    def is_onset(self) -> bool:
        """Whether the factors have the roles of an onset."""
        wanted = self.condition == fmpz_poly([-1, 1])
        return wanted and self.observable == "eigenvalues" and not self.half

    def classes(self, odd: bool) -> Iterator[tuple[Group, CycleSort, int]]:
        """The classes in the product, each with the power of its multiplier that is asked about."""
        own = CycleSort(self.period, symmetric=True)
        if not self.half:
            yield MAIN, CycleSort(self.period), 1
        if odd and (self.period == 1 or self.period % 2 == 0):
            yield _SYMMETRIC, own, 1 if self.half else self.period // own.steps

    def groups(
        self, condition: fmpz_poly, odd: bool, value: Value, common: Callable[[Any, Any], Any]
    ) -> dict[Group, Any]:
        """The product of the factors of each role. `common` is the gcd of two values."""
        classes = self.classes(odd)
        groups = {group: value(cycles, condition.inflate(k)) for group, cycles, k in classes}
        # Where the whole product is 0, nothing can be divided out.
        if not self.is_onset or not all(groups.values()):
            return groups
        original: Group = ("original", None)
        groups[original] = groups.pop(MAIN)
        for source, group, parent, order in self._branches(odd, original):
            # A half cycle closes up to sign, so its child is born where minus its multiplier is.
            sign = -1 if parent.steps < parent.period else 1
            roots = fmpz_poly.cyclotomic(order)(fmpz_poly([0, sign]))
            born = common(groups[source], value(parent, roots))
            groups[source] /= born
            groups[group] = groups[group] * born if group in groups else born
        return groups

    def _branches(self, odd: bool, source: Group) -> Iterator[tuple[Group, Group, CycleSort, int]]:
        """From which group a factor moves to which, the parents, and their multiplier's order."""
        n, origin = self.period, CycleSort(1, symmetric=True)

        def role(parent: int) -> Group:
            # A symmetric cycle sheds a mirror pair of its own period.
            return _SYMMETRIC if parent == n else ("branch", parent)

        if odd and n % 2:
            yield source, role(1), origin, n
        for d in divisors(n)[:-1]:
            yield source, role(d), CycleSort(d), n // d
            if odd and n % (2 * d) == 0:
                yield source, role(2 * d), CycleSort(2 * d, symmetric=True), n // d
        if odd and n % 2 == 0:
            yield _SYMMETRIC, ("symmetric", 1), origin, n
            for d in divisors(n)[:-1]:
                if d % 2 == 0 and n // d % 2:
                    yield _SYMMETRIC, ("symmetric", d), CycleSort(d, symmetric=True), n // d
