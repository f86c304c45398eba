"""Stable cycles for rows that show no point: those of cascades, and of the first release.

Nothing here is trusted. It only offers starts for the proofs.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from random import Random

from flint import arb

from exactcycles.checks.numbers.proofs.borders import signs_at
from exactcycles.checks.numbers.proofs.cycles import apart, on_its_branch, shorter_period
from exactcycles.checks.numbers.proofs.evaluation import Vector, run, size, slopes
from exactcycles.checks.numbers.proofs.pieces import names_of, steps_over
from exactcycles.checks.numbers.proofs.shooting import EnclosedCycle
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map

_STARTS, _ROUNDS, _MOST_STEPS, _ESCAPED = 150, 48, 400_000, 1e30


def orbit_from(model: Map, point: Vector, t: arb) -> Iterator[Vector]:
    """The point and its images, for as long as they are defined and moderate."""
    names = names_of(model)
    with suppress(ProofError):
        while size(point := [x.mid() for x in point]) < _ESCAPED:
            yield point
            point = run(steps_over(model, point, t, point)[0].image, names, [*point, t])


def stable_cycles(
    model: Map, period: int, t: arb, hints: Sequence[Vector] = ()
) -> Iterator[EnclosedCycle]:
    """Different stable cycles of this exact period, each of them proved."""
    seen: list[Vector] = []
    starts = islice(_starts(model, t, hints), max(4, _MOST_STEPS // (_ROUNDS * period)))
    for start in starts:
        orbit, points = orbit_from(model, start, t), list[Vector]()
        for rounds in (2, _ROUNDS):
            points += islice(orbit, rounds * period + 1 - len(points))
            returns = zip(points, points[period:], strict=False)
            gaps = [size(apart(model, x, y)) for x, y in returns]
            if not gaps:
                break
            first = gaps.index(min(gaps))
            with suppress(ProofError):
                found = on_its_branch(model, points[first : first + period], t)
                if shorter_period(model, found.whole) or not all(x > 0 for x in signs_at(found)):
                    continue
                if not any(size(apart(model, found.whole[0], x)) < 2.0**-80 for x in seen):
                    seen += found.whole
                    yield found
                break


def _starts(model: Map, t: arb, hints: Sequence[Vector]) -> Iterator[Vector]:
    """Beside the hints; then critical points of the line; then at random, on several scales."""
    random, names = Random(0), names_of(model)
    # A hint may be on a symmetric or invariant set, which its orbit would never leave.
    yield from ([x + random.uniform(1, 2) * 2.0**-20 for x in hint] for hint in hints)
    spread = [
        [arb(random.uniform(-scale * (k % 2), scale)) for _ in model.states]
        for k in range(_STARTS)
        for scale in [(1, 2, 0.3, 5, 20, 100, 1)[k % 7]]
    ]
    critical: list[arb] = []
    for (x,) in spread[:28] if len(model.states) == 1 else ():
        with suppress(ProofError):
            for _ in range(40):
                slope = slopes(steps_over(model, [x], t, [x])[0].image, names[:1])
                value, rate = run((*slope, *slopes(slope, names[:1])), names, [x, t])
                if not abs(x := (x - value / rate).mid()) < _ESCAPED:
                    break
            if abs(value) < 2.0**-40 and not any(abs(x - c) < 2.0**-10 for c in critical):
                critical.append(x)
                yield [x]
    yield from spread
