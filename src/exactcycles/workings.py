"""The paper's method with its work shown: the basis, the matrix, and its determinant."""

from dataclasses import dataclass, field
from typing import Literal

from flint import fmpq_mpoly_ctx

from exactcycles.algebra import RATIONAL_RING
from exactcycles.conditions import CycleClass
from exactcycles.cyclic.display import Display
from exactcycles.cyclic.expressions import read_expression
from exactcycles.cyclic.method import MatrixMethod, matrix_estimate, quotient
from exactcycles.cyclic.reduction import CycleAlgebra
from exactcycles.cyclic.rule import rule_for
from exactcycles.errors import InputError
from exactcycles.maps.model import Map
from exactcycles.maps.numbers import whole_number
from exactcycles.maps.resolve import Settings, resolve_map
from exactcycles.running.estimate import admit
from exactcycles.running.progress import Progress
from exactcycles.running.runner import job_count, open_runner


@dataclass(frozen=True)
class CharacteristicFactor:
    """The factor of A_n that the cycles of one period contribute, monic in the multiplier."""

    period: int
    role: Literal["main", "symmetric"]
    polynomial: str


@dataclass(frozen=True, repr=False, kw_only=True)
class Matrix:
    """Every polynomial here is text with exact coefficients, such as '16*R^2 + 16'."""

    map: str
    period: int
    iteration: str
    """The form of the map whose cycle points are x1, ..., xn."""
    labels: tuple[str, ...]
    """The paper's p, for each polynomial C_p of the basis."""
    basis: tuple[str, ...]
    multiplier: tuple[str, ...]
    """The coefficients, in the basis, of the multiplier; for the Hénon map, of the trace."""
    rows: tuple[tuple[str, ...], ...]
    """The matrix T: row p is the expansion of the multiplier times C_p."""
    characteristic: str
    """A_n = det(lam I - T)."""
    factors: tuple[CharacteristicFactor, ...]
    """Their product is A_n. Those of the period itself come last."""
    _model: Map = field(compare=False)

    def reduce(self, polynomial: object) -> dict[str, str]:
        """The non-zero coefficients, by label, of a cyclic polynomial in x1, ..., xn (Theorem 1).

        >>> matrix("logistic", 2, var="R").reduce("x1^2*x2 + x2^2*x1")
        {'0': '-2*R', '1': 'R + 1'}

        `polynomial` is text or a SymPy expression, and may contain the parameters.
        """
        return _reduced(Display(self._model, self.period), str(polynomial))

    def __repr__(self) -> str:
        return f"<Matrix of {self.map[:80]}, period {self.period}: {len(self.labels)} rows>"


def matrix(
    map: str,
    period: int | str,
    *,
    var: str | None = None,
    set: Settings | None = None,
    jobs: int | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Matrix:
    """The basis of cyclic polynomials, the matrix, A_n and its factors, as the paper shows them.

    >>> m = matrix("logistic", 2, var="R")
    >>> m.basis, m.rows[1]
    (('1', 'x1 + x2', 'x1*x2'), ('-8*R', '4*R + 4', '0'))
    >>> m.factors[-1].polynomial
    '4*R + lam - 4'
    """
    model, period = resolve_map(map, var, set), whole_number(period, "the period")
    rule, cores = rule_for(model, by_conjugacy=model.is_named)[0], job_count(jobs)
    estimate = admit(lambda n: matrix_estimate(rule, n, 0, cores), period, force=force)
    display, algebra = Display(model, period), CycleAlgebra(rule, period)
    with open_runner(seconds=estimate.seconds, jobs=cores, progress=progress) as runner:
        method, rows = MatrixMethod(rule, runner), algebra.matrix()
        whole = method.all_fixed_points(period, rows)
        factors = method.shorter_cycles(CycleClass(period))
    factors[CycleClass(period)] = quotient(whole, list(factors.values()))
    shown = tuple(
        tuple(
            display.entry(value, sum(necklace.generator), column)
            for value, column in zip(row, algebra.basis, strict=True)
        )
        for row, necklace in zip(rows, algebra.basis, strict=True)
    )
    labelled = [
        CharacteristicFactor(
            cycles.period * (1 if cycles.sign == 1 else 2),
            "symmetric" if cycles.origin or cycles.sign == -1 else "main",
            display.monic(poly),
        )
        for cycles, poly in factors.items()
    ]
    return Matrix(
        map=model.name,
        period=period,
        iteration=display.iteration(),
        labels=tuple(necklace.label for necklace in algebra.basis),
        basis=tuple(display.polynomial(necklace) for necklace in algebra.basis),
        multiplier=shown[0],
        rows=shown,
        characteristic=display.monic(whole),
        factors=tuple(sorted(labelled, key=lambda factor: factor.period)),
        _model=model,
    )


def _reduced(display: Display, text: str) -> dict[str, str]:
    period, parameters = display.period, display.model.parameters
    generators = fmpq_mpoly_ctx.get(("v", period + 2), "lex").gens()
    names = [*display.points, *parameters]
    poly = read_expression(text, dict(zip(names, generators, strict=False)))
    points = generators[:period]
    if poly != poly.compose(*points[1:], points[0], *generators[period:]):
        raise InputError("This polynomial changes when the points are rotated; add its rotations.")
    if display.rule.odd and any(sum(powers[:period]) % 2 for powers in poly.monoms()):
        raise InputError("An odd map's basis spans only even polynomials; drop the odd terms.")

    algebra, stretch = CycleAlgebra(display.rule, period), display.rule.stretch
    degree = max((sum(powers[:period]) for powers in poly.monoms()), default=0)
    totals = [RATIONAL_RING.constant(0)] * len(algebra.basis)
    for powers, value in poly.terms():
        element = algebra.one
        for k in range(period):
            for _ in range(powers[k]):
                element = algebra.times(element, k)
        weight = RATIONAL_RING.from_dict({(*powers[period:], 0): value})
        weight *= display.converted(stretch ** (degree - sum(powers[:period])))
        expansion = map(display.converted, algebra.expansion(element))
        totals = [total + weight * c for total, c in zip(totals, expansion, strict=True)]
    return {
        necklace.label: display.quotient(
            total * display.converted(stretch ** sum(necklace.generator)),
            display.converted(stretch**degree),
        )
        for necklace, total in zip(algebra.basis, totals, strict=True)
        if total
    }
