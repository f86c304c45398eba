"""What every result of `windows` must satisfy. Each check returns how much it compared."""

import random
from dataclasses import replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np
from stability.floating_oracle import FloatingMap
from stability.random_maps import conjugated, reversed_parameter, swapped

import exactcycles as ec

DIGITS = 20
# Two values that are each within one unit of the truth.
TOLERANCE = Fraction(2, 10**DIGITS)
# How far inside and outside an end the cycles are counted, as a share of the window.
NEAR = Fraction(1, 1009)


def windows_of(case):
    options = {"box": case.box} if case.box else {}
    return ec.windows(
        case.formula, case.period, between=case.between, digits=DIGITS, jobs=1, **options
    )


def span(ends):
    low, high = ends
    return -inf if low is None else Fraction(low), inf if high is None else Fraction(high)


def trial_parameters(case, found):
    """Parameters of the range: spread over it, short ones, and at and around every end."""
    low, high = case.between
    trials = {low + (high - low) * Fraction(k, 101) for k in range(3, 101, 12)}
    trials |= {low + (high - low) * Fraction(k, 12) for k in range(13)}
    for window in found[:8]:
        start, end = span(window.reaches)
        step = NEAR * min(end - start, 1)
        trials |= {Fraction(window.at), start - step, start + step, end - step, end + step}
        for value in {start, end} - {-inf, inf}:
            if _is_close(short := value.limit_denominator(1000), value):
                trials.add(short)
    return sorted(a for a in trials if low <= a <= high)


def check_counts(case, found):
    """The rows that hold a parameter are the stable cycles there, and none is missing."""
    plain, met = FloatingMap(case), 0

    def rows_for(cycles):
        return sum(
            not any(plain.are_mirror_images(cycle, other) for other in cycles[:k])
            for k, cycle in enumerate(cycles)
        )

    trials = trial_parameters(case, found)
    spans, undecided = [span(w.reaches) for w in found], [span(o.between) for o in found.open]
    assert found.complete == (not undecided)
    for a, cycles in zip(trials, plain.stable_cycles(trials), strict=True):
        listed = sum(low + TOLERANCE < a < high - TOLERANCE for low, high in spans)
        assert listed <= rows_for(cycles), f"{case}: {listed} rows at {a}, but only {cycles}"
        if not any(low <= a <= high for low, high in undecided):
            sure = [c for c in cycles if c.is_sure and plain.is_in_box(c.points, found.box)]
            if a in case.between:
                # A window that only touches the range is left out.
                sure = [c for c in sure if not plain.meets_border(float(a), c.points.T).any()]
            # A cycle may still attract at an end on a border, but then no row goes on from there.
            starting, ending = (
                [w.ends[side] for w in found if _is_close(span(w.reaches)[side], a)]
                for side in (0, 1)
            )
            listed += len(starting + ending)
            assert rows_for(sure) <= listed, f"{case}: {listed} rows at {a}, but {sure}"
            is_cut = starting == ending == ["border"] and listed == 2 and len(sure) == 1
            assert not is_cut, f"{case}: two rows meet at {a}, where {sure} attracts"
            met += len(sure)
    return met


def check_attraction(case, found):
    """Each row meets the range, and its point has the exact period and attracts."""
    plain, met = FloatingMap(case), 0
    for window in found:
        low, high = span(window.reaches)
        assert low < Fraction(window.at) < high, f"{case}: {window.at} is not in its window"
        if "open" not in window.ends:
            assert low < case.between[1], f"{case}: a window above the range"
            assert high > case.between[0], f"{case}: a window below the range"
        a, point = float(window.at), np.array(window.point, float).reshape(-1, 1)
        returns = [
            plain.distance(plain.iterate(a, point, n), point)[0] < 1e-9 * (1 + np.abs(point).max())
            for n in range(1, case.period + 1)
        ]
        assert returns == [False] * (case.period - 1) + [True], f"{case}: the period at {a}"
        attracts = plain.attracts(a, point[:, 0])
        if attracts is None:
            attracts = plain.meets_border(a, point)[0] or plain.spectral_radius(a, point)[0] < 1
        assert attracts, f"{case}: {window.point} does not attract at {a}"
        met += 1
    return met


