// Order statistics without data-dependent branches.
#pragma once

#include "simd.h"

namespace rs {
namespace {

// The value of rank `rank` (from 0) among n <= Size, by counting what lies below each.
template <int Size>
RS_INLINE double select_few(const double* values, Index n, Index rank) {
    constexpr int kVectors = Size / kWidth;
    Vec v[kVectors], below[kVectors] = {};
    RS_UNROLL
    for (int u = 0; u < kVectors; ++u)
        v[u] = lane_numbers() + u * kWidth < n ? load(values + u * kWidth) : broadcast(kInfinity);
    for (Index i = 0; i < n; ++i) {
        RS_UNROLL
        for (int u = 0; u < kVectors; ++u) below[u] = values[i] < v[u] ? below[u] + 1 : below[u];
    }
    Vec best = broadcast(-kInfinity);
    RS_UNROLL
    for (int u = 0; u < kVectors; ++u) best = below[u] <= double(rank) ? max(v[u], best) : best;
    return largest(best);
}

// A value likely to be near rank `rank`. Scattered picks keep sorted input harmless.
RS_INLINE double guess_pivot(const double* values, Index n, Index rank) {
    constexpr int kPicks = kWidth == 2 ? 4 : 8;
    double picks[kPicks];
    RS_UNROLL
    for (int i = 0; i < kPicks; ++i) {
        const std::uint32_t fraction = 0x9e3779b9u * std::uint32_t(n + i);
        picks[i] = values[(std::uint64_t(fraction) * std::uint64_t(n)) >> 32];
    }
    return select_few<kPicks>(picks, kPicks, Index(double(rank * kPicks) / double(n)));
}

// The value of rank `rank` among n finite values, which are left as they are.
// All three buffers need kSlack spare values.
double select(const double* values, Index n, Index rank, double* low, double* high) {
    constexpr int kFew = 4 * kWidth;
    while (n > kFew) {
        const double pivot = guess_pivot(values, n, rank);
        double *low_end = low, *high_end = high;
        for (Index i = 0; i < n; i += kWidth) {
            const Vec v = load(values + i);
            const unsigned real = kAllLanes >> max(i + kWidth - n, Index{0});
            low_end = append(low_end, v, less(v, broadcast(pivot)) & real);
            high_end = append(high_end, v, less(broadcast(pivot), v) & real);
        }
        const Index n_low = low_end - low, n_not_high = n - (high_end - high);
        if (rank >= n_low && rank < n_not_high) return pivot;
        const bool go_low = rank < n_low;
        values = go_low ? low : high;
        rank -= go_low ? 0 : n_not_high;
        n = go_low ? n_low : n - n_not_high;
    }
    return select_few<kFew>(values, n, rank);
}

// Keys ordered like x - origin but all different, so that ties can be cut anywhere:
// the lowest bits are replaced by the position. Padding sorts last.
void make_keys(const double* x, Index n, double origin, double* keys) {
    const Index position_bits = mask_for(n);
    for (Index i = 0; i < n; i += kWidth) {
        const Vec key = min(load(x + i) - origin + 1e-290, broadcast(1e300));  // not subnormal
        store(keys + i, Vec((Bits(key) & ~position_bits) | (lane_numbers() + i)));
    }
}

}  // namespace
}  // namespace rs
