"""From the parts of an answer to the factors of its record."""

from collections.abc import Sequence
from typing import Any

from flint import fmpz, fmpz_mpoly

from exactcycles.algebra import LAM, PARAMETER, RING, Ratio, normalised, substituted
from exactcycles.checks.irreducibility import split
from exactcycles.conditions import Part
from exactcycles.elimination import repeated, with_lam
from exactcycles.planning import Plan
from exactcycles.results.polynomial import Coefficients, Factor
from exactcycles.running.pieces import Rows
from exactcycles.running.runner import Runner

# A change of parameter in a polynomial with more terms than this takes seconds, so it is a task.
_LONG_SUBSTITUTION_TERMS = 8000


def assemble(
    parts: list[Part],
    plan: Plan,
    runner: Runner,
    variables: dict[int, str],
    half: bool,
    thorough: bool,
) -> tuple[Factor, ...]:
    """`variables` names those of the ring's variables that the answer is written in."""
    evaluate, names, factors = plan.evaluator(runner), tuple(variables.values()), []
    for part in parts:
        source = evaluate(part)
        if part.cycles.sign == -1 and part.target is None:
            source = with_lam(source, -LAM) if half else repeated(source, 2)
        source = normalised(source)
        shown = normalised(_in_users_parameter(source, plan.inner, runner))
        if shown.is_zero():
            return (Factor(variables=names, coefficients=nested(shown, list(variables))),)
        pieces = [] if shown.is_constant() else split(shown, source, plan.inner, thorough, runner)
        del source, shown
        factors += [
            Factor(
                variables=names,
                coefficients=nested(poly, list(variables)),
                role=part.role,
                multiplicity=part.multiplicity * power,
                parent_period=part.parent_period,
                irreducible=True if proved else None,
            )
            for poly, power, proved in pieces
        ]
    return tuple(factors)


def nested(poly: fmpz_mpoly, variables: Sequence[int]) -> Coefficients:
    """
    >>> nested(RING.from_dict({(2, 0, 0): 1, (0, 0, 1): -5}), [0, 2])
    ((0, -5), (0,), (1,))
    """

    def dense(branch: dict[int, Any], depth: int) -> Coefficients:
        powers = range(max(branch, default=0) + 1)
        if depth == 1:
            return tuple(branch.get(k, 0) for k in powers)
        return tuple(dense(branch.get(k, {}), depth - 1) for k in powers)

    tree: dict[int, Any] = {}
    for index, powers in enumerate(poly.monoms()):
        branch = tree
        for variable in variables[:-1]:
            branch = branch.setdefault(int(powers[variable]), {})
        branch[int(powers[variables[-1]])] = int(poly.coefficient(index))
    return dense(tree, len(variables))


def _in_users_parameter(poly: fmpz_mpoly, inner: Ratio, runner: Runner) -> fmpz_mpoly:
    if inner == PARAMETER or poly.is_zero():
        return poly
    if inner.degree < 2 or len(poly) <= _LONG_SUBSTITUTION_TERMS:
        return substituted(poly, inner)
    return _from_rows(runner.single("change of parameter", _substituted, _to_rows(poly), inner))


def _substituted(rows: Rows, inner: Ratio) -> Rows:
    return _to_rows(substituted(_from_rows(rows), inner))


def _to_rows(poly: fmpz_mpoly) -> Rows:
    return [poly.coeffs(), *([fmpz(m[k]) for m in poly.monoms()] for k in range(3))]


def _from_rows(rows: Rows) -> fmpz_mpoly:
    """Empties `rows`, so that the coefficients are not held twice."""
    poly = RING.from_dict(dict(zip(zip(*rows[1:], strict=True), rows[0], strict=True)))
    rows.clear()
    return poly
