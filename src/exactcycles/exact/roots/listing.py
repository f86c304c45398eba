"""From a record in one variable to the list of its roots.

The map only supplies guesses and faster ways to evaluate; what is proved is about the coefficients.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial

from flint import acb, arb, fmpz_poly

from exactcycles.arithmetic.balls import magnitude
from exactcycles.arithmetic.reals import bits_for, rounded
from exactcycles.errors import InputError, ProofError
from exactcycles.exact.parts import BIFURCATION, ONSET, SUPERSTABLE, Target
from exactcycles.exact.roots.orbit_evaluator import orbit_evaluator
from exactcycles.formats.export_names import model_of
from exactcycles.formats.roots import root_digits
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Polynomial
from exactcycles.records.reports import ComplexDecimal, Value
from exactcycles.records.roots import Root
from exactcycles.running.progress import Progress, silent
from exactcycles.solving.complex_roots import (
    Adaptive,
    Evaluator,
    enclose_by_flint,
    enclose_from_guesses,
    expanded,
)

# Up to this degree FLINT is done before NumPy has loaded.
_FLINT_DEGREE = 40
# From this degree the dynamics are faster than the coefficients.
_DYNAMICS_DEGREE = 100


def require_one_variable(variables: tuple[str, ...], kind: str) -> None:
    """Refuse to list the roots of a polynomial in several variables."""
    if len(variables) > 1:
        way_out = "use --set" + " or --equals" * (kind == "multiplier")
        raise InputError(
            f"Roots are listed for one variable, and this polynomial has {', '.join(variables)}; "
            f"{way_out} until one is left."
        )


def roots_of(
    record: Polynomial, digits: object, real: bool, progress: Progress | None = None
) -> tuple[Root, ...]:
    """Each distinct root of each factor: the real ones in order, and then the others."""
    decimals = root_digits(digits)
    require_one_variable(record.variables, record.kind)
    if record.holds == "always":
        raise InputError("This condition always holds, so there is no list of roots to give.")
    finder = _RootFinder(record, bits_for(decimals), progress or silent)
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
        return rounded(ball, digits)
    return ComplexDecimal(rounded(ball.real, digits), rounded(ball.imag, digits))


def _place(root: Root) -> tuple[bool, Decimal, Decimal]:
    return not root.is_real, root.value.real, root.value.imag


class _RootFinder:
    def __init__(self, record: Polynomial, bits: int, progress: Progress) -> None:
        self._record, self._bits, self._progress = record, bits, progress

    def enclose(self, poly: fmpz_poly) -> list[arb | acb]:
        """A ball for each root of a square-free polynomial."""
        if not poly[0]:
            return [arb(0), *self.enclose(poly.right_shift(1))]
        if poly.degree() < 1:
            return []
        for evaluator, guess in self._ways(poly):
            with suppress(ProofError):
                proving = partial(self._progress, "proving the roots")
                return enclose_from_guesses(evaluator, poly.degree(), guess(), self._bits, proving)
        return enclose_by_flint(poly, self._bits)

    def _ways(self, poly: fmpz_poly) -> Iterator[tuple[Evaluator, Callable[[], list[complex]]]]:
        if poly.degree() <= _FLINT_DEGREE:
            return
        from exactcycles.solving.secular import guess_roots

        evaluator = expanded(poly)
        if poly.degree() >= _DYNAMICS_DEGREE and self._model is not None:
            evaluator = orbit_evaluator(poly, self._record, self._model) or evaluator
            if len(self._pool) >= poly.degree():
                yield evaluator, partial(_nearest, self._pool, evaluator, poly.degree())
        searching = partial(self._progress, "finding the roots")
        yield evaluator, partial(guess_roots, poly, evaluator, searching)

    @cached_property
    def _model(self) -> Map | None:
        record = self._record
        try:
            return model_of(record.map, record.kind, record.variables, dict(record.settings))
        except InputError:
            return None

    @cached_property
    def _pool(self) -> list[complex]:
        """Guesses at the roots of all the factors together."""
        from exactcycles.exact.product.guesses import parameter_guesses

        record, model = self._record, self._model
        target = _target(record.kind, record.fold, record.equals)
        if model is None or target is None or record.half:
            return []
        # A wrong heading must not start a search far larger than the polynomial.
        size = 8 * record.degree
        if record.period > size.bit_length() or target.order > size:
            return []
        return parameter_guesses(model, record.period, target)


def _target(kind: str, fold: int | None, equals: Fraction | None) -> Target | None:
    if fold is not None:
        return Target(order=fold)
    if equals is not None:
        return Target.rational(equals)
    return {"onset": ONSET, "bifurcation": BIFURCATION, "superstable": SUPERSTABLE}.get(kind)


def _nearest(pool: list[complex], evaluator: Evaluator, degree: int) -> list[complex]:
    """The `degree` guesses that Newton's method would move least."""
    if len(pool) == degree:
        return pool
    correction = Adaptive(evaluator.correction)
    upper = sorted({complex(z.real, abs(z.imag)) for z in pool}, key=abs)
    moves = {z: magnitude(correction(acb(z), 60).abs_upper()) for z in upper}
    return sorted(pool, key=lambda z: moves[complex(z.real, abs(z.imag))])[:degree]
