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
} linear_system;

INLINE double rounding_of(const linear_system *s) { return (double)(s->n + 2) * ULP; }

/* Enters row i, from the ends of its entries. */
INLINE void enter(linear_system *s, count i, count j, interval x, mask *bounded) {
    mask finite = magnitude(x) < INF;
    reals centre = where(finite, x.lo * 0.5 + x.hi * 0.5, all(0));
    reals radius = above(maximum(x.hi - centre, centre - x.lo));
    reals total = above(radius + above(absolute(centre) * rounding_of(s)));
    s->centres[i * (s->m + 1) + j] = centre;
    s->spreads[i * (s->m + 1) + j] = where(magnitude(x) == 0.0, all(0), total);
    *bounded &= finite;
}

static void exchange(linear_system *s) {
    const count n = s->n, m = s->m;
    reals best = all(-1), p = all(0), q = all(0);
    for (count i = 0; i < n; i++) {
        mask open = s->unknowns[i] < 0.0;
        if (!flags_of(open)) continue;
        reals top = all(-1), place = all(0), column = all(0);
        for (count j = 0; j < m; j++, column += 1.0) {
            reals size = maximum(absolute(s->tableau[i * m + j]), all(0)) * s->weights[j];
            reals score = where(s->weights[j] > 0.0, size, all(-1));
            place = where(score > top, column, place);
            top = maximum(score, top);
        }
        mask better = open & (top > best);
        best = where(better, top, best);
        p = where(better, all((double)i), p);
        q = where(better, place, q);
    }
    reals pivot;
    count rows[LANES], columns[LANES];
    for (int k = 0; k < LANES; k++) {
        rows[k] = (count)p[k];
        columns[k] = (count)q[k];
        pivot[k] = s->tableau[rows[k] * m + columns[k]][k];
        s->tableau[rows[k] * m + columns[k]][k] = 1;
        s->unknowns[rows[k]][k] = q[k];
        s->weights[columns[k]][k] = -1;
    }
    reals scale = 1.0 / where(absolute(pivot) > 1 / HUGE_ENTRY, pivot, all(1));
    for (count j = 0; j < m; j++) s->row[j] = s->tableau[j];
    for (count i = 1; i < n; i++) {
        mask here = p == (double)i;
        if (flags_of(here))
            for (count j = 0; j < m; j++) s->row[j] = where(here, s->tableau[i * m + j], s->row[j]);
    }
    for (count j = 0; j < m; j++) s->row[j] *= scale;
    for (count i = 0; i < n; i++) {
        reals *entries = s->tableau + i * m, multiple, column = all(0);
        for (int k = 0; k < LANES; k++) multiple[k] = entries[columns[k]][k];
        mask here = p == (double)i;
        for (count j = 0; j < m; j++, column += 1.0) {
            reals rest = where(column == q, all(0), entries[j]) - multiple * s->row[j];
            entries[j] = where(here, s->row[j], rest);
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
    const count width = s->m + 1;
    for (count j = 0; j < width; j++) s->row[j] = s->errors[j] = all(0);
    for (count e = 0; e < s->n; e++) {
        reals multiple = s->inverse[i * s->n + e];
        for (count j = 0; j < width; j++) {
            s->row[j] += multiple * s->centres[e * width + j];
            s->errors[j] += end_product(absolute(multiple), s->spreads[e * width + j]);
        }
    }
}

INLINE interval entry_of(const linear_system *s, count j) {
    reals centre = s->row[j], error = above(s->errors[j] * (1 + rounding_of(s)));
    return chosen(absolute(centre) < INF, (interval){below(centre - error), above(centre + error)}, ENTIRE);
}

/* Gives the lanes that have no solution. */
static mask sweep(linear_system *s) {
    mask empty = {0};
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
