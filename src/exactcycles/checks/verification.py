"""The modular check: compare a polynomial with an independent computation at random parameters.

It uses none of the methods that compute polynomials.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from exactcycles.checks.comparison import OtherDegreeError, RecordComparison
from exactcycles.checks.cost import check_estimate
from exactcycles.checks.modular.one_state import OneState
from exactcycles.checks.modular.pencil import Pencil, random_prime
from exactcycles.checks.normal_form import confirm_irreducible, require_normal_form
from exactcycles.checks.on_a_pencil import AlwaysMetError
from exactcycles.errors import ComputationError, InputError
from exactcycles.formats.polynomials.export_names import model_of
from exactcycles.formats.reading.heading import require_meaningful
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Kind, Polynomial
from exactcycles.records.verification import Verification
from exactcycles.running.estimate import admit
from exactcycles.running.progress import Progress, silent

# Single points are cheap, so they are tried modulo several primes.
_PRIMES = 3
_DRAWS = 20
# The time that may go into saying more about a failure.
_DIAGNOSIS_SECONDS = 3


def verify_polynomial(
    polynomial: Polynomial, force: bool = False, progress: Progress = silent
) -> Verification:
    """Check a record against its heading; ComputationError, which names the flaw, if it fails."""
    p = polynomial
    model = model_of(p.map, p.kind, p.variables, dict(p.settings))
    require_meaningful(p, model)
    if p.half and (p.period % 2 or not _is_odd(model)):
        raise InputError("Only an odd map at an even period has half cycles; leave out half.")
    if not p.variables:
        if p.factors:
            raise ComputationError("Verification failed: with no variable there is no factor.")
        return Verification((), 0, False, True, remarks=bool(p.remarks))
    # A plain polynomial from elsewhere is one unlabelled factor.
    roles = p.guarantee == "proved" or any(f.role != "main" or f.irreducible for f in p.factors)
    comparison = RecordComparison(p, model, roles, progress)
    admit(lambda period: check_estimate(replace(p, period=period), model), p.period, force=force)
    for factor in p.factors:
        require_normal_form(factor, zero_allowed=len(p.factors) == 1)
    confirmed = [confirm_irreducible(factor) for factor in p.factors if factor.irreducible]
    if flaw := _flaw(comparison):
        raise ComputationError(f"Verification failed: {_explained(comparison, flaw)}.")
    primes, points = tuple(comparison.primes), comparison.points
    return Verification(primes, points, comparison.roles, all(confirmed), bool(p.remarks))


def _is_odd(model: Map) -> bool:
    pencil = Pencil(model, random_prime(62))
    return len(model.states) == 1 and OneState(pencil, pencil.draw()).odd


def _flaw(comparison: RecordComparison) -> str | None:
    route = comparison.route()
    try:
        rounds = _PRIMES if route == comparison.at_points else 1
        return next(filter(None, (_with_retries(route) for _ in range(rounds))), None)
    except AlwaysMetError:
        return _with_retries(comparison.by_polynomials())


def _with_retries(route: Callable[[], str | None]) -> str | None:
    for _ in range(_DRAWS):
        # The map may be degenerate at a point, or modulo a prime.
        with suppress(ZeroDivisionError):
            return route()
    raise ComputationError("The map was degenerate at every point drawn, so nothing was checked.")


def _explained(comparison: RecordComparison, flaw: str) -> str:
    """The flaw in more detail, and what the polynomial is instead, as far as that is cheap."""
    p, model = comparison.record, comparison.model
    seconds = max(_DIAGNOSIS_SECONDS, check_estimate(p, model).seconds)
    if flaw.startswith("the product is right"):
        return flaw
    at_points = comparison.route() == comparison.at_points
    if at_points and check_estimate(p, model, whole=True).seconds < _DIAGNOSIS_SECONDS:
        flaw = _with_retries(comparison.by_polynomials()) or flaw
    for other, words in _other_headings(p, 2 if at_points else 1) if p.holds == "at roots" else ():
        if (cost := check_estimate(other, model).seconds) <= seconds:
            seconds -= cost
            with suppress(OtherDegreeError):
                if not _flaw(RecordComparison(other, model, roles=False, hasty=True)):
                    return f"{flaw}; it is the polynomial {words}"
    return flaw


def _other_headings(p: Polynomial, reach: int) -> Iterator[tuple[Polynomial, str]]:
    for period in (p.period + step for step in (-1, 1, -2, 2, *range(-3, -p.period, -1))):
        if 0 < period <= p.period + reach and not p.half:
            yield replace(p, period=period), f"of period {period}"
    usual: tuple[Kind, ...] = ("onset", "bifurcation", "superstable")
    for kind in usual if p.kind in usual else ():
        if kind != p.kind:
            yield replace(p, kind=kind), f"of the kind {kind}"
