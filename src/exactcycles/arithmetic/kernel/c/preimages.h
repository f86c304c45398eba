/* intervals/preimages.py, one interval in each lane: y is the value, and x the operand. */

INLINE interval within(interval x, interval first, interval second) {
    first = meet(x, first);
    second = meet(x, second);
    return chosen(is_empty(first), second, chosen(is_empty(second), first, hull(first, second)));
}

INLINE interval either_sign(interval size, interval x) {
    return (interval){where(x.lo > -size.lo, size.lo, -size.hi),
                      where(x.hi < size.lo, -size.lo, size.hi)};
}

INLINE interval quotient(interval y, interval other) {
    mask rises = other.hi > 0.0, up = y.lo > 0.0, down = y.hi < 0.0;
    mask positive = (rises & up) | (~rises & down), negative = (rises & down) | (~rises & up);
    interval side = {where(positive, all(0), all(-INF)), where(negative, all(0), all(INF))};
    return meet(over(y, other), side);
}

static interval factor_across_zero(interval y, interval x, interval other) {
    mask vanishes = holds_zero(other);
    interval positive = {where(vanishes, all(0), other.lo), other.hi};
    interval negative = {other.lo, where(vanishes, all(0), other.hi)};
    interval first = quotient(y, chosen(other.hi == 0.0, negative, positive));
    interval second = quotient(y, chosen(other.lo == 0.0, positive, negative));
    return chosen(vanishes & holds_zero(y), x, within(x, first, second));
}

/* Both ways give the same part of x, so a lane does not depend on its neighbours. */
INLINE interval factor(interval y, interval x, interval other) {
    return flags_of(holds_zero(other)) ? factor_across_zero(y, x, other) : quotient(y, other);
}

/* `share` is 1 over the odd part of the exponent. */
static interval root(interval y, count exponent, interval share, const table *t) {
    for (; exponent % 2 == 0; exponent /= 2) y = sqrt_of(y);
    return exponent == 1 ? y : real_power(y, share, t);
}

INLINE interval base(interval y, interval x, count exponent, interval share, const table *t) {
    if (exponent == 2) return either_sign(sqrt_of(y), x);
    if (exponent % 2 == 0) return either_sign(root(y, exponent, share, t), x);
    interval lo = root(point(absolute(y.lo)), exponent, share, t);
    interval hi = root(point(absolute(y.hi)), exponent, share, t);
    return (interval){where(y.lo > 0.0, lo.lo, -lo.hi), where(y.hi < 0.0, -hi.lo, hi.hi)};
}

static interval real_base(interval y, interval x, interval exponent, const table *t) {
    return meet(chosen(holds_zero(exponent), x, real_power(y, reciprocal(exponent), t)), NOT_NEGATIVE);
}

static interval real_exponent(interval y, interval x, interval raised, const table *t) {
    return chosen(raised.lo <= 0.0, x, factor(log_of(y, t), x, log_of(raised, t)));
}

static reals lowest(interval principal, reals start, int alternating, const table *t) {
    mask usable = absolute(start) < MAX_ANGLE;
    interval turns = over(point(where(usable, start, all(0))), spread(t->pi));
    reals first = rounded_up(minus(turns, exactly(0.5)).lo), found = start;
    for (int later = 2; later >= 0; later--) {
        reals k = first + (double)later;
        interval rest = alternating ? chosen(is_odd(k), negated(principal), principal) : principal;
        interval branch = plus(times(spread(t->pi), point(k)), rest);
        found = later == 2 ? branch.lo : where(branch.hi >= start, branch.lo, found);
    }
    return where(usable, found, start);
}

INLINE interval branches(interval principal, interval x, int alternating, const table *t) {
    return (interval){lowest(principal, x.lo, alternating, t),
                      -lowest(negated(principal), -x.hi, alternating, t)};
}

static interval sine(interval y, interval x, const table *t) {
    return branches(asin_of(y, t), x, 1, t);
}

static interval cosine(interval y, interval x, const table *t) {
    return minus(sine(y, plus(x, spread(t->half_pi)), t), spread(t->half_pi));
}

static interval area(interval y, const table *t) {
    interval gap = meet(minus(exactly(1), meet(y, UNIT)), NOT_NEGATIVE);
    return over(log_of(minus(over(exactly(2), gap), exactly(1)), t), exactly(2));
}

static interval tangent(interval y, const table *t) {
    return (interval){where(y.lo > -t->half_pi.lo, tan_of(point(y.lo), t).lo, all(-INF)),
                      where(y.hi < t->half_pi.lo, tan_of(point(y.hi), t).hi, all(INF))};
}

INLINE interval least(interval y, interval other) {
    return (interval){y.lo, where(other.lo > y.hi, y.hi, all(INF))};
}

INLINE interval greatest(interval y, interval other) {
    return negated(least(negated(y), negated(other)));
}
