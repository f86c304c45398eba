"""Kneading words: the itineraries of the critical point that name a family's windows.

The quadratic map rises, then falls. The cubic map is folded to z -> |f(z)| on z >= 0, which rises,
falls, and rises again where f is negative. A word lists the laps that f(c), f(f(c)), ... visit, and
ends with the critical point c itself. In kneading order, words follow the order of the parameter.
"""

from collections.abc import Iterator

from flint import fmpz_poly

from exactcycles.arithmetic.counting import divisors, mobius

Word = bytes

RISING, CRITICAL, FALLING, OUTER = range(4)
END = bytes([CRITICAL])


def order(left: Word, right: Word) -> int:
    """-1 or 1 in kneading order, or 0 if one begins with the other."""
    length = min(len(left), len(right))
    difference = int.from_bytes(left[:length]) ^ int.from_bytes(right[:length])
    if not difference:
        return 0
    at = length - (difference.bit_length() + 7) // 8
    return -1 if (left[at] < right[at]) == (left.count(FALLING, 0, at) % 2 == 0) else 1


def is_admissible(word: Word) -> bool:
    """Whether some window has this word: f(c) must be the cycle's largest point."""
    if word.find(CRITICAL) != len(word) - 1:
        return False
    return all(order(word[shift:], word) < 0 for shift in range(1, len(word)))


def sign_of(word: Word) -> int:
    """-1 if the cubic map takes c to -c along this word, else 1."""
    return -1 if word.count(OUTER) % 2 else 1


def _halves(word: Word) -> tuple[Word, Word]:
    """The blocks that the critical orbit repeats before and after the superstable point."""
    rising, falling = word[:-1] + bytes([RISING]), word[:-1] + bytes([FALLING])
    return (falling, rising) if word.count(FALLING) % 2 else (rising, falling)


def doubled(word: Word) -> Word:
    """The word of the window that begins where this one ends."""
    return _halves(word)[1] + word


def parent_of(word: Word) -> Word | None:
    """The word that doubles to this one, if there is one."""
    half = word[len(word) // 2 :]
    return half if len(word) % 2 == 0 and doubled(half) == word else None


def window_count(length: int, sign: int, laps: int) -> int:
    """How many admissible words there are of this length and sign.

    Each window leaves one cycle that reverses orientation, and at the end of the family every
    sequence of laps occurs: so count the necklaces with an odd number of falling laps.

    >>> [window_count(n, 1, 2) for n in range(1, 11)], window_count(8, 1, 3)
    ([1, 1, 1, 2, 3, 5, 9, 16, 28, 51], 205)
    """

    def reversing(k: int) -> int:
        if laps == 2:
            return 1 << k - 1 if sign == 1 else 0
        return int(3**k - 1 + 2 * sign * (k % 2)) // 4

    return sum(mobius(d) * reversing(length // d) for d in divisors(length) if d % 2) // length


def rough_rank(itinerary: Word) -> int:
    """About how many words one symbol longer come before this itinerary.

    The kneading determinant of Milnor and Thurston has power sums that count periodic points.
    """
    length, orientation, coefficients = len(itinerary) + 1, 1, [1]
    for symbol in itinerary:
        coefficients.append(0 if symbol == RISING else -2 * orientation)
        orientation *= -1 if symbol == FALLING else 1
    determinant = fmpz_poly([-orientation, *reversed(coefficients)])
    power_sum = (determinant.derivative().left_shift(length + 1) // determinant)[0]
    return int(power_sum) // (2 * length)


def admissible_words(
    length: int, sign: int, laps: int, floor: Word = b"", ceiling: Word = b""
) -> Iterator[Word]:
    """The admissible words of this length and sign between two itineraries, in kneading order.

    >>> ["".join("LCR"[symbol] for symbol in word) for word in admissible_words(5, 1, 2)]
    ['RLRRC', 'RLLRC', 'RLLLC']
    """
    symbols = [RISING, CRITICAL, FALLING, OUTER][: laps + 1]
    path, flipped, floor = bytearray(), [False], _higher(floor, END)
    # Each entry: a position, its symbol, and the lengths of the ends that match the beginning.
    pending: list[tuple[int, int, list[int]]] = [(0, s, []) for s in reversed(symbols)]
    while pending:
        at, symbol, matches = pending.pop()
        if any(symbol != path[m] and (symbol > path[m]) != flipped[m] for m in matches):
            continue
        del path[at:], flipped[at + 1 :]
        path.append(symbol)
        word = bytes(path)
        if order(word, ceiling) > 0:
            return
        if symbol == CRITICAL and len(word) < length:
            repeats, rest = divmod(length, len(word))
            possible = not rest and sign_of(word) ** repeats == sign
            floor = _higher(floor, doubled(word) if possible else _tip(word, length))
        elif order(word, floor) < 0:
            continue
        elif symbol == CRITICAL:
            if sign_of(word) == sign:
                yield word
        else:
            flipped.append(flipped[-1] != (symbol == FALLING))
            longer = [0, *(m + 1 for m in matches if path[m] == symbol)]
            following = [CRITICAL] if at + 2 == length else symbols[:: 1 if flipped[-1] else -1]
            pending += [(at + 1, s, longer) for s in following if at + 1 < length]


def _higher(floor: Word, other: Word) -> Word:
    return floor if order(other, floor) < 0 else other


def _tip(word: Word, length: int) -> Word:
    """The end of the small copy of the family that follows the window of `word`.

    Every word in that copy is made of blocks with the length and the sign of this one.
    """
    before, after = _halves(word)
    return (after + before * (length // len(word)))[:length]
