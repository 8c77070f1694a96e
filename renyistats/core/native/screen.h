// A single-precision screen for Euclidean searches in many dimensions.
//
// There most points must be looked at, and nearly all are too far. With a and b measured from a
// common centre, |a - b|^2 / 2 = |a|^2 / 2 + |b|^2 / 2 - a.b takes one multiply-add for each
// coordinate, on twice as many lanes as doubles have. Its rounding error is bounded, and the
// squares are lowered by that bound, so the screen never turns away a point that is near enough.
// What passes is measured again in double precision.
#pragma once

#include "tree.h"

namespace rs {
namespace {

constexpr int kFloatWidth = 2 * kWidth;
typedef float Floats __attribute__((vector_size(4 * kFloatWidth)));

constexpr double kToFloat = 0x1p-435;  // brings the largest coordinate from 2^480 to 2^45
constexpr double kFlushed = 0x1p-50;   // a smaller one becomes 0, so that no product is subnormal
static_assert(kTopExponent == 480);

// With u = 2^-24, rounding the coordinates moves a squared distance by at most 6 u, and the sum
// by 2 (m + 1) u, times |a|^2 + |b|^2. This is twice that share ...
RS_INLINE double relative_slack(Index m) { return double(m + 4) * 0x1p-22; }
// ... and this covers the coordinates that were flushed.
RS_INLINE double absolute_slack(Index m) { return double(m) * 0x1p-72; }

RS_INLINE Floats load(const float* from) {
    Floats v;
    __builtin_memcpy(&v, from, sizeof v);
    return v;
}

// Left to itself, GCC loads a vector again for each product that it is in.
RS_INLINE Floats in_register(Floats v) {
#if defined(__AVX2__)
    __asm__("" : "+x"(v));
#endif
    return v;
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
    typedef std::int32_t Lanes __attribute__((vector_size(16)));
    const Lanes bits = (a < b) & Lanes{1, 2, 4, 8};
    return unsigned(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

// A leaf's m coordinates and then its lowered half squares, each for kLeafSize points.
RS_INLINE float* coarse_leaf(const Tree& tree, Index leaf) {
    return tree.coarse + leaf * (tree.m + 1) * kLeafSize;
}

// The median of a few evenly spaced points. Any centre is safe, but a far one screens nothing.
double centre_of(const Tree& tree, Index axis) {
    constexpr int kPicks = 32;
    double picks[kPicks];
    for (Index i = 0; i < kPicks; ++i) picks[i] = column(tree, axis, 0)[tree.n * i / kPicks];
    return select_few<kPicks>(picks, kPicks, kPicks / 2);
}

// Fill the coarse copy of `tree`, about the centre of `points`. Padding stays NaN.
void coarsen(const Tree& tree, const Tree& points) {
    const Index m = tree.m;
    for (Index axis = 0; axis < m; ++axis) {
        const double centre = centre_of(points, axis);
        for (Index leaf = 0; leaf < tree.root.end; ++leaf) {
            const double* from = column(tree, axis, leaf);
            float* to = coarse_leaf(tree, leaf) + axis * kLeafSize;
            for (Index i = 0; i < kLeafSize; ++i) {
                const double value = (from[i] - centre) * kToFloat;
                to[i] = float(__builtin_fabs(value) < kFlushed ? 0 : value);
            }
        }
    }
    const double share = (1 - relative_slack(m)) / 2;
    for (Index leaf = 0; leaf < tree.root.end; ++leaf) {
        float* values = coarse_leaf(tree, leaf);
        double squares[kLeafSize] = {};
        for (Index axis = 0; axis < m; ++axis, values += kLeafSize)
            for (Index i = 0; i < kLeafSize; ++i) squares[i] += double(values[i]) * values[i];
        for (Index i = 0; i < kLeafSize; ++i) values[i] = float(share * squares[i]);
    }
}

// A point b passes if its half square less a.b is below this, for a query a with this half square
// whose k-th best squared distance so far is `bound`.
RS_INLINE float threshold(double bound, float half_square, Index m) {
    const double scaled = bound * kToFloat * kToFloat;
    return float((scaled * (1 + relative_slack(m)) + absolute_slack(m)) / 2 - half_square);
}

}  // namespace
}  // namespace rs
