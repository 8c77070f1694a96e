// The linear algebra of one sample, which is held as padded columns.
#pragma once

#include "../simd.h"

namespace rs {
namespace {

constexpr Index kTile = 4 * kWidth;  // rows at a time, so that four sums hide each other's latency
constexpr Index kChunk = 512;        // rows whose products are summed while they are in the cache
constexpr Index kChunkStride = kChunk + 8;  // an odd number of cache lines, against aliasing

RS_INLINE Index round_up(Index n, Index unit) { return (n + unit - 1) / unit * unit; }

struct Columns {
    double* values;
    Index count, stride;

    RS_INLINE double* operator[](Index j) const { return values + j * stride; }
    RS_INLINE Columns from_row(Index row) const { return {values + row, count, stride}; }
};

// Hands out the caller's working memory, each piece on a cache line of its own.
// Without any memory, it only counts what would be needed.
class Workspace {
   public:
    explicit Workspace(double* given)
        : memory(given), used(8 - Index(reinterpret_cast<std::uintptr_t>(given) / 8 % 8)) {}

    double* take(Index size) {
        double* piece = memory ? memory + used : nullptr;
        used += round_up(size, 8);
        return piece;
    }

    float* take_floats(Index size) { return reinterpret_cast<float*>(take((size + 1) / 2)); }
    std::int32_t* take_integers(Index size) {
        return reinterpret_cast<std::int32_t*>(take((size + 1) / 2));
    }

    Columns take_columns(Index count, Index stride) {
        return {take(count * stride), count, stride};
    }
    Index size() const { return used; }

   private:
    double* const memory;
    Index used;
};

RS_INLINE void fill(double* values, Index size, double value) {
    for (Index i = 0; i < size; ++i) values[i] = value;
}

RS_INLINE void copy(const double* from, Index rows, double* to) {
    __builtin_memcpy(to, from, std::size_t(rows) * sizeof(double));
}

// Copy `rows` values and pad them with zeros to whole tiles.
RS_INLINE void copy_padded(const double* from, Index rows, double* to) {
    copy(from, rows, to);
    fill(to + rows, round_up(rows, kTile) - rows, 0);
}

// The same, less their centre.
RS_INLINE void copy_centred(const double* from, Index rows, double centre, double* to) {
    Index i = 0;
    for (; i + kWidth <= rows; i += kWidth) store(to + i, load(from + i) - centre);
    for (; i < rows; ++i) to[i] = from[i] - centre;
    fill(to + rows, round_up(rows, kTile) - rows, 0);
}

RS_INLINE double mean(const double* values, Index size) {
    Vec totals[4] = {};
    Index i = 0;
    for (; i + kTile <= size; i += kTile) {
        RS_UNROLL
        for (int u = 0; u < 4; ++u) totals[u] += load(values + i + u * kWidth);
    }
    double total = sum(totals[0] + totals[1] + totals[2] + totals[3]);
    for (; i < size; ++i) total += values[i];
    return total / double(size);
}

RS_INLINE double dot(const double* a, const double* b, Index size) {
    Vec totals[4] = {};
    Index i = 0;
    for (; i + kTile <= size; i += kTile) {
        RS_UNROLL
        for (int u = 0; u < 4; ++u)
            totals[u] += load(a + i + u * kWidth) * load(b + i + u * kWidth);
    }
    double total = i > 0 ? sum(totals[0] + totals[1] + totals[2] + totals[3]) : 0;
    for (; i < size; ++i) total += a[i] * b[i];
    return total;
}

// Copy `n` values with mean 0 and mean square 1, and pad them with zeros to whole tiles.
RS_INLINE void standardise(const double* from, Index n, double* to) {
    const Index padded = round_up(n, kTile);
    copy_centred(from, n, mean(from, n), to);
    const double factor = __builtin_sqrt(double(n) / dot(to, to, padded));
    for (Index i = 0; i < padded; i += kWidth) store(to + i, load(to + i) * factor);
}

// Add to out[i * b.count + j] the products of a[i] and b[j] over `rows`, in whole vectors.
// If `lower`, the entries with j > i are left alone.
void add_products(Columns a, Columns b, Index rows, bool lower, double* out) {
    constexpr int kDown = 4, kAcross = kWidth == 8 ? 4 : 2;  // as many sums as fit in registers
    for (Index top = 0; top < a.count; top += kDown) {
        const Index width = lower ? min(top + kDown, b.count) : b.count;
        for (Index left = 0; left < width; left += kAcross) {
            // A block at the edge repeats its last column, and the repeats are not stored.
            const double *down[kDown], *across[kAcross];
            for (int i = 0; i < kDown; ++i) down[i] = a[min(top + i, a.count - 1)];
            for (int j = 0; j < kAcross; ++j) across[j] = b[min(left + j, b.count - 1)];
            Vec totals[kDown * kAcross] = {};
            for (Index row = 0; row < rows; row += kWidth) {
                RS_UNROLL
                for (int s = 0; s < kDown * kAcross; ++s)
                    totals[s] += load(down[s / kAcross] + row) * load(across[s % kAcross] + row);
            }
            RS_UNROLL
            for (int s = 0; s < kDown * kAcross; ++s) {
                const Index i = top + s / kAcross, j = left + s % kAcross;
                if (i < a.count && j < (lower ? i + 1 : b.count))
                    out[i * b.count + j] += sum(totals[s]);
            }
        }
    }
}

// Replace the lower triangle by its Cholesky root. False if a pivot is not positive.
// As in NumPy, a NaN is no failure: it spreads to the result.
bool cholesky(double* matrix, Index m) {
    for (Index i = 0; i < m; ++i) {
        double* row = matrix + i * m;
        for (Index j = 0; j < i; ++j)
            row[j] = (row[j] - dot(row, matrix + j * m, j)) / matrix[j * m + j];
        const double pivot = row[i] - dot(row, row, i);
        if (pivot <= 0) return false;
        row[i] = __builtin_sqrt(pivot);
    }
    return true;
}

// Replace each row x by the z for which root z = x, and give its squared length.
void solve(const double* root, Columns z, Index rows, double* squared_radii) {
    for (Index first = 0; first < rows; first += kTile) {
        Vec squares[4] = {};
        for (Index j = 0; j < z.count; ++j) {
            const double* row = root + j * z.count;
            Vec rest[4];
            RS_UNROLL
            for (int u = 0; u < 4; ++u) rest[u] = load(z[j] + first + u * kWidth);
            for (Index i = 0; i < j; ++i) {
                RS_UNROLL
                for (int u = 0; u < 4; ++u) rest[u] -= row[i] * load(z[i] + first + u * kWidth);
            }
            const double inverse = 1 / row[j];
            RS_UNROLL
            for (int u = 0; u < 4; ++u) {
                const Vec solved = rest[u] * inverse;
                store(z[j] + first + u * kWidth, solved);
                squares[u] += solved * solved;
            }
        }
        RS_UNROLL
        for (int u = 0; u < 4; ++u) store(squared_radii + first + u * kWidth, squares[u]);
    }
}

}  // namespace
}  // namespace rs
