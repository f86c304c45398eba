"""Each way of finding a polynomial as a `Method`, or as none where it does not apply."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import Product, Ratio, normalised, primitive_in
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.exact.cyclic.method import MatrixMethod, matrix_estimate
from exactcycles.exact.cyclic.rule import has_rule, rule_for
from exactcycles.exact.multipliers import in_eigenvalues, lam_of
from exactcycles.exact.onset_roles import PartsByDivisors, at_part
from exactcycles.exact.parts import SUPERSTABLE, Part, Target
from exactcycles.exact.planning.normal_forms import NormalForm
from exactcycles.exact.product.offer import root_product
from exactcycles.exact.question import CycleFindings, MethodPlan, PartEvaluator, PolynomialQuestion
from exactcycles.exact.substitution import substituted
from exactcycles.exact.symmetry import is_linear
from exactcycles.maps.line_map import LineMap
from exactcycles.maps.model import Map
from exactcycles.running.estimate import BASE_MEMORY, Estimate
from exactcycles.running.methods import Method
from exactcycles.running.runner import Runner

# Elimination is imported only when it is wanted, which keeps the other jobs' start short.
if TYPE_CHECKING:
    from exactcycles.exact.elimination.cost import EliminationCost
    from exactcycles.exact.elimination.observables import Observable

Way = Method[MethodPlan]

# Up to here a map of degree 1 is worked out like any other, which finds its curves of cycles.
_LONGEST_LINEAR_ORBIT = 12


def classical_ways(
    model: Map, question: PolynomialQuestion, asked: str | None, cores: int
) -> Iterator[Way]:
    """The root product and the matrix, for a classical map."""
    if asked != "matrix" and (offer := root_product(model, question.target, cores)):
        plan = replace(_whole_parts(offer.evaluator, offer.inner), long_calls=False)
        yield Method("roots", offer.estimate_for, plan)
    if asked != "roots":
        rule, inner = rule_for(model, by_conjugacy=model.is_named or asked is None)
        estimate_for = partial(matrix_estimate, rule, values=question.values, cores=cores)
        plan = _whole_parts(lambda runner: MatrixMethod(rule, runner).evaluate, inner)
        yield Method("matrix", estimate_for, plan)


def _whole_parts(
    start: Callable[[Runner], Callable[[Part], fmpz_mpoly]], inner: Ratio
) -> MethodPlan:
    def evaluator(runner: Runner, findings: CycleFindings) -> PartEvaluator:
        evaluate, findings.cycles = start(runner), True
        return lambda part: [(evaluate(part), part.multiplicity)]

    return MethodPlan(evaluator, inner)


def _from_whole(
    model: Map, start: Callable[[Runner], Callable[[OrbitType], Product]]
) -> MethodPlan:
    """For a method that gives each class's polynomial with lam still a variable."""

    def evaluator(runner: Runner, findings: CycleFindings) -> PartEvaluator:
        whole = start(runner)

        def value(cycles: OrbitType, target: Target | None, found: CycleFindings) -> Product:
            return at_part(whole(cycles), target, found)

        return PartsByDivisors(value, findings, len(model.parameters))

    return MethodPlan(evaluator)


def matrix_way(model: Map, question: PolynomialQuestion, cores: int) -> Way | None:
    """The matrix, for a polynomial of the line with several parameters or none."""
    if not has_rule(model):
        return None
    rule = rule_for(model, by_conjugacy=False)[0]

    def start(runner: Runner) -> Callable[[OrbitType], Product]:
        method = MatrixMethod(rule, runner)
        return lambda cycles: [(method.multiplier_polynomial(cycles), 1)]

    estimate_for = partial(matrix_estimate, rule, values=question.values, cores=cores)
    return Method("matrix", estimate_for, _from_whole(model, start))


