"""The windows found so far for one map, each followed once, and how they descend."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpq

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.rationals import to_fmpq
from exactcycles.arithmetic.reals import Real, by_size
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map, polynomial_map
from exactcycles.solving.boxes import holds, middle_of
from exactcycles.solving.linear import Vector
from exactcycles.solving.real_roots import evaluate
from exactcycles.stability.spans import Mark, Span, WindowCycle
from exactcycles.stability.windows.curves.cycle_classes import BITS, CycleClass
from exactcycles.stability.windows.cuts import cuts_of
from exactcycles.stability.windows.following.centres import Centres
from exactcycles.stability.windows.following.followed import FollowedWindow
from exactcycles.stability.windows.following.settling import settle
from exactcycles.stability.windows.following.starts import (
    classified,
    start_through,
    starts_at,
    superstable_at,
)
from exactcycles.stability.windows.following.walk import Birth, Walk, walk

DOUBTFUL_DOUBLINGS = "number of doublings not proved"


class Atlas:
    """Follows each window once, however many of its cycles are offered."""

    def __init__(self, model: Map, recentre: bool = True) -> None:
        # A polynomial that is odd about another point is followed in z = scale*(x - centre). The
        # scale is the centre's denominator, so that the map keeps its poles.
        shifted = recentre and model.is_odd and bool(model.centre)
        shifted = (
            shifted and model.centre.denominator.gcd(model.coefficients[-1].numerator).degree() < 1
        )
        self._centre = model.centre if shifted else None
        self.model = model
        """The map in the coordinates in which its cycles are followed."""
        if shifted:
            scale = model.centre.denominator
            terms = [c / Ratio.of(scale ** max(k - 1, 0)) for k, c in enumerate(model.centred)]
            self.model = polynomial_map("centred", model.states[0], model.parameters[0], terms)
        self._known: list[tuple[FollowedWindow, FollowedWindow]] = []
        """Each stretch that was followed, and the window that it is part of."""
        self._doublings: dict[FollowedWindow, tuple[int, bool]] = {}

    def window_of(self, cycles: CycleClass, u: Vector) -> FollowedWindow:
        """The window of the stable cycle in these tight balls, which solves this class."""
        if not cycles.is_apart(u):
            # A cycle may be born into a narrower class than the one that found its birth.
            cycles, u = classified(cycles, u, middle_of(u[-1]))

        def known(v: Vector) -> FollowedWindow | None:
            return next((old for part, old in self._known if part.holds(cycles, v)), None)

        def is_done(v: Vector) -> bool:
            return bool((old := known(v)) and old.is_whole)

        if old := known(u):
            return old
        down, up = (walk(cycles, u, way, settle=settle, is_known=is_done) for way in (-1, 1))
        new = whole = FollowedWindow(cycles, u, (down, up))
        # No arc covers the stretch beside a birth or a cut, so a seed there is recognised only now.
        for part, old in self._known:
            whole = old if new.is_same(part) else whole
        if new.is_whole and not whole.is_whole:
            self._known = [(part, new if old is whole else old) for part, old in self._known]
            whole = new
        self._known.append((new, whole))
        return whole

    def best(self, window: FollowedWindow) -> FollowedWindow:
        """The same window, with both its ends if a later start has proved them."""
        return next(old for part, old in self._known if part is window)

    def window_through(self, points: Sequence[Vector], at: Fraction) -> FollowedWindow:
        """The window of a stable cycle of the user's map, from balls of radius below 2^-BITS."""
        with working_precision(BITS):
            shift, scale = self._change(at)
            moved = [[(x - shift) * scale for x in point] for point in points]
            return self.window_of(*start_through(self.model, moved, at))

    def _change(self, at: Fraction) -> tuple[fmpq, fmpq]:
        """The centre and the scale at a parameter."""
        if not self._centre:
            return fmpq(0), fmpq(1)
        here = to_fmpq(at)
        return evaluate(self._centre, here), self._centre.denominator(here)

    def _sample(self, window: FollowedWindow) -> WindowCycle:
        own = window.sample()
        if not self._centre:
            return own

        def point(bits: int) -> Vector:
            shift, scale = self._change(own.at)
            bits += scale.height_bits() + shift.height_bits() + 1
            with working_precision(2 * bits + BITS):
                return [own.point(bits)[0] / scale + shift]

        return WindowCycle(OrbitType(window.cycles.period), own.at, point)

    def parent_of(self, birth: Birth) -> FollowedWindow:
        """The window that ends at a birth, or ProofError."""
        arc = birth.parent.arc
        face = arc.face(birth.parent.faces[0])
        inside = [(3 * a + b) / 4 for a, b in zip(face, birth.parent.end().balls(), strict=True)]
        cycles, u = classified(arc.curve, inside, middle_of(inside[-1]))
        whole = [x for point in cycles.unfolded(u) for x in point]
        if not (holds(arc.box, [*whole[: len(face) - 1], u[-1]]) and cycles.is_stable(u)):
            raise ProofError("Newton's method missed a parent.")
        return self.window_of(cycles, u)

    def doublings(self, window: FollowedWindow) -> tuple[int, bool]:
        """The most doublings that lead to this window, and whether that number is proved."""
        if window not in self._doublings:
            found = [self._doublings_at(window.cycles, each) for each in window.walks]
            self._doublings[window] = max(n for n, _ in found), all(sure for _, sure in found)
        return self._doublings[window]

    def _doublings_at(self, cycles: CycleClass, end: Walk) -> tuple[int, bool]:
        """The same through one end. A pitchfork keeps the number of its parent."""
        if end.settled:
            return self._doublings_by_cuts(cycles, end)
        if end.birth is None or end.birth.deflation.pins:
            return 0, end.ended or cycles.period % 2 == 1
        try:
            parent = self.parent_of(end.birth)
        except ProofError:
            return int(end.birth.deflation.parent.period < cycles.period), False
        count, sure = self.doublings(parent)
        return count + (parent.cycles.period < cycles.period), sure

    def _doublings_by_cuts(self, cycles: CycleClass, end: Walk) -> tuple[int, bool]:
        """The same at an end that no arc reaches, from the windows that end at that cut too."""
        cut, period, found, sure = end.value, cycles.period, [], True
        assert cut
        ways = [(period // 2, "bifurcation", "bifurcation")] * (period % 2 == 0)
        ways += [(period, "onset", "symmetry breaking")] * (
            cycles.sign > 0 and cycles.has_mirror and period % 2 == 0
        )
        for length, polynomial, kind in ways if end.kind in ("onset", "degenerate") else ():
            cuts = cuts_of(self.model, length)
            if cuts and not cuts.vanishing(polynomial, cut):
                continue
            try:
                parents = self._ending_at(length, kind, cut)
            except ProofError:
                parents = []
            sure &= bool(parents) or length == period
            counts = map(self.doublings, parents)
            found += [(count + (length < period), proved) for count, proved in counts]
        own = cuts_of(self.model, period)
        # Another factor that vanishes here too is another way for a cycle to be born.
        alone = own is not None and own.vanishing("onset", cut) == 1 and end.kind == "onset"
        count = max((n for n, _ in found if end.kind == "onset"), default=0)
        return count, sure and all(alone and each == (count, True) for each in found)

    def _ending_at(self, period: int, kind: str, cut: Real) -> list[FollowedWindow]:
        """The windows with an end of this kind at a root of that kind's polynomial."""
        cuts = cuts_of(self.model, period)
        if cuts is None:
            raise ProofError("The polynomials of a parent are not known.")
        place = next(k for k, value in enumerate(cuts.values) if value.is_same(cut))
        starts = (
            s for k in (place - 1, place) for s in starts_at(self.model, period, cuts.sample(k))
        )
        return [
            window
            for window in {self.window_of(*start): None for start in starts}
            for end in window.walks
            if end.kind == kind
            and end.value
            and cuts.near(end.value.ball(BITS)) == [cuts.values[place]]
        ]

    def span(self, window: FollowedWindow) -> Span:
        """The record of a window."""
        with working_precision(BITS):
            centres, (doublings, sure) = Centres.of(window), self.doublings(window)
            centres = _decided(centres, window)
            lower, upper = (
                Mark(w.kind, w.value) if w.kind and w.value else None for w in window.walks
            )
            return Span(
                period=window.cycles.period,
                lower=lower,
                upper=upper,
                centres=tuple(Mark("superstable", value) for value in centres.values),
                doublings=doublings,
                parent_period=_parent_period(window),
                symmetric=window.cycles.sign < 0,
                open_ends=tuple(None if w.ended else float(w.last[-1]) for w in window.walks),
                remarks=(*_remarks(centres), *[DOUBTFUL_DOUBLINGS] * (not sure)),
                cycle=self._sample(window),
            )


def _parent_period(window: FollowedWindow) -> int | None:
    """The period of the cycle from which each onset of the window is born, if there is one."""
    births = (end.birth for end in window.walks if end.kind == "onset")
    periods = {birth.deflation.parent.period if birth else None for birth in births}
    return next(iter(periods)) if len(periods) == 1 else None


def _remarks(centres: Centres) -> Iterator[str]:
    if centres.throughout:
        yield "superstable throughout"
    if centres.stretch:
        yield "superstable on a stretch"
    for near in dict.fromkeys(f"{float(ball):.3g}" for ball in centres.doubts):
        yield f"perhaps superstable near {near} (not proved)"


def _decided(centres: Centres, window: FollowedWindow) -> Centres:
    """Without the doubts that exact polynomials settle: they have no root there, or a rational."""
    model, period = window.cycles.model, window.cycles.period
    if not centres.doubts or (cuts := cuts_of(model, period)) is None:
        return centres
    # The polynomials leave out a cycle that is always superstable, and so is inside a cell too.
    cells = (cuts.cell_of(u[-1]) for u in (window.seed, *(each.last for each in window.walks)))
    if (cell := next((each for each in cells if each is not None), None)) is None:
        return centres
    try:
        if always := starts_at(model, period, cuts.sample(cell), window.cycles, superstable=True):
            return Centres(throughout=True) if any(window.holds(*u) for u in always) else centres
    except ProofError:
        return centres
    values, doubts = list(centres.values), []
    for ball in centres.doubts:
        for cut in cuts.near(ball):
            known = any(value.ball(100).overlaps(cut.ball(100)) for value in values)
            if known or not (
                cuts.vanishing("superstable", cut) or cuts.vanishing("degenerate", cut)
            ):
                continue
            try:
                values += [cut] * any(
                    window.holds(*start) for start in superstable_at(window.cycles, cut)
                )
            except ProofError:
                doubts.append(ball)
    return Centres(sorted(values, key=by_size), doubts=doubts)
