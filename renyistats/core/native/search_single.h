// Searches that take one query at a time, with the candidates in the vector
// lanes: neighbours of large order, and counts within a radius.
#pragma once

#include "metric.h"
#include "tree.h"

namespace rs {
namespace {

template <class Distance>
class Single {
   public:
    Single(const Search& job, Index query)
        : search(job), tree(*job.points), metric{job.period}, position(query) {}

    // Collect every distance below a bound, and tighten the bound when 2k are in hand.
    void find_neighbours(double* scratch) const {
        const Index itself = search.queries == search.points;
        const Index k = search.k[search.k_descending[0]] + itself;
        const Index room = 2 * (k - itself + kSlack);
        double *found = scratch, *end = found, *low = found + room, *high = low + room;
        double bound = kInfinity;

        // Keep what lies below the order-th smallest. That one and its ties live on in `bound`.
        const auto keep = [&](Index order) {
            const Index n = end - found;
            if (n < order) return;
            bound = select(found, n, order - 1, low, high);
            store(end, broadcast(kInfinity));
            end = found;
            for (Index i = 0; i < n; i += kWidth) {
                const Vec v = load(found + i);
                end = append(end, v, less(v, broadcast(bound)));
            }
        };
        walk([&](Node node) {
            if (!(bound_for<false>(node) < bound)) return false;
            if (node.end - node.begin > kLeavesAtOnce) return true;
            for (Index i = node.begin * kLeafSize; i < node.end * kLeafSize; i += kWidth) {
                const Vec v = distances(i);
                end = append(end, v, less(v, broadcast(bound)));
            }
            if (end - found >= 2 * k) keep(k);
            return false;
        });
        for (Index i = 0; i < search.n_k; ++i) {
            const Index j = search.k_descending[i];
            keep(search.k[j] + itself);
            search.distances[j * search.queries->n + row()] = metric.finish(bound) / search.scale;
        }
    }

    void count_neighbours() const {
        const double radius = search.radius[row()] * search.scale;
        Index inside = radius > 0 ? -1 : 0;  // the query itself will be met
        walk([&](Node node) {
            if (!(metric.finish(bound_for<false>(node)) < radius)) return false;
            if (metric.finish(bound_for<true>(node)) < radius) {
                inside += population(tree, node);
                return false;
            }
            if (node.end - node.begin > kLeavesAtOnce) return true;
            for (Index i = node.begin * kLeafSize; i < node.end * kLeafSize; i += kWidth) {
                Vec v = distances(i);
                for (int lane = 0; lane < kWidth; ++lane) v[lane] = metric.finish(v[lane]);
                inside += count(less(v, broadcast(radius)));
            }
            return false;
        });
        search.counts[row()] = inside;
    }

   private:
    static constexpr Index kLeavesAtOnce = 4;  // scanning so few beats testing their boxes
    static_assert(kLeavesAtOnce * kLeafSize <= kSlack);

    const Search& search;
    const Tree& tree;
    const Distance metric;
    const Index position;

    RS_INLINE double query(Index axis) const { return column(*search.queries, axis, 0)[position]; }
    RS_INLINE Index row() const { return Index(query(tree.m)); }

    // Depth first and nearer side first, into the nodes for which `visit` returns true.
    template <class Visit>
    RS_INLINE void walk(Visit visit) const {
        Node stack[kMaxDepth];
        stack[0] = tree.root;
        for (int depth = 1; depth > 0;) {
            const Node node = stack[--depth];
            if (!visit(node)) continue;
            const Cut cut = tree.cuts[node.id];
            const bool left_first = query(cut.axis) < cut.value;
            stack[depth + left_first] = left(node);
            stack[depth + !left_first] = right(node);
            depth += 2;
        }
    }

    template <bool Upper>
    RS_INLINE double bound_for(Node node) const {
        const double* bounds = box(tree, node);
        Vec total{};
        for (Index axis = 0; axis < tree.m; ++axis) {
            const Vec q = broadcast(query(axis));
            const double low = bounds[axis], high = bounds[tree.m + axis];
            total = metric.add(total,
                               Upper ? metric.reach(q, low, high) : metric.gap(q, low, high, axis));
        }
        return total[0];
    }

    RS_INLINE Vec distances(Index first) const {
        Vec total{};
        for (Index axis = 0; axis < tree.m; ++axis) {
            const Vec candidates = load(column(tree, axis, 0) + first);
            total = metric.add(total, metric.apart(broadcast(query(axis)), candidates, axis));
        }
        return total;
    }
};

}  // namespace
}  // namespace rs
