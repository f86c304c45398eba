"""What all calls of the kernel's interval arithmetic share, and its four single operations."""

from ctypes import addressof, c_char
from functools import cache
from typing import Any

import numpy as np

from exactcycles.arithmetic.kernel.library import active_kernel

OPERATIONS = {
    name: code
    for code, name in enumerate(
        (
            *("+", "-", "*", "/", "negate", "power", "real_power", "exp", "log", "sqrt", "sin"),
            *("cos", "tan", "tanh", "atan", "abs", "min", "max", "sign", "corner", "case"),
        )
    )
}
"""The numbers by which tapes.h knows the operations."""

kernel = cache(active_kernel)
"""The kernel, or None. It is looked up once, which takes as long as an operation."""


def address(array: Any) -> int:
    """Where a contiguous array that is not empty starts. Keep the array while this is in use."""
    return addressof(c_char.from_buffer(array))


def common_shape(shapes: set[tuple[int, ...]]) -> tuple[int, ...]:
    """NumPy's `broadcast_shapes`, which is slow, with a short cut for scalars and one shape."""
    return max(shapes) if len(shapes) - (() in shapes) < 2 else np.broadcast_shapes(*shapes)


def operate(name: str, a: Any, b: Any) -> tuple[Any, Any, bool] | None:
    """The ends of a + b, a - b, a * b or a / b, and whether a divisor holds 0.

    None if that is left to NumPy.
    """
    if (library := kernel()) is None:
        return None
    ends = a.lo, a.hi, b.lo, b.hi
    rows = np.empty((4, *common_shape({getattr(end, "shape", ()) for end in ends})))
    if not rows.size:
        return None
    rows[0], rows[1], rows[2], rows[3] = ends
    pole = library.c.operate(OPERATIONS[name], address(rows), rows.size // 4)
    return rows[0], rows[1], pole
