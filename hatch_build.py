"""The build hook: compiles the vector kernel if it can. Without it the package uses Arb."""

import runpy
import shutil
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

KERNEL = "exactcycles/arithmetic/kernel"


def wheel_tag() -> str:
    """ctypes loads the libraries, so they suit every Python on this platform."""
    # The installers' own first choice; but manylinux and musllinux promise more than is checked.
    own = (tag for tag in platform_tags() if not tag.startswith(("manylinux", "musllinux")))
    return f"py3-none-{next(own)}"


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        source = Path(self.root, "src", KERNEL)
        compile_all = runpy.run_path(str(source / "compilation.py"))["compile_all"]
        self._scratch = tempfile.mkdtemp()
        if version == "editable":
            compile_all(source)
        elif libraries := compile_all(Path(self._scratch)):
            build_data["force_include"].update({str(p): f"{KERNEL}/{p.name}" for p in libraries})
            build_data.update(pure_python=False, tag=wheel_tag())

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch)
