// Cutting a sample into cells, by halving its rows along one axis after another.
#pragma once

#include "../select.h"
#include "linear.h"

namespace rs {
namespace {

class Halver {
   public:
    Halver(Index rows, Index columns, Workspace& space)
        : n(rows),
          m(columns),
          keys(space.take(n + kSlack)),
          low(space.take(n + kSlack)),
          high(space.take(n + kSlack)),
          order(space.take_integers(n)),
          upper(space.take_integers(n + 1)) {}

    // Writes the rows of each cell in turn. A median is left out, so that the halves are equal.
    void run(const double* x, Index halvings, Index* out) const {
        for (Index i = 0; i < n; ++i) order[i] = std::int32_t(i);
        Index cells = 1, size = n;
        for (Index level = 0; level < halvings; ++level, cells *= 2, size /= 2) {
            for (Index cell = 0; cell < cells; ++cell)
                halve(x + level % m * n, order + cell * size, size, order + cell * (size / 2 * 2));
        }
        for (Index i = 0; i < cells * size; ++i) out[i] = order[i];
    }

   private:
    const Index n, m;
    double *const keys, *const low, *const high;
    std::int32_t *const order, *const upper;

    // `halves` may be `rows`, or lie before them.
    void halve(const double* column, const std::int32_t* rows, Index size,
               std::int32_t* halves) const {
        for (Index i = 0; i < size; ++i) low[i] = column[rows[i]];
        make_keys(low, size, 0, keys);
        const double median = select(keys, size, size / 2, low, high);
        Index below = 0, above = 0;
        for (Index i = 0; i < size; ++i) {
            halves[below] = upper[above] = rows[i];
            below += keys[i] < median;
            above += size % 2 ? keys[i] > median : keys[i] >= median;
        }
        for (Index i = 0; i < above; ++i) halves[below + i] = upper[i];
    }
};

}  // namespace
}  // namespace rs
