// The Euclidean search in two or three columns, where keeping the k best is most of the work.
//
// The queries of one leaf rank their candidates in single precision, which has twice the lanes
// and quicker comparisons. A key is a squared distance whose low bits name its candidate. The
// candidate of each wanted rank is then measured in double precision. Where rounding could have
// swapped it with the next or the one before, the query is handed back, so results are exact.
#pragma once

#include "best.h"
#include "metric.h"
#include "walk.h"

namespace rs {
namespace {

// The largest that does not exceed a positive value.
RS_INLINE double power_of_two_within(double value) {
    return Vec(Bits(broadcast(value)) & Bits(broadcast(kInfinity)))[0];
}

template <int M, int K>
class Ranked {
    static constexpr int kLanes = kLeafSize, kVectors = kLanes / kFloatWidth;
    static constexpr int kKept = K + 1;  // one more, to tell whether the K-th is in doubt
    static constexpr int kBlock = 4;     // candidates merged at once
    static_assert(kBlock <= kKept && K <= kLeafSize);
    // More labels would leave fewer digits, and so more queries in doubt: now under 1 in 100.
    static constexpr std::int32_t kLabels = 1 << 10, kMostLeaves = kLabels / kLeafSize;
    // Coordinates are taken from the middle of the leaf, and scaled to put it within [-1, 1]. Those
    // beyond kFar are moved there, so that no key overflows; keys from kTrusted up may be too low.
    static constexpr float kFar = 1e18f, kTrusted = 1e30f;
    static constexpr float kLeastKey = 0x1p-40f;  // is added to each, so that none is subnormal

   public:
    static constexpr unsigned kEveryQuery = (1u << kLeafSize) - 1;

    // Answer the queries of a leaf, and return a bit for each whose answer may be wrong.
    static unsigned run(const Search& search, Index leaf) {
        Ranked ranked(search, leaf);
        if (!ranked.place_queries()) return kEveryQuery;
        walk(search, leaf * kLeafSize, ranked);
        return ranked.scanned > kMostLeaves ? kEveryQuery : ranked.report();
    }

    struct Gaps {  // squared, from each query to the box of a node
        Floats total[kVectors];
    };

    RS_INLINE Gaps gaps_to(Node node) const {
        const double* bounds = tree.boxes + 2 * M * node.id;
        Gaps gaps{};
        RS_UNROLL
        for (int axis = 0; axis < M; ++axis) {
            const Floats low = float(bounds[axis] * unit - origin[axis]) - Floats{};
            const Floats high = float(bounds[M + axis] * unit - origin[axis]) - Floats{};
            RS_UNROLL
            for (int u = 0; u < kVectors; ++u) {
                const Floats query = load(queries[axis] + u * kFloatWidth);
                const Floats gap = query - min(max(query, low), high);
                gaps.total[u] += gap * gap;
            }
        }
        return gaps;
    }

    // A bit for each vector of queries that a node at these gaps could serve.
    RS_INLINE unsigned may_improve(const Gaps& gaps) const {
        unsigned open = 0;
        RS_UNROLL
        for (int u = 0; u < kVectors; ++u)
            open |= unsigned(less(gaps.total[u], reach[u]) != 0) << u;
        return scanned > kMostLeaves ? 0 : open;
    }

    // In its Home leaf a query must pass over itself.
    template <bool Home>
    RS_INLINE void scan(Index leaf, unsigned open) {
        const std::int32_t place = scanned++;
        if (place == kMostLeaves) return;
        leaves[place] = leaf;
        Candidates candidates;
        take(tree, leaf, kFar, candidates.at);
        for (std::int32_t c = 0; c < kLeafSize; ++c) candidates.labels[c] = place * kLanes + c;
        for (open &= (1u << kVectors) - 1; open; open &= open - 1)
            merge<Home>(candidates, __builtin_ctz(open));
    }

   private:
    struct Candidates {
        float at[M][kLeafSize];
        std::int32_t labels[kLeafSize];
    };

    const Search& search;
    const Tree& tree;
    const Index own;  // the leaf of the queries
    double unit, origin[M];  // our coordinate is x * unit - origin
    float queries[M][kLeafSize];
    Floats best[kVectors][kKept], reach[kVectors];
    Index leaves[kMostLeaves];  // those scanned, in order
    std::int32_t scanned = 0;

    RS_INLINE Ranked(const Search& job, Index leaf) : search(job), tree(*job.points), own(leaf) {
        leaves[0] = 0;  // a key that is never replaced names this one
        for (int u = 0; u < kVectors; ++u) {
            reach[u] = __builtin_inff() - Floats{};
            RS_UNROLL
            for (Floats& key : best[u]) key = reach[u];
        }
    }

    static RS_INLINE Floats without_label(Floats key) { return Floats(FloatBits(key) & -kLabels); }

    // What is this far in single precision is truly further than the candidate of `key`. Rounding
    // moves a squared distance d^2 by under 2^-21 (d + d^2), which is under 2^-15.9 d^2 + 2^-28.
    // That counts for both candidates, and is then about doubled.
    static RS_INLINE Floats beyond(Floats key) {
        return Floats(FloatBits(key) | (kLabels - 1)) * (1 + 0x1p-14f) + 0x1p-26f;
    }

