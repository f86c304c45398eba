"""Compiles the kernel. The build hook runs this file by its path, so it imports nothing of ours."""

import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from zlib import crc32

SOURCES = Path(__file__).parent / "c"

# In the order of processor_level in kernel.c.
INSTRUCTION_SETS = {
    "baseline": ("-DLANES=2",),
    "AVX2": ("-DLANES=4", "-mavx2", "-mfma"),
    "AVX-512": ("-DLANES=8", "-mavx512f", "-mavx2", "-mfma"),
}
# CFLAGS is not read: the error bound does not survive options that reorder sums.
_FLAGS = ("-std=c11", "-fno-fast-math", "-fno-math-errno", "-fPIC")
# Intervals must round as NumPy does, which fuses no product with a sum.
_UNITS = {"kernel": ("-O3", "-ffp-contract=fast"), "intervals": ("-O2", "-ffp-contract=off")}


def library_name(instruction_set: str) -> str:
    """The file's name, which changes with the sources so that a stale build is never loaded."""
    stamp = crc32(b"".join(path.read_bytes() for path in sorted(SOURCES.glob("*.[ch]"))))
    return f"kernel-{instruction_set.lower()}-{stamp:08x}.so"


def compile_library(target: Path, flags: Sequence[str]) -> None:
    """Compile with $CC or the system's compiler. Raises OSError with the reason if that fails."""
    found = next(filter(shutil.which, ("cc", "gcc", "clang")), "cc")
    compiler = shlex.split(os.environ.get("CC") or found)
    # GCC does not align the stack for AVX on Windows (its bug 54412), so no move may assume that.
    if "-mavx2" in flags and re.search("mingw|cygwin|msys", _run([*compiler, "-dumpmachine"])):
        flags = [*flags, "-Wa,-muse-unaligned-vector-move"]
    with tempfile.TemporaryDirectory() as folder:
        objects = [str(Path(folder, f"{unit}.o")) for unit in _UNITS]
        for (unit, own), made in zip(_UNITS.items(), objects, strict=True):
            _run([*compiler, *_FLAGS, *own, *flags, "-c", str(SOURCES / f"{unit}.c"), "-o", made])
        _run([*compiler, *flags, "-shared", *objects, "-o", str(target)])


def _run(command: Sequence[str]) -> str:
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if result.returncode:
        raise OSError(f"{command[0]} failed. {result.stderr}")
    return result.stdout


def compile_all(folder: Path, flags: Sequence[str] = ()) -> list[Path]:
    """Put a library in `folder` for each instruction set that compiles, and list them."""
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    built = []
    for name in INSTRUCTION_SETS if is_x86 else ["baseline"]:
        target = folder / library_name(name)
        try:
            compile_library(target, [*INSTRUCTION_SETS[name], *flags])
        except OSError as error:
            print(f"exactcycles: no {name} kernel: {error}", file=sys.stderr)
            break
        built.append(target)
    for stale in set(folder.glob("kernel-*.so")) - set(built):
        stale.unlink()
    return built


if __name__ == "__main__":
    sys.exit(not compile_all(SOURCES.parent))
