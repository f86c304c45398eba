/* Products of complex polynomials in doubles, one in each vector lane.
 *
 * Block k is a remainder modulo s^size - c_k, with c_0 = 1, c_2k^2 = c_k and c_(2k+1) = -c_2k.
 * docs/kernel.md bounds the rounding error of exactly these operations, and plans.py counts them:
 * change all three together.
 */

#include <float.h>

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD != 0 || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "The kernel needs strict IEEE doubles and a little-endian machine."
#endif

typedef double reals __attribute__((vector_size(8 * LANES)));
typedef word lanes __attribute__((vector_size(8 * LANES), may_alias));
typedef struct { reals re, im; } point;
typedef struct { double re, im; } root;

typedef struct {
    count length;       /* leaf times a power of two, and at least twice leaf */
    count leaf;         /* 2 to 7: blocks of this size are multiplied directly */
    count digit_bits;   /* at most 18, so that one load holds three digits */
    const root *roots;  /* entries 3k to 3k + 2 are c_4k, its square and its cube */
} plan;

INLINE point plus(point a, point b) { return (point){a.re + b.re, a.im + b.im}; }
INLINE point minus(point a, point b) { return (point){a.re - b.re, a.im - b.im}; }
INLINE point plus_i(point a, point b) { return (point){a.re - b.im, a.im + b.re}; }
INLINE point minus_i(point a, point b) { return (point){a.re + b.im, a.im - b.re}; }
INLINE root conjugate(root w) { return (root){w.re, -w.im}; }

INLINE point turned(point a, root w) {
    return (point){a.re * w.re - a.im * w.im, a.re * w.im + a.im * w.re};
}

