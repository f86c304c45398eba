"""From a record in one variable to the list of its roots.

The map supplies guesses and faster routes, but what is proved is always about the coefficients.
"""

from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING

from flint import acb, arb, fmpz_poly

from exactcycles.arithmetic.reals import bits_for, rounded
from exactcycles.errors import InputError, ProofError
from exactcycles.exact.parts import BIFURCATION, ONSET, SUPERSTABLE, Target
from exactcycles.exact.roots.cost import listing_cost
from exactcycles.exact.roots.orbit_evaluator import orbit_evaluator
from exactcycles.formats.polynomials.export_names import model_of
from exactcycles.formats.polynomials.roots import root_digits
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Polynomial
from exactcycles.records.reports import ComplexDecimal, Value
from exactcycles.records.roots import Root
from exactcycles.running.estimate import Estimate, admit
from exactcycles.running.interruptible import interruptibly
from exactcycles.running.progress import Progress, silent
from exactcycles.solving.all_roots import enclose_all
from exactcycles.solving.complex_roots import enclose_from_guesses, expanded

if TYPE_CHECKING:
    from exactcycles.exact.roots.by_cycles import FamilyCycles

# From this degree the dynamics are faster than the coefficients.
_DYNAMICS_DEGREE = 100
# From this degree it is faster to compute a factor again than to evaluate it at each root.
_CYCLES_DEGREE = 600


def require_one_variable(variables: tuple[str, ...], kind: str) -> None:
    """Refuse to list the roots of a polynomial in several variables."""
    if len(variables) > 1:
        way_out = "use --set" + " or --equals" * (kind == "multiplier")
        raise InputError(
            f"Roots are listed for one variable, and this polynomial has {', '.join(variables)}; "
            f"{way_out} until one is left."
        )


def roots_of(
    record: Polynomial,
    digits: object,
    real: bool,
    progress: Progress | None = None,
    force: bool = False,
) -> tuple[Root, ...]:
    """Each distinct root of each factor: the real ones in order, and then the others."""
    decimals = root_digits(digits)
    require_one_variable(record.variables, record.kind)
    if record.holds == "always":
        raise InputError("This condition always holds, so there is no list of roots to give.")
    finder = _RootFinder(record, bits_for(decimals), silent)
    cost = admit(
        finder.cost, decimals, force=force, noun="number of digits", job="Listing the roots"
    )
    return interruptibly(partial(_listed, record, decimals, real), cost.seconds, progress or silent)


def _listed(record: Polynomial, decimals: int, real: bool, progress: Progress) -> tuple[Root, ...]:
    finder = _RootFinder(record, bits_for(decimals), progress)
    found = [
        (ball, index, power * factor.multiplicity)
        for index, factor in enumerate(record.factors)
        for part, power in fmpz_poly(list(factor.coefficients)).factor_squarefree()[1]
        for ball in finder.enclose(part)
        if isinstance(ball, arb) or not real
    ]
    roots = (Root(value=_value(b, decimals), factor=k, multiplicity=m) for b, k, m in found)
    return tuple(sorted(roots, key=_place))


def _value(ball: arb | acb, digits: int) -> Value:
    if isinstance(ball, arb):
        return _rounded_by_size(ball, digits)
    return ComplexDecimal(_rounded_by_size(ball.real, digits), _rounded_by_size(ball.imag, digits))


def _rounded_by_size(ball: arb, digits: int) -> Decimal:
    """A tie goes away from 0, so that conjugate roots are shown as conjugates."""
    if ball.mid() >= 0:
        return rounded(ball, digits)
    size = rounded(ball.neg(exact=True), digits)
    return size.copy_negate() if size else size


def _place(root: Root) -> tuple[bool, Decimal, Decimal]:
    return not root.is_real, root.value.real, root.value.imag


class _RootFinder:
    def __init__(self, record: Polynomial, bits: int, progress: Progress) -> None:
        self._record, self._bits, self._progress = record, bits, progress

    def cost(self, digits: int) -> Estimate:
        """That of the factor of the highest degree, which outweighs the others."""
        record = self._record
        degree = max((factor.degree for factor in record.factors), default=0)
        model = self._model if degree >= _CYCLES_DEGREE and not record.half else None
        target = _target(record.kind, record.fold, record.equals)
        return listing_cost(model, record.kind, target, record.period, degree, digits)

    def enclose(self, poly: fmpz_poly) -> list[arb | acb]:
        """A ball for each root of a square-free polynomial."""
        if not poly[0]:
            return [arb(0), *self.enclose(poly.right_shift(1))]
        if poly.degree() < 1:
            return []
        evaluator = None
        if (degree := poly.degree()) >= _DYNAMICS_DEGREE and self._model is not None:
            evaluator = orbit_evaluator(poly, self._record, self._model)
            if cycles := self._cycles(self._model):
                if evaluator is None and degree >= _CYCLES_DEGREE:
                    with suppress(ProofError):
                        return cycles.enclose(poly, self._bits)
                with suppress(ProofError):
                    proving = partial(self._progress, "proving the roots")
                    guesses, chosen = cycles.guesses(degree), evaluator or expanded(poly)
                    return enclose_from_guesses(chosen, degree, guesses, self._bits, proving)
        return enclose_all(poly, self._bits, evaluator, self._progress)

    @cached_property
    def _model(self) -> Map | None:
        record = self._record
        try:
            return model_of(record.map, record.kind, record.variables, dict(record.settings))
        except InputError:
            return None

    def _cycles(self, model: Map) -> "FamilyCycles | None":
        from exactcycles.exact.roots.by_cycles import FamilyCycles

        record = self._record
        target = _target(record.kind, record.fold, record.equals)
        if target is None or record.half or not FamilyCycles.applies(model, target):
            return None
        return FamilyCycles(model, record.period, target, self._progress)


def _target(kind: str, fold: int | None, equals: Fraction | None) -> Target | None:
    if fold is not None:
        return Target(order=fold)
    if equals is not None:
        return Target.rational(equals)
    return {"onset": ONSET, "bifurcation": BIFURCATION, "superstable": SUPERSTABLE}.get(kind)
