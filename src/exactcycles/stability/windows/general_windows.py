"""The windows of the Hénon map and of formulas that have no kneading words.

The real roots of the exact polynomials cut the parameter line into cells. Inside a cell no real
cycle appears, changes its stability or changes the sign of its multiplier, so one rational sample
tells all. A window is a stable cycle, carried across cuts for as long as it stays stable.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise
from math import inf

from flint import arb, fmpq, fmpz_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import (
    MINUS_INFINITY,
    PLUS_INFINITY,
    Real,
    by_size,
    compare,
    midpoint,
    rational_between,
    rising_bits,
)
from exactcycles.cycles.complex_cycles import stable_cycles
from exactcycles.cycles.cycle import Cycle, matching
from exactcycles.cycles.recurrence import Recurrence, never_contracts, poles, ratios, rule_over
from exactcycles.errors import ComputationError
from exactcycles.solving.real_roots import Algebraic, evaluate, is_root, real_roots
from exactcycles.stability.request import Request
from exactcycles.stability.spans import Mark, Range, Span
from exactcycles.stability.windows.exact_ends import condition_factors, most_attracting
from exactcycles.stability.windows.tracking import carried, enclosed_over, tracking_bits


@dataclass(frozen=True)
class Cell:
    ends: Range
    sample: fmpq
    cycles: list[Cycle]
    """The stable real cycles at the sample."""
    mirrors: list[int | None]
    """For an odd map, the index of each one's mirror image."""

    def is_own_mirror(self, index: int) -> bool:
        return self.mirrors[index] == index


@dataclass(frozen=True)
class Found:
    span: Span
    cycle: Cycle
    """The window's cycle at one parameter."""
    own_mirror: bool