    static RS_INLINE unsigned may_swap(Floats key, Floats next) {
        return less(without_label(next), beyond(key));
    }

    // False if the leaf is too small to give a unit.
    RS_INLINE bool place_queries() {
        double width = 0;
        for (int axis = 0; axis < M; ++axis) {
            const Range range = range_of_leaf(*search.queries, axis, own);
            origin[axis] = (range.low + range.high) / 2;
            width = max(max(range.high - origin[axis], origin[axis] - range.low), width);
        }
        unit = 0.5 / power_of_two_within(max(width, 1.0));  // so that products with it are exact
        for (double& centre : origin) centre *= unit;
        take(*search.queries, own, 1, queries);
        return width >= 1;
    }

    // A leaf in our coordinates. Its padding, and whatever is further out, goes to the `limit`.
    RS_INLINE void take(const Tree& from, Index leaf, float limit,
                        float (&to)[M][kLeafSize]) const {
        const Floats high = limit - Floats{};
        RS_UNROLL
        for (int i = 0; i < M * kVectors; ++i) {
            const int axis = i / kVectors, first = i % kVectors * kFloatWidth;
            const double* values = column(from, axis, leaf) + first;
            const Floats moved = narrowed(load(values) * unit - origin[axis],
                                          load(values + kWidth) * unit - origin[axis]);
            store(to[axis] + first, max(min(moved, high), -high));
        }
    }

    // Not inlined, or GCC would spread every candidate over a vector in memory beforehand.
    template <bool Home>
    __attribute__((noinline)) void merge(const Candidates& candidates, int u) {
        Floats kept[kKept];
        RS_UNROLL
        for (int j = 0; j < kKept; ++j) kept[j] = best[u][j];
        const FloatBits lanes = float_lane_numbers() + u * kFloatWidth;
        RS_UNROLL
        for (int start = 0; start < kLeafSize; start += kBlock) {
            Floats keys[kBlock];
            RS_UNROLL
            for (int c = 0; c < kBlock; ++c) {
                Floats total = kLeastKey - Floats{};
                RS_UNROLL
                for (int axis = 0; axis < M; ++axis) {
                    const Floats apart =
                        load(queries[axis] + u * kFloatWidth) - candidates.at[axis][start + c];
                    total += apart * apart;
                }
                if (Home) total = lanes == start + c ? kFar * kFar - Floats{} : total;
                keys[c] = Floats(FloatBits(without_label(total)) | candidates.labels[start + c]);
            }
            keep_least(kept, keys[0], keys[1], keys[2], keys[3]);
        }
        RS_UNROLL
        for (int j = 0; j < kKept; ++j) best[u][j] = kept[j];
        reach[u] = beyond(kept[K - 1]);
    }

    RS_INLINE unsigned report() const {
        const Index n = search.queries->n, count = min(n - own * kLeafSize, kLeafSize);
        const double* rows = column(*search.queries, M, own);
        unsigned in_doubt = 0;
        for (Index j = 0; j < search.n_k; ++j) {
            const Index rank = search.k[j] - 1;
            double found[kLeafSize];
            for (int u = 0; u < kVectors; ++u) {
                const Floats* keys = best[u] + rank;
                unsigned lanes = may_swap(keys[0], keys[1]) | less(kTrusted - Floats{}, keys[0]);
                if (rank > 0) lanes |= may_swap(keys[-1], keys[0]);
                in_doubt |= lanes << u * kFloatWidth;
                measure(FloatBits(keys[0]) & (kLabels - 1), u * kFloatWidth, found);
            }
            for (Index i = 0; i < count; ++i) search.distances[j * n + Index(rows[i])] = found[i];
        }
        return in_doubt & (kEveryQuery >> (kLeafSize - count));
    }

    // By the same operations as in the other searches, so that all agree to the last bit.
    RS_INLINE void measure(FloatBits labels, int first, double* found) const {
        using Euclidean = Metric<false, false>;
        const double unscale = 1 / search.scale;
        RS_UNROLL
        for (int half = 0; half < kFloatWidth; half += kWidth) {
            double candidates[M][kWidth];
            RS_UNROLL
            for (int lane = 0; lane < kWidth; ++lane) {
                const auto label = std::uint32_t(labels[half + lane]);
                RS_UNROLL
                for (int axis = 0; axis < M; ++axis)
                    candidates[axis][lane] =
                        column(tree, axis, leaves[label / kLeafSize])[label % kLeafSize];
            }
            Vec total{};
            RS_UNROLL
            for (int axis = 0; axis < M; ++axis) {
                const Vec query = load(column(*search.queries, axis, own) + first + half);
                total = Euclidean::add(total, query - load(candidates[axis]));
            }
            for (int lane = 0; lane < kWidth; ++lane)
                found[first + half + lane] = Euclidean::finish(total[lane]) * unscale;
        }
    }
};

}  // namespace
}  // namespace rs
