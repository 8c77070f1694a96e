// The sums of third and fourth powers behind the measures of asymmetry.
#pragma once

#include "linear.h"

namespace rs {
namespace {

constexpr double kTinySquare = 1e-300;  // so that a point at the centre does not divide 0 by 0

// A pair is the product of two columns i <= j, in the order of numpy.triu_indices.
class Moments {
   public:
    Moments(Index rows, Index columns, Workspace& space)
        : n(rows),
          m(columns),
          z(space.take_columns(m, kChunkStride)),
          pairs(space.take_columns(m * (m + 1) / 2, kChunkStride)),
          factors(space.take(kChunk)) {}

    // The sum of each pair times each column.
    void third(const double* x, double* out) const {
        fill(out, pairs.count * m, 0);
        fill(factors, kChunk, 1);
        for (Index first = 0; first < n; first += kChunk) {
            const Index rows = take_rows(x, first);
            multiply(rows);
            add_products(pairs, z, rows, false, out);
        }
    }

    // The sum of each pair times each pair, over the squared radius.
    void fourth(const double* x, double* out) const {
        const Index count = pairs.count;
        fill(out, count * count, 0);
        for (Index first = 0; first < n; first += kChunk) {
            const Index rows = take_rows(x, first);
            for (Index row = 0; row < rows; row += kWidth) {
                Vec squares = broadcast(kTinySquare);
                for (Index j = 0; j < m; ++j) squares += load(z[j] + row) * load(z[j] + row);
                store(factors + row, squares);
            }
            for (Index row = 0; row < rows; ++row) factors[row] = 1 / __builtin_sqrt(factors[row]);
            multiply(rows);
            add_products(pairs, pairs, rows, true, out);
        }
        for (Index i = 0; i < count; ++i)
            for (Index j = 0; j < i; ++j) out[j * count + i] = out[i * count + j];
    }

   private:
    const Index n, m;
    const Columns z, pairs;  // of one chunk of rows
    double* const factors;   // by which each row's pairs are multiplied

    Index take_rows(const double* x, Index first) const {
        const Index rows = min(kChunk, n - first);
        for (Index j = 0; j < m; ++j) copy_padded(x + j * n + first, rows, z[j]);
        return round_up(rows, kWidth);
    }

    void multiply(Index rows) const {
        Index pair = 0;
        for (Index i = 0; i < m; ++i) {
            for (Index j = i; j < m; ++j, ++pair) {
                const double *a = z[i], *b = z[j], *factor = factors;
                double* product = pairs[pair];
                for (Index row = 0; row < rows; row += kWidth)
                    store(product + row, load(a + row) * load(factor + row) * load(b + row));
            }
        }
    }
};

}  // namespace
}  // namespace rs
