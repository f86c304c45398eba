"""What a root product costs. The constants are fitted to the runs in docs/performance.md."""

from math import log2

from exactcycles.arithmetic.kernel.library import active_kernel
from exactcycles.arithmetic.kernel.polynomials import SPLIT_BITS
from exactcycles.families.family import Family, PlaneFamily
from exactcycles.running.estimate import BASE_MEMORY, Estimate

_INTERPRETER_SECONDS_PER_PRODUCT = 4e-6
_TREE_PRODUCTS_PER_COEFFICIENT = 3.2
# Times are Arb's. Beyond the first second, the kernel needs this share of them.
_KERNEL_SHARE = 0.28
# The last product's memory, in answers: its operands, their transform, and a block for each thread.
_COPIES, _FLINT_COPIES = 4.1, 10


def product_seconds(bits: float) -> float:
    """One product of two real numbers; GMP's cost bends towards linear as they grow."""
    return float(6e-5 * (bits / 32000) ** (1.55 if bits < 32000 else 1.2))


def root_seconds(family: Family, period: int, bits: float) -> float:
    """The time to prove one root and refine it to `bits`, in Arb."""
    return period * family.products * (product_seconds(bits) + _INTERPRETER_SECONDS_PER_PRODUCT)


def roots_estimate(
    family: Family, period: int, values: float, scale_bits: int, stretch: int, cores: int
) -> Estimate:
    """For `values` multipliers with denominators of `scale_bits`; 0 values keep lam a variable.

    `stretch` is the degree of the change of parameter that follows.
    """
    degree = float(family.degree_of_map) ** period / 2 * max(values, 1)
    cycles = degree * (1 if family.odd else 2) / period
    bits = family.bits_per_degree * degree + scale_bits * cycles + 200
    digit = cycles * period * log2(family.slope_bound)
    if isinstance(family, PlaneFamily):
        bits += digit * degree
    elif not values:
        bits += digit * cycles
    return product_estimate(degree, bits, root_seconds(family, period, bits), stretch, cores)


def product_estimate(degree: float, bits: float, each: float, stretch: int, cores: int) -> Estimate:
    """To refine this many roots, at `each` seconds in Arb for a pair, and to multiply them."""
    tree = _TREE_PRODUCTS_PER_COEFFICIENT * degree * product_seconds(bits)
    seconds = degree / 2 * each + tree * log2(degree + 1)
    answer = degree * bits / 8
    workers = cores if seconds > 1 and cores > 1 else 0
    if stretch > 1:
        seconds += 4 * tree * stretch**2
    has_kernel = seconds > 1 and active_kernel()
    if has_kernel:
        seconds = 1 + (seconds - 1) * _KERNEL_SHARE
    # Without the kernel, only a product that is not split needs more.
    unsplit = 0 if has_kernel else _FLINT_COPIES * min(answer, 2 * SPLIT_BITS / 8)
    memory = max(_COPIES * answer, unsplit) * max(stretch**2 / 2, 1)
    return Estimate(seconds, BASE_MEMORY * (1 + 0.8 * workers) + memory)
