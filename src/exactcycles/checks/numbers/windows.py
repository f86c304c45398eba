"""The claims of one window."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import islice

from flint import arb, fmpz_poly

from exactcycles.arithmetic.rationals import to_fmpq
from exactcycles.checks.numbers.guesses import orbit_from, stable_cycles
from exactcycles.checks.numbers.ledger import Ledger, RefutedError, number_of, vector_of
from exactcycles.checks.numbers.orbits import AMBIGUOUS, require_cycle
from exactcycles.checks.numbers.proofs.borders import across, signs_at
from exactcycles.checks.numbers.proofs.branches import ProvedEnd, Stretch, follow
from exactcycles.checks.numbers.proofs.cycles import (
    at_one_parameter,
    is_alone,
    is_impossible,
    on_its_branch,
)
from exactcycles.checks.numbers.proofs.evaluation import UNIT
from exactcycles.checks.numbers.proofs.shooting import EnclosedCycle
from exactcycles.checks.numbers.proofs.superstable import has_superstable_point
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map, polynomial_map
from exactcycles.records.reports import ComplexDecimal, Landmark, Window

# An end is enclosed to this share of a unit, so that a rounded value is seen to be within one.
_FINE = 64
# A window that is said to be unbounded is followed to so many times the size of its parameter.
_FAR = 64
_MOST_CANDIDATES = 4
# A value with fewer decimals may well belong to another cycle too.
TELLING_DIGITS = 8

SIDES = {-1: "lower end", 1: "upper end"}


def check_window(ledger: Ledger, model: Map, window: Window) -> None:
    """Judge each claim of a row."""
    with ledger.claim("fields"):
        _require_consistent(ledger, window)
    if ledger.count("false"):
        return
    own = replace(ledger, verdicts=[])
    try:
        model = on_imaginary_axis(model) if window.imaginary else model
    except ProofError as failure:
        return ledger.skip("cycle", str(failure))
    if window.at is None or window.point is None:
        own = best_of(own, _candidates(model, window), partial(_check_branch, window=window))
    else:
        _check_from_point(own, model, window)
    ledger.verdicts += own.verdicts


def on_imaginary_axis(model: Map) -> Map:
    """The map y -> f(iy)/i, for an odd polynomial f."""
    terms = model.coefficients
    if not terms or any(terms[::2]):
        raise ProofError("the map is not seen to keep the imaginary axis")
    turned = [term * (-1) ** (k // 2) for k, term in enumerate(terms)]
    return polynomial_map("imaginary", model.states[0], model.parameters[0], turned)


def _require_consistent(ledger: Ledger, window: Window) -> None:
    """What a row says twice, it says alike; and a landmark's polynomial has a root there."""
    marks = list(window.landmarks)
    for way, end, kind, reach in zip(
        SIDES, (window.lower, window.upper), window.ends, window.reaches, strict=True
    ):
        if kind in ("unbounded", "open"):
            # No reach stands for an infinite one, but for the open ends of the first release.
            is_finite = reach is not None or (kind == "open" and window.at is None)
            agree = end is None and is_finite == (kind == "open")
        else:
            mark = marks.pop(0 if way < 0 else -1) if marks else None
            agree = mark is not None and (mark.kind, mark.value) == (kind, end) and end == reach
        if not agree:
            raise RefutedError(f"`landmarks`, `ends` and `reaches` disagree on the {SIDES[way]}")
    values = [mark.value for mark in window.landmarks]
    if values != sorted(values) or any(mark.kind != "superstable" for mark in marks):
        raise RefutedError("its landmarks are not its ends and superstable points, in order")
    for name, kinds in (
        ("onset", ["onset"]),
        ("superstable", ["superstable"]),
        ("bifurcation", ["bifurcation", "symmetry breaking"]),
    ):
        lowest = next((mark.value for mark in window.landmarks if mark.kind in kinds), None)
        if getattr(window, name) != lowest:
            raise RefutedError(f"`{name}` is not its lowest landmark of that kind")
    for mark in window.landmarks:
        if mark.polynomial and not _may_have_root(ledger, mark):
            raise RefutedError(f"the polynomial of {mark.value:f} has no root there")


def _may_have_root(ledger: Ledger, mark: Landmark) -> bool:
    polynomial, value = fmpz_poly(list(mark.polynomial or ())), to_fmpq(Fraction(mark.value))
    slope = polynomial.derivative()(number_of(mark.value) + UNIT * ledger.unit)
    return not abs(arb(polynomial(value))) > abs(slope) * ledger.unit


