"""Whether the root product can answer a question, in which parameter, and at what cost."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import RING, Ratio, T, at_value
from exactcycles.arithmetic.counting import totient
from exactcycles.exact.parts import SUPERSTABLE, Part, Target
from exactcycles.exact.product.cost import roots_estimate
from exactcycles.exact.product.method import RootMethod, is_direct
from exactcycles.families.family import PlaneFamily
from exactcycles.families.recognition import Member, member_of
from exactcycles.maps.model import Map
from exactcycles.running.estimate import Estimate
from exactcycles.running.runner import Runner

Evaluate = Callable[[Part], fmpz_mpoly]

SCOPE = (
    "The root product is for polynomial maps of the line with one parameter, and the Hénon map at "
    "trace 0 or a root of unity"
)

# The root product has to import NumPy first, which the matrix does not.
_NUMPY_SECONDS = 0.15
# Past this, factoring a fold could itself take long, and the job is out of reach anyway.
_LARGEST_FACTORED_FOLD = 10**12


@dataclass(frozen=True)
class RootProductOffer:
    """What the root product can do for one map and one target."""

    estimate_for: Callable[[int], Estimate]
    """The cost at each period."""
    evaluator: Callable[[Runner], Evaluate]
    """Its function raises ComputationError if it cannot account for every root."""
    inner: Ratio
    """The method's t, as a function of the user's parameter."""


def root_product(model: Map, target: Target | None, cores: int) -> RootProductOffer | None:
    """The root product's offer for this map's multiplier polynomials; None if it has none."""
    if (member := member_of(model)) is None:
        return _general_offer(model, target, cores)
    family, inner = member.family, member.inner
    if isinstance(family, PlaneFamily):
        if member.b == 0:
            family = family.line
        elif target is None or not (target.order or target == SUPERSTABLE):
            return None

    def estimate_for(period: int) -> Estimate:
        values = _values(target) if is_direct(target) else 0
        scale_bits = target.value.denominator.bit_length() - 1 if target else 0
        estimate = roots_estimate(family, period, values, scale_bits, inner.degree, cores)
        return Estimate(estimate.seconds + _NUMPY_SECONDS, estimate.memory)

    def evaluator(runner: Runner) -> Evaluate:
        method = RootMethod(family, runner)
        return lambda part: _with_settings(method.evaluate(part), member)

    return RootProductOffer(estimate_for, evaluator, inner)


def _general_offer(model: Map, target: Target | None, cores: int) -> RootProductOffer:
    from exactcycles.exact.product.general.cost import ProductCost
    from exactcycles.families.polynomial import PolynomialFamily

    family = PolynomialFamily.of(model)
    cost = ProductCost(family)

    def estimate_for(period: int) -> Estimate:
        estimate = cost.estimate(period, target, cores)
        return Estimate(estimate.seconds + _NUMPY_SECONDS, estimate.memory)

    def evaluator(runner: Runner) -> Evaluate:
        from exactcycles.exact.product.general.method import GeneralRootMethod

        return GeneralRootMethod(family, runner).evaluate

    return RootProductOffer(estimate_for, evaluator, family.inner)


def _values(target: Target | None) -> int:
    if target is None:
        return 0
    if target.order > _LARGEST_FACTORED_FOLD:
        return target.order
    return totient(target.order) if target.order else 1


def _with_settings(poly: fmpz_mpoly, member: Member) -> fmpz_mpoly:
    """A polynomial in t and b with one of them set, and the other as t."""
    if member.t is not None:
        return at_value(poly, 0, member.t).compose(RING.constant(0), T, RING.constant(0))
    return at_value(poly, 1, member.b) if member.b else poly
