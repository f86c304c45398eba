"""Finds the compiled kernel that suits this processor, if there is one."""

import ctypes
import os
from functools import cache
from pathlib import Path

from exactcycles.errors import InputError, quoted

SETTING = "EXACTCYCLES_KERNEL"

# For each function of kernel.c and intervals.c, its arguments: p for a pointer and n for a count.
_SIGNATURES = {
    "lane_count": "",
    "processor_level": "",
    "height": "pnn",
    "largest_norm": "pnnn",
    "scale": "pnpnnnn",
    "add": "pnpnnpnnnn",
    "multiply": "pnpnnpnnnnpp",
    "multiply_block": "pnnnpnnpnnppp",
    "join_blocks": "pnnnnnpp",
    "operate": "npn",
    "evaluate_tape": "ppppppnnp",
    "narrow_tape": "ppppnnp",
    "gauss_seidel": "ppppnnpnp",
}


class Kernel:
    """One compiled library. Its functions, in `c`, release the interpreter's lock."""

    def __init__(self, path: Path, instruction_set: str) -> None:
        self.c, self.instruction_set = ctypes.CDLL(str(path)), instruction_set
        for name, letters in _SIGNATURES.items():
            function = getattr(self.c, name)
            function.argtypes = [ctypes.c_void_p if k == "p" else ctypes.c_int64 for k in letters]
            function.restype = ctypes.c_int64
        self.lanes: int = self.c.lane_count()


def usable_kernels(folder: Path = Path(__file__).parent) -> list[Kernel]:
    """The libraries in `folder` that this processor can run, the widest last."""
    from exactcycles.arithmetic.kernel.compilation import INSTRUCTION_SETS, library_name

    kernels: list[Kernel] = []
    for level, name in enumerate(INSTRUCTION_SETS):
        if kernels and level > kernels[0].c.processor_level():
            break
        try:
            kernels.append(Kernel(folder / library_name(name), name))
        except OSError:
            break
    return kernels


def active_kernel() -> Kernel | None:
    """The kernel in use: the widest, or the one that EXACTCYCLES_KERNEL names. None means Arb."""
    return _named_kernel(os.environ.get(SETTING, "").lower())


@cache
def _named_kernel(name: str) -> Kernel | None:
    choices = {"none": None} | {k.instruction_set.lower(): k for k in usable_kernels()}
    if name and name not in choices:
        raise InputError(f"{SETTING} is {quoted(name)}; here it can be {' or '.join(choices)}.")
    return choices[name or list(choices)[-1]]


def arithmetic_in_use() -> str:
    """A few words for `--version`: the kernel's instruction set, or that there is none."""
    kernel = active_kernel()
    return f"vector kernel: {kernel.instruction_set}" if kernel else "no vector kernel: using Arb"
