// Distances, one coordinate at a time. Euclidean ones stay squared until `finish`.
//
// Bounds for a box go through the same operations as distances to points, so
// rounding can never put a point nearer than its box.
#pragma once

#include "simd.h"

namespace rs {
namespace {

template <bool Chebyshev, bool Periodic>
struct Metric {
    const double* period;

    static RS_INLINE Vec add(Vec total, Vec part) {
        return Chebyshev ? max(total, part) : total + part * part;
    }

    static RS_INLINE double finish(double total) {
        return Chebyshev ? total : __builtin_sqrt(total);
    }

    RS_INLINE Vec apart(Vec a, Vec b, Index axis) const {
        if (Periodic) return min(abs(a - b), period[axis] - abs(a - b));
        return Chebyshev ? abs(a - b) : a - b;
    }

    // An upper bound on `apart` over [low, high].
    static RS_INLINE Vec reach(Vec a, double low, double high) { return max(a - low, high - a); }

    // A lower bound on `apart` over [low, high].
    RS_INLINE Vec gap(Vec a, double low, double high, Index axis) const {
        const Vec direct = max(Vec{}, max(low - a, a - high));
        return Periodic ? min(period[axis] - reach(a, low, high), direct) : direct;
    }
};

}  // namespace
}  // namespace rs