def _check_from_point(ledger: Ledger, model: Map, window: Window) -> None:
    assert window.at is not None
    assert window.point is not None
    point, t, period = window.point, number_of(window.at), window.period
    if isinstance(point, ComplexDecimal) and window.imaginary and not point.real:
        point = point.imag
    boxes, found, exists = [ledger.boxes(point)], None, False
    with ledger.claim("cycle"):
        if not all(isinstance(x, arb) for x in boxes[0]) or (
            window.imaginary and point is window.point
        ):
            raise RefutedError("its point is not on the axis that `imaginary` names")
        if is_impossible(model, boxes, t, period):
            raise RefutedError(f"no cycle of period {period} has this point")
        guess = list(islice(orbit_from(model, vector_of(point), t), period))
        if len(guess) < period:
            raise ProofError("the orbit of its point is not shown to be defined")
        try:
            found, is_on_border = on_its_branch(model, guess, t), False
        except ProofError:
            exact = at_one_parameter(model, guess, t, Fraction(window.at), 2 * ledger.unit)
            if not (found := next(exact, None)):
                raise
            is_on_border = True
        require_cycle(ledger, model, [point], t, period, found)
        exists = True
    if found and exists:
        _check_branch(ledger, found, window, is_on_border)
    if found and ledger.count("false") and not is_alone(model, found.whole, boxes, t):
        ledger.doubt(AMBIGUOUS)


def _candidates(model: Map, window: Window) -> Iterator[EnclosedCycle]:
    low, high = (None if end is None else number_of(end) for end in window.reaches)
    if window.superstable is not None:
        inside = number_of(window.superstable)
    elif low is not None and high is not None:
        inside = (low + high) / 2
    else:
        inside = low + 1 if low is not None else high - 1 if high is not None else arb(1)
    return stable_cycles(model, window.period, inside.mid())


def best_of(
    ledger: Ledger, cycles: Iterable[EnclosedCycle], check: Callable[[Ledger, EnclosedCycle], None]
) -> Ledger:
    """For a row that shows no point: the verdicts on the cycle that fits it best.

    A cycle is taken to be the one that is meant only if it has one of the row's parameters.
    """
    trials = []
    for cycle in islice(cycles, _MOST_CANDIDATES):
        trials.append(trial := replace(ledger, verdicts=[]))
        with trial.claim("cycle"):
            pass
        check(trial, cycle)
        if trial.matches and not trial.count("false"):
            return trial
    if not trials:
        ledger.skip("cycle", "the row shows no point, and no such stable cycle was found")
        return ledger
    best = max(trials, key=lambda trial: (trial.matches, trial.count("holds")))
    if not best.matches or ledger.digits < TELLING_DIGITS:
        best.doubt("the row shows no point, and may mean another cycle than those found")
    return best


def _check_branch(
    ledger: Ledger, cycle: EnclosedCycle, window: Window, on_border: bool = False
) -> None:
    centres = [mark.value for mark in window.landmarks if mark.kind == "superstable"]
    stretches = {}
    with ledger.claim("stability"):
        starts = dict.fromkeys(SIDES, cycle.turned())
        if on_border:
            starts = {way: across(cycle.system.model, cycle.whole, cycle.t, way) for way in SIDES}
        elif not all(value > 0 for value in signs_at(cycle)):
            if any(value < 0 for value in signs_at(cycle)):
                raise RefutedError(f"the cycle is unstable at {ledger.shown(cycle.t)}")
            raise ProofError("the cycle is not shown to be stable at `at`")
        for way, kind, reach in zip(SIDES, window.ends, window.reaches, strict=True):
            if kind == "open":
                limit = cycle.t if reach is None else number_of(reach)
                fine = min(ledger.unit, arb(10) ** int((reach or Decimal(1)).as_tuple().exponent))
                stretches[way] = follow_to(ledger, starts[way], way, limit, centres, fine)
            else:
                limit = None if reach is None else number_of(reach) + way * ledger.unit
                stretches[way] = follow_to(ledger, starts[way], way, limit, centres)
        for way, kind, reach in zip(SIDES, window.ends, window.reaches, strict=True):
            _require_stable(ledger, cycle, stretches[way], way, kind, reach)
    if not stretches:
        return
    for way, kind, reach in zip(SIDES, window.ends, window.reaches, strict=True):
        if kind != "open":
            with ledger.claim(SIDES[way]):
                require_end(ledger, stretches[way], way, [kind], reach)
    for value in centres:
        with ledger.claim("superstable point"):
            require_superstable(ledger, stretches.values(), value)
    with ledger.claim("doublings"):
        _require_doublings(ledger, window, stretches)


def follow_to(
    ledger: Ledger,
    cycle: EnclosedCycle,
    way: int,
    limit: arb | None,
    centres: Sequence[Decimal] = (),
    unit: arb | None = None,
) -> Stretch:
    """The branch as far as its end or the limit; with no limit, a long way."""
    if limit is None:
        limit = cycle.t + way * _FAR * (1 + abs(cycle.t))
    arcs_to = [number_of(value) + way * ledger.unit for value in centres]
    return follow(cycle, way, limit, (ledger.unit if unit is None else unit) / _FINE, arcs_to)


