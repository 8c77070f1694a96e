// The search for small k. Neighbouring queries sit in the vector lanes and walk
// the tree together, outward from their own leaf. Only distances are wanted, so
// the k best stay sorted in registers and are updated without a branch.
#pragma once

#include "best.h"
#include "metric.h"
#include "walk.h"

namespace rs {
namespace {

// M is the dimension, or 0 when it is known only at run time.
template <class Distance, int M, int K>
class Packet {
    static constexpr int kVectors = 2;
    static constexpr int kBlock = 4;  // candidates measured at once, to hide latency
    static constexpr int kFewestMerged = 5;  // for a smaller K, one at a time is less work

   public:
    static constexpr int kLanes = kVectors * kWidth;

    // Answer the queries from position `first` in tree order.
    static void run(const Search& search, Index first) {
        Packet packet(search, first);
        walk(search, first, packet);
        packet.report();
    }

    struct Gaps {  // from each query to the box of a node
        Vec total[kVectors];
    };

    RS_INLINE Gaps gaps_to(Node node) const {
        const double* bounds = tree.boxes + 2 * m * node.id;
        Gaps gaps{};
        for (Index axis = 0; axis < m; ++axis) {
            RS_UNROLL
            for (int u = 0; u < kVectors; ++u) {
                const Vec query = load(queries(axis) + u * kWidth);
                const Vec gap = metric.gap(query, bounds[axis], bounds[m + axis], axis);
                gaps.total[u] = metric.add(gaps.total[u], gap);
            }
        }
        return gaps;
    }

    RS_INLINE unsigned may_improve(const Gaps& gaps) const {
        unsigned lanes = 0;
        RS_UNROLL
        for (int u = 0; u < kVectors; ++u) lanes |= less(gaps.total[u], best[u][K - 1]);
        return lanes;
    }

    // In its Home leaf a query must pass over itself.
    template <bool Home>
    RS_INLINE void scan(Index leaf, unsigned) {
        for (Index start = 0; start < kLeafSize; start += kBlock) {
            Vec total[kBlock][kVectors] = {};
            for (Index axis = 0; axis < m; ++axis) {
                const double* candidates = column(tree, axis, leaf) + start;
                RS_UNROLL
                for (int i = 0; i < kBlock * kVectors; ++i) {
                    const int c = i / kVectors, u = i % kVectors;
                    const Vec query = load(queries(axis) + u * kWidth);
                    total[c][u] = metric.add(total[c][u],
                                             metric.apart(query, broadcast(candidates[c]), axis));
                }
            }
            RS_UNROLL
            for (int u = 0; u < kVectors; ++u) {
                // In many dimensions most candidates lose, and it pays to look first.
                if (M == 0 || K > 10) {
                    Vec nearest = broadcast(kInfinity);
                    RS_UNROLL
                    for (int c = 0; c < kBlock; ++c) nearest = min(total[c][u], nearest);
                    if (!less(nearest, best[u][K - 1])) continue;
                }
                RS_UNROLL
                for (int c = 0; c < kBlock; ++c) {
                    const Index own_lane = start + c - first % kLeafSize - u * kWidth;
                    if (Home)
                        total[c][u] =
                            lane_numbers() == own_lane ? broadcast(kInfinity) : total[c][u];
                }
                insert(best[u], total[0][u], total[1][u], total[2][u], total[3][u]);
            }
        }
    }

   private:
    const Search& search;
    const Tree& tree;
    const Distance metric;
    const Index first, m;
    Vec best[kVectors][K];

    RS_INLINE Packet(const Search& job, Index position)
        : search(job), tree(*job.points), metric{job.period}, first(position), m(M ? M : tree.m) {
        RS_UNROLL
        for (int i = 0; i < kVectors * K; ++i) best[i / K][i % K] = broadcast(kInfinity);
    }

    RS_INLINE const double* queries(Index axis) const {
        return column(*search.queries, axis, 0) + first;
    }

    template <class... Vecs>
    static RS_INLINE void insert(Vec (&sorted)[K], Vecs... values) {
        if constexpr (K < kFewestMerged)
            (keep_least(sorted, values), ...);
        else  // padding is NaN, which a merge cannot take
            keep_least(sorted, nearer(values, broadcast(kInfinity))...);
    }

    RS_INLINE void report() const {
        double found[K][kLanes];
        RS_UNROLL
        for (int i = 0; i < kVectors * K; ++i)
            store(found[i % K] + i / K * kWidth, best[i / K][i % K]);
        const Index n = search.queries->n;
        const double *rows = queries(m), unscale = 1 / search.scale;
        for (Index j = 0; j < search.n_k; ++j) {
            double* wanted = found[search.k[j] - 1];
            double finished[kLanes];
            for (int lane = 0; lane < kLanes; ++lane)
                finished[lane] = metric.finish(wanted[lane]) * unscale;
            for (Index lane = 0; lane < min(n - first, Index{kLanes}); ++lane)
                search.distances[j * n + Index(rows[lane])] = finished[lane];
        }
    }
};

}  // namespace
}  // namespace rs
