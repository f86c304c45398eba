"""The right polynomial, recomputed on one random line of parameters modulo a prime.

This finds the denominators too, so it applies to every algebraic map. It costs about twice as many
evaluations as the polynomial's degree.
"""

from collections.abc import Callable
from functools import cache, partial
from math import gcd

from flint import fmpz_poly, nmod, nmod_poly

from exactcycles.checks.modular.one_state import OneState
from exactcycles.checks.modular.pencil import Pencil, monic, random_prime
from exactcycles.checks.modular.several_states import SeveralStates, SharedWork
from exactcycles.checks.question import CycleSort, Group, Question

# A fraction is accepted once this many more values than determine it agree with it.
_SPARE_POINTS = 2


def cycles_on(pencil: Pencil, mirrored: bool = True) -> Callable[[int], OneState | SeveralStates]:
    """The map at each point of the pencil."""
    if len(pencil.components) == 1:
        return partial(OneState, pencil, mirrored=mirrored)
    return partial(SeveralStates, SharedWork(pencil))


class AlwaysMetError(Exception):
    """Some cycle meets the condition at every parameter, which single values cannot leave out."""


class _Interpolation:
    """Newton's form, one point at a time."""

    def __init__(self, prime: int) -> None:
        self.poly, self.nodes = nmod_poly([], prime), nmod_poly([1], prime)

    def add(self, s: int, value: nmod) -> None:
        """Pass through one more point."""
        self.poly += self.nodes * ((value - self.poly(s)) / self.nodes(s))
        self.nodes *= nmod_poly([-s, 1], self.nodes.modulus())

    def fraction(self) -> tuple[nmod_poly, nmod_poly] | None:
        """The numerator and denominator through the points, if fewer points would give them."""
        previous, top = self.nodes, self.poly
        earlier, bottom = top * 0, previous**0
        while top:
            quotient, remainder = divmod(previous, top)
            if quotient.degree() > _SPARE_POINTS:
                return top, bottom
            previous, top, earlier, bottom = top, remainder, bottom, earlier - quotient * bottom
        return None


class PencilCheck:
    """With `keeps_zero`, a condition that some cycle always meets gives 0, and is not left out."""

    def __init__(
        self, pencil: Pencil, question: Question, keeps_zero: bool, tick: Callable[[int], None]
    ) -> None:
        self._pencil, self._question, self._keeps_zero = pencil, question, keeps_zero
        self._at, self._tick = cycles_on(pencil), tick
        self._samples = cache(self._cleared_samples)
        self._generic: dict[CycleSort, tuple[nmod_poly, nmod_poly]] = {}
        self.points = 0
        """How many times the cycles have been computed."""

    def expected(self, condition: fmpz_poly) -> dict[Group, nmod_poly]:
        """The product of the factors of each role. The condition must split modulo the prime."""
        odd = self._at(self._pencil.draw()).odd
        return self._question.groups(condition, odd, self._value, nmod_poly.gcd)

    def _fraction(self, value_at: Callable[[int], nmod]) -> tuple[nmod_poly, nmod_poly]:
        """A rational function of s, from its values at just enough random points."""
        values, due = _Interpolation(self._pencil.prime), _SPARE_POINTS + 1
        while True:
            s = self._draw()
            values.add(s, value_at(s))
            if values.nodes.degree() >= due:
                if fraction := values.fraction():
                    return fraction
                due += 1 + due // 12

    def _draw(self) -> int:
        self.points += 1
        self._tick(self.points)
        return self._pencil.draw()

    def _cleared_samples(self, cycles: CycleSort) -> list[tuple[int, nmod_poly]]:
        """P(s, lam) at just enough points s. Its denominator is that at a random lam."""
        samples, generic = [], self._pencil.draw()

        def value_at(s: int) -> nmod:
            samples.append((s, self._at(s).characteristic(cycles, self._question.observable)))
            return samples[-1][1](generic)

        top, bottom = self._fraction(value_at)
        return [(s, poly * bottom(s)) for s, poly in samples[: top.degree() + 1]]

    def _value(self, cycles: CycleSort, condition: fmpz_poly) -> nmod_poly:
        prime = self._pencil.prime
        product = nmod_poly([1], prime)
        for root, power in nmod_poly(condition, prime).roots():
            values, always = _Interpolation(prime), nmod_poly([-root, 1], prime)
            for s, poly in self._samples(cycles):
                while not (self._keeps_zero or poly(root)):
                    poly /= always
                values.add(s, poly(root))
            product *= values.poly**power
        return product


class ResultantCheck(PencilCheck):
    """The same for one state, with one resultant at each point in place of all the multipliers.

    A resultant over the points of the cycles is P^r. Modulo a prime from `prime_for`, that power
    determines P if r is odd, and P^2 if it is even.
    """

    @staticmethod
    def prime_for(period: int, bits: int) -> int:
        """A prime p for which (p - 1)/2 has no factor in common with twice the period."""
        while gcd((prime := random_prime(bits)) // 2, 2 * period) > 1:
            pass
        return prime

    def _value(self, cycles: CycleSort, condition: fmpz_poly) -> nmod_poly:
        pencil, count = self._pencil, condition.degree()
        repeats = OneState(pencil, pencil.draw()).repeats(cycles)
        power = 2 - repeats % 2
        root = pow(repeats // power, -1, (pencil.prime - 1) // power)

        def value_at(c: fmpz_poly, s: int) -> nmod:
            return OneState(pencil, s).resultant(cycles, c) ** root

        if not value_at(condition, pencil.draw()):
            if self._keeps_zero:
                return nmod_poly([], pencil.prime)
            raise AlwaysMetError
        if cycles not in self._generic:
            at_random = partial(value_at, fmpz_poly([-pencil.draw(), 1]))
            self._generic[cycles] = self._fraction(at_random)
        (top, bottom), values = self._generic[cycles], _Interpolation(pencil.prime)
        for _ in range(top.degree() * count + 1):
            s = self._draw()
            values.add(s, value_at(condition, s) * bottom(s) ** count)
        return monic(values.poly).sqrt() if power == 2 else values.poly
