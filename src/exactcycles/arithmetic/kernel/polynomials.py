"""Products of polynomials with long coefficients: by the kernel where that pays, else by FLINT.

A product stays in the form of whoever made it, so that a tree of products converts nothing.
"""

from typing import TYPE_CHECKING, TypeAlias

from flint import ctx, fmpz, fmpz_poly

from exactcycles.arithmetic.kernel.library import Kernel, active_kernel

if TYPE_CHECKING:
    from exactcycles.arithmetic.kernel.packed import Packed

LongPolynomial: TypeAlias = "fmpz_poly | Packed"
Row: TypeAlias = "list[fmpz] | Packed"

# FLINT is as quick for shorter coefficients, and the kernel's are never shorter than half of a
# bit for each term.
_FEWEST_BITS = 6000

SPLIT_BITS = 1 << 30
"""FLINT's operands are cut into pieces of this size, which costs time and saves memory."""
_MOST_PIECES = 8


def kernel_for(bits: int, length: int) -> Kernel | None:
    """The kernel, if there is one and it suits a product of `length` terms of so many bits."""
    return active_kernel() if bits >= max(_FEWEST_BITS, length // 4) else None


def as_flint(poly: "LongPolynomial | Row") -> fmpz_poly:
    """The polynomial as FLINT's."""
    if isinstance(poly, fmpz_poly):
        return poly
    if isinstance(poly, list):
        return fmpz_poly(poly)
    # One by one, so that the coefficients are not held a third time.
    result = fmpz_poly()
    for k in reversed(range(len(poly))):
        result[k] = poly[k]
    return result


def as_row(poly: LongPolynomial) -> Row:
    """The coefficients, as the first row of a piece."""
    return poly.coeffs() if isinstance(poly, fmpz_poly) else poly


def from_row(row: Row) -> LongPolynomial:
    """The inverse of `as_row`."""
    return fmpz_poly(row) if isinstance(row, list) else row


def height_bits(poly: LongPolynomial) -> int:
    """An h such that no coefficient exceeds 2^h in size."""
    if isinstance(poly, fmpz_poly):
        return int(poly.height_bits())
    if kernel := active_kernel():
        from exactcycles.arithmetic.kernel.products import height

        return height(kernel, poly)
    return max(value.bit_length() for value in poly)


def shifted_product(a: LongPolynomial, b: LongPolynomial, drop: int = 0) -> LongPolynomial:
    """The product, with each coefficient >> drop. It uses as many threads as FLINT may."""
    kernel = kernel_for(height_bits(a) + height_bits(b), len(a) + len(b))
    if kernel and len(a) and len(b):
        from exactcycles.arithmetic.kernel.products import polynomial_product

        return polynomial_product(kernel, _packed(a), _packed(b), drop, ctx.threads)
    size = len(a) * height_bits(a) + len(b) * height_bits(b)
    if (pieces := min(size // SPLIT_BITS, _MOST_PIECES)) > 1:
        return _product_in_pieces(a, b, drop, pieces)
    product = as_flint(a) * as_flint(b)
    if not drop:
        return product
    coefficients = [product[k] >> drop for k in range(len(product))]
    del product
    return fmpz_poly(coefficients)


def _product_in_pieces(a: LongPolynomial, b: LongPolynomial, drop: int, pieces: int) -> fmpz_poly:
    """FLINT needs ten times its operands' memory, so it gets a piece of each at a time."""
    step, length = -(-max(len(a), len(b)) // pieces), len(a) + len(b) - 1

    def piece(poly: LongPolynomial, first: int) -> fmpz_poly:
        return fmpz_poly([poly[k] for k in range(first, min(first + step, len(poly)))])

    result, window = fmpz_poly(), fmpz_poly()
    for first in range(0, length, step):
        for own in range(0, min(first + 1, len(a)), step):
            if first - own < len(b):
                window += piece(a, own) * piece(b, first - own)
        for k in range(step):
            result[first + k] = window[k] >> drop
        window = window.right_shift(step)
    return result


def offset_sum(a: LongPolynomial, b: LongPolynomial, places: int) -> LongPolynomial:
    """a + t^places b."""
    kernel = active_kernel()
    if kernel and len(a) and len(b) and not isinstance(b, fmpz_poly):
        from exactcycles.arithmetic.kernel.products import polynomial_sum

        return polynomial_sum(kernel, _packed(a), b, places)
    return as_flint(a) + as_flint(b).left_shift(places)


def _packed(poly: LongPolynomial) -> "Packed":
    from exactcycles.arithmetic.kernel.packed import Packed

    return Packed.of(poly.coeffs()) if isinstance(poly, fmpz_poly) else poly
