"""The two families whose windows are named by kneading words, and a map's place in them."""

from abc import ABC, abstractmethod

from flint import arb, fmpq

from exactcycles.algebra import PARAMETER, Ratio
from exactcycles.balls import Number, working_precision
from exactcycles.dynamics.kneading import END, FALLING, OUTER, RISING, Word, sign_of
from exactcycles.dynamics.reals import MAX_DECIDING_BITS, Exact, Real, compare
from exactcycles.dynamics.shooting import FormulaCycle
from exactcycles.maps.model import Map
from exactcycles.roots.equations import CubicCycle, QuadraticCycle

Cycle = QuadraticCycle | CubicCycle | FormulaCycle

# CubicCycle is quick, but widens its balls by up to three bits a step more than the map does.
_SHORT_CUBIC = 16
_CUBIC = Map("r*x - r*x^3", ("r",), (Ratio.of(0), PARAMETER, Ratio.of(0), PARAMETER * -1))


class Family(ABC):
    laps: int
    letters: str
    lowest: fmpq
    """The onset of period 1."""
    highest: fmpq
    """Past this the critical orbit escapes."""
    tip: Word
    """The itinerary there: one lap, and then another for ever."""
    sides: tuple[int, ...]
    """The signs that the parameter can have: r and -r fold to the same cubic map."""

    @abstractmethod
    def critical_point(self) -> arb: ...

    @abstractmethod
    def step(self, x: arb, parameter: arb) -> arb: ...

    @abstractmethod
    def lap(self, x: arb, critical: arb) -> int | None:
        """The lap that provably holds x."""

    @abstractmethod
    def cycle(self, word: Word, multiplier: Number) -> Cycle: ...

    @abstractmethod
    def height(self, x: arb) -> arb:
        """Where a point of the cycle lies for the folded map."""

    @abstractmethod
    def spell(self, word: Word, side: int) -> str:
        """The word as users see it, with one letter for each point of the cycle."""

    @abstractmethod
    def read(self, text: str) -> tuple[Word, int]:
        """The word and side that `spell` would have to be given to write `text`."""

    def kneading(self, value: Real, length: int, nudge: int = 0) -> Word:
        """The laps of f(c), f(f(c)), ..., up to the first point that cannot be told from c.

        A nudge of -1 or 1 moves the parameter that way by a hair, off any superstable point.
        """
        if compare(value, Exact(self.lowest)) <= 0:
            return bytes([RISING]) * length
        if compare(value, Exact(self.highest)) >= 0:
            return (self.tip[:1] + self.tip[1:] * length)[:length]
        bits, laps = 256, bytearray()
        while len(laps) < length and bits <= MAX_DECIDING_BITS + 8 * length:
            with working_precision(bits):
                parameter = value.ball(bits) + nudge * arb((1, -64 - 8 * length))
                x = critical = self.critical_point()
                laps.clear()
                while len(laps) < length:
                    x = self.step(x, parameter)
                    if (lap := self.lap(x, critical)) is None:
                        break
                    laps.append(lap)
            bits *= 2
        return bytes(laps)


class Quadratic(Family):
    """R - x^2. Its words are those of Metropolis, Stein and Stein."""

    laps, letters, lowest, highest, sides = 2, "LCR", fmpq(-1, 4), fmpq(2), (1,)
    tip = bytes([FALLING, RISING])

    def critical_point(self) -> arb:
        return arb(0)

    def step(self, x: arb, parameter: arb) -> arb:
        return parameter - x * x

    def lap(self, x: arb, critical: arb) -> int | None:
        return FALLING if x > critical else RISING if x < critical else None

    def cycle(self, word: Word, multiplier: Number) -> Cycle:
        return QuadraticCycle(len(word), lambda: multiplier)

    def height(self, x: arb) -> arb:
        return x

    def spell(self, word: Word, side: int) -> str:
        return "".join(self.letters[symbol] for symbol in word)

    def read(self, text: str) -> tuple[Word, int]:
        return bytes(map(self.letters.index, text)), 1


class Cubic(Family):
    """r z (1 - z^2), with critical points C = 1/sqrt(3) and D = -C, and laps L, M and R."""

    laps, letters, lowest, highest, sides = 3, "LDMCR", fmpq(1), fmpq(3), (1, -1)
    tip = bytes([OUTER, OUTER])

    def critical_point(self) -> arb:
        return arb(3).rsqrt()

    def step(self, x: arb, parameter: arb) -> arb:
        # By the mean value theorem, so that a ball grows no faster than the map makes it.
        middle = x.mid()
        return abs(parameter * (middle * (1 - middle * middle) + (1 - 3 * x * x) * (x - middle)))

    def lap(self, x: arb, critical: arb) -> int | None:
        return RISING if x < critical else OUTER if x > 1 else FALLING if critical < x < 1 else None

    def cycle(self, word: Word, multiplier: Number) -> Cycle:
        if len(word) > _SHORT_CUBIC:
            return FormulaCycle(_CUBIC, len(word), multiplier, sign_of(word))
        return CubicCycle(len(word), lambda: multiplier, sign_of(word))

    def height(self, x: arb) -> arb:
        return abs(x)

    def spell(self, word: Word, side: int) -> str:
        letters, sign = [], 1
        for symbol in word:
            sign *= side
            letters.append(("MM", "DC", "LR", "LR")[symbol][sign > 0])
            sign *= -1 if symbol == OUTER else 1
        half = "".join(letters)
        return half if sign > 0 else half + half.translate(str.maketrans("LRD", "RLC"))

    def read(self, text: str) -> tuple[Word, int]:
        side = -1 if text[0] in "LD" else 1
        half = text[: text.index("D") + 1] if "D" in text else text
        symbols, later, steps = [], (1 if half[-1] == "C" else -1), 0
        for letter in reversed(half[:-1]):
            steps += 1
            if letter == "M":
                symbols.append(RISING)
                continue
            # The sign changes with `side` at every step, and once more after an outer point.
            sign = 1 if letter in "CR" else -1
            symbols.append(FALLING if sign * side**steps == later else OUTER)
            later, steps = sign, 0
        return bytes(reversed(symbols)) + END, side


def family_of(model: Map) -> Family | None:
    """The map's family, unless it has none or the parameter does not move it along the family."""
    if model.family not in ("quadratic", "cubic") or model.family_parameter.degree == 0:
        return None
    return Quadratic() if model.family == "quadratic" else Cubic()


def family_ratio(model: Map, side: int) -> Ratio:
    """R, or side*r, as a function of the user's parameter."""
    return model.family_parameter / Ratio.of(4 if model.family == "quadratic" else side)