class GeneralWindows:
    def __init__(self, request: Request, period: int) -> None:
        self._request, self._model, self._period = request, request.model, period
        model, options = request.model, (request.jobs, request.force)
        self._factors = {
            kind: condition_factors(model, kind, period, *options)
            for kind in ("onset", "superstable", "bifurcation")
        }
        coefficients, b = ratios(model)
        area = b.numerator**2 - b.denominator**2
        self._factors["degenerate"] = [poles(model), coefficients[-1].numerator, area]
        roots = (t for polys in self._factors.values() for p in polys for t in real_roots(p))
        cuts = [MINUS_INFINITY, *sorted(roots, key=by_size), PLUS_INFINITY]
        self._intervals = [(low, high) for low, high in pairwise(cuts) if not low.is_same(high)]
        self._cell, self._links = cache(self._new_cell), cache(self._new_links)
        self._found = cache(self._new_found)

    def _is(self, kind: str, cut: Real) -> bool:
        return any(is_root(cut, poly) for poly in self._factors[kind] if poly != fmpz_poly(0))

    def _new_cell(self, index: int) -> Cell:
        sample = rational_between(*self._intervals[index])
        cycles = stable_cycles(Recurrence.at(self._model, sample), self._period)
        mirrors: list[int | None] = [None] * len(cycles)
        if not self._model.is_henon and self._model.is_odd:
            centre, bits = evaluate(self._model.centre, sample), tracking_bits(sample)
            with working_precision(2 * bits):
                images = ([2 * centre - x for x in cycle.points(bits)] for cycle in cycles)
                mirrors = [matching(points, cycles, bits) for points in images]
        return Cell(self._intervals[index], sample, cycles, mirrors)

    def _reached(self, cycle: Cycle, cell: Cell) -> int:
        points = carried(self._model, cycle, cell.sample)
        return matching(points, cell.cycles, tracking_bits(cell.sample))

    def _new_links(self, index: int) -> list[tuple[int, int]]:
        """The cycles that stay stable from this cell into the next, by their indices in both."""
        left, right = self._cell(index), self._cell(index + 1)
        cut = left.ends[1]
        if not (left.cycles and right.cycles) or is_root(cut, poles(self._model)):
            return []
        can_end = any(self._is(kind, cut) for kind in ("onset", "bifurcation", "degenerate"))
        if not can_end and len(left.cycles) == len(right.cycles) == 1:
            return [(0, 0)]
        if cut.exact is not None:
            there = stable_cycles(Recurrence.at(self._model, cut.exact), self._period)
            return [(self._reached(cycle, left), self._reached(cycle, right)) for cycle in there]
        return self._crossing(left, right)

    def _crossing(self, left: Cell, right: Cell) -> list[tuple[int, int]]:
        """If every cycle of the poorer side crosses the cut, no other cycle can.

        A cycle that is its own mirror image stays so, which makes two kinds to be counted apart.
        """
        links, failure = [], None
        for kind in (False, True):
            before, after = (
                [k for k in range(len(cell.cycles)) if cell.is_own_mirror(k) == kind]
                for cell in (left, right)
            )
            for k in min(before, after, key=len):
                try:
                    if len(before) <= len(after):
                        links.append((k, self._reached(left.cycles[k], right)))
                    else:
                        links.append((self._reached(right.cycles[k], left), k))
                except ComputationError as error:
                    failure = error
        classes = {frozenset((k, left.mirrors[k])) for k, _ in links}
        if failure and len(classes) < self._most_stable(left.ends[1]):
            raise failure
        return links

    def _most_stable(self, cut: Real) -> float:
        """For a cut at which one cycle may end exactly where another begins."""
        if self._model.is_henon or self._is("degenerate", cut) or not isinstance(cut, Algebraic):
            return inf
        request = self._request
        return most_attracting(self._model, self._period, cut, request.jobs, request.force)

    def _run(self, index: int, cycle: int) -> list[tuple[int, int]]:
        """The cells of one window, each with the index of its cycle there."""
        run = [(index, cycle)]
        while (index := run[0][0]) > 0:
            before = {b: a for a, b in self._links(index - 1)}.get(run[0][1])
            if before is None:
                break
            run.insert(0, (index - 1, before))
        while (index := run[-1][0]) + 1 < len(self._intervals):
            after = dict(self._links(index)).get(run[-1][1])
            if after is None:
                break
            run.append((index + 1, after))
        return run

    def touching(self, between: Range) -> Iterator[Found]:
        """The windows whose closure meets the range, one for each pair of mirror images."""
        seen: set[tuple[int, int | None]] = set()
        for index, (low, high) in enumerate(self._intervals):
            if compare(low, between[1]) <= 0 <= compare(high, between[0]):
                for k in range(len(self._cell(index).cycles)):
                    if (index, k) not in seen:
                        run = self._run(index, k)
                        seen.update(run, ((i, self._cell(i).mirrors[j]) for i, j in run))
                        yield self._found(tuple(run))
            self._request.progress("windows", (index + 1) / len(self._intervals))

    def _new_found(self, indices: tuple[tuple[int, int], ...]) -> Found:
        run = [(self._cell(index), k) for index, k in indices]
        own_mirror = run[0][0].is_own_mirror(run[0][1])
        symmetric = own_mirror and self._period > 1
        cycles = [cell.cycles[k] for cell, k in run]
        signs = [_half_sign(cycle) if symmetric else cycle.trace_sign for cycle in cycles]

        def end(cut: Real, sign: int) -> Mark | None:
            if cut in (MINUS_INFINITY, PLUS_INFINITY):
                return None
            if self._is("degenerate", cut):
                return Mark("degenerate", cut)
            if sign > 0:
                return Mark("onset", cut)
            return Mark("symmetry breaking" if symmetric else "bifurcation", cut)

        centres, remarks = [], ["superstable throughout"] * (not signs[0])
        for (cell, _), cycle, (sign, next_sign) in zip(run, cycles, pairwise(signs), strict=False):
            cut = cell.ends[1]
            zero = sign != next_sign or (sign != 0 and self._touches_zero(cycle, cut))
            if zero:
                centres.append(Mark("superstable", cut))
            elif zero is None:
                remarks.append(f"perhaps superstable at {float(cut.ball(60)):.12g} (not proved)")
        span = Span(
            period=self._period,
            lower=end(run[0][0].ends[0], signs[0]),
            upper=end(run[-1][0].ends[1], signs[-1]),
            centres=tuple(centres),
            symmetric=symmetric,
            remarks=tuple(remarks),
        )
        return Found(span, cycles[len(cycles) // 2], own_mirror)

    def _touches_zero(self, cycle: Cycle, cut: Real) -> bool | None:
        """Whether a multiplier that keeps its sign across a cut is 0 there; None if undecided."""
        if not (self._is("superstable", cut) or self._is("degenerate", cut)):
            return False
        model, bits = self._model, tracking_bits(cycle.recurrence.parameter)
        near = midpoint(cut.ball(bits)) if cut.exact is None else cut.exact
        points = carried(model, cycle, near)
        if cut.exact is not None:
            there = stable_cycles(Recurrence.at(model, near), self._period)
            return there[matching(points, there, bits)].trace_sign == 0
        with working_precision(2 * bits):
            parameters = cut.ball(bits).union(arb(near))
            box = enclosed_over(model, points, parameters)
            return (
                False if box and not rule_over(model, parameters).trace(box).contains(0) else None
            )

    @cached_property
    def _halved(self) -> "GeneralWindows":
        return GeneralWindows(self._request, self._period // 2)

    def doublings(self, span: Span) -> int:
        """One more than a window of half the period that bifurcates at this one's onset.

        The pair that a symmetric cycle turns into keeps that cycle's number.
        """
        counts = [0]
        for onset in (mark.value for mark in span.marks if mark.kind == "onset"):
            if self._period % 2 == 0:
                parents = self._halved._ending(Mark("bifurcation", onset))
                counts += [1 + self._halved.doublings(parent) for parent in parents]
            if not span.symmetric:
                counts += map(self.doublings, self._ending(Mark("symmetry breaking", onset)))
        return max(counts)

    def counted(self, span: Span) -> Span:
        """The window with its doublings, and a remark where a coincidence makes them doubtful."""
        doublings = self.doublings(span)

        def is_doubtful(end: Mark) -> bool:
            if end.kind == "degenerate":
                return self._period % 2 == 0 and self._halved._is("bifurcation", end.value)
            # Another factor that vanishes here too is another way for a cycle to be born.
            births = sum(is_root(end.value, poly) for poly in self._factors["onset"])
            return end.kind == "onset" and doublings > 0 and births > 1

        doubt = ("number of doublings not proved",) * any(map(is_doubtful, span.marks))
        return replace(span, doublings=doublings, remarks=span.remarks + doubt)

    def _ending(self, end: Mark) -> list[Span]:
        if not self._is("bifurcation" if end.kind == "bifurcation" else "onset", end.value):
            return []
        spans = (found.span for found in self.touching((end.value, end.value)))
        return [
            span
            for span in spans
            if any(mark.kind == end.kind and mark.value.is_same(end.value) for mark in span.marks)
        ]


def _half_sign(cycle: Cycle) -> int:
    """The sign of the multiplier of -f^(n/2), which runs from 1 to -1 across a symmetric window."""
    if cycle.trace_sign == 0:
        return 0
    for bits in rising_bits():
        (half,) = cycle.enclose(lambda rule, x: [rule.trace(x[: len(x) // 2])], bits)
        if not half.contains(0):
            return -1 if half > 0 else 1
    raise ComputationError("The multiplier of a symmetric cycle could not be told from 0.")


def general_windows(request: Request, period: int, between: Range) -> list[Found]:
    """The windows in which the cycle is stable somewhere in the range, in order."""
    if never_contracts(request.model):
        return []
    search = GeneralWindows(request, period)
    found = [each for each in search.touching(between) if each.span.meets(between)]
    found.sort(key=lambda each: by_size(each.span.ends[0]))
    return [replace(each, span=search.counted(each.span)) for each in found]
