/* Interval arithmetic on many boxes at once. No product may be fused with a sum here: the results
 * have to be those of NumPy.
 *
 * As in kernel.c, nothing allocates, keeps state or checks a size. An array of intervals is all its
 * lower ends and then all its upper ones, in rows with one entry for each box.
 */

#include "doubles.h"

#include "interval.h"

#include "elementary.h"

#include "preimages.h"

#include "linear_systems.h"
#include "tapes.h"

/* One of the four operations, on the rows a.lo, a.hi, b.lo and b.hi. The result replaces a.
 * Says whether a divisor holds 0. */
count operate(count operation, double *rows, count boxes) {
    mask poles = {0};
    for (count left = boxes; left > 0; left -= LANES, rows += left > 0 ? LANES : 0) {
        interval a = loaded_interval(rows, rows + boxes, left);
        interval b = loaded_interval(rows + 2 * boxes, rows + 3 * boxes, left);
        if (operation == DIVIDE) {
            poles |= holds_zero(b);
            b = reciprocal(b);
        }
        a = operation == ADD ? plus(a, b) : operation == SUBTRACT ? minus(a, b) : times(a, b);
        store_interval(rows, rows + boxes, a, left);
    }
    return flags_of(poles) != 0;
}

/* The outputs of a tape. `given` is the inputs' `partial`, or null. Says whether any is set in
 * `partial`. `width` is a multiple of 8, and `scratch` has 8 + (2 width + 1) registers doubles. */
count evaluate_tape(const tape *p, const table *t, const double *inputs, const uint8_t *given,
                    double *outputs, uint8_t *partial, count boxes, count width, void *scratch) {
    count any = 0;
    for (block at = first_block(p, boxes, width, scratch); at.size; advance(&at)) {
        memset(at.marks, 0, sizeof(flags) * (size_t)(p->inputs + p->constants));
        for (count k = 0; k < p->inputs; k++) {
            read_row(held(&at, k), inputs, k, p->inputs, &at);
            if (given) at.marks[k] = read_flags(given, k, &at);
        }
        forwards(p, &at, t);
        for (count k = 0; k < p->outputs; k++) {
            write_row(held(&at, outputs_of(p)[k]), outputs, k, p->outputs, &at);
            any |= write_flags(at.marks[outputs_of(p)[k]], partial, k, &at);
        }
    }
    return any;
}

/* Narrows the rows in place: the inputs, and then a target for each output. */
void narrow_tape(const tape *p, const table *t, double *rows, uint8_t *nothing_left, count boxes,
                 count width, void *scratch) {
    const count height = p->inputs + p->outputs;
    for (block at = first_block(p, boxes, width, scratch); at.size; advance(&at)) {
        const count vectors = vectors_in(&at);
        flags empty = 0;
        memset(at.marks, 0, sizeof(flags) * (size_t)(p->inputs + p->constants));
        for (count k = 0; k < p->inputs; k++) {
            read_row(held(&at, k), rows, k, height, &at);
            COLLECT(empty, is_empty(held(&at, k)[v]));
        }
        forwards(p, &at, t);
        memset(at.marks, 0, sizeof(flags) * (size_t)p->registers);
        for (count k = 0; k < p->outputs; k++) {
            const count place = outputs_of(p)[k];
            interval target[64 / LANES], *value = held(&at, place);
            read_row(target, rows, p->inputs + k, height, &at);
            EACH_VECTOR target[v] = meet(target[v], value[v]);
            COLLECT(empty, is_empty(target[v]));
            write_row(target, rows, p->inputs + k, height, &at);
            if (place < p->inputs || place >= p->inputs + p->constants) EACH_VECTOR value[v] = target[v];
            at.marks[place] = UINT64_MAX;
        }
        write_flags(empty | backwards(p, &at, t), nothing_left, 0, &at);
        for (count k = 0; k < p->inputs; k++) write_row(held(&at, k), rows, k, height, &at);
    }
}

/* Narrows d in place. `scratch` has 8 + 8 (5 n + 7) (m + 1) doubles. */
void gauss_seidel(const double *a_lo, const double *a_hi, const double *r, double *d, count n,
                  count m, uint8_t *nothing_left, count boxes, void *scratch) {
    linear_system s = {.n = n, .m = m, .centres = aligned(scratch)};
    s.spreads = s.centres + n * (m + 1);
    s.tableau = s.spreads + n * (m + 1);
    s.inverse = s.tableau + n * m;
    s.unknowns = s.inverse + n * n;
    s.weights = s.unknowns + n;
    s.row = s.weights + m;
    s.errors = s.row + m + 1;
    s.d = (interval *)(s.errors + m + 1);
    s.entries = (count *)(s.d + m);
    for (count start = 0; start < boxes; start += LANES) {
        const count left = boxes - start;
        for (count i = 0; i < n; i++) {
            mask bounded = ~(mask){0};
            for (count j = 0, k = i * m * boxes + start; j < m; j++, k += boxes)
                enter(&s, i, j, loaded_interval(a_lo + k, a_hi + k, left), &bounded);
            const double *lo = r + i * boxes + start;
            enter(&s, i, m, loaded_interval(lo, lo + n * boxes, left), &bounded);
            for (count j = 0; j < m; j++)
                s.tableau[i * m + j] = where(bounded, s.centres[i * (m + 1) + j], all(0));
        }
        for (count j = 0, k = start; j < m; j++, k += boxes)
            s.d[j] = loaded_interval(d + k, d + m * boxes + k, left);
        precondition(&s);
        mask empty = sweep(&s);
        for (count j = 0, k = start; j < m; j++, k += boxes)
            store_interval(d + k, d + m * boxes + k, s.d[j], left);
        for (count k = 0; k < LANES && k < left; k++) nothing_left[start + k] = empty[k] != 0;
    }
}
