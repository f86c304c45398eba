"""Changes of the floating-point state, such as other libraries make, on x86-64 with glibc."""

import ctypes
import platform
from contextlib import contextmanager

SUPPORTED = platform.machine() == "x86_64" and platform.libc_ver()[0] == "glibc"
# The bits to set in the x87 control word, and in SSE's.
STATES = {
    "downward": (0x400, 0x2000),
    "upward": (0x800, 0x4000),
    "towards zero": (0xC00, 0x6000),
    "flush to zero": (0, 0x8000),
    "denormals are zero": (0, 0x40),
}
DEFAULT = (0, 0)
_X87, _SSE = 0xC00, 0xE040


def _environment():
    words = (ctypes.c_uint32 * 8)()
    assert ctypes.CDLL(None).fegetenv(words) == 0
    return words


def present():
    words = _environment()
    return words[0] & _X87, words[7] & _SSE


def change(state):
    words = _environment()
    words[0], words[7] = words[0] & ~_X87 | state[0], words[7] & ~_SSE | state[1]
    assert ctypes.CDLL(None).fesetenv(words) == 0


@contextmanager
def changed(state):
    change(state)
    try:
        yield
    finally:
        change(DEFAULT)
