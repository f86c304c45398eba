"""Each test here runs on every library that suits this processor. .ci/kernel supplies its own."""

import os
from pathlib import Path

import pytest

from exactcycles.arithmetic.kernel.library import Kernel, usable_kernels

if folder := os.environ.get("KERNELS_UNDER_TEST"):
    KERNELS = [*usable_kernels(Path(folder)), Kernel(Path(folder, "wide.so"), "portable-8-lanes")]
else:
    KERNELS = usable_kernels()


@pytest.fixture(params=KERNELS, ids=lambda kernel: kernel.instruction_set, scope="session")
def kernel(request):
    return request.param
