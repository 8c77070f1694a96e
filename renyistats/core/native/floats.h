// Vectors of floats, and the error of a squared distance that is taken from their products.
#pragma once

#include "simd.h"

namespace rs {
namespace {

constexpr int kFloatWidth = 2 * kWidth;
typedef float Floats __attribute__((vector_size(4 * kFloatWidth)));
typedef std::int32_t FloatBits __attribute__((vector_size(4 * kFloatWidth)));

// For |a - b|^2 = |a|^2 + |b|^2 - 2 a.b in m dimensions. With u = 2^-24, rounding the coordinates
// moves it by at most 6 u, and the sum by 2 (m + 1) u, times |a|^2 + |b|^2. This is twice that
// share.
RS_INLINE double relative_slack(Index m) { return double(m + 4) * 0x1p-22; }

RS_INLINE Floats load(const float* from) {
    Floats v;
    __builtin_memcpy(&v, from, sizeof v);
    return v;
}

RS_INLINE void store(float* to, Floats v) { __builtin_memcpy(to, &v, sizeof v); }

RS_INLINE Floats narrowed(Vec first, Vec second) {
    Floats both{};
    RS_UNROLL
    for (int lane = 0; lane < kWidth; ++lane) {
        both[lane] = float(first[lane]);
        both[kWidth + lane] = float(second[lane]);
    }
    return both;
}

RS_INLINE FloatBits float_lane_numbers() {
    FloatBits lanes{};
    RS_UNROLL
    for (int lane = 0; lane < kFloatWidth; ++lane) lanes[lane] = lane;
    return lanes;
}

// Left to itself, GCC loads a vector again for each product that it is in.
RS_INLINE Floats in_register(Floats v) {
#if defined(__AVX2__)
    __asm__("" : "+x"(v));
#endif
    return v;
}

// These are as for doubles, in simd.h.
#if defined(__AVX512F__)
RS_INLINE Floats min(Floats a, Floats b) { return _mm512_maskz_min_ps(0xffff, a, b); }
RS_INLINE Floats max(Floats a, Floats b) { return _mm512_maskz_max_ps(0xffff, a, b); }
#elif defined(__AVX2__)
RS_INLINE Floats min(Floats a, Floats b) { return _mm256_min_ps(a, b); }
RS_INLINE Floats max(Floats a, Floats b) { return _mm256_max_ps(a, b); }
#elif defined(__SSE2__)
RS_INLINE Floats min(Floats a, Floats b) { return _mm_min_ps(a, b); }
RS_INLINE Floats max(Floats a, Floats b) { return _mm_max_ps(a, b); }
#endif

RS_INLINE Floats nearer(Floats a, Floats b) {
#if defined(__AVX2__)
    return Floats(min(FloatBits(a), FloatBits(b)));
#else
    return min(a, b);
#endif
}

// One bit for each lane where a < b.
RS_INLINE unsigned less(Floats a, Floats b) {
#if defined(__AVX512F__)
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#elif defined(__AVX2__)
    return unsigned(_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ)));
#elif defined(__SSE2__)
    return unsigned(_mm_movemask_ps(_mm_cmplt_ps(a, b)));
#else
    const FloatBits bits = (a < b) & FloatBits{1, 2, 4, 8};
    return unsigned(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

}  // namespace
}  // namespace rs
