"""The root product for one part: starts, enclosures, the tree, and the proof."""

from dataclasses import replace
from functools import partial

from flint import acb, arb, fmpz, fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import LAM, RING, T
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.rationals import number_text
from exactcycles.errors import ComputationError, ProofError
from exactcycles.exact.multipliers import at_target
from exactcycles.exact.parts import Part, Target
from exactcycles.exact.product.cost import root_seconds
from exactcycles.exact.product.digits import digit_bits, spelled_in_b, spelled_in_lam
from exactcycles.exact.product.fixed_point import FixedPoly
from exactcycles.exact.product.problem import Problem, Start, enclose_roots
from exactcycles.exact.product.proof import RootBox, box_around, require_all_roots, require_disjoint
from exactcycles.exact.product.tree import load_arithmetic, product_tree
from exactcycles.families.family import Family, PlaneFamily
from exactcycles.running.runner import Runner

ATTEMPTS = 3
_GUARD_BITS = 16


def is_direct(target: Target | None) -> bool:
    """Whether the roots at this target are distinct: it lies in the closed unit disc."""
    return target is not None and abs(target.value) <= 1


def extra_bits(bits: int, attempt: int) -> int:
    """What to add to the estimated precision of a product; each attempt adds more."""
    return _GUARD_BITS + attempt * (bits // 8 + 64)


class RootMethod:
    """The root product for a family whose degrees and leading coefficients are known in advance."""

    def __init__(self, family: Family, runner: Runner) -> None:
        self._family, self._runner = family, runner
        runner.prepare(load_arithmetic)

    def evaluate(self, part: Part) -> fmpz_mpoly:
        """The part's polynomial in the family's parameter, up to a constant."""
        if part.cycles.origin:
            return at_target(LAM - T, part.target) if part.target else LAM - T
        if part.target and not is_direct(part.target):
            return at_target(self.evaluate(replace(part, target=None)), part.target)
        if self.degree(part) == 0:
            return RING.constant(1)
        for attempt in range(ATTEMPTS):
            try:
                return self._attempt(part, attempt)
            except ProofError as error:
                failure = error
        raise ComputationError(
            f"The proof failed {ATTEMPTS} times, so there is no result. {failure}"
        )

    def degree(self, part: Part) -> int:
        """The degree of the part's polynomial in the family's parameter."""
        each = 1 if part.cycles.origin else self._family.degree(part.cycles)
        return each * _value_count(part.target) - sum(map(self.degree, part.without))

    def _attempt(self, part: Part, attempt: int) -> fmpz_mpoly:
        family, cycles, degree = self._family, part.cycles, self.degree(part)
        in_b, values = isinstance(family, PlaneFamily), _value_count(part.target)
        digits = degree if in_b else 0 if part.target else family.cycles(cycles)
        removed = sum(map(self.degree, part.without))
        base = digit_bits(family, cycles, values, removed) if digits else 0
        problem = Problem(family, cycles, part.target, base)
        # By Gauss's lemma this also makes every factor of the polynomial integral.
        scale = family.leading_coefficient(cycles) ** values
        if part.target:
            scale *= part.target.value.denominator ** family.cycles(cycles)

        product, boxes = self._product(problem, scale.bit_length() + base * digits, attempt)
        _require_complete(problem, boxes, degree // values)
        if part.without:
            branches = [self._branch_boxes(problem, branch, attempt) for branch in part.without]
            require_disjoint(box for group in (boxes[0], *branches) for box in group)
        coefficients = product.integers(scale, base * digits, slack=in_b)
        del product
        if isinstance(family, PlaneFamily):
            return spelled_in_b(family, coefficients, base)
        if digits:
            return spelled_in_lam(coefficients, base, digits)
        return RING.from_dict({(k, 0, 0): c for k, c in enumerate(coefficients) if c})

    def _product(
        self, problem: Problem, scale_bits: int, attempt: int
    ) -> tuple[FixedPoly, dict[int, list[RootBox]]]:
        import numpy as np

        from exactcycles.exact.product.starts import find_starts, product_bits

        self._runner.progress("starting points", 0)
        starts = find_starts(problem, effort=3**attempt)
        if not starts:
            raise ProofError("The continuation lost every root.")
        path = self._family.path_equations(problem.cycles, 0)
        parameters = path.parameter([None, np.array([start.parameter for start in starts])])
        bits = product_bits(parameters, np.array([start.real for start in starts])) + scale_bits
        bits += extra_bits(bits, attempt)
        bits = max(bits, problem.box_bits) // 8 * 8 + 8

        seconds = len(starts) * root_seconds(self._family, problem.cycles.period, bits)
        stage, key = f"period {problem.cycles.period} roots", f"{_key(problem)} {attempt} {bits}"
        enclose = partial(_roots_and_boxes, problem)
        product, row = product_tree(self._runner, stage, key, enclose, starts, bits, seconds)
        return product, boxes_by_value(row)

    def _branch_boxes(self, whole: Problem, branch: Part, attempt: int) -> list[RootBox]:
        """Boxes that provably hold all the roots of a branch factor, at the same b."""
        from exactcycles.exact.product.starts import find_starts

        problem = replace(whole, cycles=branch.cycles, target=branch.target)
        with working_precision(whole.box_bits + 64):
            multipliers = problem.multipliers()
        if branch.cycles.origin:
            boxes = {k: [box_around(v, whole.box_bits)] for k, v in enumerate(multipliers)}
        else:
            starts = find_starts(problem, effort=3**attempt)
            roots = enclose_roots(problem, starts, whole.box_bits)
            boxes = boxes_by_value(_box_row(problem, starts, roots, whole.box_bits))
            _require_complete(problem, boxes, self._family.degree(branch.cycles))
        mirrored = [k for k, value in enumerate(multipliers) if not isinstance(value, arb)]
        found = [box for group in boxes.values() for box in group]
        return found + [box.conjugate() for k in mirrored for box in boxes[k]]


def _value_count(target: Target | None) -> int:
    return target.polynomial.degree() if target else 1


def _key(problem: Problem) -> str:
    target = problem.target or Target(order=-1)
    return (
        f"roots {problem.family.name} {problem.cycles.period} {problem.cycles.sign} "
        f"{target.order} {number_text(target.value)} {target.root} {problem.digit_bits}"
    )


def _require_complete(problem: Problem, boxes: dict[int, list[RootBox]], degree: int) -> None:
    with working_precision(64):
        count = len(problem.multipliers())
    for index in range(count):
        require_all_roots(boxes.get(index, []), degree)


def _roots_and_boxes(
    problem: Problem, starts: list[Start], bits: int
) -> tuple[list[arb | acb], list[fmpz]]:
    """The row holds, for each root, the index of its multiplier and the four sides of its box."""
    roots = enclose_roots(problem, starts, bits)
    with working_precision(bits + 64):
        return roots, _box_row(problem, starts, roots, problem.box_bits)


def _box_row(
    problem: Problem, starts: list[Start], roots: list[arb | acb], bits: int
) -> list[fmpz]:
    with working_precision(64):
        is_real = [isinstance(value, arb) for value in problem.multipliers()]
    row = []
    for start, root in zip(starts, roots, strict=True):
        box = box_around(root, bits)
        row += [start.value, *box]
        if is_real[start.value] and not isinstance(root, arb):
            row += [start.value, *box.conjugate()]
    return [fmpz(v) for v in row]


def boxes_by_value(row: list[fmpz]) -> dict[int, list[RootBox]]:
    """The boxes in a row of evidence, by the index of their multiplier."""
    boxes: dict[int, list[RootBox]] = {}
    for k in range(0, len(row), 5):
        boxes.setdefault(int(row[k]), []).append(RootBox(*map(int, row[k + 1 : k + 5])))
    return boxes