def _require_stable(
    ledger: Ledger,
    cycle: EnclosedCycle,
    stretch: Stretch,
    way: int,
    kind: str,
    reach: Decimal | None,
) -> None:
    """It is stable as far as an open end, and to within a unit of any other."""
    end = stretch.end
    if (end and end.t is None) or (kind == "open" and reach is None):
        return
    goal = arb(way) * arb("inf")
    if reach is not None:
        goal = number_of(reach) - (0 if kind == "open" else way * ledger.unit)
    if end and end.t is not None and way * (goal - end.t) > 0:
        raise RefutedError(f"the cycle's window ends at {ledger.shown(end.t)}")
    reached = end.t if end and end.t is not None else stretch.last.t
    if not (way * (reached - goal) >= 0 or (kind == "open" and goal.overlaps(cycle.t))):
        raise ProofError(_stopped(ledger, stretch))


def _stopped(ledger: Ledger, stretch: Stretch) -> str:
    return f"it is proved stable as far as {ledger.shown(stretch.last.t)}, where {stretch.reason}"


def require_end(
    ledger: Ledger, stretch: Stretch, way: int, kinds: Sequence[str], value: Decimal | None
) -> None:
    """Raise unless the window ends within a unit of this value, in one of these ways."""
    end = stretch.end
    if end is None:
        if value is not None and way * (stretch.last.t - number_of(value)) > ledger.unit:
            raise RefutedError(f"the cycle is still stable beyond {value:f}")
        raise ProofError(_stopped(ledger, stretch))
    if (end.t is None) != ("unbounded" in kinds):
        where = "never ends" if end.t is None else f"ends at {ledger.shown(end.t)}"
        raise RefutedError(f"the window {where}")
    if end.t is not None and value is not None:
        ledger.require_digits(end.t, value, "it is at")
        ledger.matches += 1
    if not end.kinds & {*kinds}:
        if end.possible & {*kinds}:
            raise ProofError(
                f"its place is right, but it is not shown to be of the kind {kinds[0]}"
            )
        true = " or ".join(sorted(end.kinds or end.possible))
        raise RefutedError(f"it is of the kind {true}, not {kinds[0]}")


def require_superstable(ledger: Ledger, stretches: Iterable[Stretch], value: Decimal) -> None:
    """Raise unless the multiplier or trace has a zero within a unit of this value."""
    arcs = [arc for stretch in stretches for arc in stretch.arcs]
    if any(len(arc.system.model.states) > 2 for arc, _ in arcs):
        raise RefutedError("a map of more than two states has none")
    low, high = (number_of(value) + way * ledger.unit * (1 - arb(2) ** -40) for way in SIDES)
    if not has_superstable_point(arcs, low.mid(), high.mid()):
        raise RefutedError(f"there is none at {value:f}")
    ledger.matches += 1


def as_a_cycle(parent: EnclosedCycle) -> EnclosedCycle:
    """A parent that its child runs through twice, as a cycle of its own period."""
    system = parent.system
    if system.is_repeated:
        return replace(parent, system=replace(system, itinerary=system.steps, mirrors=()))
    return parent


def _require_doublings(ledger: Ledger, window: Window, stretches: dict[int, Stretch]) -> None:
    count, ends = _doublings(ledger, window.period, stretches)
    is_plain = all(
        end and not end.parent and not {"border", "degenerate"} & end.kinds for end in ends
    )
    if window.doublings < count or (window.doublings > count and is_plain):
        raise RefutedError(
            f"it comes from {'' if is_plain else 'at least '}{count} "
            f"doubling{'s' * (count != 1)}, not {window.doublings}"
        )
    if window.doublings != count or not all(ends):
        raise ProofError("the first cycle of its line is not found, or is born in another way")


def _doublings(
    ledger: Ledger, period: int, stretches: dict[int, Stretch]
) -> tuple[int, list[ProvedEnd | None]]:
    """The most doublings that are proved to lead to a cycle, and the ends behind which more may.

    A pair has as many as the symmetric cycle that it leaves. None is an end that is not known.
    """
    count, ends = 0, list[ProvedEnd | None]()
    for way, stretch in stretches.items() if period % 2 == 0 else ():
        if not (stretch.end and (parent := stretch.end.parent) and parent.system.mirrors):
            ends.append(stretch.end)
            continue
        cycle = as_a_cycle(parent)
        steps = len(cycle.system.itinerary)
        before = {} if steps % 2 else {way: follow_to(ledger, cycle, way, None)}
        earlier, behind = _doublings(ledger, steps, before)
        count = max(count, parent.system.is_repeated + earlier)
        ends += behind
    # No period allows more doublings than it has factors 2.
    return count, [] if period % 2 ** (count + 1) else ends
