// Vectors of doubles, as wide as this file is being compiled for.
#pragma once

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include "kernel.h"

#define RS_INLINE inline __attribute__((always_inline))
#define RS_UNROLL _Pragma("GCC unroll 32")

namespace rs {
namespace {

#if defined(__AVX512F__)
constexpr int kWidth = 8;
#elif defined(__AVX2__)
constexpr int kWidth = 4;
#else
constexpr int kWidth = 2;
#endif

constexpr double kInfinity = __builtin_inf();

typedef double Vec __attribute__((vector_size(8 * kWidth)));
typedef Index Bits __attribute__((vector_size(8 * kWidth)));

RS_INLINE Vec load(const double* from) {
    Vec v;
    __builtin_memcpy(&v, from, sizeof v);
    return v;
}

RS_INLINE void store(double* to, Vec v) { __builtin_memcpy(to, &v, sizeof v); }
RS_INLINE Vec broadcast(double value) { return value - Vec{}; }
RS_INLINE Vec abs(Vec v) { return Vec(Bits(v) & INT64_MAX); }

RS_INLINE Bits lane_numbers() {
    Bits lanes{};
    RS_UNROLL
    for (int lane = 0; lane < kWidth; ++lane) lanes[lane] = lane;
    return lanes;
}

// min and max return their second argument when either is NaN. Padding relies on it.
template <class T>
RS_INLINE T min(T a, T b) {
    return a < b ? a : b;
}

template <class T>
RS_INLINE T max(T a, T b) {
    return a > b ? a : b;
}

// `less` has one bit for each lane where a < b. `pack` moves those lanes to the front.
#if defined(__AVX512F__)
RS_INLINE Vec min(Vec a, Vec b) { return _mm512_maskz_min_pd(0xff, a, b); }
RS_INLINE Vec max(Vec a, Vec b) { return _mm512_maskz_max_pd(0xff, a, b); }
RS_INLINE unsigned less(Vec a, Vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
RS_INLINE Vec pack(Vec v, unsigned lanes) { return _mm512_mask_compress_pd(v, __mmask8(lanes), v); }
RS_INLINE int count(unsigned lanes) { return __builtin_popcount(lanes); }
#elif defined(__AVX2__)
RS_INLINE Vec min(Vec a, Vec b) { return _mm256_min_pd(a, b); }
RS_INLINE Vec max(Vec a, Vec b) { return _mm256_max_pd(a, b); }
RS_INLINE unsigned less(Vec a, Vec b) {
    return unsigned(_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ)));
}

struct PackTable {
    alignas(32) int halves[16][8] = {};
    constexpr PackTable() {
        for (int lanes = 0; lanes < 16; ++lanes)
            for (int half = 0, next = 0; half < 8; ++half)
                if (lanes >> (half / 2) & 1) halves[lanes][next++] = half;
    }
};
constexpr PackTable kPackTable;

RS_INLINE Vec pack(Vec v, unsigned lanes) {
    const auto* order = reinterpret_cast<const __m256i*>(kPackTable.halves[lanes]);
    return Vec(_mm256_permutevar8x32_ps(__m256(v), _mm256_load_si256(order)));
}
RS_INLINE int count(unsigned lanes) { return __builtin_popcount(lanes); }
#else
#if defined(__SSE2__)
RS_INLINE Vec min(Vec a, Vec b) { return _mm_min_pd(a, b); }
RS_INLINE Vec max(Vec a, Vec b) { return _mm_max_pd(a, b); }
RS_INLINE unsigned less(Vec a, Vec b) { return unsigned(_mm_movemask_pd(_mm_cmplt_pd(a, b))); }
#else
RS_INLINE unsigned less(Vec a, Vec b) { return unsigned(a[0] < b[0]) | unsigned(a[1] < b[1]) << 1; }
#endif
RS_INLINE Vec pack(Vec v, unsigned lanes) { return Vec{v[~lanes & 1], v[1]}; }
RS_INLINE int count(unsigned lanes) { return int(lanes - (lanes >> 1)); }
#endif

// min for values that are not negative, where b is not NaN. Such doubles are ordered like their
// bits, and the integer instruction runs on ports that the floating-point work leaves idle.
RS_INLINE Vec nearer(Vec a, Vec b) {
#if defined(__AVX512F__)
    return Vec(_mm512_maskz_min_epu64(0xff, __m512i(a), __m512i(b)));
#else
    return min(a, b);
#endif
}

// Enough low bits to hold any number up to a positive n.
RS_INLINE Index mask_for(Index n) {
    return (Index{1} << (64 - __builtin_clzll(std::uint64_t(n)))) - 1;
}

constexpr unsigned kAllLanes = (1u << kWidth) - 1;

// Append the chosen lanes at `end` and return the new end. Writes a whole vector.
RS_INLINE double* append(double* end, Vec v, unsigned lanes) {
    store(end, pack(v, lanes));
    return end + count(lanes);
}

RS_INLINE double smallest(Vec v) {
    double result = kInfinity;
    RS_UNROLL
    for (int lane = 0; lane < kWidth; ++lane) result = min(v[lane], result);
    return result;
}

RS_INLINE double largest(Vec v) { return -smallest(-v); }

RS_INLINE double sum(Vec v) {
    double result = 0;
    RS_UNROLL
    for (int lane = 0; lane < kWidth; ++lane) result += v[lane];
    return result;
}

}  // namespace
}  // namespace rs
