"""Any cyclic polynomial in the basis (Theorem 1)."""

from flint import fmpq_mpoly_ctx

from exactcycles.errors import InputError
from exactcycles.exact.cyclic.display import MatrixDisplay
from exactcycles.exact.cyclic.reduction import CycleAlgebra
from exactcycles.formulas.polynomials import read_polynomial
from exactcycles.maps.model import Map


def expansion_of(model: Map, period: int, text: str) -> dict[str, str]:
    """The non-zero coefficients, by label, of the cyclic polynomial that `text` spells."""
    display = MatrixDisplay(model, period)
    parameters = model.parameters
    generators = fmpq_mpoly_ctx.get(("v", period + len(display.rule.parameters)), "lex").gens()
    names = [*display.points, *parameters]
    poly = read_polynomial(text, dict(zip(names, generators, strict=False)))
    points = generators[:period]
    if poly != poly.compose(*points[1:], points[0], *generators[period:]):
        raise InputError("This polynomial changes when the points are rotated; add its rotations.")
    if display.rule.odd and any(sum(powers[:period]) % 2 for powers in poly.monoms()):
        raise InputError("An odd map's basis spans only even polynomials; drop the odd terms.")

    algebra, stretch = CycleAlgebra(display.rule, period), display.rule.stretch
    degree = max((sum(powers[:period]) for powers in poly.monoms()), default=0)
    totals = [display.ring.constant(0)] * len(algebra.basis)
    for powers, value in poly.terms():
        element = algebra.one
        for k in range(period):
            for _ in range(powers[k]):
                element = algebra.times(element, k)
        weight = display.ring.from_dict({(*powers[period:], 0): value})
        weight *= display.converted(stretch ** (degree - sum(powers[:period])))
        expansion = map(display.converted, algebra.expansion(algebra.by_exponents(element)))
        totals = [total + weight * c for total, c in zip(totals, expansion, strict=True)]
    return {
        necklace.label: display.quotient(
            total * display.converted(stretch ** sum(necklace.generator)),
            display.converted(stretch**degree),
        )
        for necklace, total in zip(algebra.basis, totals, strict=True)
        if total
    }
