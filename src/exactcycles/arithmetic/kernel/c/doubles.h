/* Vectors of doubles, with the few functions of NumPy's that intervals need. None calls libm. */

#include <float.h>
#include <stdint.h>
#include <string.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

#define INLINE static inline __attribute__((always_inline))
#define INF __builtin_inf()

typedef int64_t count;
typedef double reals __attribute__((vector_size(8 * LANES)));
/* All ones in a lane for true, as comparisons give it. */
typedef int64_t mask __attribute__((vector_size(8 * LANES)));
typedef uint64_t patterns __attribute__((vector_size(8 * LANES)));
/* One bit for each box of a block. */
typedef uint64_t flags;

#if LANES == 8 && defined(__AVX512F__)
#define NATIVE(name) _mm512_##name##_pd
#elif LANES == 4 && defined(__AVX__)
#define NATIVE(name) _mm256_##name##_pd
#elif LANES == 2 && defined(__x86_64__)
#define NATIVE(name) _mm_##name##_pd
#endif

INLINE reals all(double x) { return x - (reals){0}; }
INLINE reals where(mask m, reals a, reals b) { return (reals)((m & (mask)a) | (~m & (mask)b)); }
INLINE reals absolute(reals x) { return (reals)((patterns)x & (UINT64_MAX >> 1)); }

/* Both give b if either is nan. */
#ifdef NATIVE
INLINE reals minimum(reals a, reals b) { return NATIVE(min)(a, b); }
INLINE reals maximum(reals a, reals b) { return NATIVE(max)(a, b); }
INLINE reals square_root(reals x) { return NATIVE(sqrt)(x); }
#else
INLINE reals minimum(reals a, reals b) { return where(a < b, a, b); }
INLINE reals maximum(reals a, reals b) { return where(a > b, a, b); }
INLINE reals square_root(reals x) {
    for (int k = 0; k < LANES; k++) x[k] = __builtin_sqrt(x[k]);
    return x;
}
#endif

INLINE flags flags_of(mask m) {
#if defined(NATIVE) && LANES == 8
    return _mm512_test_epi64_mask((__m512i)m, (__m512i)m);
#elif defined(NATIVE)
    return (flags)NATIVE(movemask)((reals)m);
#else
    flags found = 0;
    for (int k = 0; k < LANES; k++) found |= (flags)(m[k] & 1) << k;
    return found;
#endif
}

INLINE mask mask_of(flags set) {
    patterns bits;
    for (int k = 0; k < LANES; k++) bits[k] = (flags)1 << k;
    return (reals)((bits & set) << 52) > 0.0;
}

/* A sum with this has no fraction, and its lowest bits are the whole number that was added. */
#define WHOLE 0x1.8p52

/* These four are right for |x| < 2^51. */
INLINE reals nearest(reals x) { return x + WHOLE - WHOLE; }
INLINE reals rounded_down(reals x) { return where(nearest(x) > x, nearest(x) - 1.0, nearest(x)); }
INLINE reals rounded_up(reals x) { return -rounded_down(-x); }
INLINE mask is_odd(reals x) { return nearest(x * 0.5) != x * 0.5; }

/* 2^k, for a whole k from -1022 to 1023. */
INLINE reals two_to(reals k) { return (reals)(((patterns)(k + WHOLE) + 1023) << 52); }

/* frexp, for a positive normal number. */
INLINE reals mantissa_of(reals x) {
    return (reals)(((patterns)x & (UINT64_MAX >> 12)) | (patterns)all(0.5));
}
INLINE reals exponent_of(reals x) {
    return (reals)((patterns)x >> 52 | (patterns)all(WHOLE)) - (WHOLE + 1022);
}

/* The first `left` doubles of a row, or as many as fit. The other lanes hold 1. */
INLINE reals loaded(const double *row, count left) {
    reals x = all(1);
    if (left >= LANES) memcpy(&x, row, sizeof x);
    else for (count k = 0; k < left; k++) x[k] = row[k];
    return x;
}

INLINE void store(double *row, reals x, count left) {
    if (left >= LANES) memcpy(row, &x, sizeof x);
    else for (count k = 0; k < left; k++) row[k] = x[k];
}

/* The first place in `room` at which a vector may lie: at most 56 bytes on. */
INLINE void *aligned(void *room) { return (char *)room + (0 - (uintptr_t)room) % 64; }
