// The search for small k. Neighbouring queries sit in the vector lanes and walk
// the tree together, outward from their own leaf. Only distances are wanted, so
// the k best stay sorted in registers and are updated without a branch.
#pragma once

#include "metric.h"
#include "tree.h"

namespace rs {
namespace {

// M is the dimension, or 0 when it is known only at run time.
template <class Distance, int M, int K>
class Packet {
    static constexpr int kVectors = 2;
    static constexpr int kBlock = 4;  // candidates measured at once, to hide latency

   public:
    static constexpr int kLanes = kVectors * kWidth;

    // Answer the queries from position `first` in tree order.
    static void run(const Search& search, Index first) {
        Packet packet(search, first);
        packet.walk();
        packet.report();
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

    RS_INLINE void walk() {
        Node stack[kMaxDepth];
        int depth = 0;
        if (search.queries == search.points) {
            const Index home = first / kLeafSize;
            for (Node node = tree.root; !is_leaf(node);) {
                const bool go_left = home < middle(node);
                stack[depth++] = go_left ? right(node) : left(node);
                node = go_left ? left(node) : right(node);
            }
            scan<true>(home);
        } else {
            stack[depth++] = tree.root;
        }
        while (depth > 0) {
            const Node node = stack[--depth];
            if (!may_improve(node)) continue;
            if (is_leaf(node)) {
                scan<false>(node.begin);
            } else {
                const Cut cut = tree.cuts[node.id];
                const bool left_first = queries(cut.axis)[0] < cut.value;
                stack[depth + left_first] = left(node);
                stack[depth + !left_first] = right(node);
                depth += 2;
            }
        }
    }

    RS_INLINE bool may_improve(Node node) const {
        const double* bounds = tree.boxes + 2 * m * node.id;
        Vec total[kVectors] = {};
        for (Index axis = 0; axis < m; ++axis) {
            RS_UNROLL
            for (int u = 0; u < kVectors; ++u) {
                const Vec query = load(queries(axis) + u * kWidth);
                total[u] =
                    metric.add(total[u], metric.gap(query, bounds[axis], bounds[m + axis], axis));
            }
        }
        unsigned lanes = 0;
        RS_UNROLL
        for (int u = 0; u < kVectors; ++u) lanes |= less(total[u], best[u][K - 1]);
        return lanes != 0;
    }

    // In its Home leaf a query must pass over itself.
    template <bool Home>
    RS_INLINE void scan(Index leaf) {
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
                    insert(best[u], total[c][u]);
                }
            }
        }
    }

    static RS_INLINE void insert(Vec (&sorted)[K], Vec value) {
        RS_UNROLL
        for (int j = K - 1; j > 0; --j) sorted[j] = nearer(max(sorted[j - 1], value), sorted[j]);
        sorted[0] = nearer(value, sorted[0]);
    }

    RS_INLINE void report() const {
        double found[K][kLanes];
        RS_UNROLL
        for (int i = 0; i < kVectors * K; ++i) store(found[i % K] + i / K * kWidth, best[i / K][i % K]);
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
