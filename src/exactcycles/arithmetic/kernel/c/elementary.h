/* intervals/elementary.py, one interval in each lane. */

#define MAX_ANGLE 0x1p40
#define MAX_EXPONENT 700.0

typedef struct { double lo, hi; } constant;
typedef struct { double terms, error, slope, reach, coefficients[16]; } series;
/* TABLE in elementary.py. */
typedef struct {
    constant pi, half_pi, log_2;
    series exp, sin_over_x, atan_over_x;
} table;

INLINE interval spread(constant c) { return between(c.lo, c.hi); }

INLINE interval summed(const series *s, interval z) {
    reals total = all(0);
    for (count k = 0; k < (count)s->terms; k++) total = total * z.lo + s->coefficients[k];
    reals error = above(above(above(z.hi - z.lo) * s->slope) + s->error);
    error = where(magnitude(z) <= s->reach, error, all(INF));
    return (interval){maximum(below(total - error), all(-INF)),
                      minimum(above(total + error), all(INF))};
}

INLINE reals clipped(reals x, double limit) { return minimum(maximum(x, all(-limit)), all(limit)); }

INLINE interval size_product(interval x, interval y) {
    return (interval){maximum(below(x.lo * y.lo), all(0)), above(x.hi * y.hi)};
}

INLINE interval squared(interval x) { return size_product(size_of(x), size_of(x)); }

INLINE interval size_power(interval size, count exponent) {
    interval total = size;
    for (int bit = 62 - __builtin_clzll((uint64_t)exponent); bit >= 0; bit--) {
        total = size_product(total, total);
        if (exponent >> bit & 1) total = size_product(total, size);
    }
    return total;
}

INLINE interval power(interval x, count exponent) {
    if (exponent % 2 == 0) return size_power(size_of(x), exponent);
    interval lo = size_power(point(absolute(x.lo)), exponent);
    interval hi = size_power(point(absolute(x.hi)), exponent);
    return (interval){where(x.lo >= 0.0, lo.lo, -lo.hi), where(x.hi <= 0.0, -hi.lo, hi.hi)};
}

INLINE interval sqrt_of(interval x) {
    return (interval){maximum(below(square_root(maximum(x.lo, all(0)))), all(0)),
                      above(square_root(maximum(x.hi, all(0))))};
}

INLINE interval exp_at(reals end, const table *t) {
    end = clipped(end, MAX_EXPONENT);
    reals halvings = nearest(end / t->log_2.lo);
    interval rest = summed(&t->exp, minus(point(end), times(spread(t->log_2), point(halvings))));
    return (interval){rest.lo * two_to(halvings), rest.hi * two_to(halvings)};
}

static interval exp_of(interval x, const table *t) {
    return (interval){where(x.lo >= -MAX_EXPONENT, exp_at(x.lo, t).lo, all(0)),
                      where(x.hi <= MAX_EXPONENT, exp_at(x.hi, t).hi, all(INF))};
}

INLINE interval log_at(reals end, const table *t) {
    end = maximum(clipped(end, 0x1p1020), all(0x1p-1020));
    mask low = mantissa_of(end) < 0.7071;
    reals m = where(low, 2.0 * mantissa_of(end), mantissa_of(end));
    reals exponent = where(low, exponent_of(end) - 1.0, exponent_of(end));
    interval z = over(point(m - 1.0), plus(point(m), exactly(1)));
    interval half = times(z, summed(&t->atan_over_x, negated(squared(z))));
    return plus(times(half, exactly(2)), times(spread(t->log_2), point(exponent)));
}

static interval log_of(interval x, const table *t) {
    return (interval){where(x.lo >= 0x1p-1020, log_at(x.lo, t).lo, all(-INF)),
                      where(x.hi <= 0x1p1020, log_at(x.hi, t).hi, all(INF))};
}

INLINE mask has_real_power(interval x, interval exponent) {
    return (x.lo > 0.0) | ((x.lo >= 0.0) & (exponent.lo > 0.0));
}

