// A single-precision screen for Euclidean searches in many dimensions.
//
// There most points must be looked at, and nearly all are too far. With a and b measured from a
// common centre, |a - b|^2 / 2 = |a|^2 / 2 + |b|^2 / 2 - a.b takes one multiply-add for each
// coordinate, on twice as many lanes as doubles have. Its rounding error is bounded, and the
// squares are lowered by that bound, so the screen never turns away a point that is near enough.
// What passes is measured again in double precision.
#pragma once

#include "floats.h"
#include "tree.h"

namespace rs {
namespace {

constexpr double kToFloat = 0x1p-435;  // brings the largest coordinate from 2^480 to 2^45
constexpr double kFlushed = 0x1p-50;   // a smaller one becomes 0, so that no product is subnormal
static_assert(kTopExponent == 480);

// What `relative_slack` does not cover: the coordinates that were flushed.
RS_INLINE double absolute_slack(Index m) { return double(m) * 0x1p-72; }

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
