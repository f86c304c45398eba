/* The interpreter of the tapes that intervals/encoding.py writes.
 *
 * It takes the boxes in blocks of at most 64, and runs the whole tape on one block at a time. A
 * register holds one interval and one flag for each box of the block.
 */

/* In the order of OPERATIONS in intervals/compiled.py. */
enum {
    ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATE, POWER, REAL_POWER, EXP, LOG, SQRT, SIN, COS, TAN, TANH,
    ATAN, ABS, MIN, MAX, SIGN, CORNER, CASE
};

/* Registers. An operand that the operation lacks repeats `a`; a power has its `share` in b. */
typedef struct { count operation, y, a, b, c, exponent; } step;

/* The first registers hold the inputs, and the next the constants. After this header come the
 * steps, the register of each output, and the ends of each constant. */
typedef struct { count inputs, constants, steps, outputs, registers; } tape;

INLINE const step *steps_of(const tape *p) { return (const step *)(p + 1); }
INLINE const count *outputs_of(const tape *p) { return (const count *)(steps_of(p) + p->steps); }
INLINE const constant *constants_of(const tape *p) {
    return (const constant *)(outputs_of(p) + p->outputs);
}

typedef struct {
    interval *values;
    flags *marks;  /* forwards, `partial`; backwards, where the value is certainly needed */
    count stride;  /* vectors in a register */
    count boxes, start, size;  /* the block is `size` of the boxes, from `start` on */
} block;

INLINE interval *held(const block *at, count place) { return at->values + place * at->stride; }

#define EACH_VECTOR for (count v = 0; v < vectors; v++)

INLINE count vectors_in(const block *at) { return (at->size + LANES - 1) / LANES; }

static block first_block(const tape *p, count boxes, count width, void *scratch) {
    block at = {aligned(scratch), 0, width / LANES, boxes, 0, boxes < width ? boxes : width};
    at.marks = (flags *)held(&at, p->registers);
    for (count k = 0, vectors = at.stride; k < p->constants; k++)
        EACH_VECTOR held(&at, p->inputs + k)[v] = spread(constants_of(p)[k]);
    return at;
}

INLINE void advance(block *at) {
    at->start += at->size;
    if (at->size > at->boxes - at->start) at->size = at->boxes - at->start;
}

/* `ends` has `height` rows of lower ends, and then as many of upper ones. */
static void read_row(interval *x, const double *ends, count row, count height, const block *at) {
    const double *lo = ends + row * at->boxes + at->start, *hi = lo + height * at->boxes;
    for (count k = 0, size = at->size; k < size; k += LANES)
        *x++ = loaded_interval(lo + k, hi + k, size - k);
}

static void write_row(const interval *x, double *ends, count row, count height, const block *at) {
    double *lo = ends + row * at->boxes + at->start, *hi = lo + height * at->boxes;
    for (count k = 0, size = at->size; k < size; k += LANES)
        store_interval(lo + k, hi + k, *x++, size - k);
}

static flags read_flags(const uint8_t *rows, count row, const block *at) {
    flags set = 0;
    for (count k = 0; k < at->size; k++)
        set |= (flags)(rows[row * at->boxes + at->start + k] != 0) << k;
    return set;
}

/* Into rows of zeros. Says whether any flag was set. */
static count write_flags(flags set, uint8_t *rows, count row, const block *at) {
    set &= UINT64_MAX >> (64 - at->size);
    for (flags left = set; left; left &= left - 1)
        rows[row * at->boxes + at->start + __builtin_ctzll(left)] = 1;
    return set != 0;
}

#define COLLECT(set, test) EACH_VECTOR set |= flags_of(test) << (v * LANES)
/* y may be an operand's register, so flags are collected first. */
#define PARTIAL(test) COLLECT(partial, test)
#define GIVE(value) EACH_VECTOR y[v] = value; break

