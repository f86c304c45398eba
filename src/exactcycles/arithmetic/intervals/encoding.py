"""A tape in the form that the kernel reads, and the calls that run it. See kernel/c/tapes.h."""

from array import array
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from exactcycles.arithmetic.intervals.compiled import OPERATIONS, address
from exactcycles.arithmetic.intervals.elementary import TABLE
from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.arithmetic.intervals.operations import constant
from exactcycles.arithmetic.kernel.library import Kernel

Step = tuple[int, str, tuple[int, ...], tuple[int, ...]]
"""The place of the value, the operation, the places of its operands, and a power's exponent."""

# The registers of one block should fit the second-level cache.
_BLOCK_INTERVALS = 1 << 15


class EncodedTape:
    """Steps on numbered registers. With `reuse`, few are needed, but only forwards."""

    def __init__(
        self,
        inputs: Sequence[int],
        known: Mapping[int, Interval],
        steps: Sequence[Step],
        outputs: Sequence[int],
        *,
        reuse: bool,
    ) -> None:
        last_use = {place: own for own, _, operands, _ in steps for place in operands}
        constants = {place: x for place, x in known.items() if place in last_use}
        constants |= {place: known[place] for place in outputs if place in known}
        # For odd roots. Exponents are negated, so that they are no places.
        for count in {extra[0] for *_, extra in steps if extra}:
            constants[-count] = constant(Fraction(count & -count, count))
        register = {place: k for k, place in enumerate([*inputs, *constants])}
        last_use |= dict.fromkeys([*register, *outputs], -1)
        size, free, code = len(register), [], array("q")
        for own, name, operands, extra in steps:
            a = b = c = register[operands[0]]
            if len(operands) > 1:
                b, c = register[operands[1]], register[operands[-1]]
            elif extra:
                b = register[-extra[0]]
            if reuse:
                for place in operands:
                    if last_use[place] == own:
                        last_use[place] = -1
                        free.append(register[place])
            if not free:
                free.append(size)
                size += 1
            register[own] = free.pop()
            code.extend((OPERATIONS[name], register[own], a, b, c, extra[0] if extra else 0))
        header = [len(inputs), len(constants), len(steps), len(outputs), size]
        ends = [end for x in constants.values() for end in (x.lo, x.hi)]
        words = array("q", header) + code + array("q", [register[place] for place in outputs])
        self._bytes = words.tobytes() + array("d", ends).tobytes()
        self._registers, self._outputs = size, len(outputs)
        self._width = min(max(_BLOCK_INTERVALS // max(size, 1) // 8 * 8, 16), 64)

    def _scratch(self, boxes: int) -> tuple[int, Array]:
        width = min(self._width, -(-boxes // 8) * 8)
        return width, np.empty(8 + (2 * width + 1) * self._registers)

    def evaluate(self, kernel: Kernel, ends: Array, given: Array) -> tuple[Array, Array]:
        """The outputs' ends and `partial`, from the inputs'. A `partial` may be a plain False.

        Ends have the shape (2, rows, ...), with at least one input, output and box.
        """
        boxes = ends.size // (2 * ends.shape[1])
        values = np.empty((2, self._outputs, *ends.shape[2:]))
        partial, (width, scratch) = np.zeros(values.shape[1:], bool), self._scratch(boxes)
        some = kernel.c.evaluate_tape(
            self._bytes,
            TABLE,
            address(ends),
            None if given is False else address(given),
            address(values),
            address(partial),
            boxes,
            width,
            address(scratch),
        )
        return values, partial if some else False

    def narrow(self, kernel: Kernel, ends: Array) -> Array:
        """Narrow the inputs and then the targets in place, and give the mask of empty boxes."""
        empty = np.zeros(ends.shape[2:], bool)
        width, scratch = self._scratch(empty.size)
        kernel.c.narrow_tape(
            self._bytes, TABLE, address(ends), address(empty), empty.size, width, address(scratch)
        )
        return empty[()]
