/* Schönhage and Strassen's transform: polynomials over the integers modulo 2^K + 1.
 *
 * A residue is a row of n = K/64 words and one more, which stays small. There 2 has order 2K, so
 * the transform only shifts and adds. A block with twist e is a remainder modulo t^size - 2^e.
 */

typedef struct {
    count n;
    word *spare; /* two residues */
} ring;

INLINE word *residue(word *first, count index, const ring *r) { return first + index * (r->n + 1); }

/* Leaves the last word at -1, 0 or 1. */
INLINE void reduce(word *x, const ring *r) {
    wide top = (int64_t)x[r->n];
    x[r->n] = 0;
    add_small(x, r->n + 1, -top);
}

/* A reduced residue is its K bits, read with a sign, less this. */
INLINE count excess(const word *x, const ring *r) {
    return (int64_t)x[r->n] + (int64_t)(x[r->n - 1] >> 63);
}

/* out = x 2^e, for e >= 0: the bits that leave at the top come back complemented. */
static void rotate(word *restrict out, const word *restrict x, count e, const ring *r) {
    const count n = r->n, skip = e / 64 % n, shift = e % 64;
    const word flip = e / 64 / n % 2 ? ~(word)0 : 0;
#define RAISED(low, high) ((high) << shift | (low) >> 1 >> (63 - shift))
    for (count k = 0; k < skip; k++) out[k] = RAISED(x[n - skip + k - 1], x[n - skip + k]) ^ ~flip;
    out[skip] = RAISED(~x[n - 1], x[0]) ^ flip;
    for (count k = skip + 1; k < n; k++) out[k] = RAISED(x[k - skip - 1], x[k - skip]) ^ flip;
#undef RAISED
    out[n] = 0;
    wide correction = ((wide)(int64_t)x[n] + 1) * ((wide)1 << shift);
    add_small(out, n + 1, 1);
    add_small(out + skip, n + 1 - skip, flip ? correction : -correction);
}

/* The remainder of a polynomial of `length` rows of at most K bits, as a block. */
static void load_block(word *block, count size, count twist, const word *rows, count length,
                       count words, const ring *r) {
    const count width = r->n + 1;
    for (count k = 0; k < size; k++) {
        word *x = residue(block, k, r);
        if (k < length) shift_row(x, width, rows + k * words, words, 0);
        else memset(x, 0, 8 * (size_t)width);
        for (count j = k + size, e = twist; j < length; j += size, e += twist) {
            shift_row(r->spare, width, rows + j * words, words, 0);
            rotate(r->spare + width, r->spare, e, r);
            row_sum(x, x, r->spare + width, width);
        }
    }
}

/* The first `wanted` of the block's values. */
static void evaluate(word *block, count size, count twist, count wanted, const ring *r) {
    if (size == 1) return;
    const count half = size / 2, width = r->n + 1;
    for (count k = 0; k < half; k++) {
        word *low = residue(block, k, r), *high = residue(block, half + k, r);
        rotate(r->spare, high, twist / 2, r);
        if (wanted > half) row_difference(high, low, r->spare, width);
        row_sum(low, low, r->spare, width);
    }
    evaluate(block, half, twist / 2, least(wanted, half), r);
    if (wanted > half)
        evaluate(residue(block, half, r), half, twist / 2 + 64 * r->n, wanted - half, r);
}

/* van der Hoeven's truncated inverse. The first `known` entries are values, and the others `size`
 * times coefficients; the first become such multiples too, and the others are spoilt.
 * Whole blocks of `done` values have been through it already. */
static void interpolate(word *block, count size, count twist, count known, count done,
                        const ring *r) {
    if (known == 0 || size == 1 || (known == size && size == done)) return;
    const count half = size / 2, width = r->n + 1, e = twist / 2, order = 128 * r->n;
    word *upper = residue(block, half, r), *spare = r->spare;
    if (known < half) {
        for (count k = 0; k < half; k++) {
            word *low = residue(block, k, r), *high = residue(upper, k, r);
            rotate(spare, high, e, r);
            if (k < known) memcpy(high, spare, 8 * (size_t)width);
            else {
                row_sum(spare, spare, low, width);
                rotate(low, spare, order - 1, r);
            }
        }
        interpolate(block, half, e, known, done, r);
        for (count k = 0; k < known; k++) {
            word *low = residue(block, k, r);
            row_sum(low, low, low, width);
            row_difference(low, low, residue(upper, k, r), width);
            reduce(low, r);
        }
        return;
    }
    interpolate(block, half, e, half, done, r);
    for (count k = known - half; k < half; k++) {
        word *low = residue(block, k, r), *high = residue(upper, k, r);
        rotate(spare, high, e, r);
        row_difference(high, low, spare, width);
        row_sum(low, low, high, width);
        reduce(low, r);
    }
    interpolate(upper, half, e + order / 2, known - half, done, r);
    for (count k = 0; k < known - half; k++) {
        word *low = residue(block, k, r), *high = residue(upper, k, r);
        row_difference(spare, low, high, width);
        row_sum(low, low, high, width);
        rotate(high, spare, order - e, r);
    }
}

/* With K = 2 b length, 2^(K/2) is a square root of -1: a residue's upper half is the imaginary
 * part of a polynomial in s = 2^b, taken modulo s^length - i. That is block 2. */
static void cut_residues(point *x, word *first, count left, const ring *r, const plan *how) {
    word *rows[LANES];
    lane_rows(rows, first, r->n + 1, left);
    EACH_LANE reduce(rows[lane], r);
    cut(x, REAL, how->length, rows, r->n + 1, 0, how->digit_bits);
    cut(x, IMAGINARY, how->length, rows, r->n + 1, 32 * r->n, how->digit_bits);
    EACH_LANE x[0].re[lane] -= (double)excess(rows[lane], r);
}

/* a_k = a_k b_k for k < values. */
static void multiply_residues(word *a, word *b, count values, point *x, const ring *r,
                              const plan *how) {
    point *y = x + how->length;
    for (count k = 0; k < values; k += LANES) {
        word *rows[LANES];
        cut_residues(x, residue(a, k, r), values - k, r, how);
        cut_residues(y, residue(b, k, r), values - k, r, how);
        convolve(x, how->length, y, how->length, 2, how);
        packer p = start_packing((lanes *)y, how->digit_bits);
        pack(&p, x, REAL, 0, how->length, how);
        pack(&p, x, IMAGINARY, 0, how->length, how);
        lane_rows(rows, residue(a, k, r), r->n + 1, values - k);
        unpack(rows, r->n + 1, &p, (lanes *)y, 0, how->digit_bits);
        EACH_LANE reduce(rows[lane], r);
    }
}
