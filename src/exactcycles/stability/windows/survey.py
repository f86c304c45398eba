"""The windows of any map: one cycle of each is found, and then followed to both ends."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import inf

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import Real
from exactcycles.cycles.costs import Effort
from exactcycles.cycles.determinant import never_shrinks
from exactcycles.cycles.region import Box
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.solving.real_roots import is_root
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.events import Border, Open
from exactcycles.stability.branches.following import Leg
from exactcycles.stability.branches.seeds import BITS, Seed, narrowest
from exactcycles.stability.cells.cuts import cuts_of, has_few_points
from exactcycles.stability.cells.polynomials import named_end
from exactcycles.stability.cells.stable_cycles import by_cells
from exactcycles.stability.search.results import SeedSearch, Undecided, by_formulas
from exactcycles.stability.search.target import Sought
from exactcycles.stability.spans import Mark, Range, Survey
from exactcycles.stability.windows.atlas import Atlas
from exactcycles.stability.windows.on_border import attracting_parts
from exactcycles.stability.windows.view import mark_of, span_of

MAY_ONLY_TOUCH = "may only touch the range (not proved)"

# Two numbers that agree to this many bits more than a range's end has are taken for a tie.
_TIE_BITS = 200
# A search gets so long before the cells of a map with few periodic points are tried.
_QUICK_SECONDS = 0.5


def survey_windows(
    model: Map, period: int, between: Range, box: Box | None, seconds: float, effort: Effort
) -> Survey:
    """The windows that meet the range. The search may take about `seconds` on one core."""
    if never_shrinks(model):
        return Survey([], box=box)
    low, high = (
        infinity if end.exact is None else to_fraction(end.exact)
        for end, infinity in zip(between, (-inf, inf), strict=True)
    )
    with working_precision(BITS):
        target = Sought(low, high, box)
        found = by_formulas(model, period, target) or _searched(
            model, period, target, seconds, effort
        )
        return surveyed(model, found, between, replace(target, box=found.box), effort)


def _searched(
    model: Map, period: int, target: Sought, seconds: float, effort: Effort
) -> SeedSearch:
    """By cells where they are quicker than a search, or settle more."""
    whole = [Undecided(target.low, target.high, "singular")]

    def by_all_cells() -> SeedSearch | None:
        cuts = None if target.box else cuts_of(model, period)
        return found if cuts and not (found := by_cells(cuts, whole)).undecided else None

    from_cells = has_few_points(model, period)
    if from_cells and not -inf < target.low <= target.high < inf and (found := by_all_cells()):
        return found
    from exactcycles.stability.search.guesses import guessed_seeds
    from exactcycles.stability.search.searching import search

    if from_cells and not target.box:
        found = search(model, period, target, min(seconds, _QUICK_SECONDS), effort)
        if not (found.box or found.undecided):
            return found
        if everywhere := by_all_cells():
            return everywhere
    found = search(model, period, target, seconds, effort)
    if found.box and (everywhere := by_all_cells()):
        return everywhere
    # A range that lies in a chart is searched at the chart's edge, so what is open there counts.
    found.undecided = [
        replace(
            each,
            low=min(max(each.low, target.low), target.high),
            high=max(min(each.high, target.high), target.low),
        )
        for each in found.undecided
    ]
    if found.undecided and (cuts := cuts_of(model, period)):
        filled = by_cells(cuts, found.undecided)
        if not found.box:
            return SeedSearch([*found.seeds, *filled.seeds], filled.undecided)
        if not filled.undecided:
            found.undecided = [replace(each, seeds=filled.seeds) for each in found.undecided]
    if found.undecided:
        found.seeds += guessed_seeds(model, period, replace(target, box=found.box))
    return found


def surveyed(
    model: Map, found: SeedSearch, between: Range, target: Sought, effort: Effort
) -> Survey:
    """The branches of the seeds that meet the range, in order, and what is undecided there."""
    atlas = Atlas(model, (_to_float(between[0]), _to_float(between[1])))
    undecided: list[Undecided] = []

    def numbers_of(seeds: Iterable[Seed]) -> Iterator[int]:
        for seed in seeds:
            try:
                if own := narrowest(seed):
                    yield atlas.number_of(own)
            except ProofError:
                undecided.append(Undecided(seed.parameter, seed.parameter, "singular"))

    # Of two mirror images, the one further right is shown.
    seeds, numbers = (
        sorted(found.seeds, key=lambda seed: -sum(map(float, seed.cycle[:-1]))),
        set[int](),
    )
    for done, seed in enumerate(seeds, 1):
        numbers.update(numbers_of([seed]))
        effort.progress("windows", done / len(seeds))
    for each in found.undecided:
        doubtful = set(numbers_of(each.seeds or ())) - numbers
        numbers |= {k for k in doubtful if _is_in(atlas[k].sample, target)}
        if each.seeds is None or any(
            _meets(atlas[k], between) is not False for k in doubtful - numbers
        ):
            undecided.append(each)
    spans = []
    for number in sorted(numbers):
        if (meets := _meets(branch := atlas[number], between)) is not False:
            parts, left = attracting_parts(branch, target)
            undecided += left
            remarks = (MAY_ONLY_TOUCH,) if meets is None else ()
            spans += [span_of(atlas, part, remarks) for part in parts]
        undecided += (each for leg in branch.legs for each in _beyond(leg, branch, target))
    for pair in atlas.twins:
        if numbers.issuperset(pair):
            low, high = map(_to_float, atlas[pair[0]].reach)
            undecided.append(Undecided(low, high, "identity"))
    spans.sort(key=lambda span: [end.ball(_TIE_BITS // 2).mid() for end in span.ends])
    inside = (each for each in undecided if each.low <= target.high and target.low <= each.high)
    clipped = (
        replace(e, low=max(e.low, target.low), high=min(e.high, target.high)) for e in inside
    )
    return Survey(spans, tuple(clipped), found.box)


def _to_float(value: Real) -> float:
    return float(value.ball(64))


def _is_in(seed: Seed, target: Sought) -> bool:
    """Whether a cycle is proved to be in the range and the box."""
    return target.low <= seed.parameter <= target.high and target.holds(seed.system, seed.u) is True


def _beyond(leg: Leg, branch: Branch, target: Sought) -> Iterator[Undecided]:
    """What is undecided at an end of a branch, unless the cycle has left the box by then."""
    reach = branch.reach[leg.direction > 0]
    if isinstance(leg.event, Border) and not leg.event.is_final:
        ball = reach.ball(64)
        yield Undecided(float(ball.lower()), float(ball.upper()), "border")
    if isinstance(leg.event, Open) and target.holds(leg.system, leg.last) is not False:
        assert reach.exact is not None
        low, high = (to_fraction(reach.exact), leg.direction * inf)[:: leg.direction]
        yield Undecided(low, high, "end")


def _meets(branch: Branch, between: Range) -> bool | None:
    """Whether the cycle is proved stable somewhere in the closed range; None if it may be."""
    orders = [
        _order(branch, mark_of(leg), end, edge) * leg.direction if edge.exact is not None else 1
        for leg, end, edge in zip(branch.legs, branch.reach, between[::-1], strict=True)
    ]
    return False if min(orders) <= 0 else None if 2 in orders else True


def _order(branch: Branch, mark: Mark | None, end: Real, edge: Real) -> int:
    """The sign of end - edge; if they may be equal, 2 in the direction of that end."""
    if end.is_same(edge):
        return 0
    for bits in (64, _TIE_BITS + (edge.exact.height_bits() if edge.exact else 0)):
        a, b = end.ball(bits), edge.ball(bits)
        if a < b or a > b:
            return -1 if a < b else 1
    poly = named_end(branch.seed.system.model, mark.kind, branch.period, end) if mark else None
    return 0 if poly is not None and is_root(edge, poly) else 2 if end is branch.reach[1] else -2
