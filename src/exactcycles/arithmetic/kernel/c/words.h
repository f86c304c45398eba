/* Integers as rows of 64-bit words, in two's complement, lowest word first. */

#include <stdint.h>
#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))

typedef unsigned long long word;
typedef int64_t count;
__extension__ typedef __int128 wide;

INLINE count least(count a, count b) { return a < b ? a : b; }
INLINE count most(count a, count b) { return a > b ? a : b; }
INLINE word sign_of(word top) { return 0 - (top >> 63); }

/* A row goes on with zeros below, and with its sign above. */
INLINE word word_at(const word *row, count words, count index) {
    return index < 0 ? 0 : index < words ? row[index] : sign_of(row[words - 1]);
}

/* Two shifts, because one of 64 places is undefined. */
#define FUNNEL(low, high, shift) ((low) >> (shift) | (high) << 1 << (63 - (shift)))

/* The 64 bits from `bit` upwards. */
INLINE word window(const word *row, count words, count bit) {
    return FUNNEL(word_at(row, words, bit >> 6), word_at(row, words, (bit >> 6) + 1), bit & 63);
}

/* out = floor(row / 2^drop), for a drop of either sign. */
static void shift_row(word *restrict out, count out_words, const word *restrict row, count words,
                      count drop) {
    count skip = drop >> 6, shift = drop & 63, k = 0;
    for (; k < least(-skip, out_words); k++) out[k] = window(row, words, 64 * k + drop);
    for (count end = least(out_words, words - 1 - skip); k < end; k++)
        out[k] = FUNNEL(row[k + skip], row[k + skip + 1], shift);
    if (k < out_words) {
        out[k] = window(row, words, 64 * k + drop);
        k++;
    }
    for (word sign = sign_of(row[words - 1]); k < out_words; k++) out[k] = sign;
}

INLINE unsigned char add_word(unsigned char carry, word a, word b, word *out, int subtract) {
#ifdef __x86_64__
    return subtract ? _subborrow_u64(carry, a, b, out) : _addcarry_u64(carry, a, b, out);
#else
    wide total = subtract ? (wide)a - b - carry : (wide)a + b + carry;
    *out = (word)total;
    return total >> 64 != 0;
#endif
}

/* out = a + b or a - b, modulo 2^(64 words); `out` may be either of them. */
INLINE void add_rows(word *out, const word *a, const word *b, count words, int subtract) {
    unsigned char carry = 0;
    count k = 0;
    /* Within a group, the carry stays in the processor's flag. */
    for (; k + 8 <= words; k += 8) {
#pragma GCC unroll 8
        for (count j = 0; j < 8; j++)
            carry = add_word(carry, a[k + j], b[k + j], out + k + j, subtract);
    }
    for (; k < words; k++) carry = add_word(carry, a[k], b[k], out + k, subtract);
}

static void row_sum(word *out, const word *a, const word *b, count words) {
    add_rows(out, a, b, words, 0);
}

static void row_difference(word *out, const word *a, const word *b, count words) {
    add_rows(out, a, b, words, 1);
}

/* row += value, modulo 2^(64 words). */
INLINE void add_small(word *row, count words, wide value) {
    for (count k = 0; value && k < words; k++) {
        value += row[k];
        row[k] = (word)value;
        value >>= 64;
    }
}

/* The least h >= 0 with -2^h <= row < 2^h, if that exceeds `known`; otherwise `known`. */
INLINE count row_height(const word *row, count words, count known) {
    word sign = sign_of(row[words - 1]);
    for (count k = words - 1; k >= known >> 6; k--)
        if (row[k] != sign) return most(known, 64 * k + 64 - __builtin_clzll(row[k] ^ sign));
    return known;
}
