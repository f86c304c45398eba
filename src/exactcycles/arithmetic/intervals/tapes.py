"""A straight-line program on intervals: forwards, and then each operation backwards (HC4-revise).

The kernel runs it if there is one, and NumPy if not. Both give the same doubles.
"""

import operator
from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np

from exactcycles.arithmetic.intervals import compiled
from exactcycles.arithmetic.intervals.encoding import EncodedTape, Step
from exactcycles.arithmetic.intervals.interval import NOT_NEGATIVE, Array, Interval, either
from exactcycles.arithmetic.intervals.operations import constant, operation
from exactcycles.arithmetic.intervals.preimages import PREIMAGES
from exactcycles.arithmetic.kernel.library import Kernel

Shape = tuple[int, ...]


class Tape:
    """The instructions of a `Program`, whose first `count` places are its inputs."""

    def __init__(self, count: int, instructions: Iterable[Any], outputs: Sequence[int]) -> None:
        self._count, self._outputs = count, outputs
        self._known: dict[int, Interval] = {}
        self._steps: list[Step] = []
        self._fits_kernel = True
        # For each place, one bit for each input that it depends on.
        sources = [1 << k for k in range(count)]
        for place, (name, operands, value, _) in enumerate(instructions, count):
            extra, bits = (value,) if name == "power" else (), 0
            for k in operands:
                bits |= sources[k]
            sources.append(bits)
            if name == "number":
                self._known[place] = constant(value)
                continue
            if not bits and all(k in self._known for k in operands):
                folded = operation(name)(*(self._known[k] for k in operands), *extra)
                if not folded.partial:
                    self._known[place] = folded
                    continue
            if extra and value >= 2**63:
                self._fits_kernel = False
            self._steps.append((place, name, operands, extra))
        self._sources = [sources[place] for place in outputs]
        used = reduce(operator.or_, self._sources, 0)
        self._used = [k for k in range(count) if used >> k & 1]

    @cached_property
    def _one_way(self) -> EncodedTape:
        return EncodedTape(self._used, self._known, self._steps, self._outputs, reuse=True)

    @cached_property
    def _both_ways(self) -> EncodedTape:
        return EncodedTape(self._used, self._known, self._steps, self._outputs, reuse=False)

    def _kernel(self, shape: Shape) -> Kernel | None:
        return compiled.kernel() if self._fits_kernel and self._used and all(shape) else None

    def _used_of(self, inputs: Sequence[Interval]) -> list[Interval]:
        if len(inputs) != self._count:
            raise ValueError(f"The program takes {self._count} intervals, not {len(inputs)}.")
        return [Interval.of(inputs[k]) for k in self._used]

    def images(self, inputs: Sequence[Interval]) -> list[Interval]:
        """The outputs, each in the common shape of the inputs that it depends on."""
        used = self._used_of(inputs)
        shapes = _shapes(used)
        shape = compiled.common_shape({(), *shapes})
        if not (kernel := self._kernel(shape)):
            values = self._forwards([x.without_nan() for x in used])
            return [_tidied(values[place]) for place in self._outputs]
        given: Array = False
        for k, x in enumerate(used):
            if x.partial is not False:
                given = np.zeros((len(used), *shape), bool) if given is False else given
                given[k] = x.partial
        ends, partial = self._one_way.evaluate(kernel, _ends(used, shape), given)
        images = list(map(Interval, ends[0], ends[1]))
        if partial is not False:
            for k in np.flatnonzero(partial.reshape(len(partial), -1).any(axis=1)).tolist():
                images[k].partial = partial[k]
        by_shape: dict[Shape, int] = {}
        for k, own in zip(self._used * 2, shapes, strict=True):
            by_shape[own] = by_shape.get(own, 0) | 1 << k
        whole = by_shape.get(shape, 0)
        for k, bits in enumerate(self._sources):
            if not bits & whole:
                known = self._known.get(self._outputs[k])
                images[k] = _cut(images[k], bits, by_shape) if known is None else known
        return images

    def stacked_images(self, boxes: Interval) -> Interval:
        """The same with a row for each input and each output, which costs less than lists."""
        shape = boxes.lo.shape[1:]
        if len(boxes) == self._count and (kernel := self._kernel(shape)):
            given = boxes.partial
            if given is not False:
                given = np.broadcast_to(given, boxes.lo.shape).take(self._used, axis=0)
            ends, partial = self._one_way.evaluate(kernel, self._used_ends(boxes, 0), given)
            return Interval(ends[0], ends[1], partial)
        images = self.images(list(boxes))
        ends, partial = _ends(images, shape), np.zeros((len(images), *shape), bool)
        for k, x in enumerate(images):
            partial[k] = x.partial
        return Interval(ends[0], ends[1], partial if partial.any() else False)

    def narrow(
        self, inputs: Sequence[Interval], targets: Sequence[Interval]
    ) -> tuple[list[Interval], list[Interval], Array]:
        """The inputs and the targets narrowed, and a mask of where nothing is left.

        No point is lost at which the outputs are defined and lie in their targets. Where nothing
        is left, the intervals mean nothing.
        """
        if len(targets) != len(self._outputs):
            raise ValueError(f"The program needs {len(self._outputs)} targets, not {len(targets)}.")
        rows = [*self._used_of(inputs), *targets]
        ends = _ends(rows, compiled.common_shape({(), *_shapes(rows)}))
        empty = self._narrow(ends)
        rows = list(map(Interval, ends[0], ends[1], [x.partial for x in rows]))
        narrowed = list(inputs)
        for k, x in zip(self._used, rows, strict=False):
            narrowed[k] = x
        return narrowed, rows[len(self._used) :], empty

    def stacked_narrow(self, boxes: Interval, targets: Interval) -> tuple[Interval, Array]:
        """The boxes narrowed, and the mask. The targets are broadcast to a row for each output."""
        size = len(self._used)
        ends = self._used_ends(boxes, len(self._outputs))
        ends[0, size:], ends[1, size:] = targets.lo, targets.hi
        empty = self._narrow(ends)
        lo, hi = boxes.lo.astype(float), boxes.hi.astype(float)
        lo[self._used], hi[self._used] = ends[:, :size]
        return Interval(lo, hi, boxes.partial), empty

    def _used_ends(self, boxes: Interval, spare: int) -> Array:
        if len(boxes) != self._count:
            raise ValueError(f"The program takes {self._count} intervals, not {len(boxes)}.")
        size = len(self._used)
        rows = slice(None) if size == self._count else self._used
        ends = np.empty((2, size + spare, *boxes.lo.shape[1:]))
        ends[0, :size], ends[1, :size] = boxes.lo[rows], boxes.hi[rows]
        return ends

    def _narrow(self, ends: Array) -> Array:
        """In place, on a row for each input that is used, and then one for each target."""
        if kernel := self._kernel(ends.shape[2:]):
            return self._both_ways.narrow(kernel, ends)
        rows, size = list(Interval(*ends).without_nan()), len(self._used)
        values = self._forwards(rows[:size])
        for k, place in enumerate(self._outputs, size):
            rows[k] = rows[k].meet(values[place])
            if place not in self._known:
                values[place] = rows[k]
        empty = self._backwards(values)
        ends[...] = _ends([*(values[k] for k in self._used), *rows[size:]], ends.shape[2:])
        return empty | (ends[0] > ends[1]).any(axis=0)

    def _forwards(self, used: Sequence[Interval]) -> dict[int, Interval]:
        values = dict(zip(self._used, used, strict=True)) | self._known
        for place, name, operands, extra in self._steps:
            values[place] = operation(name)(*(values[k] for k in operands), *extra)
        return values

    def _backwards(self, values: dict[int, Interval]) -> Array:
        # A branch of a case need not be defined, so it narrows only the boxes that must take it.
        needed: dict[int, Array] = dict.fromkeys(self._outputs, True)
        empty = np.False_

        def narrow(place: int, preimage: Interval, boxes: Array) -> None:
            nonlocal empty
            if place not in self._known:
                x = values[place].meet(preimage)
                values[place] = x if boxes is True else Interval.chosen(boxes, x, values[place])
                empty = empty | values[place].is_empty

        def need(place: int, boxes: Array) -> None:
            before = needed.get(place, False)
            needed[place] = before is True or boxes is True or either(before, boxes)

        for place, name, operands, extra in reversed(self._steps):
            y, boxes = values[place], needed[place]
            if name == "case":
                guard, a, b = (values[k] for k in operands)
                first = boxes & ((guard.hi < 0) | y.meet(b).is_empty)
                second = boxes & ((guard.lo >= 0) | y.meet(a).is_empty)
                empty = empty | (first & second)
                narrow(operands[0], -NOT_NEGATIVE, first)
                narrow(operands[0], NOT_NEGATIVE, second)
                for k, taken in zip(operands[1:], (first, second), strict=True):
                    narrow(k, y, taken)
                    need(k, taken)
                need(operands[0], boxes)
                continue
            for side, own in enumerate(operands):
                need(own, boxes)
                if name in PREIMAGES and own not in self._known:
                    others = (values[k] for n, k in enumerate(operands) if n != side)
                    narrow(own, PREIMAGES[name][side](y, values[own], *others, *extra), boxes)
        return empty


def _shapes(rows: Sequence[Interval]) -> list[Shape]:
    """Those of the lower ends, and then those of the upper ones."""
    return [getattr(x.lo, "shape", ()) for x in rows] + [getattr(x.hi, "shape", ()) for x in rows]


def _ends(rows: Sequence[Interval], shape: Shape) -> Array:
    ends = np.empty((2, len(rows), *shape))
    lo, hi = ends[0], ends[1]
    for k, x in enumerate(rows):
        lo[k], hi[k] = x.lo, x.hi
    return ends


def _tidied(x: Interval) -> Interval:
    """With `partial` as the kernel gives it: a plain False, or else in the shape of the ends."""
    if not np.any(x.partial):
        return Interval(x.lo, x.hi)
    return Interval(x.lo, x.hi, x.partial | np.zeros(np.shape(x.lo), bool))


def _cut(image: Interval, sources: int, by_shape: dict[Shape, int]) -> Interval:
    """An image in the shape of its own inputs, without the copies that broadcasting made."""
    own = compiled.common_shape({(), *(s for s, bits in by_shape.items() if bits & sources)})
    return image[(*[0] * (image.lo.ndim - len(own)), *map(slice, own))]