static void forwards(const tape *p, const block *at, const table *t) {
    const count vectors = vectors_in(at);
    for (const step *s = steps_of(p), *end = s + p->steps; s < end; s++) {
        interval *y = held(at, s->y);
        const interval *a = held(at, s->a), *b = held(at, s->b), *c = held(at, s->c);
        flags partial = at->marks[s->a] | at->marks[s->b];
        switch (s->operation) {
        case ADD: GIVE(plus(a[v], b[v]));
        case SUBTRACT: GIVE(minus(a[v], b[v]));
        case MULTIPLY: GIVE(times(a[v], b[v]));
        case DIVIDE: PARTIAL(holds_zero(b[v])); GIVE(over(a[v], b[v]));
        case NEGATE: GIVE(negated(a[v]));
        case POWER: GIVE(s->exponent == 2 ? squared(a[v]) : power(a[v], s->exponent));
        case REAL_POWER: PARTIAL(~has_real_power(a[v], b[v])); GIVE(real_power(a[v], b[v], t));
        case EXP: GIVE(exp_of(a[v], t));
        case LOG: PARTIAL(~(a[v].lo > 0.0)); GIVE(log_of(a[v], t));
        case SQRT: PARTIAL(~(a[v].lo >= 0.0)); GIVE(sqrt_of(a[v]));
        case SIN: GIVE(sin_of(a[v], t));
        case COS: GIVE(cos_of(a[v], t));
        case TAN: PARTIAL(passes_pole(a[v], t)); GIVE(tan_of(a[v], t));
        case TANH: GIVE(tanh_of(a[v], t));
        case ATAN: GIVE(atan_of(a[v], t));
        case ABS: GIVE(size_of(a[v]));
        case MIN: GIVE(least_of(a[v], b[v]));
        case MAX: GIVE(greatest_of(a[v], b[v]));
        case SIGN: GIVE(sign_of(a[v]));
        case CORNER: PARTIAL(holds_zero(a[v])); GIVE(corner_of(a[v]));
        case CASE: {
            flags first = 0, second = 0;
            COLLECT(first, a[v].hi < 0.0);
            COLLECT(second, a[v].lo >= 0.0);
            partial = at->marks[s->a] | ~((first & ~at->marks[s->b]) | (second & ~at->marks[s->c]));
            GIVE(case_of(a[v], b[v], c[v]));
        }
        }
        at->marks[s->y] = partial;
    }
}

/* Narrows the operand x, in the boxes that need it, unless it is a constant. */
#define NARROW_WHERE(needed, x, preimage)                                              \
    if (s->x < p->inputs || s->x >= p->inputs + p->constants) {                        \
        at->marks[s->x] |= needed;                                                     \
        EACH_VECTOR {                                                                  \
            interval rest = meet(x[v], preimage);                                      \
            if (~needed) rest = chosen(mask_of(needed >> (v * LANES)), rest, x[v]);    \
            empty |= flags_of(is_empty(rest)) << (v * LANES);                          \
            x[v] = rest;                                                               \
        }                                                                              \
    }
#define NARROW(x, preimage) NARROW_WHERE(needed, x, preimage)

/* For a tape that uses no register twice. Gives the boxes in which nothing is left. */
static flags backwards(const tape *p, const block *at, const table *t) {
    const count vectors = vectors_in(at);
    flags empty = 0;
    for (const step *s = steps_of(p) + p->steps; s > steps_of(p);) {
        s--;
        const interval *y = held(at, s->y);
        interval *a = held(at, s->a), *b = held(at, s->b), *c = held(at, s->c);
        const flags needed = at->marks[s->y];
        switch (s->operation) {
        case ADD: NARROW(a, minus(y[v], b[v])) NARROW(b, minus(y[v], a[v])) break;
        case SUBTRACT: NARROW(a, plus(y[v], b[v])) NARROW(b, minus(a[v], y[v])) break;
        case MULTIPLY: NARROW(a, factor(y[v], a[v], b[v])) NARROW(b, factor(y[v], b[v], a[v])) break;
        case DIVIDE: NARROW(a, times(y[v], b[v])) NARROW(b, factor(a[v], b[v], y[v])) break;
        case NEGATE: NARROW(a, negated(y[v])) break;
        case POWER: NARROW(a, base(y[v], a[v], s->exponent, b[v], t)) break;
        case REAL_POWER:
            NARROW(a, real_base(y[v], a[v], b[v], t))
            NARROW(b, real_exponent(y[v], b[v], a[v], t)) break;
        case EXP: NARROW(a, log_of(y[v], t)) break;
        case LOG: NARROW(a, exp_of(y[v], t)) break;
        case SQRT: NARROW(a, squared(y[v])) break;
        case SIN: NARROW(a, sine(y[v], a[v], t)) break;
        case COS: NARROW(a, cosine(y[v], a[v], t)) break;
        case TAN: NARROW(a, branches(atan_of(y[v], t), a[v], 0, t)) break;
        case TANH: NARROW(a, area(y[v], t)) break;
        case ATAN: NARROW(a, tangent(y[v], t)) break;
        case ABS: NARROW(a, either_sign(y[v], a[v])) break;
        case MIN: NARROW(a, least(y[v], b[v])) NARROW(b, least(y[v], a[v])) break;
        case MAX: NARROW(a, greatest(y[v], b[v])) NARROW(b, greatest(y[v], a[v])) break;
        case SIGN:
        case CORNER: at->marks[s->a] |= needed; break;
        case CASE: {
            flags first = 0, second = 0;
            COLLECT(first, (a[v].hi < 0.0) | is_empty(meet(y[v], c[v])));
            COLLECT(second, (a[v].lo >= 0.0) | is_empty(meet(y[v], b[v])));
            first &= needed;
            second &= needed;
            empty |= first & second;
            at->marks[s->a] |= needed;
            NARROW_WHERE(first, a, negated(NOT_NEGATIVE))
            NARROW_WHERE(second, a, NOT_NEGATIVE)
            NARROW_WHERE(first, b, y[v])
            NARROW_WHERE(second, c, y[v])
        }
        }
    }
    return empty;
}
