"""The claims of a cascade. It is followed backwards, so that each birth names the cycle before."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from flint import arb

from exactcycles.checks.numbers.guesses import stable_cycles
from exactcycles.checks.numbers.ledger import Ledger, RefutedError, number_of
from exactcycles.checks.numbers.orbits import AMBIGUOUS
from exactcycles.checks.numbers.proofs.branches import Stretch
from exactcycles.checks.numbers.proofs.cycles import shorter_period
from exactcycles.checks.numbers.proofs.evaluation import Vector
from exactcycles.checks.numbers.proofs.shooting import EnclosedCycle
from exactcycles.checks.numbers.windows import (
    TELLING_DIGITS,
    as_a_cycle,
    best_of,
    follow_to,
    on_imaginary_axis,
    require_end,
    require_superstable,
)
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.records.reports import Cascade, Step

_DOUBLES = {"bifurcation", "symmetry breaking"}
_LAST_ENDS = {
    "fold": "onset",
    "bubble": "onset",
    "torus": "neimark-sacker",
    "border": "border",
    "never": "unbounded",
}


def check_cascade(model: Map, cascade: Cascade) -> Iterator[Ledger]:
    """The verdicts on each row, from the last to the first."""
    model, hints = _guesses(model, cascade)
    parent: tuple[EnclosedCycle, int] | None = None
    for k in reversed(range(len(cascade))):
        ledger = Ledger(f"step {k + 1} (period {cascade[k].period})", cascade.digits)
        births: dict[int, tuple[EnclosedCycle, int]] = {}
        if parent:
            # The birth of the next row has proved this cycle, and where it doubles.
            for name in ("cycle", "bifurcation"):
                with ledger.claim(name):
                    pass
            _check_step(cascade, k, births, ledger, *parent)
            if cascade.digits < TELLING_DIGITS:
                ledger.doubt(AMBIGUOUS)
        elif not _inside(cascade, k):
            ledger.skip("cycle", "the row shows neither a point nor a parameter")
        else:
            cycles = _cycles(model, cascade, k, hints[: k + 1])
            ledger = best_of(ledger, cycles, partial(_check_step, cascade, k, births))
        parent = births.get(id(ledger))
        yield ledger


def _inside(cascade: Cascade, k: int) -> list[arb]:
    """Parameters that may lie in the window of row k."""
    step, before = cascade[k], cascade[k - 1].bifurcation if k else None
    if step.superstable is not None:
        return [number_of(step.superstable)]
    ends = [number_of(end) for end in (before, step.bifurcation) if end is not None]
    if len(ends) == 2:
        return [(ends[0] + ends[1]) / 2]
    nearby = [way * arb(2) ** -bits for bits in (5, 10, 20) for way in (-1, 1)]
    return [end + offset for end in ends for offset in nearby]


def _cycles(model: Map, cascade: Cascade, k: int, hints: list[Vector]) -> Iterator[EnclosedCycle]:
    for t in _inside(cascade, k):
        yield from stable_cycles(model, cascade[k].period, t.mid(), hints[::-1][:2])


def _guesses(model: Map, cascade: Cascade) -> tuple[Map, list[Vector]]:
    """The map, and a point for as many rows as can be found, each from the one before.

    A cascade of the named cubic map may be imaginary, and does not say so.
    """
    ends = [step.bifurcation or step.superstable or 0 for step in cascade]
    if model.name == "cubic" and min(ends, default=0) < -1:
        with suppress(ProofError):
            model = on_imaginary_axis(model)
    hints: list[Vector] = []
    for k in range(len(cascade) - 1):
        if not (found := next(_cycles(model, cascade, k, hints), None)):
            break
        hints.append(found.points[0])
    return model, hints


def _check_step(
    cascade: Cascade,
    k: int,
    births: dict[int, tuple[EnclosedCycle, int]],
    ledger: Ledger,
    cycle: EnclosedCycle,
    back: int | None = None,
) -> None:
    """`back` is the way to its birth, for a cycle that is already known to be where it doubles."""
    step, born = cascade[k], cascade[k - 1].bifurcation if k else None
    centres = [] if step.superstable is None else [step.superstable]
    stretches, is_linked = [], back is not None
    if back is None:
        cycle = cycle.turned()
        if step.bifurcation is not None:
            back = -1 if number_of(step.bifurcation) > cycle.t else 1
        else:
            back = 1 if born is not None and number_of(born) > cycle.t else -1
    if step.bifurcation is not None and not is_linked:
        limit = number_of(step.bifurcation) - back * ledger.unit
        stretches.append(follow_to(ledger, cycle, -back, limit, centres))
        with ledger.claim("bifurcation"):
            require_end(ledger, stretches[0], -back, sorted(_DOUBLES), step.bifurcation)
    elif not is_linked:
        stretches.append(follow_to(ledger, cycle, -back, None, centres))
    if k and born is None:
        ledger.skip("birth", "the row before it does not double")
    elif born is not None:
        stretches.append(follow_to(ledger, cycle, back, None, centres))
        with ledger.claim("birth"):
            births[id(ledger)] = _parent(ledger, stretches[-1], cascade[k - 1], step), back
    elif step.bifurcation is None:
        stretches.append(follow_to(ledger, cycle, back, None, centres))
    elif centres:
        limit = number_of(centres[0]) + back * ledger.unit
        stretches.append(follow_to(ledger, cycle, back, limit, centres))
    for value in centres:
        with ledger.claim("superstable point"):
            require_superstable(ledger, stretches, value)
    if step.bifurcation is None and cascade.ending in _LAST_ENDS:
        with ledger.claim("ending"):
            # A first row does not say which way it is crossed.
            kind = _LAST_ENDS[cascade.ending]
            fits = (s for s in stretches[: 1 if k else 2] if not s.end or kind in s.end.kinds)
            require_end(ledger, next(fits, stretches[0]), -back, [kind], None)
            if cascade.ending == "bubble" and not any(
                s.end and s.end.parent for s in stretches[: 1 if k else 2]
            ):
                raise ProofError("it is not shown to shrink onto another cycle")
    elif step.bifurcation is None and cascade.ending is None:
        with ledger.claim("ending"):
            ends = [s.end for s in stretches[: 1 if k else 2]]
            if not all(end and _DOUBLES.isdisjoint(end.kinds | end.possible) for end in ends):
                raise ProofError("the row has no bifurcation, but it is not shown never to double")
    elif k == len(cascade) - 1 and cascade.ending not in (None, "undecided"):
        ledger.skip("ending", f"the checker has no proof for the ending {cascade.ending}")


def _parent(ledger: Ledger, stretch: Stretch, before: Step, step: Step) -> EnclosedCycle:
    """The cycle of the row before, from which this one is born at that row's bifurcation."""
    end = stretch.end
    if not (end and end.t is not None and end.parent and end.parent.system.mirrors):
        raise ProofError("its window is not shown to start at a birth; it may be born unstable")
    assert before.bifurcation is not None
    ledger.require_digits(end.t, before.bifurcation, "it is born at")
    ledger.matches += 1
    parent = as_a_cycle(end.parent)
    if shorter_period(parent.system.model, parent.whole):
        raise ProofError("the period of the cycle that it is born from is not shown to be exact")
    if (period := len(parent.system.itinerary)) != before.period:
        raise RefutedError(f"it is born from a cycle of period {period}, not {before.period}")
    return parent
