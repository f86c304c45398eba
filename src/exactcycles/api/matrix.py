"""The paper's method with its work shown: the basis, the matrix, and its determinant."""

from exactcycles.arithmetic.rationals import Whole, whole_number
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import InputError
from exactcycles.exact.cyclic.display import MatrixDisplay
from exactcycles.exact.cyclic.method import MatrixMethod, matrix_estimate, quotient
from exactcycles.exact.cyclic.reduction import CycleAlgebra
from exactcycles.exact.cyclic.rule import has_rule, rule_for
from exactcycles.maps.requirements import require_algebraic
from exactcycles.maps.resolve import MapSpec, Settings, resolve_map
from exactcycles.records.matrix import CharacteristicFactor, Matrix
from exactcycles.running.estimate import admit
from exactcycles.running.progress import Progress
from exactcycles.running.runner import job_count, open_runner


def matrix(
    map: MapSpec,
    period: Whole,
    *,
    var: str | None = None,
    set: Settings | None = None,
    jobs: Whole | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> Matrix:
    """The basis of cyclic polynomials, the matrix, A_n and its factors, as the paper shows them.

    >>> m = matrix("logistic", 2, var="R")
    >>> m.basis, m.rows[1]
    (('1', 'x1 + x2', 'x1*x2'), ('-8*R', '4*R + 4', '0'))
    >>> m.factors[-1].polynomial
    '4*R + lam - 4'

    The map is `henon`, or a polynomial of the line with any number of parameters. Every entry and
    factor is exact and proved.
    """
    model, period = resolve_map(map, var, set), whole_number(period, "the period")
    require_algebraic(model)
    if not has_rule(model):
        raise InputError(
            "The matrix is for nonlinear polynomial maps of the line, and `henon`; use "
            "`multiplier` for this map's P_n."
        )
    rule, cores = rule_for(model, by_conjugacy=model.is_named)[0], job_count(jobs)
    estimate = admit(lambda n: matrix_estimate(rule, n, 0, cores), period, force=force)
    display, algebra = MatrixDisplay(model, period), CycleAlgebra(rule, period)
    with open_runner(seconds=estimate.seconds, jobs=cores, progress=progress) as runner:
        method, rows = MatrixMethod(rule, runner), algebra.matrix(runner.progress)
        whole = method.all_fixed_points(period, rows)
        factors = method.shorter_cycles(OrbitType(period))
    factors[OrbitType(period)] = quotient(whole, list(factors.values()))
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
