/* intervals/linear_systems.py, one system in each lane. Indices are held as doubles. */

#define HUGE_ENTRY 0x1p400

typedef struct {
    count n, m;
    reals *centres, *spreads;  /* n rows of m + 1: those of A, and last that of r */
    reals *tableau;            /* n rows of m */
    reals *inverse;            /* n rows of n */
    reals *unknowns;           /* for each row, the column of its pivot, or -1 */
    reals *weights;            /* for each column, its width, or -1 once it has a pivot */
    reals *row, *errors;       /* m + 1 each */
    interval *d;
    count *entries;            /* for each column, its rows that are not 0 in every lane, then -1 */
} linear_system;

INLINE double rounding_of(const linear_system *s) { return (double)(s->n + 2) * ULP; }

INLINE void enter(linear_system *s, count i, count j, interval x, mask *bounded) {
    mask finite = magnitude(x) < INF;
    reals centre = where(finite, x.lo * 0.5 + x.hi * 0.5, all(0));
    reals radius = above(maximum(x.hi - centre, centre - x.lo));
    reals total = above(radius + above(absolute(centre) * rounding_of(s)));
    s->centres[i * (s->m + 1) + j] = centre;
    s->spreads[i * (s->m + 1) + j] = where(magnitude(x) == 0.0, all(0), total);
    *bounded &= finite;
}

INLINE reals score(const linear_system *s, reals entry, count j) {
    return where(s->weights[j] > 0.0, maximum(absolute(entry), all(0)) * s->weights[j], all(-1));
}

/* One exchange step, at the first of the best pivots. Whatever the entries, p and q are in range. */
static void exchange(linear_system *s) {
    const count n = s->n, m = s->m;
    reals best = all(-1), p = all(0), q = all(0);
    for (count i = 0; i < n; i++) {
        mask open = s->unknowns[i] < 0.0;
        if (!flags_of(open)) continue;
        reals top = all(-1);
        for (count j = 0; j < m; j++) top = maximum(score(s, s->tableau[i * m + j], j), top);
        mask better = open & (top > best);
        best = where(better, top, best);
        p = where(better, all((double)i), p);
    }
    for (count j = 0; j < m; j++) s->row[j] = s->tableau[j];
    for (count i = 1; i < n; i++) {
        mask here = p == (double)i;
        if (flags_of(here))
            for (count j = 0; j < m; j++) s->row[j] = where(here, s->tableau[i * m + j], s->row[j]);
    }
    for (count j = m - 1; j >= 0; j--) q = where(score(s, s->row[j], j) == best, all((double)j), q);
    reals pivot;
    count columns[LANES];
    for (int k = 0; k < LANES; k++) {
        columns[k] = (count)q[k];
        pivot[k] = s->row[columns[k]][k];
        s->row[columns[k]][k] = 1;
        s->unknowns[(count)p[k]][k] = q[k];
        s->weights[columns[k]][k] = -1;
    }
    reals scale = 1.0 / where(absolute(pivot) > 1 / HUGE_ENTRY, pivot, all(1));
    reals *const row = s->row;
    for (count j = 0; j < m; j++) row[j] *= scale;
    for (count i = 0; i < n; i++) {
        reals *entries = s->tableau + i * m, multiple, column = all(0);
        for (int k = 0; k < LANES; k++) multiple[k] = entries[columns[k]][k];
        mask here = p == (double)i;
        for (count j = 0; j < m; j++, column += 1.0) {
            reals rest = where(column == q, all(0), entries[j]) - multiple * row[j];
            entries[j] = where(here, row[j], rest);
        }
    }
}

static void precondition(linear_system *s) {
    const count n = s->n, m = s->m;
    for (count j = 0; j < m; j++)
        s->weights[j] = minimum(maximum(s->d[j].hi - s->d[j].lo, all(1 / HUGE_ENTRY)), all(HUGE_ENTRY));
    for (count i = 0; i < n; i++) s->unknowns[i] = all(-1);
    for (count i = 0; i < n; i++) exchange(s);
    for (count e = 0; e < n; e++)
        for (count i = 0; i < n; i++) {
            reals entry;
            for (int k = 0; k < LANES; k++) entry[k] = s->tableau[i * m + (count)s->unknowns[e][k]][k];
            s->inverse[i * n + e] = where(absolute(entry) < HUGE_ENTRY, entry, all(0));
        }
}

/* Row i of C (A | r), as `row` and `errors`. */
INLINE void multiply_row(linear_system *s, count i) {
    const count width = s->m + 1, *e = s->entries;
    const reals *multiples = s->inverse + i * s->n;
    for (count j = 0; j < width; j++, e++) {
        reals total = all(0), error = all(0);
        for (; *e >= 0; e++) {
            total += multiples[*e] * s->centres[*e * width + j];
            error += end_product(absolute(multiples[*e]), s->spreads[*e * width + j]);
        }
        s->row[j] = total;
        s->errors[j] = error;
    }
}

/* Most entries of a cycle's Jacobian are exactly 0, and adding 0 changes no sum. */
static void list_entries(linear_system *s) {
    count *next = s->entries;
    for (count j = 0; j <= s->m; j++) {
        for (count i = 0; i < s->n; i++)
            if (flags_of(s->spreads[i * (s->m + 1) + j] != 0.0)) *next++ = i;
        *next++ = -1;
    }
}

INLINE interval entry_of(const linear_system *s, count j) {
    reals centre = s->row[j], error = above(s->errors[j] * (1 + rounding_of(s)));
    return chosen(absolute(centre) < INF, (interval){below(centre - error), above(centre + error)}, ENTIRE);
}

/* Gives the lanes that have no solution. */
static mask sweep(linear_system *s) {
    mask empty = {0};
    list_entries(s);
    for (count j = 0; j < s->m; j++) empty |= is_empty(s->d[j]);
    for (count i = 0; i < s->n; i++) {
        multiply_row(s, i);
        interval rest = entry_of(s, s->m), diagonal = ENTIRE, x = ENTIRE;
        for (count j = 0; j < s->m; j++) {
            mask own = s->unknowns[i] == (double)j;
            interval entry = entry_of(s, j);
            rest = chosen(own, rest, plus(rest, times(entry, s->d[j])));
            diagonal = chosen(own, entry, diagonal);
            x = chosen(own, s->d[j], x);
        }
        x = meet(x, factor(negated(rest), x, diagonal));
        empty |= is_empty(x);
        for (count j = 0; j < s->m; j++)
            s->d[j] = chosen((s->unknowns[i] == (double)j) & ~empty, x, s->d[j]);
    }
    return empty;
}
