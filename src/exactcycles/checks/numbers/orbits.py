"""The claims of one cycle at one parameter."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import permutations

from flint import acb, arb, ctx

from exactcycles.arithmetic.balls import Number
from exactcycles.checks.numbers.ledger import Ledger, RefutedError, vector_of
from exactcycles.checks.numbers.proofs.borders import contracting_itineraries, signs_at
from exactcycles.checks.numbers.proofs.cycles import (
    apart,
    at_one_parameter,
    choices_over,
    is_alone,
    is_impossible,
    shorter_period,
)
from exactcycles.checks.numbers.proofs.eigenvalues import eigenvalues
from exactcycles.checks.numbers.proofs.evaluation import Vector, ball
from exactcycles.checks.numbers.proofs.exact_values import are_equal, exact_image, margin_signs
from exactcycles.checks.numbers.proofs.margins import margins
from exactcycles.checks.numbers.proofs.pieces import itineraries
from exactcycles.checks.numbers.proofs.preimages import preimage
from exactcycles.checks.numbers.proofs.rational import algebraic_cycle
from exactcycles.checks.numbers.proofs.shooting import EnclosedCycle, around
from exactcycles.checks.numbers.proofs.systems import plain
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import Operand
from exactcycles.maps.model import Map
from exactcycles.records.reports import Orbit, Point

AMBIGUOUS = "its digits are too few to tell which cycle is meant"


def require_cycle(
    ledger: Ledger, model: Map, shown: Sequence[Point], t: Number, period: int, found: EnclosedCycle
) -> None:
    """Raise unless a true cycle has this exact period, and these first points to the last digit."""
    for point, printed in zip(found.whole, shown, strict=False):
        values = printed if isinstance(printed, tuple) else (printed,)
        gaps = apart(model, vector_of(printed), point)
        for gap, middle, value in zip(gaps, vector_of(printed), values, strict=True):
            ledger.require_digits(middle + gap, value, "a point is")
    if shorter := shorter_period(model, found.whole):
        repeated = next(at_one_parameter(model, found.whole[:shorter], t, None, ledger.unit), None)
        boxes = [ledger.boxes(point) for point in shown]
        if repeated and is_alone(model, repeated.whole * (period // shorter), boxes, t):
            raise RefutedError(f"it repeats after {shorter} step{'s' * (shorter > 1)}")
        raise ProofError("its period is not shown to be exact")


def check_orbit(
    ledger: Ledger, model: Map, orbit: Orbit, t: Number, at: Fraction | None, preperiod: int = 0
) -> EnclosedCycle | None:
    """Judge each claim of a row. It returns the cycle, if that exists."""
    shown = orbit.cycle if preperiod and orbit.cycle else orbit.points
    boxes, guess = [ledger.boxes(x) for x in shown], [vector_of(x) for x in shown]
    if is_complex := any(isinstance(x, acb) for x in (t, *(x for row in guess for x in row))):
        boxes, guess = ([[acb(x) for x in row] for row in rows] for rows in (boxes, guess))
        t, at = acb(t), None
    best, cycle = None, None
    # A cycle is tried in balls first, and exactly only if they leave something undecided.
    for found in _proofs_of(model, guess, boxes[0], t, at, 2 * ledger.unit):
        trial = replace(ledger, verdicts=[])
        with trial.claim("cycle"):
            require_cycle(trial, model, shown, t, orbit.period, found)
            if is_complex and not any(abs(x.imag) > 0 for row in found.points for x in row):
                raise ProofError("it is not shown to be off the real line")
        if exists := bool(trial.count("holds")):
            _check_properties(trial, orbit, found)
        # Algebra finds a cycle only if no other root has these digits.
        is_known = found.multiplicity is not None
        if trial.count("false") and not (is_known or is_alone(model, found.whole, boxes, t)):
            trial.doubt(AMBIGUOUS)
        if cycle is None or (
            exists and best and trial.count("not checked") < best.count("not checked")
        ):
            best, cycle = trial, found if exists else None
        if not trial.count("not checked"):
            break
    if best and (cycle or best.count("false")):
        ledger.verdicts += best.verdicts
    else:
        with ledger.claim("cycle"):
            if (model.is_algebraic or not is_complex) and is_impossible(
                model, boxes, t, orbit.period
            ):
                raise RefutedError("no cycle has these points")
            raise ProofError(
                best.verdicts[0].reason if best else "no isolated cycle is found there"
            )
    if orbit.exact is not None:
        with ledger.claim("exact"):
            _require_exact(ledger, model, orbit, at, preperiod)
    if preperiod and cycle:
        with ledger.claim("preperiodic points"):
            for point in orbit.points:
                _require_landing(ledger, point, cycle, preperiod)
    return cycle


def _proofs_of(
    model: Map, guess: list[Vector], box: Vector, t: Number, at: Fraction | None, within: arb
) -> Iterator[EnclosedCycle]:
    if isinstance(t, acb) and not model.is_algebraic:
        return
    yield from at_one_parameter(model, guess, t, at, within)
    if at is not None and (found := algebraic_cycle(model, box[0], len(guess), at)):
        yield found


def _check_properties(ledger: Ledger, orbit: Orbit, found: EnclosedCycle) -> None:
    is_on_border = found.system.is_on_border
    with ledger.claim("multiplier"):
        if orbit.multiplier is not None:
            _require_eigenvalues(ledger, orbit.multiplier, eigenvalues(found.monodromy))
            if is_on_border and not _pieces_agree(ledger, orbit.multiplier, found):
                raise ProofError("another piece of the map meets it, and has another multiplier")
        elif not is_on_border:
            raise RefutedError("the cycle is on no border, so it has a multiplier")
    if orbit.stability != "undecided":
        with ledger.claim("stability"):
            true = _stability_on_border(found) if is_on_border else _stability(found)
            if true != orbit.stability:
                raise RefutedError(f"the cycle is {true}, not {orbit.stability}")
    is_simple = abs(margins(found.monodromy)[0]) > 0 and not is_on_border
    if orbit.multiplicity > 1:
        with ledger.claim("multiplicity"):
            if is_simple:
                raise RefutedError("it has no eigenvalue 1, so it is simple")
            if found.multiplicity is None:
                raise ProofError("the checker counts only those of short cycles of the line")
            if found.multiplicity < orbit.multiplicity:
                raise RefutedError(f"it is {found.multiplicity}")


def _pieces_agree(ledger: Ledger, multiplier: Point, found: EnclosedCycle) -> bool:
    model, points, t = found.system.model, found.points, found.t
    try:
        for itinerary in itineraries(choices_over(model, points, t)):
            monodromy = EnclosedCycle(plain(model, itinerary), points, t).monodromy
            _require_eigenvalues(ledger, multiplier, eigenvalues(monodromy))
    except RefutedError:
        return False
    return True


def _require_eigenvalues(ledger: Ledger, multiplier: Point, true: list[acb]) -> None:
    printed = vector_of(multiplier)
    matches = [
        {ledger.agrees(a - b) for a, b in zip(order, printed, strict=True)}
        for order in permutations(true)
    ]
    if all(False in each for each in matches):
        values = (z.real if z.imag.contains(0) else z for z in true)
        raise RefutedError(f"it is {', '.join(map(ledger.shown, values))}")
    if {True} not in matches:
        raise ProofError("its ball is too wide to confirm the last digit")


def _stability(found: EnclosedCycle) -> str:
    if isinstance(found.t, acb):
        moduli = [abs(z) - 1 for z in eigenvalues(found.monodromy)]
        signs = [1 if m < 0 else -1 if m > 0 else None for m in moduli]
    else:
        signs = margin_signs(found.system, margins(found.monodromy))
        signs = [0 if k in found.zero_margins else sign for k, sign in enumerate(signs)]
    if -1 in signs or all(sign == 1 for sign in signs):
        return "unstable" if -1 in signs else "stable"
    # With one or two states, the closure of the stable set is where no margin is negative.
    if None not in signs and len(found.monodromy) < 3:
        return "neutral"
    raise ProofError(
        "no ball shows that a modulus is exactly 1, and the cycle is not known exactly"
    )


def _stability_on_border(found: EnclosedCycle) -> str:
    with suppress(ProofError):
        tube = [[around(x, arb(2) ** -(ctx.prec // 4)) for x in row] for row in found.points]
        contracting_itineraries(found.system.model, tube, found.t)
        return "stable"
    signs = signs_at(found)
    if all(value > 0 for value in signs) or any(value < 0 for value in signs):
        return "unstable" if any(value < 0 for value in signs) else "stable"
    raise ProofError("a one-sided multiplier may have the modulus 1")


def _require_exact(
    ledger: Ledger, model: Map, orbit: Orbit, at: Fraction | None, preperiod: int
) -> None:
    """The rationals have the printed digits, and the formula takes them round their cycle."""
    points = [x if isinstance(x, tuple) else (x,) for x in orbit.exact or ()]
    if len(points) != len(orbit.points):
        raise RefutedError("there are not as many as there are points")
    for point, printed in zip(points, orbit.points, strict=True):
        values = printed if isinstance(printed, tuple) else (printed,)
        for x, value in zip(point, values, strict=True):
            ledger.require_digits(ball(x), value, "an exact point is")
    if at is None:
        raise ProofError("only those at a real parameter are run exactly")
    if not preperiod:
        for point, following in zip(points, [*points[1:], points[0]], strict=True):
            if not are_equal(model, exact_image(model, point, at), following):
                raise RefutedError("the map does not take each of them to the next")
        return
    for point in points:
        visited: list[Sequence[Operand]] = [point]
        while len(visited) <= preperiod + orbit.period:
            visited.append(exact_image(model, visited[-1], at))
        returns = [
            are_equal(model, visited[k], visited[k + orbit.period])
            for k in (preperiod - 1, preperiod)
        ]
        if returns != [False, True]:
            raise RefutedError("one of them does not have this preperiod")


def _require_landing(ledger: Ledger, point: Point, cycle: EnclosedCycle, steps: int) -> None:
    box = ledger.boxes(point)
    true = preimage(cycle, [acb(x) for x in box] if isinstance(cycle.t, acb) else box, steps)
    if true is None:
        raise RefutedError(f"a point is not on the cycle after {steps} step{'s' * (steps > 1)}")
    if not all(map(ledger.agrees, apart(cycle.system.model, vector_of(point), true))):
        raise ProofError("no point with these digits is found to land on the cycle")
