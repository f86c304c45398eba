"""Which method answers a question, in which parameter, and at what cost."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from flint import fmpz_mpoly

from exactcycles.arithmetic.counting import totient
from exactcycles.arithmetic.polynomial_ring import PARAMETER, RING, Ratio, T, at_value
from exactcycles.errors import InputError, quoted
from exactcycles.exact.cyclic.method import MatrixMethod, matrix_estimate
from exactcycles.exact.cyclic.rule import rule_for
from exactcycles.exact.parts import SUPERSTABLE, Part, Target
from exactcycles.exact.product.cost import roots_estimate
from exactcycles.exact.product.method import RootMethod, is_direct
from exactcycles.families.cubic import Cubic
from exactcycles.families.family import RootFamily
from exactcycles.families.henon import Henon
from exactcycles.families.quadratic import Quadratic
from exactcycles.maps.model import Map
from exactcycles.running.estimate import Estimate, admit
from exactcycles.running.runner import Runner

Evaluate = Callable[[Part], fmpz_mpoly]

# The root product has to import NumPy first, which the matrix does not.
_NUMPY_SECONDS = 0.15
# Past this, factoring a fold could itself take long, and the job is out of reach anyway.
_LARGEST_FACTORED_FOLD = 10**12


@dataclass(frozen=True)
class Plan:
    estimate_for: Callable[[int], Estimate]
    evaluator: Callable[[Runner], Evaluate]
    inner: Ratio
    """The method's t, as a function of the user's parameter."""


def choose_plan(
    model: Map, period: int, target: Target | None, method: str | None, cores: int, force: bool
) -> tuple[Plan, Estimate]:
    """The plan for `method`, or the fastest one. InputError if it does not apply or cannot fit."""
    if method not in (None, "roots", "matrix"):
        raise InputError(f"There is no method {quoted(method)}; use roots or matrix.")
    plans = []
    if method != "matrix" and (plan := _by_roots(model, target, cores)):
        plans.append(plan)
    if method != "roots":
        rule, inner = rule_for(model, by_conjugacy=model.is_named or method is None)
        estimate_for = partial(matrix_estimate, rule, values=_values(target), cores=cores)
        plans.append(Plan(estimate_for, lambda runner: MatrixMethod(rule, runner).evaluate, inner))
    if not plans:
        raise InputError(
            "The root product is for quadratic maps, odd cubic maps, and the Hénon map at trace 0 "
            "or a root of unity; use --method matrix."
        )

    def fastest(n: int) -> Plan:
        def seconds(plan: Plan) -> float:
            try:
                return plan.estimate_for(n).seconds
            except OverflowError:
                return float("inf")

        return min(plans, key=seconds)

    return fastest(period), admit(lambda n: fastest(n).estimate_for(n), period, force=force)


def _values(target: Target | None) -> int:
    if target is None:
        return 0
    if target.order > _LARGEST_FACTORED_FOLD:
        return target.order
    return totient(target.order) if target.order else 1


def _by_roots(model: Map, target: Target | None, cores: int) -> Plan | None:
    fixed = dict(model.fixed)
    if model.family is None:
        return None
    family: RootFamily = Cubic() if model.family == "cubic" else Quadratic()
    if model.is_henon and fixed.get("b") != 0:
        if target is None or not (target.order or target == SUPERSTABLE):
            return None
        family = Henon()
    inner = PARAMETER if "a" in fixed else model.family_parameter

    def estimate_for(period: int) -> Estimate:
        values = _values(target) if is_direct(target) else 0
        scale_bits = target.value.denominator.bit_length() - 1 if target else 0
        estimate = roots_estimate(family, period, values, scale_bits, inner.degree, cores)
        return Estimate(estimate.seconds + _NUMPY_SECONDS, estimate.memory)

    def evaluator(runner: Runner) -> Evaluate:
        method = RootMethod(family, runner)
        return lambda part: _with_settings(method.evaluate(part), fixed)

    return Plan(estimate_for, evaluator, inner)


def _with_settings(poly: fmpz_mpoly, fixed: dict[str, Fraction]) -> fmpz_mpoly:
    """A polynomial in A and b with one of them set, and the other as t."""
    if "a" in fixed:
        return at_value(poly, 0, 4 * fixed["a"]).compose(RING.constant(0), T, RING.constant(0))
    return at_value(poly, 1, fixed["b"]) if fixed.get("b") else poly
