"""Choosing a format from --format and a file's suffix."""

from collections.abc import Sequence

from exactcycles.errors import InputError, quoted
from exactcycles.running.whole_files import FilePath, as_path

# The formats that a suffix can stand for, the usual one first. A format's name is a suffix too.
_SUFFIXES = {
    ".json": ("json",),
    ".csv": ("csv",),
    ".gp": ("gp",),
    ".sage": ("sage",),
    ".wl": ("mathematica",),
    ".m": ("mathematica", "magma"),
    ".mpl": ("maple",),
    ".magma": ("magma",),
    ".tex": ("latex",),
    ".py": ("sympy", "sage"),
}


def format_among(formats: Sequence[str], path: FilePath | None, format: str | None) -> str:
    """The format that is asked for, else the one that the suffix stands for, else the first.

    >>> formats = ("text", "json", "csv")
    >>> format_among(formats, "w.CSV.gz", None), format_among(formats, None, None)
    ('csv', 'text')
    """
    asked = None if format is None else str(format).lower()
    if asked is not None and asked not in formats:
        choices = f"{', '.join(formats[:-1])} or {formats[-1]}"
        raise InputError(f"There is no format {quoted(format)} here; use {choices}.")
    known = {".txt": formats, **{s: m for s, m in _SUFFIXES.items() if m[0] in formats}}
    suffix = "" if path is None else _suffix(path)
    meanings = known.get(suffix, [suffix[1:]] if suffix[1:] in formats else [])
    if not meanings:
        if suffix and asked is None:
            raise InputError(
                f"The suffix {quoted(suffix)} names no format here; "
                f"use one of {' '.join(known)}, or give --format."
            )
        return asked or formats[0]
    if asked is not None and asked not in meanings:
        raise InputError(
            f"The suffix {suffix} means {meanings[0]} but the format asked for is {asked}; "
            "change the file's name or leave out --format."
        )
    return asked or meanings[0]


def _suffix(path: FilePath) -> str:
    name = as_path(path).name.lower().removesuffix(".gz")
    return name[name.rindex(".") :] if "." in name else ""
