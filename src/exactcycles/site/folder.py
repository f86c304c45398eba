"""The catalogue's folder, in which only the catalogue's own files are ever replaced."""

from collections.abc import Collection
from pathlib import Path

from exactcycles.errors import InputError
from exactcycles.running.whole_files import FilePath, as_path, reason, shown, write_whole

_OWN_FILES = ".exactcycles-catalogue"


def claim_folder(directory: FilePath, names: Collection[str]) -> Path:
    """Make room for these files, or refuse if one would replace a file from elsewhere."""
    folder = as_path(directory)
    record = folder / _OWN_FILES
    try:
        own = set(record.read_text("utf-8", "replace").splitlines()) if record.exists() else set()
        for name in sorted(names):
            path = folder / name
            if path.is_symlink() or (path.exists() and name not in own):
                raise InputError(
                    f"{shown(path)} is not from an earlier catalogue; move it, or choose another "
                    "folder."
                )
        for parent in sorted({(folder / name).parent for name in names}):
            parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot use {shown(folder)} as a folder ({reason(error)}); choose another."
        ) from None
    # Recorded first, so that a run that is cut short can be repeated.
    write_whole(record, (f"{name}\n" for name in sorted(own.union(names))))
    return folder
