"""From a saved result to the verdicts on its claims. A new kind of result is one more entry."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import ceil, log2
from typing import Any

from exactcycles.checks.numbers.cascades import check_cascade
from exactcycles.checks.numbers.ledger import Ledger, RefutedError, number_of
from exactcycles.checks.numbers.orbits import check_orbit
from exactcycles.checks.numbers.proofs.evaluation import precision
from exactcycles.checks.numbers.windows import check_window
from exactcycles.errors import ProofError
from exactcycles.formats.reading.results import map_of, require_shape
from exactcycles.maps.model import Map
from exactcycles.records.reports import Cascade, Location, Orbit, Orbits, Report, Window, Windows
from exactcycles.records.verification import WHOLE_RESULT, FalseClaimError, Verdict, Verification
from exactcycles.running.estimate import BASE_MEMORY, Estimate, admit
from exactcycles.running.progress import Progress

# Seconds for each step of a cycle of the line at 15 digits: alone, and along its window.
_ORBIT_STEP, _WINDOW_STEP = 1e-4, 6e-3
_BYTES_FOR_A_STEP = 1e5
# Determinants are expanded by minors.
_MOST_STATES = 6


def verify_numbers(report: Report, force: bool, progress: Progress) -> Verification:
    """The verdicts on a result. FalseClaimError if a claim is false."""
    model = map_of(report)
    require_shape(report, model)
    rows = _rows(report)
    admit(partial(_estimate, report, model), len(rows), force=force, noun="number of rows")
    verdicts: list[Verdict] = []
    if len(model.states) > _MOST_STATES:
        reason = f"the checker takes at most {_MOST_STATES} states"
        verdicts.append(Verdict("every row", "cycle", "not checked", reason))
    else:
        ledgers = _CHECKS[type(report)](model, report)
        with precision(_bits(report)):
            for done, ledger in enumerate(ledgers, 1):
                verdicts += ledger.verdicts
                progress("checking", min(done / max(len(rows), 1), 1))
    verdicts += [Verdict(WHOLE_RESULT, name, "not checked", why) for name, why in _left_out(report)]
    verification = Verification((), 0, False, False, bool(report.notes), tuple(verdicts))
    if verification.false:
        raise FalseClaimError(verification)
    return verification


def _rows(report: Report) -> Sequence[Any]:
    if isinstance(report, Location):
        return [*report.orbits, *report.windows]
    assert isinstance(report, Sequence)
    return report


def _bits(report: Report) -> int:
    """Enough for the digits, and for the growth of errors along an unstable cycle."""
    sizes = [
        part.adjusted()
        for row in _rows(report)
        if isinstance(row, Orbit) and row.multiplier is not None
        for value in (row.multiplier if isinstance(row.multiplier, tuple) else [row.multiplier])
        for part in (value.real, value.imag)
    ]
    at = getattr(report, "at", None)
    height = at.denominator.bit_length() if isinstance(at, Fraction) else 0
    return 192 + 2 * height + ceil(log2(10) * (4 * report.digits + 6 * max([0, *sizes])))


def _estimate(report: Report, model: Map, count: int) -> Estimate:
    rows, states = _rows(report)[:count], len(model.states)
    scale = states**2 * max(1, report.digits / 60) ** 1.5
    steps = (row.period * (_ORBIT_STEP if isinstance(row, Orbit) else _WINDOW_STEP) for row in rows)
    longest = max((row.period for row in rows if not isinstance(row, Orbit)), default=0)
    return Estimate(scale * sum(steps), BASE_MEMORY + scale * longest * _BYTES_FOR_A_STEP)


def _orbits(model: Map, report: Orbits | Location) -> Iterator[Ledger]:
    at = Fraction(0) if report.at is None else report.at
    rows, preperiod = (
        (report, report.preperiod) if isinstance(report, Orbits) else (report.orbits, 0)
    )
    seen: dict[Any, int] = {}
    for number, orbit in enumerate(rows, 1):
        ledger = Ledger(f"cycle {number}", report.digits)
        with ledger.claim("fields"):
            _require_fields(report, orbit)
        if not ledger.count("false"):
            exact = at if isinstance(at, Fraction) else None
            cycle = check_orbit(ledger, model, orbit, number_of(at), exact, preperiod)
            key = frozenset(orbit.cycle or orbit.points)
            if cycle and seen.setdefault(key, number) != number:
                ledger.skip("distinct", f"its digits do not tell it from cycle {seen[key]}")
        yield ledger


def _require_fields(report: Orbits | Location, orbit: Orbit) -> None:
    if orbit.cycle and not getattr(report, "preperiod", 0):
        raise RefutedError("it has a `cycle` apart from its points, but no preperiod")
    if len(orbit.cycle or orbit.points) != orbit.period:
        raise RefutedError(f"it does not have {orbit.period} points")
    if isinstance(report, Orbits) and orbit.period != report.period:
        raise RefutedError(f"its period is not {report.period}")
    values = [x for point in orbit.points for x in (point if isinstance(point, tuple) else [point])]
    if orbit.real != all(isinstance(x, Decimal) for x in values):
        raise RefutedError("`real` does not agree with its points")
    if isinstance(report, Location) and not orbit.stable:
        raise RefutedError("it is listed as an attractor, but not as stable")


def _windows(model: Map, report: Windows | Location) -> Iterator[Ledger]:
    for number, window in enumerate(report if isinstance(report, Windows) else report.windows, 1):
        ledger = Ledger(f"window {number}", report.digits)
        with ledger.claim("heading"):
            _require_heading(ledger, report, window)
        if not ledger.count("false"):
            check_window(ledger, model, window)
        yield ledger


def _require_heading(ledger: Ledger, report: Windows | Location, window: Window) -> None:
    if isinstance(report, Windows):
        if window.period != report.period:
            raise RefutedError(f"its period is not {report.period}")
    elif isinstance(report.at, Fraction):
        for way, kind, end in zip((-1, 1), window.ends, window.reaches, strict=True):
            if end is not None and way * (number_of(report.at) - number_of(end)) > ledger.unit:
                if kind == "open":
                    raise ProofError("the parameter lies beyond an open end")
                raise RefutedError("it does not hold the parameter")


def _location(model: Map, report: Location) -> Iterator[Ledger]:
    yield from _orbits(model, report)
    yield from _windows(model, report)


_CHECKS: dict[type, Callable[[Map, Any], Iterator[Ledger]]] = {
    Orbits: _orbits,
    Windows: _windows,
    Location: _location,
    Cascade: check_cascade,
}


def _left_out(report: Report) -> Iterator[tuple[str, str]]:
    """What the checker never looks at."""
    yield "completeness", "a cycle, a window or a superstable point may be missing"
    windows = [row for row in _rows(report) if isinstance(row, Window)]
    marks = [mark for window in windows for mark in window.landmarks]
    labels = {
        "word": any(window.word for window in windows),
        "symmetric": any(window.symmetric for window in windows),
        "collision": getattr(report, "collision", False),
        "centre": getattr(report, "centre", None) is not None,
        "delta, alpha and accumulation": any(getattr(row, "delta", None) for row in _rows(report)),
    }
    known = {"kind", "value", "polynomial", "closed_form"}
    labels |= {
        name: True for mark in marks for name, x in vars(mark).items() if name not in known and x
    }
    if named := [name for name, is_there in labels.items() if is_there]:
        yield ", ".join(named), "the checker has no test of that"
    if any(mark.polynomial or mark.closed_form for mark in marks):
        yield "exact forms", "a landmark's polynomial is only seen to be small there"
