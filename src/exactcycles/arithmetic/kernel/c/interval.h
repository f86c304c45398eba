/* intervals/interval.py, one interval in each lane.
 *
 * This file, elementary.h, preimages.h and linear_systems.h round exactly as the Python modules of
 * the same names do, and those say why the results are enclosures. Change both together.
 * No end is nan, unless an operand was empty; then the result means nothing.
 */

#define ULP 0x1p-52
#define TINY 0x1p-1000

typedef struct { reals lo, hi; } interval;

INLINE reals below(reals x) {
    x = minimum(all(DBL_MAX), x);
    return x - (absolute(x) * ULP + TINY);
}

INLINE reals above(reals x) {
    x = maximum(all(-DBL_MAX), x);
    return x + (absolute(x) * ULP + TINY);
}

INLINE interval point(reals x) { return (interval){x, x}; }
INLINE interval between(double lo, double hi) { return (interval){all(lo), all(hi)}; }
INLINE interval exactly(double x) { return between(x, x); }
#define ENTIRE between(-INF, INF)
#define NOT_NEGATIVE between(0, INF)
#define UNIT between(-1, 1)

/* From a caller's rows. An end that is nan is as far out as can be. */
INLINE interval loaded_interval(const double *lo, const double *hi, count left) {
    return (interval){minimum(maximum(loaded(lo, left), all(-INF)), all(DBL_MAX)),
                      maximum(minimum(loaded(hi, left), all(INF)), all(-DBL_MAX))};
}

INLINE void store_interval(double *lo, double *hi, interval x, count left) {
    store(lo, x.lo, left);
    store(hi, x.hi, left);
}

INLINE interval chosen(mask m, interval a, interval b) {
    return (interval){where(m, a.lo, b.lo), where(m, a.hi, b.hi)};
}

INLINE reals magnitude(interval x) { return maximum(-x.lo, x.hi); }
INLINE reals mignitude(interval x) { return maximum(maximum(x.lo, -x.hi), all(0)); }
INLINE mask is_empty(interval x) { return x.lo > x.hi; }
INLINE mask holds_zero(interval x) { return ~((x.lo > 0.0) | (x.hi < 0.0)); }

INLINE interval meet(interval x, interval y) {
    return (interval){maximum(y.lo, x.lo), minimum(y.hi, x.hi)};
}

INLINE interval hull(interval x, interval y) {
    return (interval){minimum(x.lo, y.lo), maximum(x.hi, y.hi)};
}

INLINE interval negated(interval x) { return (interval){-x.hi, -x.lo}; }
INLINE interval size_of(interval x) { return (interval){mignitude(x), magnitude(x)}; }

INLINE interval plus(interval x, interval y) {
    return (interval){below(x.lo + y.lo), above(x.hi + y.hi)};
}

INLINE interval minus(interval x, interval y) {
    return (interval){below(x.lo - y.hi), above(x.hi - y.lo)};
}

/* An infinite end stands for large finite numbers, whose product with 0 is 0. */
INLINE reals end_product(reals a, reals b) {
    reals product = a * b;
    return where(product == product, product, all(0));
}

INLINE interval times(interval x, interval y) {
    reals a = end_product(x.lo, y.lo), b = end_product(x.lo, y.hi);
    reals c = end_product(x.hi, y.lo), d = end_product(x.hi, y.hi);
    return (interval){below(minimum(minimum(a, b), minimum(c, d))),
                      above(maximum(maximum(a, b), maximum(c, d)))};
}

INLINE interval reciprocal(interval x) {
    mask pole = holds_zero(x);
    return (interval){where(pole & ~((x.lo == 0.0) & (x.hi > 0.0)), all(-INF), below(1.0 / x.hi)),
                      where(pole & ~((x.hi == 0.0) & (x.lo < 0.0)), all(INF), above(1.0 / x.lo))};
}

INLINE interval over(interval x, interval y) { return times(x, reciprocal(y)); }
