// The sums behind the components that look at single columns, each of them standardised first.
#pragma once

#include "sort.h"

namespace rs {
namespace {

class ColumnShape {
   public:
    static constexpr int kWeightings = 2, kSums = kWeightings + 1;

    ColumnShape(Index rows, Workspace& space)
        : n(rows),
          values(space.take(round_up(n, kTile))),
          sorter(n, space),
          weights(space.take_columns(2 * kWeightings, sorter.half)) {}

    // Each weighting is n values, by rank. They are kept apart as the sorter's ranks are.
    void set_weights(const double* given) const {
        fill(weights[0], weights.count * weights.stride, 0);
        for (Index w = 0; w < kWeightings; ++w)
            for (Index i = 0; i < n; ++i) weights[2 * w + i % 2][i / 2] = given[w * n + i];
    }

    // The sum of the ordered values under each weighting, and then that of their fourth powers.
    void run(const double* column, double* out) const {
        standardise(column, n, values);
        Vec fourth{};
        for (Index i = 0; i < n; i += kWidth) {
            const Vec square = load(values + i) * load(values + i);
            fourth += square * square;
        }
        out[kWeightings] = sum(fourth);
        sorter.run(values);
        for (Index w = 0; w < kWeightings; ++w)
            out[w] = dot(sorter.even, weights[2 * w], sorter.half) +
                     dot(sorter.odd, weights[2 * w + 1], sorter.half);
    }

   private:
    const Index n;
    double* const values;
    const Sorter sorter;
    const Columns weights;
};

class AxisShare {
   public:
    AxisShare(Index rows, Index columns, Workspace& space)
        : n(rows),
          m(columns),
          padded(round_up(n, kTile)),
          values(space.take(padded)),
          squared_radii(space.take(padded)) {}

    // The sum of the fourth powers of the values, over that of the radii.
    double run(const double* x) const {
        fill(squared_radii, padded, 0);
        Vec fourth{};
        for (Index j = 0; j < m; ++j) {
            standardise(x + j * n, n, values);
            for (Index i = 0; i < padded; i += kWidth) {
                const Vec square = load(values + i) * load(values + i);
                fourth += square * square;
                store(squared_radii + i, load(squared_radii + i) + square);
            }
        }
        return sum(fourth) / dot(squared_radii, squared_radii, padded);
    }

   private:
    const Index n, m, padded;
    double *const values, *const squared_radii;
};

}  // namespace
}  // namespace rs
