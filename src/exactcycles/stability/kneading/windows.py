"""The windows of a map that is conjugate to the quadratic or the cubic family."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cmp_to_key
from heapq import merge

from exactcycles.arithmetic.reals import Exact, Real, compare
from exactcycles.errors import ComputationError, InputError, quoted
from exactcycles.families import kneading
from exactcycles.families.family import KneadingFamily
from exactcycles.families.kneading import END, Word, parent_of, sign_of
from exactcycles.maps.model import Map
from exactcycles.records.reports import LandmarkKind
from exactcycles.running.runner import Runner
from exactcycles.solving.real_roots import is_root
from exactcycles.stability.kneading.points import Packed, solve_windows, window_points
from exactcycles.stability.kneading.reparametrisation import (
    Reparametrisation,
    WindowPreimage,
    squared_size,
)
from exactcycles.stability.spans import Mark, Range, Span

_CHUNKS = 128
# Room for the change of parameter, so that the workers' accuracy is enough.
_SPARE_BITS = 24
_CENTRE_MARKS = (
    Mark("bifurcation", Exact(-1)),
    Mark("superstable", Exact(0)),
    Mark("onset", Exact(1)),
)


@dataclass(frozen=True)
class SidedWord:
    """What names one of the family's windows."""

    word: Word
    side: int = 1
    """The sign of the cubic map's r."""

    @property
    def symmetric(self) -> bool:
        """Whether the cycle is its own mirror image."""
        return sign_of(self.word) * (self.side if len(self.word) % 2 else 1) == -1

    @property
    def period(self) -> int:
        """The number of points of the cycle."""
        return len(self.word) * (2 if self.symmetric else 1)

    @property
    def parent(self) -> "SidedWord | None":
        """The window at whose end this one is born, if any."""
        word = parent_of(self.word)
        return SidedWord(word, self.side) if word else None

    @property
    def doublings(self) -> int:
        """In the family itself, where x = 0 doubles at r = -1, and a pitchfork is no doubling."""
        if (parent := self.parent) is None:
            return int(self == _MIRRORED)
        return parent.doublings + (not parent.symmetric)


_MIRRORED = SidedWord(END, -1)
"""The 2-cycle of an odd cubic that may be born from its centre."""


