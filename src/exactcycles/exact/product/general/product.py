"""The root product for one type of cycle and one target: paths, the tree, and the count."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from hashlib import sha256

import numpy as np
from flint import arb, fmpz, fmpz_mpoly, fmpz_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.errors import ProofError
from exactcycles.exact.parts import Target
from exactcycles.exact.product.digits import spelled_in_lam
from exactcycles.exact.product.fixed_point import FixedPoly
from exactcycles.exact.product.general.centres import (
    Centre,
    CriticalReturn,
    find_centres,
    from_dyadic,
)
from exactcycles.exact.product.general.cost import path_seconds, refinement_seconds
from exactcycles.exact.product.general.critical_orbit import CriticalOrbit
from exactcycles.exact.product.general.enclosures import CycleSearch
from exactcycles.exact.product.general.paths import Arrival, arrivals, distinct, multipliers
from exactcycles.exact.product.general.samples import Samples
from exactcycles.exact.product.general.scaling import IntegerForm, reconstructed, with_leading
from exactcycles.exact.product.general.superstable import (
    MultiplierProduct,
    all_escape,
    multiplier_product,
)
from exactcycles.exact.product.method import ATTEMPTS, boxes_by_value, extra_bits
from exactcycles.exact.product.proof import require_all_roots
from exactcycles.exact.product.starts import product_bits
from exactcycles.exact.product.tree import product_tree
from exactcycles.families.polynomial import FoldedType
from exactcycles.running.pieces import encode
from exactcycles.running.runner import Runner

_TASK_SECONDS = 0.5
_SPARE_DIGIT_BITS = 64
_MOST = 0.95


class _ManyMissingError(ProofError):
    """The roots are multiple or absent, and more care would not find them."""


class TypeProduct:
    """The multiplier polynomials of one type of cycle, of a period above 1.

    Each method raises ProofError if it cannot account for every root.
    """

    def __init__(self, orbits: list[CriticalOrbit], cycles: FoldedType, runner: Runner) -> None:
        self._orbits, self._cycles, self._runner = orbits, cycles, runner
        self._family = orbits[0].family
        self._count = self._family.points(cycles) // cycles.period
        self._centres: dict[int, list[list[Centre]]] = {}

    @cached_property
    def product(self) -> MultiplierProduct:
        """The product of the multipliers, which gives the degree and the denominators."""
        self._runner.progress("critical orbits", 0)
        return multiplier_product(self._orbits, self._cycles)

    @cached_property
    def _form(self) -> IntegerForm:
        return IntegerForm.of(self._family, self._cycles, self.product)

    @cached_property
    def _leading_is_known(self) -> bool:
        return all_escape(self._orbits, self._cycles.period)

    def at(self, target: Target, branches: Sequence[fmpz_poly] = ()) -> fmpz_poly:
        """The polynomial at a target other than 0, without the factors `branches`."""
        if any(branch.gcd(q).degree() for branch in branches for q, _ in self.product.poles):
            raise ProofError("A cycle branches where the map degenerates.")
        samples = Samples(self._family, self._cycles, target.polynomial, self.product)
        result = fmpz_poly(self._coefficients(target, branches))
        samples.require_match([result, *branches])
        return result

    def in_lam(self) -> fmpz_mpoly:
        """The polynomial in t and lam, from the digits of its coefficients at lam = 2^-base."""
        base = (self._form.height_bits + _SPARE_DIGIT_BITS + 8) // 8 * 8
        coefficients = self.at(Target(value=Fraction(1, 1 << base))).coeffs()
        if not coefficients[1:]:
            raise ProofError("No multiplier depends on the parameter.")
        whole = with_leading(
            coefficients, self._form.leading, base * self._count, _SPARE_DIGIT_BITS - 1
        )
        return spelled_in_lam(whole, base, self._count)

    def guesses(self, target: Target, wanted: int, attempt: int) -> list[Arrival]:
        """One guess for each cycle or pair of conjugate cycles; `wanted` for each multiplier."""
        if attempt not in self._centres:
            self._runner.progress("centres", 0)
            self._centres[attempt] = [find_centres(o, self._cycles, attempt) for o in self._orbits]
        with working_precision(64):
            is_real = [isinstance(value, arb) for value in multipliers(target)]
        batch = max(int(_TASK_SECONDS / path_seconds(self._cycles.period) / len(is_real)), 1)
        ends: list[Arrival] = []
        # For a real multiplier, the centres below the axis nearly always lead to the conjugates.
        for sides in [(False,), (True,)] if all(is_real) else [(False, True)]:
            tasks = []
            for orbit, centres in zip(self._orbits, self._centres[attempt], strict=True):
                returns = CriticalReturn.of(orbit, self._cycles)
                own = [centre for centre in centres if centre.is_below_axis in sides]
                tasks += [
                    (returns, own[k : k + batch], target, attempt)
                    for k in range(0, len(own), batch)
                ]
            for some in self._runner.map(f"period {self._cycles.period} paths", arrivals, tasks):
                ends += some
            ends, counts = distinct(ends), [0] * len(is_real)
            for end in ends:
                counts[end.value] += 1 + (is_real[end.value] and not end.real)
            if set(counts) == {wanted}:
                return ends
        found = next(count for count in counts if count != wanted)
        kind = _ManyMissingError if attempt and found < _MOST * wanted else ProofError
        raise kind(f"It found {found} roots where there may be {wanted}.")

    def _coefficients(self, target: Target, branches: Sequence[fmpz_poly]) -> list[fmpz]:
        values = target.polynomial
        wanted = self.product.degree - sum(branch.degree() for branch in branches)
        if wanted == 0:
            return [fmpz(1)]
        scale = (
            self._form.leading ** values.degree() * int(values.leading_coefficient()) ** self._count
        )
        # Each value, times the denominator that it needs, is at most the polynomial's length.
        length = sum(abs(c) for c in values.coeffs())
        bound_bits = self._form.mahler_bits * values.degree()
        bound_bits += (length**self._count).bit_length() if not target.order else 0
        for attempt in range(ATTEMPTS):
            try:
                guesses = self.guesses(target, wanted, attempt)
                box_bits = max(guess.bits for guess in guesses)
                apart = tuple(tuple(map(int, branch.coeffs())) for branch in branches)
                search = CycleSearch(self._family, self._cycles, target, box_bits, apart)
                bits = scale.bit_length()
                if not self._leading_is_known:
                    # The true leading coefficient is seldom much larger than that at lam = 0.
                    likely = bits + (length**self._count).bit_length() + _SPARE_DIGIT_BITS
                    bits = bound_bits + (bound_bits if attempt else min(likely, bound_bits))
                product = self._multiplied(search, guesses, wanted, bits, attempt)
                if self._leading_is_known:
                    whole = fmpz_poly(product.integers(scale))
                    return list((whole / whole.content()).coeffs())
                return reconstructed(product, bound_bits)
            except _ManyMissingError:
                raise
            except ProofError as error:
                failure = error
        raise failure

    def _multiplied(
        self,
        search: CycleSearch,
        guesses: list[Arrival],
        wanted: int,
        scale_bits: int,
        attempt: int,
    ) -> FixedPoly:
        target, period = search.target, self._cycles.period
        with working_precision(64):
            count = len(multipliers(target))
        guesses.sort(key=lambda end: round(complex(from_dyadic(end.parameter)).real, 9))
        parameters = np.array([complex(from_dyadic(end.parameter)) for end in guesses])
        real = np.array([end.real for end in guesses])
        bits = product_bits(parameters, real) + scale_bits + int(abs(parameters).max()).bit_length()
        bits = max(bits + extra_bits(bits, attempt), search.box_bits) // 8 * 8 + 8
        sides = [side for a in self._family.coefficients for side in (a.top, a.bottom)]
        rows = [*sides, self._cycles, (target.order, target.root, *target.value.as_integer_ratio())]
        digest = sha256(encode([list(map(fmpz, row)) for row in rows])).hexdigest()
        key = f"polynomial {digest} {attempt} {bits}"
        seconds = len(guesses) * refinement_seconds(self._family, period, bits)
        stage = f"period {period} roots"
        product, row = product_tree(
            self._runner, stage, key, search.enclose, guesses, bits, seconds
        )
        boxes = boxes_by_value(row)
        for index in range(count):
            require_all_roots(boxes.get(index, []), wanted)
        return product