def check_verified(found):
    """The checker raises if a claim is false."""
    return sum(verdict.outcome == "holds" for verdict in ec.verify(found).verdicts)


class Row(NamedTuple):
    """What a change of variable keeps."""

    reaches: tuple
    ends: tuple
    superstable: list
    doublings: int


def rows_of(found, sign=1):
    return [
        Row(
            tuple(sign * end for end in span(window.reaches))[::sign],
            window.ends[::sign],
            sorted(sign * Fraction(m.value) for m in window.landmarks if m.kind == "superstable"),
            window.doublings,
        )
        for window in found
    ]


def _is_close(first, second):
    return first == second or abs(first - second) <= TOLERANCE


def _agree(first, second):
    """Whether two rows can be one window. Beyond an open end, the other row may know more."""
    for side, outwards in enumerate((-1, 1)):
        for one, other in ((first, second), (second, first)):
            here, there = one.reaches[side], other.reaches[side]
            if one.ends[side] == "open":
                if other.ends[side] != "open" and outwards * (here - there) > TOLERANCE:
                    return False
            elif other.ends[side] != "open" and not (
                one.ends[side] == other.ends[side] and _is_close(here, there)
            ):
                return False
    low, high = max(first.reaches[0], second.reaches[0]), min(first.reaches[1], second.reaches[1])
    ours, theirs = ([a for a in row.superstable if low < a < high] for row in (first, second))
    if "open" not in first.ends + second.ends and first.doublings != second.doublings:
        return False
    return len(ours) == len(theirs) and all(map(_is_close, ours, theirs))


def is_among(rows, others):
    """Whether each row has a partner of its own, by Kuhn's augmenting paths."""
    partners = {}

    def place(row, seen):
        for k, other in enumerate(others):
            if k not in seen and _agree(row, other):
                seen.add(k)
                if k not in partners or place(partners[k], seen):
                    partners[k] = row
                    return True
        return False

    return all(place(row, set()) for row in rows)


def changes_for(case):
    # The seam of a map that is not periodic stays at 0, so its states cannot move.
    moves = [] if case.kind == "seam" else ["shift", "reflection"]
    return [*moves, *["swap" for _ in case.states[1:]], "reversal", "split"]


def changed(case, change):
    """The cases that together ask the same question."""
    chance = random.Random(str(case))
    shifts = [Fraction(chance.choice(["1/2", "-1", "1/3", "-7/10", "2"])) for _ in range(2)]
    low, high = case.between
    cut = low + (high - low) * Fraction(chance.choice([3, 4, 6, 6, 8, 9]), 12)
    match change:
        case "shift":
            return [conjugated(case, (1, 1), shifts[:1] * 2 if case.is_delayed else shifts)]
        case "reflection":
            return [conjugated(case, (-1, chance.choice([-1, 1])), (0, 0))]
        case "swap":
            return [swapped(case)]
        case "reversal":
            return [reversed_parameter(case)]
    return [replace(case, between=(low, cut)), replace(case, between=(cut, high))]


def check_invariance(case, found, change, solve=windows_of):
    """A complete result has every row of the same question in other words."""
    parts = changed(replace(case, box=found.box), change)
    results = [solve(part) for part in parts]
    sign = -1 if change == "reversal" else 1
    ours, theirs = rows_of(found), [rows_of(result, sign) for result in results]
    story = f"{case} has {ours}, but {' and '.join(map(str, parts))} has {theirs}"

    def whole(rows, is_complete):
        # An incomplete result may have one window in several stretches.
        return [row for row in rows if is_complete or "open" not in row.ends]

    if found.complete:
        for rows, result in zip(theirs, results, strict=True):
            assert is_among(whole(rows, result.complete), ours), story
    # Where only one of the two has a bound on its cycles, the other has a box and may see less.
    pairs = zip(results, parts, strict=True)
    if not all(result.complete and result.box == part.box for result, part in pairs):
        return 0
    assert is_among(whole(ours, found.complete), [row for rows in theirs for row in rows]), story
    return len(ours) if found.complete else 0
