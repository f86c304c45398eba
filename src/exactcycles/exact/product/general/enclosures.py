"""From guesses to proved balls: each holds the parameter of one cycle of the wanted type."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from flint import acb, acb_poly, arb, fmpz, fmpz_poly

from exactcycles.arithmetic.balls import accuracy, magnitude, working_precision
from exactcycles.arithmetic.counting import divisors
from exactcycles.errors import ProofError
from exactcycles.exact.parts import Target
from exactcycles.exact.product.general.centres import from_dyadic
from exactcycles.exact.product.general.paths import Arrival, multipliers, signature
from exactcycles.exact.product.problem import require_exact_period
from exactcycles.exact.product.proof import box_around
from exactcycles.exact.product.refinement import refine_all
from exactcycles.families.polynomial import FoldedType, PolynomialFamily
from exactcycles.families.polynomial_cycle import PolynomialCycle, values_at
from exactcycles.families.unicritical import UnicriticalCycle, is_unicritical
from exactcycles.solving.newton import Vector, certify

_LEAST_GUARD, _SPARE_BITS = 128, 32
# The growth along the orbit enters a Newton step through the residual and through the Jacobian.
_SHARED_LOSSES = 2


@dataclass(frozen=True)
class CycleSearch:
    """Which cycles are wanted."""

    family: PolynomialFamily
    cycles: FoldedType
    target: Target
    box_bits: int
    """Boxes are in units of 2^-box_bits."""
    branches: tuple[tuple[int, ...], ...] = ()
    """Polynomials that must not vanish at any of their parameters."""

    def enclose(self, guesses: list[Arrival], bits: int) -> tuple[list[arb | acb], list[fmpz]]:
        """The parameters; and for each cycle, its multiplier's index and a box of its signature.

        A cycle that seems to be its own conjugate gets a box that is so too. Once the boxes are
        disjoint and as many as the roots, that proves it, and its parameter is real.
        """
        row: list[int] = []
        groups: dict[tuple[int, int], list[tuple[int, Vector]]] = {}
        for index, guess in enumerate(guesses):
            precision, right = guess.bits * 5 // 4, guess.bits * 5 // 8
            with working_precision(precision):
                value = multipliers(self.target)[guess.value]
                system = self._system(value, 0)
                start = [from_dyadic(guess.point), from_dyadic(guess.parameter)]
                u = certify(system, start, precision, right)
                points = system.orbit(u)[:-1]
                boxes = [box_around(self._signature(system, u, points), self.box_bits)]
            if guess.real:
                height = max(boxes[0].top, -boxes[0].bottom)
                boxes = [boxes[0]._replace(bottom=-height, top=height)]
            elif isinstance(value, arb):
                boxes.append(boxes[0].conjugate())
            row += [side for box in boxes for side in (guess.value, *box)]
            # That step lost as many bits as later ones will. Roots that lose alike go together.
            lost = precision - min(map(accuracy, u)) + _SPARE_BITS
            lost = max(lost, self._shared_loss(points, u[1]))
            guard = _LEAST_GUARD << ((lost - 1) // _LEAST_GUARD).bit_length()
            groups.setdefault((guess.value, guard), []).append((index, u))
        roots: dict[int, acb] = {}
        for (value_index, guard), group in groups.items():
            indices, enclosures = zip(*group, strict=True)
            with working_precision(bits + 2 * guard + 64):
                value = multipliers(self.target)[value_index]
                refined = self._refined(self._system(value, guard), enclosures, bits)
            roots.update(zip(indices, refined, strict=True))
        for branch in self.branches:
            _require_apart(list(roots.values()), fmpz_poly(list(branch)), _LEAST_GUARD, bits)
        parameters = [roots[k].real if guess.real else roots[k] for k, guess in enumerate(guesses)]
        return parameters, list(map(fmpz, row))

    def _refined(self, cycle: PolynomialCycle, boxes: Sequence[Vector], bits: int) -> list[acb]:
        system: PolynomialCycle | UnicriticalCycle = cycle
        if is_unicritical(self.family):
            system = UnicriticalCycle(self.family, cycle.period, cycle.multiplier, cycle.guard_bits)
            with working_precision(self.box_bits * 2):
                boxes = list(map(system.unknowns, boxes))
                # The way back to t loses this much.
                t = max(magnitude(system.parameter(u).abs_upper()) for u in boxes)
            bits += max(t, 0) + _SPARE_BITS
        refined = refine_all([system] * len(boxes), boxes, bits, cycle.guard_bits)
        return list(map(system.parameter, refined))

    def _shared_loss(self, points: Vector, t: acb) -> int:
        """The bits lost in a vector of such roots, where every step is as bad as the worst."""
        if is_unicritical(self.family):
            return 0
        with working_precision(32):
            y_bits, t_bits = (
                max(magnitude(v.abs_upper()), 0) for v in (max(points, key=acb.abs_upper), t)
            )
        terms = (
            max(map(abs, a.top)).bit_length() + (len(a.top) - 1) * t_bits + (i - 1) * y_bits
            for i, a in enumerate(self.family.folded)
            if i and a
        )
        return _SHARED_LOSSES * len(points) * max(terms)

    def _system(self, value: arb | acb, guard: int) -> PolynomialCycle:
        return PolynomialCycle(self.family, self.cycles.period, lambda: value, guard)

    def _signature(self, system: PolynomialCycle, u: Vector, points: Vector) -> acb:
        """That of the enclosed cycle, which is first proved to be of the wanted type."""
        require_exact_period(system, u, odd=False)
        family = self.family
        nonzero = values_at(family.folded[-1:], u[1])
        if family.symmetry > 1:
            turn = prod(map(acb_poly(values_at(family.quotient, u[1])), points))
            others = (j for j in divisors(family.symmetry) if j != self.cycles.order)
            nonzero += [points[0], *(acb_poly(fmpz_poly.cyclotomic(j))(turn) for j in others)]
        if not all(acb(value).abs_lower() > 0 for value in nonzero):
            raise ProofError("A solution could not be told from a cycle of another type.")
        return signature(points, u[1])


def _require_apart(roots: list[acb], branch: fmpz_poly, bits: int, most_bits: int) -> None:
    while True:
        with working_precision(bits):
            at = acb_poly(branch)
            roots = [t for t in roots if not at(+t).abs_lower() > 0]
        if not roots:
            return
        if bits > most_bits:
            raise ProofError("A cycle is born where another branches from a shorter one.")
        bits *= 2
