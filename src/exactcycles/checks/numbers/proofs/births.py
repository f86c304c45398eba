"""A cycle that shrinks onto another, its parent: in a doubling, a pitchfork or a crossing.

Take a thin tube around the parent, over a short range T of t. Give one coordinate of the first
point, ξ, and drop one equation, whose miss is φ(ξ, t). The rest have one solution, as in
shooting.py. So the cycles in the tube are the zeros of φ, and one has an eigenvalue 1 exactly if
φ' = 0 there (Lyapunov and Schmidt). The parent is a zero for all t in T, by its own equations. With
η measured from it, Taylor's theorem gives φ = η (a1 + a2 η) or η (a1 + a2 η + a3 η²).

The child is a stable cycle at the near end of T. Suppose that:

1. every margin but the first is positive in the tube, and so is every guard;
2. the last coefficient is not 0, so that φ has 2 or 3 zeros at most, with multiplicity;
3. φ/η is not 0 for |η| = w, and the child has |η| < w;
4. at the far end of T the parent is stable, and if there is an a3, then a2² < 4 a1 a3.

The child goes on, stable and apart from the parent, until φ' = 0. By 3 it stays in the tube, and by
4 it cannot reach the far end. So its window ends in T, with an eigenvalue 1.

If the parent is its own mirror image, or is run through twice, then the child's image is a zero
too. Let it lie on the parent's other side. The two become double zeros at once, which by 2 they
can only do by meeting, with the parent between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_series

from exactcycles.checks.numbers.proofs.evaluation import UNIT, Vector, run, size
from exactcycles.checks.numbers.proofs.margins import determinant, margins
from exactcycles.checks.numbers.proofs.shooting import (
    EnclosedCycle,
    Variation,
    around,
    closing,
    cramer,
    defects_of,
    enclose,
    isolate,
    jacobians_over,
    require_smooth,
    without,
)
from exactcycles.checks.numbers.proofs.systems import CycleSystem, plain, reduced
from exactcycles.errors import ProofError


@dataclass(frozen=True)
class ProvedBirth:
    """The child's window ends in `t`, and `parent` is stable just beyond."""

    t: arb
    parent: EnclosedCycle


class _Reduction:
    """The linear equations over a tube, with ξ as coordinate `axis`, and equation `row` dropped."""

    def __init__(
        self, system: CycleSystem, boxes: Sequence[Vector], t: arb, axis: int, row: int
    ) -> None:
        self.system, self.boxes, self.t, self.axis, self.row = system, boxes, t, axis, row
        self.variation = Variation(jacobians_over(system.equations, system.names, boxes, t))

    def solved(self, defects: Sequence[Vector], xi: arb, e_t: arb) -> tuple[list[Vector], arb]:
        """The errors e_k and the miss, for these changes in ξ and t."""
        axis, rows = self.axis, closing(self.variation.monodromy)
        pairs = zip(rows, self.variation.gather(defects), strict=True)
        right = [d + row[axis] * xi + row[-1] * e_t for row, d in pairs]
        square = [
            [*r[:axis], -arb(int(i == self.row)), *r[axis + 1 : -1]] for i, r in enumerate(rows)
        ]
        e = [numerator / determinant(square) for numerator in cramer(square, right)]
        return self.variation.spread([*e[:axis], xi, *e[axis + 1 :]], e_t), e[axis]

    def coefficients(self, count: int) -> list[arb]:
        """φ', φ''/2, ... Each order solves the same linear equations, with other defects."""
        terms, found = [[[x] for x in box] for box in self.boxes], []
        for order in range(1, count + 1):
            defects = []
            for f, point in zip(self.system.equations, terms, strict=True):
                series = [arb_series(x, prec=order + 1) for x in point]
                image = run(f, self.system.names, [*series, self.t])
                defects.append([y[order] if isinstance(y, arb_series) else arb(0) for y in image])
            errors, miss = self.solved(defects, arb(int(order == 1)), arb(0))
            for point, e in zip(terms, errors, strict=True):
                for x, term in zip(point, e, strict=True):
                    x.append(term)
            found.append(miss)
        return found


