// Giving a sample mean 0 and covariance I.
#pragma once

#include "linear.h"

namespace rs {
namespace {

class Whitener {
   public:
    Whitener(Index rows, Index columns, Workspace& space)
        : n(rows),
          m(columns),
          chunk(space.take_columns(m, kChunkStride)),
          squared_radii(space.take(kChunk)) {}

    // Writes the white sample, the mean and the covariance's root. False if that is singular.
    bool run(const double* x, double* white, double* loc, double* root) const {
        for (Index j = 0; j < m; ++j) loc[j] = mean(x + j * n, n);
        fill(root, m * m, 0);
        for (Index first = 0; first < n; first += kChunk)
            add_products(chunk, chunk, take_rows(x, loc, first), true, root);
        for (Index i = 0; i < m * m; ++i) root[i] /= double(n - 1);
        if (!cholesky(root, m)) return false;
        for (Index first = 0; first < n; first += kChunk) {
            solve(root, chunk, take_rows(x, loc, first), squared_radii);
            for (Index j = 0; j < m; ++j)
                copy(chunk[j], min(kChunk, n - first), white + j * n + first);
        }
        return true;
    }

   private:
    const Index n, m;
    const Columns chunk;  // of centred rows
    double* const squared_radii;

    Index take_rows(const double* x, const double* loc, Index first) const {
        const Index rows = min(kChunk, n - first);
        for (Index j = 0; j < m; ++j) copy_centred(x + j * n + first, rows, loc[j], chunk[j]);
        return round_up(rows, kTile);
    }
};

}  // namespace
}  // namespace rs
