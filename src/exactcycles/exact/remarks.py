"""In words, what a polynomial leaves out or holds unasked."""

from collections.abc import Iterator

from exactcycles.exact.question import CycleFindings, PolynomialQuestion
from exactcycles.exact.symmetry import is_linear
from exactcycles.maps.model import Map


def remarks_on(
    model: Map, question: PolynomialQuestion, findings: CycleFindings, factors: bool
) -> Iterator[str]:
    """The sentences for an answer that has, or has no, `factors`."""
    period, states = question.period, len(model.states)
    # Where the map has poles, a point that is not listed may yet pass through one.
    has_poles = states == 1 and model.rational_components[0].bottom.degrees()[0] > 0
    finite = ", apart from any whose orbit meets a pole or infinity" if has_poles else ""
    exact_type = f"exact preperiod {question.preperiod} and period {period}"
    if is_linear(model):
        yield "The map has degree 1, so its only isolated cycles are fixed points."
    if findings.curve and states == 1:
        yield f"Every point returns after {_steps(period)}, so no cycle is isolated."
    elif findings.curve:
        yield (
            f"The points that return after {_steps(period)} fill a curve or more, which is left "
            "out; so is any isolated cycle that is not simple."
        )
    elif not findings.cycles and question.preperiod:
        yield f"No isolated point has preperiod {question.preperiod} and period {period}{finite}."
    elif not findings.cycles:
        generic = " at general parameters" * bool(model.parameters)
        yield f"The map has no isolated cycle of period {period}{generic}{finite}."
    subject = "critical point" if question.kind == "misiurewicz" else f"cycle of period {period}"
    if findings.always and model.parameters:
        yield f"A {subject} meets this condition at every parameter, and is left out."
    elif findings.always:
        yield f"A {subject} meets this condition; the map has no parameter to solve for."
    elif findings.cycles and not factors and question.kind == "misiurewicz":
        if not findings.through_pole:
            yield f"No critical point has {exact_type}{finite}."
    elif findings.cycles and not factors:
        where = " at any parameter" * bool(model.parameters)
        yield f"No isolated cycle of period {period} meets this condition{where}{finite}."
    if count := findings.through_pole:
        points = "One critical point has" if count == 1 else f"{count} critical points have"
        where = " at general parameters" if model.parameters else ""
        yield f"{points} {exact_type}{where}, through a pole or infinity; such orbits are left out."
    if findings.poles and factors:
        yield "Parameters at which the critical orbit meets a pole or infinity are left out."
    if count := findings.shorter:
        roots = "one root has" if count == 1 else f"{count} roots, with multiplicity, have"
        shorter = "preperiod or period" if question.preperiod else "period"
        yield f"Periods are formal: {roots} a shorter {shorter}, where points have merged."
    if question.kind == "neimark-sacker" and factors:
        yield (
            "Two eigenvalues have product 1: this includes neutral saddles, whose eigenvalues "
            "are real."
        )
    if question.kind == "superstable" and states > 1 and factors:
        yield "With several states, superstable means that the Jacobian has trace 0."


def _steps(count: int) -> str:
    return "one step" if count == 1 else f"{count} steps"
