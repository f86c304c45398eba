"""One record against the right polynomial, by the cheapest route that applies to it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import prod
from operator import itemgetter
from typing import cast

from flint import fmpz_poly, nmod, nmod_poly

from exactcycles.checks import diagnosis
from exactcycles.checks.at_points import point_check
from exactcycles.checks.modular.critical_orbits import CriticalOrbits
from exactcycles.checks.modular.pencil import Pencil, random_prime, substituted_modulo
from exactcycles.checks.on_a_pencil import AlwaysMetError, PencilCheck, ResultantCheck, cycles_on
from exactcycles.checks.question import MAIN, Group, Question
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Polynomial, terms_of, value_modulo
from exactcycles.running.progress import Progress, silent

_PRIME_BITS, _HENON_PRIME_BITS = 62, 31
_ANY_PRIME = random_prime(_PRIME_BITS)
# Values are known up to a constant factor, so one point fixes that and the next one tests.
_POINTS = 2
# A resultant costs about as much as the multipliers of this many cycles, and is needed twice.
_RESULTANT_CYCLES = 6


class OtherDegreeError(Exception):
    """A hasty comparison gave up."""


@dataclass
class RecordComparison:
    """Each method draws a fresh prime, and gives what is wrong as a clause, or None.

    It raises ZeroDivisionError if the prime or a point happens to be degenerate.
    """

    record: Polynomial
    model: Map
    roles: bool
    progress: Progress = silent
    hasty: bool = False
    """Whether to give up as soon as the right polynomial seems far larger than the record."""
    primes: list[int] = field(default_factory=list)
    points: int = 0

    def __post_init__(self) -> None:
        self._question = Question.of(self.record, self.model)

    def route(self) -> Callable[[], str | None]:
        """The cheapest of the methods below."""
        kind = self.record.kind
        if kind == "misiurewicz":
            return self.critical_orbits
        if kind != "dynatomic" and point_check(Pencil(self.model, _ANY_PRIME), self._question):
            return self.at_points
        return self.by_polynomials()

    def by_polynomials(self) -> Callable[[], str | None]:
        """The method that recomputes a whole polynomial, and so can say most about a flaw."""
        p, model = self.record, self.model
        if self._question.condition is None:
            return self.in_its_own_variable
        least = _RESULTANT_CYCLES * (2 - p.period % 2) * (p.fold or 1) * p.period
        is_long = len(model.states) == 1 and model.degree ** min(p.period, 64) > least
        return self.by_resultants if is_long else self.on_a_pencil

    def _passed(self, pencil: Pencil, points: int, flaw: str | None) -> str | None:
        self.primes.append(pencil.prime)
        self.points += points
        return flaw

    def _difference(
        self, expected: dict[Group, nmod_poly], values: list[nmod_poly], variable: int | None = None
    ) -> str | None:
        found = [(f, substituted_modulo(f.coefficients, values)) for f in self.record.factors]
        return diagnosis.difference(found, expected, self.roles, self._degree_word(variable))

    def _degree_word(self, variable: int | None) -> str:
        names = self.record.variables
        if len(names) == 1:
            return "degree"
        return "total degree" if variable is None else f"{names[variable]}-degree"

    def _degree(self, variable: int | None = None) -> int:
        """The record's degree in the variable of this index, or its total degree."""
        size = sum if variable is None else itemgetter(variable)
        return sum(
            f.multiplicity * max((size(k) for k, _ in terms_of(f.coefficients)), default=0)
            for f in self.record.factors
        )

    def critical_orbits(self) -> str | None:
        """Compare a Misiurewicz polynomial on a line of parameters."""
        p, pencil = self.record, Pencil(self.model, random_prime(_PRIME_BITS))
        right = CriticalOrbits(pencil, p.period, p.preperiod).polynomial()
        flaw = self._difference({MAIN: right}, pencil.parameters)
        return self._passed(pencil, right.degree() + 1, flaw)

    def on_a_pencil(self) -> str | None:
        """Compare on a line of parameters, with the multiplier fixed."""
        p, condition = self.record, cast(fmpz_poly, self._question.condition)
        while True:
            prime = random_prime(_PRIME_BITS, 2 * p.period * (p.fold or 1))
            # A half cycle's multiplier is a square root of the one that is asked for.
            if p.equals is None or nmod_poly(condition.inflate(2), prime).roots():
                break
        return self._on_line(PencilCheck, prime, 2)

    def by_resultants(self) -> str | None:
        """The same for the long cycles of one state."""
        prime = ResultantCheck.prime_for(period := self.record.period, _PRIME_BITS)
        try:
            return self._on_line(ResultantCheck, prime, 3 * (2 - period % 2))
        except AlwaysMetError:
            return self.on_a_pencil()

    def _on_line(self, kind: type[PencilCheck], prime: int, per_degree: int) -> str | None:
        p, condition = self.record, cast(fmpz_poly, self._question.condition)
        pencil, likely = Pencil(self.model, prime), per_degree * (self._degree() + 4)

        def tick(done: int) -> None:
            self.progress("checking", done / max(likely, done + 1))
            if self.hasty and done > 2 * likely:
                raise OtherDegreeError

        check = kind(
            pencil,
            self._question,
            keeps_zero=self.model.is_classical and p.kind != "neimark-sacker",
            tick=tick,
        )
        flaw = self._difference(check.expected(condition), pencil.parameters)
        return self._passed(pencil, check.points, flaw)

    def in_its_own_variable(self) -> str | None:
        """Compare at one parameter, as polynomials in the state or in the multiplier."""
        p, question = self.record, self._question
        pencil, dynatomic = Pencil(self.model, random_prime(_PRIME_BITS)), p.kind == "dynatomic"
        s, x = pencil.draw(), nmod_poly([0, 1], pencil.prime)
        at = cycles_on(pencil, mirrored=not dynatomic)(s)
        expected = {MAIN: at.dynatomic(p.period, p.preperiod)} if dynatomic else {}
        for group, cycles, power in () if dynatomic else question.classes(at.odd):
            poly = at.characteristic(cycles, question.observable)
            expected[group] = poly if power == 1 else _with_squared_roots(poly)

        def values(own: nmod_poly, parameters: list[nmod_poly]) -> list[nmod_poly]:
            return [own, *parameters] if dynatomic else [*parameters, own]

        own, point = 0 if dynatomic else -1, [x * 0 + t(s) for t in pencil.parameters]
        flaw = self._difference(expected, values(x, point), own)
        # That cannot see a factor in the parameters alone: one that two fibres have in common.
        fibres = [values(x * 0 + pencil.draw(), pencil.parameters) for _ in range(2)]
        for index, factor in enumerate(p.factors if point else ()):
            first, second = (substituted_modulo(factor.coefficients, v) for v in fibres)
            if not flaw and first.gcd(second).degree() > 0:
                which = diagnosis.named(list(p.factors), index)
                flaw = f"{which} has a divisor free of {p.variables[own]}, which does not belong"
        return self._passed(pencil, 1, flaw)

    def at_points(self) -> str | None:
        """Compare values at random points."""
        p, model, question = self.record, self.model, self._question
        pencil = Pencil(model, random_prime(_HENON_PRIME_BITS if model.states[1:] else _PRIME_BITS))
        if (check := point_check(pencil, question)) is None:
            raise ZeroDivisionError
        prime, one = pencil.prime, nmod(1, pencil.prime)
        samples = []
        for _ in range(_POINTS):
            s, lam = pencil.draw(), pencil.draw()
            condition = question.condition or fmpz_poly([-lam, 1])
            if not nmod(condition.leading_coefficient(), prime):
                raise ZeroDivisionError
            expected = check.expected(s, condition)
            if not (model.is_classical or all(expected.values())):
                raise AlwaysMetError
            point, found = (*(int(t(s)) for t in pencil.parameters), lam), dict[Group, nmod]()
            for f in p.factors:
                value = nmod(value_modulo(f.coefficients, point, prime), prime)
                group = f.role, f.parent_period
                found[group] = found.get(group, one) * value ** (f.multiplicity * check.exponent)
            samples.append((found, expected))

        def agree(ours: list[Group], theirs: list[Group]) -> bool:
            (f, e), (g, h) = (
                (prod((x.get(k, one) for k in ours), start=one), prod(
                    (y.get(k, one) for k in theirs), start=one))
                for x, y in samples
            )  # fmt: skip
            return bool(f) == bool(e) and bool(g) == bool(h) and f * h == e * g

        groups, flaw = [*expected, *(found.keys() - expected.keys())], None
        if not agree(groups, groups):
            flaw = "the polynomial disagrees with an independent computation"
            if only := [g for g in expected if p.factors and agree(groups, [g])]:
                flaw = f"this is only a factor (the one labelled {diagnosis.label(only[0])})"
            elif (right := check.degree()) and right.value != self._degree(right.variable):
                word = self._degree_word(right.variable)
                flaw = diagnosis.wrong_degree(word, self._degree(right.variable), right.value)
        elif self.roles and p.holds != "always":
            flaw = next((diagnosis.wrong_role(g) for g in groups if not agree([g], [g])), None)
        return self._passed(pencil, _POINTS, flaw)


def _with_squared_roots(poly: nmod_poly) -> nmod_poly:
    product = poly * poly.compose(nmod_poly([0, -1], poly.modulus()))
    return nmod_poly(product.coeffs()[::2], poly.modulus())