class FamilyWindows:
    """The windows in which the cycle is stable somewhere in `between`."""

    def __init__(
        self, model: Map, family: KneadingFamily, between: Range, imaginary: bool = False
    ) -> None:
        self.model, self.family, self._between = model, family, between
        # Only the named cubic map lists its imaginary cycles, as the paper does.
        self._imaginary = imaginary or model.is_named
        self.reparametrisations = {side: Reparametrisation(model, side) for side in family.sides}
        self._ancestors: dict[SidedWord, tuple[Mark, ...]] = {}
        self.reaches: dict[int, Range] = {}
        lowest, highest = Exact(family.lowest), Exact(family.highest)
        for side, reparametrisation in self.reparametrisations.items():
            reach = reparametrisation.reach(between, self._imaginary)
            if reach and compare(reach[0], highest) < 0 < compare(reach[1], lowest):
                self.reaches[side] = reach

    def _classes(self, period: int) -> Iterator[tuple[int, int, int]]:
        """The side, length and sign of the words whose cycles have this period."""
        for side in self.reaches:
            yield side, period, side**period
            if period % 2 == 0 and self.family.laps == 3:
                yield side, period // 2, -(side ** (period // 2))

    def _bounds(self, side: int, length: int) -> tuple[Word, Word]:
        """Itineraries that enclose the words sought. A window may overhang either of them."""
        (low, high), family = self.reaches[side], self.family
        floor, ceiling = b"", b""
        if compare(low, Exact(family.lowest)) > 0:
            floor = family.kneading(low, length - 1, -1)
        if compare(high, Exact(family.highest)) < 0:
            ceiling = family.kneading(high, length - 1, 1)
        return floor, ceiling

    @property
    def starts_with_family(self) -> bool:
        """Whether the range reaches down to the family's first window."""
        lowest = Exact(self.family.lowest)
        return all(compare(low, lowest) <= 0 for low, _ in self.reaches.values())

    @property
    def covers_family(self) -> bool:
        """Whether the range holds every window of the family."""
        family = self.family
        return any(
            compare(low, Exact(family.lowest)) <= 0 <= compare(high, Exact(family.highest))
            for low, high in self.reaches.values()
        )

    def rough_count(self, period: int) -> int:
        """About how many windows of this period meet the range."""
        count = 0
        for side, length, _ in self._classes(period):
            low, high = (self.family.kneading(end, length - 1) for end in self.reaches[side])
            words = kneading.rough_rank(high.ljust(length - 1, b"\0"))
            words -= kneading.rough_rank(low.ljust(length - 1, b"\0"))
            count += abs(words) // (self.family.laps - 1) + 1
        return count

    def names(self, period: int) -> Iterator[SidedWord]:
        """Every window that may meet the range, in the order of the family's parameter."""
        by_word = cmp_to_key(kneading.order)
        streams = [self._names(*each) for each in self._classes(period)]
        return merge(*streams, key=lambda name: by_word(name.word))

    def _names(self, side: int, length: int, sign: int) -> Iterator[SidedWord]:
        laps, bounds, count = self.family.laps, self._bounds(side, length), 0
        for word in kneading.admissible_words(length, sign, laps, *bounds):
            count += 1
            yield SidedWord(word, side)
        if not any(bounds) and count != kneading.window_count(length, sign, laps):
            raise ComputationError(
                f"The {count} words of length {length} contradict their formula."
            )

    def named(self, text: object, period: int | None) -> SidedWord:
        """The window whose word a user wrote; its final C may be left out."""
        family = self.family
        letters = text.strip().upper() if isinstance(text, str) else "?"
        if not letters or not set(letters) <= set(family.letters):
            raise InputError(
                f"Write the word with the letters {', '.join(family.letters)}, as `windows` prints "
                f"it, not {quoted(text)}."
            )
        letters = letters.removesuffix("C") + "C"
        if period not in (None, len(letters)):
            raise InputError(
                f"The word {quoted(letters)} has period {len(letters)}, not {period}; "
                "give it one letter for each point of the cycle."
            )
        word, side = family.read(letters)
        if not kneading.is_admissible(word) or family.spell(word, side) != letters:
            raise InputError(
                f"No window has the word {quoted(letters)}; `windows` lists the admissible ones."
            )
        return SidedWord(word, side)

    def solve(self, names: Sequence[SidedWord], bits: int, runner: Runner) -> list[Span]:
        """The named windows in the user's parameter, wherever they meet the range."""
        words = list(dict.fromkeys(name.word for name in names))
        chunks = [words[start::_CHUNKS] for start in range(min(_CHUNKS, len(words)))]
        tasks = [(self.family, chunk, bits + _SPARE_BITS) for chunk in chunks]
        solved: dict[Word, list[Packed]] = {}
        for chunk, results in zip(chunks, runner.map("windows", solve_windows, tasks), strict=True):
            solved.update(zip(chunk, results, strict=True))
        return [span for name in names for span in self._spans(name, solved[name.word])]

    def _marks(self, name: SidedWord, packed: Sequence[Packed]) -> tuple[Mark, ...]:
        end: LandmarkKind = "symmetry breaking" if name.symmetric else "bifurcation"
        onset, centre, last = window_points(self.family, name.word, packed)
        if not compare(onset, centre) < 0 < compare(last, centre):
            raise ComputationError("The three points of a window came out in the wrong order.")
        return Mark("onset", onset), Mark("superstable", centre), Mark(end, last)

    def _doublings(self, name: SidedWord, part: WindowPreimage) -> int:
        """Those at the window's own onset, then at its parent's own, and so on.

        The user's parameter may turn back, or the map break down, before an onset is reached.
        """
        ends = ((part.lower, -1), (part.upper, 1))
        onsets = ((end.value, way) for end, way in ends if end and end.kind == "onset")
        return max((self._doublings_at(name, *onset) for onset in onsets), default=0)

    def _doublings_at(self, name: SidedWord, onset: Real, way: int) -> int:
        """The same through one onset, which has the window on the side against `way`."""
        if (parent := name.parent) is None:
            if name != _MIRRORED:
                return 0
            return int(is_root(onset, squared_size(self.model, -1).numerator))
        # A pitchfork keeps the period, so it is not a doubling.
        count, change = int(not parent.symmetric), self.reparametrisations[name.side]
        stretch = change.stretches[change.place(onset, way)]
        if stretch.direction == way:
            return count  # The parameter turns back at the onset, so the parent is never stable.
        far, lowest = stretch.limits[way > 0], Exact(self.family.lowest)
        if compare(far, lowest) < (self.family.laps == 2):
            return name.doublings
        if parent not in self._ancestors:
            (packed,) = solve_windows(self.family, [parent.word], _SPARE_BITS)
            self._ancestors[parent] = self._marks(parent, packed)
        earlier = change.preimage_from(self._ancestors[parent], onset, way, -1)
        return count + (self._doublings(parent, earlier) if earlier else 0)

    def _spans(self, name: SidedWord, packed: Sequence[Packed]) -> Iterator[Span]:
        for part in self.reparametrisations[name.side].preimages(self._marks(name, packed)):
            span = Span(
                period=name.period,
                lower=part.lower,
                upper=part.upper,
                centres=part.centres,
                doublings=self._doublings(name, part),
                parent_period=name.parent.period if name.parent else None,
                word=self.family.spell(name.word, name.side),
                symmetric=name.symmetric,
                imaginary=part.imaginary,
            )
            if (self._imaginary or not span.imaginary) and span.meets(self._between):
                yield span

    def origin(self, period: int) -> list[Span]:
        """The windows of the cubic map's fixed point 0, whose multiplier is r and has no word."""
        if period != 1 or self.family.laps != 3:
            return []
        parts = self.reparametrisations[1].preimages(_CENTRE_MARKS, of_centre=True)
        spans = [Span(period=1, lower=p.lower, upper=p.upper, centres=p.centres) for p in parts]
        return [span for span in spans if span.meets(self._between)]
