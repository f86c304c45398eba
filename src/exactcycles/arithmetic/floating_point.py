"""Every proof assumes the processor's default state: rounding to nearest, and subnormal numbers.

Other libraries change that state, some just by being imported. It belongs to a thread, and a new
thread starts with its maker's or with the default. So it is set wherever a caller's thread enters
this package: in imports, public functions, the methods that compute, and the tasks of workers.
"""

import sys
from collections.abc import Callable, Sequence
from functools import cache, wraps
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any, ParamSpec, TypeVar

from exactcycles.errors import ComputationError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Names, since the compiler would work out an expression in literals once and for all.
_SMALL, _SMALLEST_NORMAL = sys.float_info.epsilon / 256, sys.float_info.min
# More than any system's fenv_t.
_STATE_BYTES = 256
# The fields of Windows's control word for rounding and for subnormals. Both are 0 by default.
_WINDOWS_FIELDS = 0x0300_0300


def is_default() -> bool:
    """Whether this thread rounds to nearest, and neither writes nor reads a subnormal as 0."""
    return 1 + _SMALL == 1 == 1 - _SMALL and _SMALLEST_NORMAL / 2 * 2 == _SMALLEST_NORMAL


def _reset() -> Callable[[], object]:
    """Set the default state, and give the function that brings the present one back."""
    import ctypes

    if sys.platform == "win32":
        control = ctypes.CDLL("ucrtbase")._controlfp
        word = control(0, 0)
        control(0, _WINDOWS_FIELDS)
        return lambda: control(word, _WINDOWS_FIELDS)
    else:
        # Python itself is linked to the C library's mathematics.
        libm, saved = ctypes.CDLL(None), (ctypes.c_uint64 * (_STATE_BYTES // 8))()
        # FE_DFL_ENV is a variable on macOS and the BSDs, and the address -1 in glibc and musl.
        named = (getattr(libm, name, None) for name in ("_FE_DFL_ENV", "__fe_dfl_env"))
        libm.fegetenv(saved)
        libm.fesetenv(next(filter(None, named), ctypes.c_void_p(-1)))
        return lambda: libm.fesetenv(saved)


class _Visit:
    """One call into the package, which keeps the caller's state until it leaves."""

    _restore: Callable[[], object] | None = None

    def enter(self) -> None:
        if is_default():
            return
        try:
            self._restore = _reset()
        except (AttributeError, OSError):
            self._restore = None
        if not is_default():
            raise ComputationError(
                "Another library has changed how the processor rounds, and that cannot be undone "
                "on this system; use a process without that library."
            )

    def leave(self) -> None:
        restore, self._restore = self._restore, None
        if restore:
            restore()

    def check(self) -> None:
        if not is_default():
            raise ComputationError(
                "Something changed how the processor rounds during the computation, so nothing is "
                "proved; run it again."
            )

    def call_back(self, callback: Callable[..., object]) -> Callable[..., None]:
        """The callback runs in the caller's state, and what it makes of that is kept for them."""

        def outside(*arguments: object) -> None:
            self.check()
            self.leave()
            try:
                callback(*arguments)
            finally:
                self.enter()

        return outside


def in_default_state(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """The function, run in the default state. The caller's returns after it, and for `progress`."""

    @wraps(function)
    def guarded(*arguments: Any, **options: Any) -> Result:
        visit = _Visit()
        try:
            visit.enter()
            if callable(options.get("progress")):
                options["progress"] = visit.call_back(options["progress"])
            result = function(*arguments, **options)
            visit.check()
            return result
        finally:
            visit.leave()

    return guarded


@in_default_state
def run_task(function: Callable[..., Result], *arguments: object) -> Result:
    """function(*arguments) in the default state, for workers."""
    return function(*arguments)


@cache
def public(function: Callable[..., Any], package: str) -> Callable[..., Any]:
    """The function `in_default_state`, as a member of this package, where `pickle` will seek it."""
    guarded = in_default_state(function)
    guarded.__module__ = package
    return guarded


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: object = None
    ) -> ModuleSpec | None:
        if not name.startswith("exactcycles.") or is_default():
            return None
        spec: Any = PathFinder.find_spec(name, path)
        if spec and spec.loader:
            spec.loader.exec_module = in_default_state(spec.loader.exec_module)
        return spec or None


def guard_imports() -> None:
    """Let our modules load in the default state, since their constants are rounded then."""
    sys.meta_path.insert(0, _Finder())