INLINE point times(point a, point b) {
    return (point){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

INLINE point plus_times(point sum, point a, point b) {
    return (point){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

INLINE void split_in_four(point *x, count quarter, const root *roots) {
    root w = roots[0], w2 = roots[1], w3 = roots[2];
    for (point *p = x; p < x + quarter; p++) {
        point a = p[0], c = turned(p[2 * quarter], w2);
        point b = turned(p[quarter], w), d = turned(p[3 * quarter], w3);
        point even = plus(a, c), odd = plus(b, d), even_gap = minus(a, c), odd_gap = minus(b, d);
        p[0] = plus(even, odd);
        p[quarter] = minus(even, odd);
        p[2 * quarter] = plus_i(even_gap, odd_gap);
        p[3 * quarter] = minus_i(even_gap, odd_gap);
    }
}

/* Four times the inverse of split_in_four. */
INLINE void join_four(point *x, count quarter, const root *roots) {
    root w = conjugate(roots[0]), w2 = conjugate(roots[1]), w3 = conjugate(roots[2]);
    for (point *p = x; p < x + quarter; p++) {
        point a = p[0], b = p[quarter], c = p[2 * quarter], d = p[3 * quarter];
        point even = plus(a, b), odd = minus(a, b), even_gap = plus(c, d), odd_gap = minus(c, d);
        p[0] = plus(even, even_gap);
        p[quarter] = turned(minus_i(odd, odd_gap), w);
        p[2 * quarter] = turned(minus(even, even_gap), w2);
        p[3 * quarter] = turned(plus_i(odd, odd_gap), w3);
    }
}

/* The coefficient of s^degree in x y, for polynomials of `leaf` terms. */
INLINE point coefficient(const point *x, const point *y, int leaf, int degree, int squaring) {
    int first = degree < leaf ? 0 : degree - leaf + 1;
    int end = squaring ? (degree + 1) / 2 : degree - first + 1;
    point sum = times(x[first], y[degree - first]);
    if (first == end) return sum;
#pragma GCC unroll 8
    for (int k = first + 1; k < end; k++) sum = plus_times(sum, x[k], y[degree - k]);
    if (!squaring) return sum;
    sum = plus(sum, sum);
    return degree % 2 ? sum : plus_times(sum, x[end], x[end]);
}

/* x = x y modulo s^leaf - c. */
INLINE void multiply_leaf(point *x, const point *y, root c, int leaf, int squaring) {
    point z[7];
#pragma GCC unroll 8
    for (int k = 0; k < leaf; k++) {
        z[k] = coefficient(x, y, leaf, k, squaring);
        if (k < leaf - 1) z[k] = plus(z[k], turned(coefficient(x, y, leaf, k + leaf, squaring), c));
    }
#pragma GCC unroll 8
    for (int k = 0; k < leaf; k++) x[k] = z[k];
}

INLINE void multiply_leaves_of(point *x, const point *y, root w, int blocks, int leaf) {
    root c[4] = {w, {-w.re, -w.im}, {-w.im, w.re}, {w.im, -w.re}};
    for (int k = 0; k < blocks; k++) {
        if (x == y) multiply_leaf(x + k * leaf, x + k * leaf, c[k], leaf, 1);
        else multiply_leaf(x + k * leaf, y + k * leaf, c[k], leaf, 0);
    }
}

/* Two or four neighbouring leaves, of which the first is taken modulo s^leaf - w. */
static void multiply_leaves(point *x, const point *y, root w, int blocks, count leaf) {
    switch (leaf) {
    case 2: multiply_leaves_of(x, y, w, blocks, 2); break;
    case 3: multiply_leaves_of(x, y, w, blocks, 3); break;
    case 4: multiply_leaves_of(x, y, w, blocks, 4); break;
    case 5: multiply_leaves_of(x, y, w, blocks, 5); break;
    case 6: multiply_leaves_of(x, y, w, blocks, 6); break;
    default: multiply_leaves_of(x, y, w, blocks, 7);
    }
}

static void convolve_block(point *x, point *y, count size, count block, const plan *how);

/* The products of the two or four blocks that start at x and y, of which `first` is the first. */
INLINE void convolve_parts(point *x, point *y, count size, count first, int parts, root w,
                           const plan *how) {
    if (size == how->leaf) multiply_leaves(x, y, w, parts, size);
    else
        for (count k = 0; k < parts; k++)
            convolve_block(x + k * size, y + k * size, size, first + k, how);
}

/* Depth first, so that a block is finished while it is in the cache. */
static void convolve_block(point *x, point *y, count size, count block, const plan *how) {
    const root *roots = how->roots + 3 * block;
    split_in_four(x, size / 4, roots);
    if (y != x) split_in_four(y, size / 4, roots);
    convolve_parts(x, y, size / 4, 4 * block, 4, roots[0], how);
    join_four(x, size / 4, roots);
}

/* The first pass, on `terms` points and zeros after them. Block 0 has every root equal to 1, and
 * the upper half of an operand is often zero: leaving out those steps changes no value. */
static void split_first(point *x, count terms, count block, int parts, const plan *how) {
    const count half = how->length / 2, quarter = half / 2;
    const int is_plain = block == 0 && terms <= half;
    memset(x + terms, 0, sizeof(point) * (size_t)((is_plain ? half : 2 * half) - terms));
    if (is_plain && parts == 2) {
        memcpy(x + half, x, sizeof(point) * (size_t)half);
    } else if (is_plain) {
        for (point *p = x; p < x + quarter; p++) {
            point a = p[0], b = p[quarter];
            p[0] = plus(a, b);
            p[quarter] = minus(a, b);
            p[2 * quarter] = plus_i(a, b);
            p[3 * quarter] = minus_i(a, b);
        }
    } else if (parts == 2) {
        root w = how->roots[3 * block + 1];
        for (point *p = x; p < x + half; p++) {
            point a = p[0], b = turned(p[half], w);
            p[0] = plus(a, b);
            p[half] = minus(a, b);
        }
    } else {
        split_in_four(x, quarter, how->roots + 3 * block);
    }
}

/* x = (length/leaf) x y modulo s^length - c_block, for operands of so many terms.
 * It spoils y, which may be x. */
static void convolve(point *x, count x_terms, point *y, count y_terms, count block,
                     const plan *how) {
    const int parts = __builtin_ctzll((word)(how->length / how->leaf)) % 2 ? 2 : 4;
    const count size = how->length / parts;
    const root w = how->roots[3 * block + (parts == 2)];
    split_first(x, x_terms, block, parts, how);
    if (y != x) split_first(y, y_terms, block, parts, how);
    convolve_parts(x, y, size, parts * block, parts, w, how);
    if (parts == 4) join_four(x, size, how->roots + 3 * block);
    else
        for (point *p = x; p < x + size; p++) {
            point a = p[0], b = p[size];
            p[0] = plus(a, b);
            p[size] = turned(minus(a, b), conjugate(w));
        }
}
