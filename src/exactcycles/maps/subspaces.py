"""Affine subspaces with rational directions, whose offsets may be any constant or parameter."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import fmpq, fmpq_mat

from exactcycles.formulas.normal_form import value_at
from exactcycles.formulas.tree import ZERO, Expression

LinearEquation = tuple[Mapping[int, Fraction | int], Expression]
"""sum(coefficient * x[place]) = offset."""


@dataclass(frozen=True)
class Subspace:
    """In reduced echelon form, so equal subspaces are equal. The earliest coordinates are free.

    >>> from exactcycles.formulas.tree import number, symbol
    >>> line = Subspace.of(2, [({0: 1, 1: 1}, number(1))])
    >>> line and line.point([symbol("x"), symbol("y")])
    [x, -(1, x)]
    """

    size: int
    rows: tuple[tuple[int, tuple[tuple[int, Fraction], ...], Expression], ...] = ()
    """(i, terms, offset) says that x[i] + sum(coefficient * x[place]) = offset."""

    @staticmethod
    def of(size: int, equations: Iterable[LinearEquation]) -> "Subspace | None":
        """The solutions; None if there are none, at all parameters but a few."""
        rows: dict[int, tuple[dict[int, Fraction], Expression]] = {}
        for coefficients, offset in equations:
            row = {k: Fraction(c) for k, c in coefficients.items() if c}, offset
            for pivot, known in rows.items():
                row = _eliminated(row, known, pivot)
            if not row[0]:
                if value_at(row[1], {}) is not ZERO:
                    return None
                continue
            scale = row[0][pivot := max(row[0])]
            row = {k: c / scale for k, c in row[0].items()}, row[1] / scale
            rows = {k: _eliminated(known, row, pivot) for k, known in rows.items()} | {pivot: row}
        return Subspace(
            size,
            tuple(
                (pivot, tuple(sorted(terms.items()))[:-1], value_at(offset, {}) or offset)
                for pivot, (terms, offset) in sorted(rows.items())
            ),
        )

    @property
    def equations(self) -> list[LinearEquation]:
        """Those that define it."""
        return [({**dict(terms), pivot: 1}, offset) for pivot, terms, offset in self.rows]

    @cached_property
    def free(self) -> list[int]:
        """The coordinates that determine the others."""
        return sorted(set(range(self.size)) - {pivot for pivot, _, _ in self.rows})

    def __and__(self, other: "Subspace") -> "Subspace | None":
        return Subspace.of(self.size, [*self.equations, *other.equations])

    def __le__(self, other: "Subspace") -> bool:
        return len(self.rows) >= len(other.rows) and self & other == self

    def point(self, coordinates: Sequence[Expression]) -> list[Expression]:
        """The point of the subspace that has the same free coordinates."""
        point = list(coordinates)
        for pivot, terms, offset in self.rows:
            point[pivot] = offset
            for place, coefficient in terms:
                term = coordinates[place] * abs(coefficient)
                point[pivot] += term if coefficient < 0 else ZERO
                point[pivot] -= term if coefficient > 0 else ZERO
        return point

    def defects(self, point: Sequence[Expression]) -> list[Expression]:
        """Expressions that are all 0 exactly if the point lies in the subspace."""
        shadow = self.point(point)
        return [point[pivot] - shadow[pivot] for pivot, _, _ in self.rows]

    def holds(self, point: Sequence[Expression]) -> bool:
        """Whether the formulas of a point show that it lies in the subspace."""
        return all(value_at(defect, {}) is ZERO for defect in self.defects(point))

    @cached_property
    def directions(self) -> list[dict[int, Fraction]]:
        """A basis of the directions: for each free coordinate, how all move with it."""
        basis = {place: {place: Fraction(1)} for place in self.free}
        for pivot, terms, _ in self.rows:
            for place, coefficient in terms:
                basis[place][pivot] = -coefficient
        return list(basis.values())

    def normals_in(self, larger: "Subspace") -> list[dict[int, Fraction]]:
        """A basis of the directions of a larger subspace that are at right angles to this one."""
        equations = [terms for terms, _ in larger.equations] + list(self.directions)
        normal = Subspace.of(self.size, ((terms, ZERO) for terms in equations))
        assert normal
        return normal.directions


def combination(vector: Mapping[int, Fraction], values: Sequence[Expression]) -> Expression:
    """The scalar product of a sparse vector and some expressions."""
    return sum((values[place] * c for place, c in vector.items()), ZERO)


def components_along(
    basis: Sequence[Mapping[int, Fraction]], vector: Sequence[Expression]
) -> list[Expression]:
    """The coefficients, in a basis, of a vector's orthogonal projection on its span."""
    if not basis:
        return []
    products = [
        sum((c * b.get(k, 0) for k, c in a.items()), Fraction()) for a in basis for b in basis
    ]
    gram = fmpq_mat(len(basis), len(basis), [fmpq(q.numerator, q.denominator) for q in products])
    along = [combination(direction, vector) for direction in basis]
    return [
        combination({k: Fraction(int(q.p), int(q.q)) for k, q in enumerate(row) if q}, along)
        for row in gram.inv().tolist()
    ]


_Row = tuple[dict[int, Fraction], Expression]


def _eliminated(row: _Row, by: _Row, pivot: int) -> _Row:
    if not (factor := row[0].get(pivot)):
        return row
    places = row[0].keys() | by[0].keys()
    terms = {k: c for k in places if (c := row[0].get(k, 0) - factor * by[0].get(k, 0))}
    return terms, row[1] - by[1] * factor
