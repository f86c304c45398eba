/* From one row in each lane to balanced digits in doubles, and back. All of it is exact. */

enum part { REAL, IMAGINARY };

#define PART(p, part) (*((part) == REAL ? &(p).re : &(p).im))
#define EACH_LANE _Pragma("GCC unroll 8") for (int lane = 0; lane < LANES; lane++)

/* Added to a double below 2^51 in size, this leaves the nearest integer in the lowest bits. */
static const double ROUNDER = 0x1.8p52;
static const word ROUNDER_BITS = 0x4338000000000000;

/* The scratch space, from its first cache line on. */
INLINE point *points_in(void *scratch) {
    return (point *)((char *)scratch + (0 - (uintptr_t)scratch) % 64);
}

/* Rows first, first + step, ...; lanes beyond the `left` that remain repeat the last one. */
INLINE void lane_rows(word **rows, word *first, count step, count left) {
    EACH_LANE rows[lane] = first + least(lane, left - 1) * step;
}

/* Booth's recoding: a digit is its b bits read with a sign, plus the bit below them. So it is at
 * most 2^(b-1) in size, and the digits add up to the signed value of the bits that they cover. */
INLINE void cut(point *x, enum part part, count digits, word *const *rows, count words,
                count first_bit, count b) {
    const word top = (word)1 << b, mask = 2 * top - 1;
    const double offset = ROUNDER + (double)(top / 2);
    for (count k = 0, bit = first_bit - 1; k < digits; k += 3, bit += 3 * b) {
        lanes bits = {0};
        if (bit >= 0 && bit / 8 + 8 <= 8 * words) {
            EACH_LANE {
                word loaded;
                memcpy(&loaded, (const char *)rows[lane] + bit / 8, 8);
                bits[lane] = loaded;
            }
            bits >>= bit % 8;
        } else {
            EACH_LANE bits[lane] = window(rows[lane], words, bit);
        }
#pragma GCC unroll 3
        for (count j = 0; j < 3; j++, bits >>= b) {
            lanes raised = (((bits & mask) ^ top) + 1) >> 1;
            if (k + j < digits) PART(x[k + j], part) = (reals)(raised | ROUNDER_BITS) - offset;
        }
    }
}

/* Digits on their way into words. The carry is raised by 2^(62-b), so it is never negative. */
typedef struct {
    lanes carry, partial, *next;
    count filled;
} packer;

INLINE packer start_packing(lanes *words, count b) {
    lanes zero = {0};
    return (packer){zero + ((word)1 << (62 - b)), zero, words, 0};
}

/* Of the first `skipped` digits, only the carry is kept. */
INLINE void pack(packer *p, const point *x, enum part part, count skipped, count digits,
                 const plan *how) {
    const count b = how->digit_bits;
    const double scale = (double)how->leaf / (double)how->length; /* a power of two */
    const word mask = ((word)1 << b) - 1;
    const word raise = ((word)1 << 62) - ((word)1 << (62 - b)) - ROUNDER_BITS;
#define TOTAL(k) (((lanes)(PART(x[k], part) * scale + ROUNDER) + raise) + p->carry)
#pragma GCC unroll 4
    for (count k = 0; k < skipped; k++) p->carry = TOTAL(k) >> b;
    for (count k = skipped; k < digits; k++) {
        lanes total = TOTAL(k);
        lanes digit = total & mask;
        p->carry = total >> b;
        p->partial |= digit << p->filled;
        p->filled += b;
        if (p->filled >= 64) {
            *p->next++ = p->partial;
            p->filled -= 64;
            p->partial = digit >> (b - p->filled);
        }
    }
#undef TOTAL
}

/* Each lane's row = floor(what was packed into `packed` / 2^drop), for drop >= 0. */
INLINE void unpack(word *const *rows, count words, packer *p, lanes *packed, count drop, count b) {
    lanes carry = p->carry - ((word)1 << (62 - b)), sign = 0 - (carry >> 63);
    p->next[0] = p->partial | carry << p->filled;
    p->next[1] = carry >> 1 >> (63 - p->filled) | sign << p->filled;
    p->next[2] = sign;
    count last = p->next + 2 - packed;
    for (count k = 0, at = drop / 64; k < words; k++, at++) {
        lanes bits = sign;
        if (at < last) bits = FUNNEL(packed[at], packed[at + 1], drop % 64);
        EACH_LANE rows[lane][k] = bits[lane];
    }
}