def substitution_ways(
    model: Map, form: NormalForm, question: PolynomialQuestion, asked: str | None, cores: int
) -> Iterator[Way]:
    """The named map's methods, followed by a substitution.

    First they find the parts themselves. Should one vanish, they find P_n with lam a variable.
    """
    by_trace = form.b is None or question.kind == "superstable"
    is_direct = form.is_primitive and (by_trace or question.target not in (None, SUPERSTABLE))

    def estimate_for(way: Way, values: int, period: int) -> Estimate:
        first, second = way.estimate_for(period), form.estimate(period, values)
        if not values and question.values > 2:
            second = second.then(form.estimate(period, question.values))
        return Estimate(first.seconds + second.seconds, first.memory + second.memory)

    def named(way: Way, runner: Runner, part: Part) -> fmpz_mpoly:
        ((poly, _),) = way.run.evaluator(runner, CycleFindings())(part)
        return form.substituted(substituted(normalised(poly), way.run.inner, runner))

    def by_parts(way: Way, runner: Runner, findings: CycleFindings) -> PartEvaluator:
        evaluate = way.run.evaluator(runner, findings)

        def part_value(part: Part) -> Product:
            ((poly, power),) = evaluate(part)
            if not (poly := form.substituted(substituted(normalised(poly), way.run.inner, runner))):
                raise ProofError("A cycle meets the condition at every parameter.")
            return [(poly, power)]

        return part_value

    def whole(way: Way, runner: Runner, cycles: OrbitType) -> Product:
        poly = named(way, runner, Part(cycles, None))
        if form.b is not None and not by_trace:
            determinant = (-form.b) ** cycles.period
            poly = in_eigenvalues(poly, determinant.top, determinant.bottom)
        return [(poly if form.is_primitive else primitive_in(poly), 1)]

    for way in classical_ways(form.model, question, asked, cores) if is_direct else ():
        plan = MethodPlan(partial(by_parts, way))
        yield Method(way.name, partial(estimate_for, way, question.values), plan)
    for way in classical_ways(form.model, replace(question, target=None), asked, cores):
        if question.target is not None or not is_direct:
            plan = _from_whole(model, lambda runner, way=way: partial(whole, way, runner))  # type: ignore[misc]
            yield Method(way.name, partial(estimate_for, way, 0), plan)


def determinant_way(model: Map, form: NormalForm) -> Way | None:
    """The Neimark-Sacker condition of a plane family, whose cycles all have one determinant."""
    if (b := form.b) is None:
        return None

    def whole(cycles: OrbitType) -> Product:
        determinant = (-b) ** cycles.period
        factor = lam_of(b.top) * determinant.bottom - determinant.top
        return [(factor, form.family.cycles(cycles))]

    def estimate_for(period: int) -> Estimate:
        # The memory term keeps the multiplicity, which has `period` bits, short enough to print.
        return Estimate(1e-6 * period**2, BASE_MEMORY + 2.0 ** (period / 64))

    return Method("elimination", estimate_for, _from_whole(model, lambda runner: whole))


def linear_way(model: Map, question: PolynomialQuestion) -> Way | None:
    """For a map of degree 1, whose long orbits are never isolated and need not be written out."""
    if not is_linear(model) or question.period + question.preperiod <= _LONGEST_LINEAR_ORBIT:
        return None
    plan = MethodPlan(lambda runner, findings: lambda part: [])
    return Method("elimination", lambda period: Estimate(1e-8 * period, BASE_MEMORY), plan)


def line_orbit_way(model: Map, question: PolynomialQuestion) -> Way:
    """The dynatomic or Misiurewicz polynomial of a map of one state."""
    from exactcycles.exact.elimination.line_orbits import (
        dynatomic_factors,
        misiurewicz_parameters,
        orbit_estimate,
    )

    line, keeps_state = LineMap.of(model), question.kind == "dynatomic"

    def evaluator(runner: Runner, findings: CycleFindings) -> PartEvaluator:
        if keeps_state:
            return lambda part: dynatomic_factors(line, part.cycles, findings)
        return lambda part: misiurewicz_parameters(line, part.cycles, findings, runner.progress)

    def estimate_for(period: int) -> Estimate:
        return orbit_estimate(line, period + question.preperiod, keeps_state)

    return Method("elimination", estimate_for, MethodPlan(evaluator))


def elimination_way(model: Map, question: PolynomialQuestion) -> tuple[Way, "EliminationCost"]:
    """Elimination, which applies to every algebraic map; and its estimates."""
    from exactcycles.exact.elimination.cost import EliminationCost
    from exactcycles.exact.elimination.method import Elimination

    observables: dict[str, Observable] = {"neimark-sacker": "pairs", "dynatomic": "point"}
    # Where the variable is the trace, so is the multiplier 0.
    by_trace = bool(model.trace_name) and question.target in (None, SUPERSTABLE)
    by_trace |= question.kind == "superstable"
    method = Elimination(model, observables.get(question.kind, "trace" if by_trace else "jacobian"))
    cost = EliminationCost(method, question.preperiod, question.target)

    def evaluator(runner: Runner, findings: CycleFindings) -> PartEvaluator:
        return PartsByDivisors(partial(method.value, runner), findings, len(model.parameters))

    return Method("elimination", cost.estimate, MethodPlan(evaluator)), cost
