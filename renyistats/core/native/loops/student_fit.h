// Maximum likelihood for the multivariate Student law.
//
// Location and scale take the EM step of Kent, Tyler and Vardi (1994), which divides by the
// sum of the weights. The sample is standardised again at every step, so the next one is well
// conditioned and its size is affine invariant.
#pragma once

#include "student_df.h"

namespace rs {
namespace {

constexpr double kCollapsed = 1e-12;  // a scale this small: the likelihood is running to infinity

// `Settings` in core/student.py.
struct FitSettings {
    double df, lowest_df, highest_df;  // the start and the bounds, which are equal if it is held
    double tolerance;
    Index max_steps;
};

enum class Ending : std::int8_t { kUnfinished = 0, kConverged = 1, kSingular = 2 };

class StudentFit {
   public:
    StudentFit(Index rows, Index columns, Workspace& space)
        : n(rows),
          m(columns),
          padded(round_up(n, kTile)),
          z(space.take_columns(m, padded + 8)),
          weighted(space.take_columns(m, kChunkStride)),
          squared_radii(space.take(padded)),
          weights(space.take(padded)),
          shift(space.take(m)),
          scatter(space.take(m * m)) {}

    // From the start (0, I). Writes the sample in its fitted frame, that frame, and df.
    Ending run(const double* x, const FitSettings& settings, const volatile std::int32_t* cancel,
               double* standard, double* loc, double* root, double* df) {
        start(x, loc, root);
        *df = settings.df;
        Ending ending = Ending::kUnfinished;
        for (Index step = 0; step < settings.max_steps && !*cancel; ++step) {
            DfStep next{*df, 1};
            if (settings.lowest_df < settings.highest_df)
                next = step_in_df(RadialMeans(squared_radii, n, *df), *df, double(m),
                                  settings.lowest_df, settings.highest_df);
            weigh(next.df * next.scale);
            centre_and_scatter();
            const double moved = __builtin_fabs(1 / next.df - 1 / *df) + size_of_step();
            *df = next.df;
            if (!cholesky(scatter, m)) return Ending::kSingular;
            solve(scatter, z, padded, squared_radii);
            fill(squared_radii + n, padded - n, 0);
            refine(loc, root);
            if (moved < settings.tolerance) ending = Ending::kConverged;
            if (ending == Ending::kConverged || has_collapsed(root)) break;
        }
        for (Index j = 0; j < m; ++j) copy(z[j], n, standard + j * n);
        return ending;
    }

   private:
    const Index n, m, padded;
    const Columns z, weighted;
    double *const squared_radii, *const weights;
    double *const shift, *const scatter;  // of one step, in the frame that it starts from

    void start(const double* x, double* loc, double* root) {
        fill(loc, m, 0);
        fill(root, m * m, 0);
        fill(squared_radii, padded, 0);
        for (Index j = 0; j < m; ++j) {
            root[j * m + j] = 1;
            copy_padded(x + j * n, n, z[j]);
            for (Index i = 0; i < padded; i += kWidth)
                store(squared_radii + i, load(squared_radii + i) + load(z[j] + i) * load(z[j] + i));
        }
    }

    // In proportion to 1 / (offset + squared radius), with a sum of 1.
    void weigh(double offset) {
        for (Index i = 0; i < padded; i += kWidth)
            store(weights + i, 1 / (offset + load(squared_radii + i)));
        fill(weights + n, padded - n, 0);
        Vec total{};
        for (Index i = 0; i < padded; i += kWidth) total += load(weights + i);
        const double inverse = 1 / sum(total);
        for (Index i = 0; i < padded; i += kWidth) store(weights + i, load(weights + i) * inverse);
    }

    void centre_and_scatter() {
        for (Index j = 0; j < m; ++j) shift[j] = dot(z[j], weights, padded);
        fill(scatter, m * m, 0);
        for (Index first = 0; first < padded; first += kChunk) {
            const Index rows = min(kChunk, padded - first);
            for (Index j = 0; j < m; ++j) {
                double *column = z[j] + first, *product = weighted[j];
                const double *weight = weights + first, centre = shift[j];
                for (Index i = 0; i < rows; i += kWidth) {
                    const Vec centred = load(column + i) - centre;
                    store(column + i, centred);
                    store(product + i, centred * load(weight + i));
                }
            }
            add_products(weighted, z.from_row(first), rows, true, scatter);
        }
    }

    // A scatter matrix moves twice as far as its root, and each entry off the diagonal is two.
    double size_of_step() const {
        double squares = dot(shift, shift, m);
        for (Index i = 0; i < m; ++i) {
            const double* row = scatter + i * m;
            squares += (2 * dot(row, row, i) + (row[i] - 1) * (row[i] - 1)) / 4;
        }
        return __builtin_sqrt(squares);
    }

    // Follow the frame by the step's. Both roots are lower triangular, so it is done in place.
    void refine(double* loc, double* root) const {
        for (Index i = 0; i < m; ++i) {
            double* row = root + i * m;
            loc[i] += dot(row, shift, i + 1);
            for (Index k = 0; k <= i; ++k) {
                const double factor = row[k], *inner = scatter + k * m;
                for (Index j = 0; j < k; ++j) row[j] += factor * inner[j];
                row[k] = factor * inner[k];
            }
        }
    }

    bool has_collapsed(const double* root) const {
        for (Index j = 0; j < m; ++j)
            if (root[j * m + j] < kCollapsed) return true;
        return false;
    }
};

}  // namespace
}  // namespace rs
