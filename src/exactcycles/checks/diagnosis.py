"""Saying in what way a record differs from the right polynomial."""

from math import prod

from flint import nmod_poly

from exactcycles.checks.modular.pencil import monic
from exactcycles.checks.question import Group
from exactcycles.errors import listed
from exactcycles.formats.polynomials.text import short_factor_text
from exactcycles.records.polynomial import Factor

_QUOTED_CHARACTERS = 60


def label(group: Group) -> str:
    """A role and a parent period in words."""
    role, parent = group
    return role if parent is None else f"{role} with parent period {parent}"


def wrong_role(group: Group) -> str:
    """The clause for a right product whose factors have wrong roles."""
    return f"the product is right, but the factors labelled {label(group)} are not the right ones"


def wrong_degree(degree: str, found: int, right: int) -> str:
    """The clause for a polynomial of another degree. `degree` says which one is meant."""
    return f"the polynomial has {degree} {found}, but the right polynomial has {degree} {right}"


def named(factors: list[Factor], index: int) -> str:
    """A factor by its text if that is short, else by its place in the record."""
    text = short_factor_text(factors[index])
    short = len(text) <= _QUOTED_CHARACTERS
    return f"the factor {text}" if short else f"factor number {index + 1}"


def difference(
    found: list[tuple[Factor, nmod_poly]],
    expected: dict[Group, nmod_poly],
    roles: bool,
    degree: str,
) -> str | None:
    """What is wrong with these factors' images, as a clause. `degree` says which one they show."""
    one = next(iter(expected.values())) ** 0
    right = monic(prod(expected.values(), start=one))
    whole = monic(prod((image**f.multiplicity for f, image in found), start=one))
    if whole != right:
        return _wrong_product(found, whole, expected, right, degree)
    groups = dict.fromkeys([*expected, *((f.role, f.parent_period) for f, _ in found)], one)
    for factor, image in found:
        groups[factor.role, factor.parent_period] *= image**factor.multiplicity
    for group, image in groups.items() if roles and right else ():
        if monic(image) != monic(expected.get(group, one)):
            return wrong_role(group)
    return None


def _wrong_product(
    found: list[tuple[Factor, nmod_poly]],
    whole: nmod_poly,
    expected: dict[Group, nmod_poly],
    right: nmod_poly,
    degree: str,
) -> str:
    if not right:
        return "the condition always holds, so the right polynomial is 0"
    size = f"the right polynomial has {degree} {right.degree()}"
    if whole.degree() < 1:
        return f"the polynomial is constant, but {size}"
    if not right % whole:
        missing = right / whole
        present = [label(g) for g, part in expected.items() if part.gcd(missing).is_one()
                   and part.degree() > 0]  # fmt: skip
        complete = sum(part.degree() for g, part in expected.items() if label(g) in present)
        which = f" (the one labelled {listed(present)})" if complete == whole.degree() else ""
        return f"this is only a factor{which}, of {degree} {whole.degree()}, and {size}"
    factors, left = [factor for factor, _ in found], right
    if not whole % right and len(found) == 1 and factors[0].multiplicity == 1:
        extra = whole.degree() - right.degree()
        return f"the polynomial has an extra factor of {degree} {extra}, and {size}"
    flaws = []
    for index, (factor, image) in enumerate(found):
        if not left % image**factor.multiplicity:
            left /= image**factor.multiplicity
        else:
            flaw = "does not belong" if right % image else "occurs too often"
            flaws.append(f"{named(factors, index)} {flaw}")
    if whole.degree() != right.degree():
        wrong = wrong_degree(degree, whole.degree(), right.degree())
        return f"{flaws[0]}; {wrong}" if left.degree() < right.degree() else wrong
    if len(found) > 1:
        return f"the degree is right, but {flaws[0]}"
    return "the degree is right, but the coefficients are not"