static interval real_power(interval x, interval exponent, const table *t) {
    interval value = exp_of(times(exponent, log_of(x, t)), t);
    return (interval){where(~(x.lo > 0.0) & (exponent.hi > 0.0), all(0), value.lo), value.hi};
}

INLINE mask passes(interval x, double offset, double spacing, const table *t) {
    interval turns = over(minus(over(x, spread(t->pi)), exactly(offset)), exactly(spacing));
    return ~((rounded_down(turns.hi) < turns.lo) & (magnitude(x) < MAX_ANGLE));
}

INLINE interval sin_at(reals end, const table *t) {
    end = clipped(end, MAX_ANGLE);
    reals turns = nearest(end / t->pi.lo);
    interval rest = minus(point(end), times(spread(t->pi), point(turns)));
    interval value = times(rest, summed(&t->sin_over_x, squared(rest)));
    return times(value, point(where(is_odd(turns), all(-1), all(1))));
}

static interval sin_of(interval x, const table *t) {
    interval both = hull(sin_at(x.lo, t), sin_at(x.hi, t));
    both.lo = where(passes(x, -0.5, 2, t), all(-1), both.lo);
    both.hi = where(passes(x, 0.5, 2, t), all(1), both.hi);
    return meet(both, UNIT);
}

INLINE interval cos_of(interval x, const table *t) { return sin_of(plus(x, spread(t->half_pi)), t); }

static interval tan_at(reals end, const table *t) {
    interval x = point(clipped(end, MAX_ANGLE));
    return over(sin_of(x, t), cos_of(x, t));
}

static mask passes_pole(interval x, const table *t) { return passes(x, 0.5, 1, t); }

static interval tan_of(interval x, const table *t) {
    return chosen(passes_pole(x, t), ENTIRE, (interval){tan_at(x.lo, t).lo, tan_at(x.hi, t).hi});
}

static interval tanh_of(interval x, const table *t) {
    interval divisor = plus(exp_of(times(x, exactly(2)), t), exactly(1));
    return meet(minus(exactly(1), over(exactly(2), divisor)), UNIT);
}

static interval atan_at(reals end, const table *t) {
    interval z = point(clipped(end, 0x1p100));
    for (int k = 0; k < 3; k++) z = over(z, plus(exactly(1), sqrt_of(plus(exactly(1), squared(z)))));
    return times(times(z, summed(&t->atan_over_x, squared(z))), exactly(8));
}

static interval atan_of(interval x, const table *t) {
    return (interval){where(x.lo >= -0x1p100, atan_at(x.lo, t).lo, all(-t->half_pi.hi)),
                      where(x.hi <= 0x1p100, atan_at(x.hi, t).hi, all(t->half_pi.hi))};
}

static interval asin_at(reals end, const table *t) {
    interval x = point(clipped(end, 1));
    interval rest = meet(times(minus(exactly(1), x), plus(exactly(1), x)), NOT_NEGATIVE);
    return times(atan_of(over(x, plus(exactly(1), sqrt_of(rest))), t), exactly(2));
}

INLINE interval asin_of(interval x, const table *t) {
    return (interval){asin_at(x.lo, t).lo, asin_at(x.hi, t).hi};
}

INLINE interval least_of(interval x, interval y) {
    return (interval){minimum(x.lo, y.lo), minimum(x.hi, y.hi)};
}

INLINE interval greatest_of(interval x, interval y) {
    return (interval){maximum(x.lo, y.lo), maximum(x.hi, y.hi)};
}

INLINE interval sign_of(interval x) {
    return (interval){where(x.lo > 0.0, all(1), all(-1)), where(x.hi < 0.0, all(-1), all(1))};
}

INLINE interval corner_of(interval x) { return chosen(holds_zero(x), ENTIRE, exactly(0)); }

INLINE interval case_of(interval guard, interval a, interval b) {
    return chosen(guard.hi < 0.0, a, chosen(guard.lo >= 0.0, b, hull(a, b)));
}
