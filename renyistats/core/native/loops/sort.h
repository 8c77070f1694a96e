// Sorting values that have mean 0 and variance 1, quickly if they are roughly normal.
//
// Each value is dealt into a bucket by its size, so that the buckets are in order and hold few
// values each. Rounds of exchanges between neighbours then finish the work: as many rounds as
// the fullest bucket has values. That takes no branch, and a third of the time of a quicksort.
#pragma once

#include <stdlib.h>

#include "linear.h"

namespace rs {
namespace {

class Sorter {
    static constexpr Index kFullest = 256;  // with a fuller bucket, the C library's sort is quicker
    static constexpr double kReach = 5;  // (1 - |z| / this)^4 is near a normal's tails beyond z

   public:
    // The values of even rank and those of odd rank, each in order and padded to whole tiles.
    // Apart, they can be exchanged a vector at a time.
    const Index half;
    double *const even, *const odd;

    Sorter(Index size, Workspace& space)
        : half(round_up(size / 2 + 1, kTile)),
          even(space.take(half + kTile)),
          odd(space.take(half)),
          n(size),
          buckets(space.take_integers(round_up(n, kTile))),
          ends(space.take_integers(n + 1)) {}

    // The values are padded to whole tiles, and may be moved.
    void run(double* values) const {
        const Index fullest = count(values);
        fill(even + n / 2, half + kTile - n / 2, kInfinity);
        fill(odd + n / 2, half - n / 2, kInfinity);
        if (fullest > kFullest) {
            qsort(values, size_t(n), sizeof(double), compare);
            for (Index i = 0; i < n; ++i) at(i) = values[i];
        } else {
            for (Index i = 0; i < n; ++i) at(--ends[buckets[i]]) = values[i];
            for (Index round = 0; round < fullest; ++round)
                round % 2 ? exchange(odd, even + 1) : exchange(even, odd);
        }
        fill(even + (n + 1) / 2, half - (n + 1) / 2, 0);
        fill(odd + n / 2, half - n / 2, 0);
    }

    RS_INLINE double& at(Index rank) const { return even[(rank >> 1) + (rank & 1) * (odd - even)]; }

   private:
    const Index n;
    std::int32_t *const buckets, *const ends;  // of each value, and of each bucket

    // Set `buckets` and `ends`, and return the number in the fullest bucket.
    Index count(const double* values) const {
        typedef std::int32_t Integers __attribute__((vector_size(4 * kWidth)));
        const double middle = double(n) / 2;
        for (Index i = 0; i < n; i += kWidth) {
            // Every step is monotone even when rounded, so the buckets are exactly in order.
            // NaN leaves a rest of 0, and so goes to the last bucket.
            const Vec z = load(values + i), rest = max(1 - abs(z) * (1 / kReach), Vec{});
            const Vec distance = middle - middle * (rest * rest * rest * rest);
            const Integers found =
                __builtin_convertvector(z < 0 ? middle - distance : middle + distance, Integers);
            __builtin_memcpy(buckets + i, &found, sizeof found);
        }
        for (Index i = 0; i <= n; ++i) ends[i] = 0;
        for (Index i = 0; i < n; ++i) ++ends[buckets[i]];
        std::int32_t fullest = 0, total = 0;
        for (Index i = 0; i <= n; ++i) fullest = max(ends[i], fullest);
        for (Index i = 0; i <= n; ++i) ends[i] = total += ends[i];
        return fullest;
    }

    void exchange(double* low, double* high) const {
        for (Index i = 0; i < (n + 1) / 2; i += kWidth) {
            const Vec a = load(low + i), b = load(high + i);
            store(low + i, min(a, b));
            store(high + i, max(a, b));
        }
    }

    static int compare(const void* first, const void* second) {
        const double a = *static_cast<const double*>(first),
                     b = *static_cast<const double*>(second);
        return (a > b) - (a < b);
    }
};

}  // namespace
}  // namespace rs