def birth_ahead(child: EnclosedCycle, way: int, within: arb) -> ProvedBirth:
    """The end of a stable cycle that is about so near to its parent."""
    system, near = plain(child.system.model, child.system.itinerary), child.t.mid()
    own = reduced(system, child.whole, near, within, child.system.equations[0])
    if (own.equations, own.mirrors) == (child.system.equations, child.system.mirrors):
        raise ProofError("no other cycle is found to meet it")
    first = isolate(own, child.whole[: len(own.steps)], child.t)
    gaps = _differences(child.whole, first.whole)
    axis = max(range(d := len(gaps[0])), key=lambda k: size([gaps[0][k]]))
    rows = without(without(closing(EnclosedCycle(system, first.whole, near).monodromy), d), axis)
    row = max(range(d), key=lambda i: size([arb(determinant(rows[:i] + rows[i + 1 :]))]))

    def at(solution: EnclosedCycle) -> _Reduction:
        return _Reduction(system, solution.whole, solution.t, axis, row)

    # The secant guesses where the parent's eigenvalue passes 1, and T goes as far again.
    gap = size([gaps[0][axis]])
    probe = isolate(own, first.points, (near + way * gap).mid())
    a, b = (at(each).coefficients(1)[0].mid() for each in (first, probe))
    if not (abs(gaps[0][axis]) > 0 and 0 < (length := 2 * gap * a / (a - b)) < 1):
        raise ProofError("no other cycle is found to meet it")
    last = isolate(own, first.points, (near + way * length).mid())
    t, centres = child.t.union(last.t), [[x.mid() for x in point] for point in first.whole]
    w, reach = (gap.root(4) ** 3).upper(), gap.sqrt().upper()
    parent = enclose(own, centres[: len(own.steps)], t, w)

    tangent = at(first).solved([[arb(0)] * d] * len(centres), UNIT, arb(0))[0]
    radius = (4 * reach * _largest(tangent)).upper()
    boxes = [[around(x, radius) for x in point] for point in centres]
    require_smooth(system, boxes, t)
    tube, defects = _Reduction(system, boxes, t, axis, row), defects_of(system, centres, near)
    (a1, a2), (b1, b2), (_, c2, c3) = (
        at(parent).coefficients(2),
        at(last).coefficients(2),
        tube.coefficients(3),
    )
    conditions = [
        _largest(tube.solved(defects, UNIT * reach, t - near)[0]) < radius,
        # While |η| <= w the child keeps well inside, so that its mirror image is inside too.
        4 * _largest(tube.solved(defects, UNIT * 2 * w, t - near)[0]) < reach,
        all(_largest(_differences(x.whole, centres)) < w for x in (first, parent, last)),
        _largest(gaps) < reach and gap < w,
        all(margin > 0 for margin in margins(tube.variation.monodromy)[1:]),
        EnclosedCycle(system, boxes, t).is_admissible(),
        margins(EnclosedCycle(system, last.whole, last.t).monodromy)[0] > 0,
        all(abs(a1 + c2 * eta) > 0 for eta in (w, -w))
        if abs(c2) > 0
        else b2 * b2 < 4 * b1 * c3 and all(abs(a1 + (a2 + c3 * e) * e) > 0 for e in (w, -w)),
    ]
    if own.mirrors:
        image, origin = (
            run(own.mirrors[0], own.names, [*x, t])[axis]
            for x in (gaps[len(own.steps)], [arb(0)] * d)
        )
        conditions.append((image - origin) * gaps[0][axis] < 0)
    if not all(conditions):
        raise ProofError("its meeting with another cycle is not proved")
    return ProvedBirth(t, last)


def _differences(points: Sequence[Vector], others: Sequence[Vector]) -> list[Vector]:
    pairs = zip(points, others, strict=True)
    return [[a - b for a, b in zip(x, y, strict=True)] for x, y in pairs]


def _largest(points: Sequence[Vector]) -> arb:
    return size([x for point in points for x in point])
