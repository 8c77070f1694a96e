// Keeping the K least values of each lane in order, without a branch.
// Values are neither negative nor NaN. V is a vector for which `nearer` and `max` are defined.
#pragma once

#include "floats.h"

namespace rs {
namespace {

template <class V>
RS_INLINE void order(V& low, V& high) {
    const V least = nearer(low, high);
    high = max(low, high);
    low = least;
}

// Take in one value, which may be NaN if V holds doubles.
template <class V, int K>
RS_INLINE void keep_least(V (&best)[K], V value) {
    RS_UNROLL
    for (int j = K - 1; j > 0; --j) best[j] = nearer(max(best[j - 1], value), best[j]);
    best[0] = nearer(value, best[0]);
}

// One round of Batcher's bitonic merge, and then the later ones. It is made for a power of two
// values, so places are counted from the end, as if those missing at the front were the least.
template <int Distance, class V, int K>
RS_INLINE void merge_from(V (&values)[K]) {
    RS_UNROLL
    for (int back = 0; back < K - Distance; ++back)
        if ((back & Distance) == 0) order(values[K - 1 - back - Distance], values[K - 1 - back]);
    if constexpr (Distance > 1) merge_from<Distance / 2>(values);
}

// Take in four values. At K = 10 that is 44 operations, against 76 for one at a time.
template <class V, int K>
RS_INLINE void keep_least(V (&best)[K], V a, V b, V c, V d) {
    static_assert(4 <= K && K <= 32);
    order(a, b), order(c, d), order(a, c), order(b, d), order(b, c);
    // These leave the K least of all, rising and then falling.
    best[K - 1] = nearer(a, best[K - 1]);
    best[K - 2] = nearer(b, best[K - 2]);
    best[K - 3] = nearer(c, best[K - 3]);
    best[K - 4] = nearer(d, best[K - 4]);
    merge_from<16>(best);
}

}  // namespace
}  // namespace rs
