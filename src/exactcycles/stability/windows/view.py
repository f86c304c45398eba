"""A window is a view of a stable branch: its events by their released names, and its landmarks."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import by_size
from exactcycles.errors import ProofError
from exactcycles.records.reports import LandmarkKind
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.events import (
    Birth,
    Border,
    Boundary,
    Degenerate,
    Regular,
    is_open,
)
from exactcycles.stability.branches.following import Leg
from exactcycles.stability.branches.superstable import Centres, centres_of
from exactcycles.stability.cells.cuts import cuts_of
from exactcycles.stability.cells.stable_cycles import seed_of, stable_cycles
from exactcycles.stability.spans import Mark, Span
from exactcycles.stability.windows.atlas import Atlas

DOUBTFUL_DOUBLINGS = "number of doublings not proved"


def mark_of(leg: Leg) -> Mark | None:
    """The end of a window; None if it is unbounded or open."""
    event, system = leg.event, leg.system
    kind: LandmarkKind
    match event:
        case Birth() | Regular(boundary=Boundary.ONE):
            kind = "onset"
        case Regular(boundary=Boundary.MINUS_ONE):
            kind = "symmetry breaking" if system.is_symmetric else "bifurcation"
        case Regular():
            # A parameter that is the determinant gives a product 1 only where it is 1 or -1.
            kind = "degenerate" if system.model.roles else "neimark-sacker"
        case Border(is_final=True):
            kind = "border"
        case Degenerate():
            kind = "degenerate"
        case _:
            return None
    return Mark(kind, event.value)


def span_of(atlas: Atlas, branch: Branch, remarks: tuple[str, ...] = ()) -> Span:
    """The window of a branch."""
    centres, doublings = superstable_points(branch), atlas.doublings(branch)
    onsets = [leg.event for leg in branch.legs if (mark := mark_of(leg)) and mark.kind == "onset"]
    parents = {event.parent_period if isinstance(event, Birth) else None for event in onsets}
    low, high = (
        reach if is_open(leg.event) else None
        for leg, reach in zip(branch.legs, branch.reach, strict=True)
    )
    doubts = () if doublings.is_proved else (DOUBTFUL_DOUBLINGS,)
    return Span(
        period=branch.period,
        lower=mark_of(branch.legs[0]),
        upper=mark_of(branch.legs[1]),
        centres=tuple(Mark("superstable", value) for value in centres.values),
        doublings=doublings.number,
        parent_period=parents.pop() if len(parents) == 1 else None,
        symmetric=branch.seed.system.is_symmetric,
        open_ends=(low, high),
        remarks=(*_remarks(centres), *doubts, *remarks),
        branch=branch,
    )


def _remarks(centres: Centres) -> Iterator[str]:
    if centres.throughout:
        yield "superstable throughout"
    if centres.on_a_stretch:
        yield "superstable on a stretch"
    if near := sorted({float(f"{float(ball):.3g}") for ball in centres.doubts}):
        where = f"near {near[0]:g}" if len(near) == 1 else f"from {near[0]:g} to {near[-1]:g}"
        yield f"perhaps superstable {where} (not proved)"


def superstable_points(branch: Branch) -> Centres:
    """Those of a branch, without the doubts that exact polynomials settle."""
    centres, model = centres_of(branch), branch.seed.system.model
    if not centres.doubts or (cuts := cuts_of(model, branch.period)) is None:
        return centres

    def is_superstable(parameter: Fraction) -> bool:
        """Whether the branch's cycle at a rational parameter is; or ProofError."""
        for cycle in stable_cycles(model, branch.period, parameter):
            if cycle.trace_sign in (0, None):
                verdict = branch.holds(seed_of(model, cycle, parameter))
                if verdict is None or (verdict and cycle.trace_sign is None):
                    raise ProofError("A multiplier could not be told from 0.")
                if verdict:
                    return True
        return False

    try:
        # The polynomials leave out a cycle that is always superstable, and so is inside a cell too.
        cells = (cuts.cell_of(u[-1]) for u in (branch.seed.u, *(leg.last for leg in branch.legs)))
        if (cell := next((each for each in cells if each is not None), None)) is None:
            return centres
        if is_superstable(cuts.sample(cell)):
            return Centres(throughout=True)
    except ProofError:
        return centres
    values, doubts = list(centres.values), []
    low, high = (end.ball(100) for end in branch.reach)
    for ball in centres.doubts:
        for cut in cuts.near(ball):
            is_known = any(value.ball(100).overlaps(cut.ball(100)) for value in values)
            if is_known or not low < cut.ball(100) < high:
                continue
            if cuts.vanishing("superstable", cut) or cuts.vanishing("degenerate", cut):
                with suppress(ProofError):
                    if cut.exact is not None:
                        values += [cut] if is_superstable(to_fraction(cut.exact)) else []
                        continue
                doubts.append(ball)
    return Centres(sorted(values, key=by_size), doubts=doubts)
