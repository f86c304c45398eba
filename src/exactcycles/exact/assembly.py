"""From the parts of an answer to the factors of its record."""

from collections.abc import Sequence
from typing import Any

from flint import fmpz_mpoly

from exactcycles.arithmetic.polynomial_ring import LAM, normalised
from exactcycles.checks.irreducibility import split
from exactcycles.exact.multipliers import repeated, with_lam
from exactcycles.exact.parts import Part
from exactcycles.exact.planning import Plan
from exactcycles.exact.substitution import substituted
from exactcycles.records.polynomial import Coefficients, Factor
from exactcycles.running.runner import Runner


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
        shown = normalised(substituted(source, plan.inner, runner))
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
    """The coefficients as a record holds them.

    >>> from exactcycles.arithmetic.polynomial_ring import T
    >>> nested(T * T - 5 * LAM, [0, 2])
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
