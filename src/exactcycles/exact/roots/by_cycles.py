"""The roots of a large factor as the parameters of cycles, with no use of its coefficients.

The factor is computed again by the root product, and must come out equal. Then each parameter at
which a cycle is proved to have the wanted multiplier is one of its roots.
"""

from collections.abc import Iterator

from flint import acb, acb_poly, arb, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio, in_t, normalised
from exactcycles.arithmetic.balls import working_precision
from exactcycles.errors import ComputationError, ProofError
from exactcycles.exact.parts import Part, Target, parts_of
from exactcycles.exact.product.method import RootMethod, is_direct
from exactcycles.exact.product.problem import Problem, enclose_roots
from exactcycles.exact.product.starts import find_starts
from exactcycles.exact.substitution import substituted
from exactcycles.families.recognition import member_of
from exactcycles.maps.model import Map
from exactcycles.running.progress import Progress
from exactcycles.running.runner import Runner, open_runner
from exactcycles.solving.complex_roots import as_all_roots

# The change of parameter may lose some, and roots are some 4^-period apart.
_GUARD_BITS = 128


class FamilyCycles:
    """For a map of the line that has a family, and a multiplier in the disc."""

    def __init__(self, model: Map, period: int, target: Target, progress: Progress) -> None:
        member = member_of(model)
        assert member
        self._family, self._inner, self._progress = member.family, member.inner, progress
        self._parts = [p for p in parts_of(period, target, model.is_odd) if not p.cycles.origin]

    @staticmethod
    def applies(model: Map, target: Target) -> bool:
        """Whether the root product knows where to look."""
        return len(model.states) == 1 and member_of(model) is not None and is_direct(target)

    def _parts_of_degree(self, degree: int, method: RootMethod) -> list[Part]:
        return [p for p in self._parts if method.degree(p) * self._inner.degree == degree]

    def guesses(self, degree: int) -> list[complex]:
        """Doubles near the roots of a factor of this degree. Nothing is proved."""
        guesses: list[complex] = []
        for part in self._parts_of_degree(degree, RootMethod(self._family, Runner()))[:1]:
            path = self._family.path_equations(part.cycles, 0)
            for start in find_starts(Problem(self._family, part.cycles, part.target)):
                with working_precision(_GUARD_BITS):
                    t = acb(complex(path.parameter([None, start.parameter])))
                    guesses += map(complex, _fibres(self._inner, t, start.real, 53))
        return guesses

    def enclose(self, poly: fmpz_poly, bits: int) -> list[arb | acb]:
        """A ball for each root of `poly`; ProofError unless it is one of the map's factors."""
        with open_runner(seconds=0, jobs=1, progress=self._progress) as runner:
            method = RootMethod(self._family, runner)
            for part in self._parts_of_degree(poly.degree(), method):
                try:
                    right = substituted(method.evaluate(part), self._inner, runner)
                except ComputationError:
                    break
                if normalised(right) == normalised(in_t(poly)):
                    return as_all_roots(list(self._balls(part, bits)), poly.degree(), bits)
        raise ProofError("The polynomial is no factor of the map's.")

    def _balls(self, part: Part, bits: int) -> Iterator[acb]:
        problem = Problem(self._family, part.cycles, part.target)
        starts, bits = find_starts(problem), bits + _GUARD_BITS // 2
        for done, start in enumerate(starts):
            self._progress("proving the roots", done / len(starts))
            [t] = enclose_roots(problem, [start], bits + _GUARD_BITS)
            with working_precision(bits + 2 * _GUARD_BITS):
                fibres = _fibres(self._inner, acb(t), start.real, bits)
            yield from fibres


def _fibres(inner: Ratio, t: acb, real: bool, bits: int) -> list[acb]:
    """Balls for the parameters at which `inner` is t or, unless t is real, its conjugate."""
    equation = acb_poly(inner.numerator) - acb_poly(inner.denominator) * t
    try:
        balls: list[acb] = equation.roots(tol=arb((1, -bits)))
    except ValueError:
        raise ProofError("Two parameters give nearly the same map.") from None
    return balls if real else balls + [ball.conjugate(exact=True) for ball in balls]
