"""What the build does on systems other than this one."""

import platform
import runpy
import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import pytest

from exactcycles.arithmetic.kernel.compilation import compile_library


@pytest.mark.parametrize(
    ("version", "machine", "tag"),
    [("15.4", "arm64", "macosx_15_0_arm64"), ("10.15.7", "x86_64", "macosx_10_15_x86_64")],
)
def test_a_wheel_for_macos_has_a_tag_that_installers_accept(monkeypatch, version, machine, tag):
    interface = SimpleNamespace(BuildHookInterface=object)
    monkeypatch.setitem(sys.modules, "hatchling.builders.hooks.plugin.interface", interface)
    hook = runpy.run_path(str(Path(__file__).parents[3] / "hatch_build.py"))
    monkeypatch.setattr(platform, "system", lambda: "Darwin")
    monkeypatch.setattr(platform, "mac_ver", lambda: (version, ("", "", ""), machine))
    monkeypatch.setattr(sysconfig, "get_platform", lambda: f"macosx-{version}-universal2")
    assert hook["wheel_tag"]() == f"py3-none-{tag}"


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in compiler is a shell script")
@pytest.mark.parametrize(
    ("target", "unaligned"),
    [("x86_64-w64-mingw32", True), ("x86_64-w64-windows-gnu", False), ("x86_64-linux-gnu", False)],
)
def test_gcc_for_windows_makes_no_aligned_vector_move(tmp_path, monkeypatch, target, unaligned):
    (tmp_path / "cc").write_text(f'echo {target}; echo "$@" >> "$0.log"')
    monkeypatch.setenv("CC", f"sh '{tmp_path / 'cc'}'")
    compile_library(tmp_path / "kernel.so", ["-mavx2"])
    commands = [line for line in (tmp_path / "cc.log").read_text().splitlines() if " -c " in line]
    assert ["-Wa,-muse-unaligned-vector-move" in line for line in commands] == [unaligned] * 2
