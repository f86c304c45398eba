/* Exact arithmetic on many long integers at once. It is compiled once for each instruction set,
 * with LANES doubles to a vector.
 *
 * Nothing here allocates, keeps state or checks a size: the Python modules beside this folder do.
 * A Gaussian integer is two rows, the real part first. Each result must fit its row.
 */

#include "words.h"

#include "convolution.h"
#include "digits.h"
#include "residues.h"

count lane_count(void) { return LANES; }

/* 0 for the baseline, 1 with AVX2 and FMA, 2 with AVX-512 too. */
count processor_level(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return __builtin_cpu_supports("avx512f") ? 2 : 1;
#endif
    return 0;
}

/* The least h >= 0 such that every row lies in [-2^h, 2^h). */
count height(const word *a, count words, count rows) {
    count bits = 0;
    for (count k = 0; k < rows; k++) bits = row_height(a + k * words, words, bits);
    return bits;
}

/* The largest (|x| + 1)^2 + (|y| + 1)^2 with x + iy = floor(a / 2^drop), given |x|, |y| <= 2^30. */
count largest_norm(const word *a, count words, count rows, count drop) {
    count largest = 0;
    for (count k = 0; k < rows; k += 2) {
        count x = (int64_t)window(a + k * words, words, drop);
        count y = (int64_t)window(a + (k + 1) * words, words, drop);
        x = most(x, -x) + 1;
        y = most(y, -y) + 1;
        largest = most(largest, x * x + y * y);
    }
    return largest;
}

/* out = factor floor(a / 2^drop), for |factor| < 2^62. */
void scale(word *out, count out_words, const word *a, count words, count drop, count factor,
           count rows) {
    for (count k = 0; k < rows; k++, out += out_words) {
        shift_row(out, out_words, a + k * words, words, drop);
        wide carry = 0;
        for (count j = 0; factor != 1 && j < out_words; j++, carry >>= 64) {
            carry += (wide)out[j] * factor;
            out[j] = (word)carry;
        }
    }
}

/* The lowest `wanted` words of floor(row / 2^drop): in the row itself, or else in `room`. */
INLINE const word *shifted(word *room, count wanted, const word *row, count words, count drop) {
    if (drop >= 0 && drop % 64 == 0 && drop / 64 + wanted <= words) return row + drop / 64;
    shift_row(room, wanted, row, words, drop);
    return room;
}

/* out = floor(a / 2^a_drop) + sign floor(b / 2^b_drop). One more row of `out` is scratch. */
void add(word *out, count out_words, const word *a, count a_words, count a_drop, const word *b,
         count b_words, count b_drop, count sign, count rows) {
    word *spare = out + rows * out_words;
    for (count k = 0; k < rows; k++, out += out_words) {
        const word *left = shifted(out, out_words, a + k * a_words, a_words, a_drop);
        const word *right = shifted(spare, out_words, b + k * b_words, b_words, b_drop);
        (sign > 0 ? row_sum : row_difference)(out, left, right, out_words);
    }
}

static void cut_gaussians(point *x, word *first, count words, count digits, count left,
                          const plan *how) {
    word *rows[LANES];
    lane_rows(rows, first, 2 * words, left);
    cut(x, REAL, digits, rows, words, 0, how->digit_bits);
    lane_rows(rows, first + words, 2 * words, left);
    cut(x, IMAGINARY, digits, rows, words, 0, how->digit_bits);
}

/* out = floor(a b / 2^drop) in each part, for Gaussian integers of so many digits. */
void multiply(word *out, count out_words, word *a, count a_words, count a_digits, word *b,
              count b_words, count b_digits, count drop, count numbers, const plan *how,
              void *scratch) {
    point *x = points_in(scratch), *y = x + how->length;
    const count digits = a_digits + b_digits - 1, skipped = least(drop / how->digit_bits, digits);
    const count rest = drop - skipped * how->digit_bits;
    for (count k = 0; k < numbers; k += LANES) {
        cut_gaussians(x, a + 2 * k * a_words, a_words, a_digits, numbers - k, how);
        if (b != a) cut_gaussians(y, b + 2 * k * b_words, b_words, b_digits, numbers - k, how);
        convolve(x, a_digits, b == a ? x : y, b_digits, 0, how);
#pragma GCC unroll 2
        for (count part = 0; part < 2; part++) {
            word *rows[LANES];
            packer p = start_packing((lanes *)y, how->digit_bits);
            pack(&p, x, part ? IMAGINARY : REAL, skipped, digits, how);
            lane_rows(rows, out + (2 * k + part) * out_words, 2 * out_words, numbers - k);
            unpack(rows, out_words, &p, (lanes *)y, rest, how->digit_bits);
        }
    }
}

INLINE ring ring_for(const plan *how, word *spare) {
    return (ring){how->length * how->digit_bits / 32, spare};
}

/* One block of the product of two polynomials: its first `wanted` values, or if that is all of
 * them, `size` times its coefficients. `other` has room for size + 2 residues. */
void multiply_block(word *block, count size, count twist, count wanted, const word *a,
                    count a_length, count a_words, const word *b, count b_length, count b_words,
                    word *other, const plan *how, void *scratch) {
    ring r = ring_for(how, other);
    other = residue(other, 2, &r);
    load_block(block, size, twist, a, a_length, a_words, &r);
    evaluate(block, size, twist, wanted, &r);
    load_block(other, size, twist, b, b_length, b_words, &r);
    evaluate(other, size, twist, wanted, &r);
    multiply_residues(block, other, wanted, points_in(scratch), &r, how);
    if (wanted == size) interpolate(block, size, twist, size, 1, &r);
    else memset(residue(block, wanted, &r), 0, 8 * (size_t)((size - wanted) * (r.n + 1)));
}

/* From the blocks of `done` residues that multiply_block left, and zeros after them, to the
 * `length` coefficients over 2^drop, rounded down: rows of `out_words` at the start of `blocks`.
 * The coefficients must be below 2^(K-2) in size, and out_words at most K/64. */
void join_blocks(word *blocks, count size, count done, count length, count out_words, count drop,
                 word *spare, const plan *how) {
    ring r = ring_for(how, spare);
    interpolate(blocks, size, 0, length, done, &r);
    for (count k = 0; k < length; k++) {
        rotate(spare, residue(blocks, k, &r), 128 * r.n - __builtin_ctzll((word)size), &r);
        reduce(spare, &r);
        add_small(spare, r.n, -excess(spare, &r));
        shift_row(blocks + k * out_words, out_words, spare, r.n, drop);
    }
}
