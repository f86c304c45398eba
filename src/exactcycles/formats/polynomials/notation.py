"""Writing a product of sums of terms, piece by piece, in any system's notation."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from flint import fmpz

from exactcycles.records.polynomial import Factor, terms_of

Term = tuple[tuple[int, ...], int]

# Parsers recurse once for each term of a flat sum; none minds this many.
GROUP_TERMS = 32


def decimal(value: int) -> str:
    """Like str(value), which takes quadratic time and is refused past 4300 digits."""
    return str(fmpz(value))


@dataclass(frozen=True)
class Notation:
    """How one system spells variables, products, powers and numbers."""

    names: tuple[str, ...]
    times: str = "*"
    power: str = "{}^{}"
    number: Callable[[int], str] = decimal
    """How a positive integer is written."""
    gap: str = " "
    """What follows the sign between two terms."""

    def raised(self, base: str, exponent: int) -> str:
        """The power, or just the base if the exponent is 1."""
        return base if exponent == 1 else self.power.format(base, exponent)

    def term(self, term: Term, *, first: bool) -> str:
        """One term, with the sign that joins it to those before it."""
        powers, value = term
        parts = [self.raised(name, k) for name, k in zip(self.names, powers, strict=True) if k]
        if abs(value) != 1 or not parts:
            parts.insert(0, self.number(abs(value)))
        if first:
            return "-" * (value < 0) + self.times.join(parts)
        return (" -" if value < 0 else " +") + self.gap + self.times.join(parts)

    def terms(self, terms: Iterable[Term]) -> Iterator[str]:
        """The pieces of the sum of these terms."""
        remaining = iter(terms)
        leading = next(remaining, None)
        yield "0" if leading is None else self.term(leading, first=True)
        yield from (self.term(term, first=False) for term in remaining)

    def flat_sum(self, factor: Factor) -> Iterator[str]:
        """The factor as one sum, with no brackets."""
        return self.terms(terms_of(factor.coefficients))

    def grouped_sum(self, factor: Factor) -> Iterator[str]:
        """The sum in nested brackets, none of which holds more than GROUP_TERMS summands."""
        return self._grouped(terms_of(factor.coefficients), term_count(factor))

    def _grouped(self, terms: Iterator[Term], count: int) -> Iterator[str]:
        if count <= GROUP_TERMS:
            yield from self.terms(islice(terms, count))
            return
        size = GROUP_TERMS
        while size * GROUP_TERMS < count:
            size *= GROUP_TERMS
        for start in range(0, count, size):
            yield f" +{self.gap}(" if start else "("
            yield from self._grouped(terms, min(size, count - start))
            yield ")"

    def product(
        self, factors: Sequence[Factor], write: Callable[[Factor], Iterable[str]]
    ) -> Iterator[str]:
        """The factors with their multiplicities, each written by `write`."""
        if not factors:
            yield "1"
        for index, factor in enumerate(factors):
            if index:
                yield self.times
            alone = len(factors) == 1 and factor.multiplicity == 1
            if alone or _is_variable(factor):
                yield from write(factor)
                yield self.raised("", factor.multiplicity)
            else:
                yield "("
                yield from write(factor)
                yield self.raised(")", factor.multiplicity)


def term_count(factor: Factor) -> int:
    """The number of terms that are not zero."""
    return sum(1 for _ in terms_of(factor.coefficients))


def _is_variable(factor: Factor) -> bool:
    leading = islice(terms_of(factor.coefficients), 2)
    return [(sum(powers), value) for powers, value in leading] == [(1, 1)]
