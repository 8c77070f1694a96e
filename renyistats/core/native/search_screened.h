// The Euclidean search for small k in many dimensions. The queries of one leaf walk the tree
// together. Candidates sit in the vector lanes, and few get past the screen.
#pragma once

#include "metric.h"
#include "screen.h"

namespace rs {
namespace {

class Screened {
    using Distance = Metric<false, false>;
    static constexpr int kPerLeaf = kLeafSize / kFloatWidth;  // vectors
    static constexpr int kTogether = 8 / kPerLeaf;  // queries, for eight sums that hide latency
    static constexpr Index kLeavesAtOnce = 16;      // screening so few beats testing their boxes

   public:
    Index screened = 0, measured = 0;  // pairs of a query and a leaf

    Screened(const Search& job, Index query_leaf)
        : search(job),
          tree(*job.points),
          home(query_leaf),
          m(tree.m),
          k(job.k[job.k_descending[0]]),
          queries(coarse_leaf(*job.queries, home)) {
        for (int q = 0; q < kLeafSize; ++q) {
            for (Index j = 0; j < k; ++j) best[q][j] = kInfinity;
            tighten(q);
        }
    }

    void run() {
        Node stack[kMaxDepth];
        stack[0] = tree.root;
        for (int depth = 1; depth > 0;) {
            const Node node = stack[--depth];
            const unsigned hopeful = may_improve(node);
            if (hopeful == 0) continue;
            if (node.end - node.begin <= kLeavesAtOnce) {
                scan(node, hopeful);
            } else {
                const Cut cut = tree.cuts[node.id];
                const bool left_first = column(*search.queries, cut.axis, home)[0] < cut.value;
                stack[depth + left_first] = left(node);
                stack[depth + !left_first] = right(node);
                depth += 2;
            }
        }
        report();
    }

   private:
    const Search& search;
    const Tree& tree;
    const Index home, m, k;
    const float* const queries;
    double best[kLeafSize][kMaxRegisterK];  // squared distances, in order
    double bounds[kLeafSize];               // the k-th of them
    float thresholds[kLeafSize];

    RS_INLINE void tighten(int q) {
        bounds[q] = best[q][k - 1];
        thresholds[q] = threshold(bounds[q], queries[m * kLeafSize + q], m);
    }

    // One bit for each query that the node's box is near enough to. Padding has none.
    RS_INLINE unsigned may_improve(Node node) const {
        constexpr int kVectors = kLeafSize / kWidth;
        const double* limits = box(tree, node);
        Vec total[kVectors] = {};
        for (Index axis = 0; axis < m; ++axis) {
            const double* own = column(*search.queries, axis, home);
            RS_UNROLL
            for (int u = 0; u < kVectors; ++u) {
                const Vec query = load(own + u * kWidth);
                const Vec gap = Distance{}.gap(query, limits[axis], limits[m + axis], axis);
                total[u] = Distance::add(total[u], gap);
            }
        }
        unsigned lanes = 0;
        RS_UNROLL
        for (int u = 0; u < kVectors; ++u)
            lanes |= less(total[u], load(bounds + u * kWidth)) << u * kWidth;
        return lanes;
    }

    // Not inlined, so that its loop has the registers to itself.
    __attribute__((noinline)) void scan(Node node, unsigned hopeful) {
        while (hopeful != 0) {
            int group[kTogether], size = 0;
            for (; size < kTogether && hopeful != 0; hopeful &= hopeful - 1)
                group[size++] = __builtin_ctz(hopeful);
            screened += size * (node.end - node.begin);
            for (int g = size; g < kTogether; ++g) group[g] = group[0];
            for (Index leaf = node.begin; leaf < node.end; ++leaf) screen(leaf, group, size);
        }
    }

    RS_INLINE void screen(Index leaf, const int (&group)[kTogether], int size) {
        const float* candidates = coarse_leaf(tree, leaf);
        Floats total[kTogether * kPerLeaf];
        RS_UNROLL
        for (int s = 0; s < kTogether * kPerLeaf; ++s)
            total[s] = load(candidates + m * kLeafSize + s % kPerLeaf * kFloatWidth);
        for (Index at = 0; at < m * kLeafSize; at += kLeafSize) {
            Floats coordinates[kPerLeaf];
            RS_UNROLL
            for (int u = 0; u < kPerLeaf; ++u)
                coordinates[u] = in_register(load(candidates + at + u * kFloatWidth));
            RS_UNROLL
            for (int s = 0; s < kTogether * kPerLeaf; ++s)
                total[s] -= queries[at + group[s / kPerLeaf]] * coordinates[s % kPerLeaf];
        }
        unsigned passed[kTogether] = {}, any = 0;
        RS_UNROLL
        for (int s = 0; s < kTogether * kPerLeaf; ++s) {
            const unsigned lanes = less(total[s], thresholds[group[s / kPerLeaf]] - Floats{});
            passed[s / kPerLeaf] |= lanes << s % kPerLeaf * kFloatWidth;
            any |= lanes;
        }
        if (any == 0) return;
        for (int g = 0; g < size; ++g)
            if (passed[g] != 0) measure(group[g], leaf, passed[g]);
    }

    // In double precision, as the other searches do. In its home leaf a query passes over itself.
    __attribute__((noinline)) void measure(int q, Index leaf, unsigned passed) {
        if (search.queries == search.points && leaf == home) passed &= ~(1u << q);
        ++measured;
        for (Index first = 0; passed != 0; first += kWidth, passed >>= kWidth) {
            if ((passed & kAllLanes) == 0) continue;
            Vec total{};
            for (Index axis = 0; axis < m; ++axis) {
                const double query = column(*search.queries, axis, home)[q];
                total = Distance::add(total, query - load(column(tree, axis, leaf) + first));
            }
            unsigned nearer = passed & less(total, broadcast(bounds[q]));
            for (; nearer != 0; nearer &= nearer - 1) insert(best[q], total[__builtin_ctz(nearer)]);
        }
        tighten(q);
    }

    RS_INLINE void insert(double* sorted, double value) const {
        for (Index j = k - 1; j > 0; --j) sorted[j] = min(max(sorted[j - 1], value), sorted[j]);
        sorted[0] = min(value, sorted[0]);
    }

    void report() const {
        const Index n = search.queries->n;
        const double* rows = column(*search.queries, m, home);
        for (Index j = 0; j < search.n_k; ++j)
            for (Index q = 0; q < min(n - home * kLeafSize, kLeafSize); ++q)
                search.distances[j * n + Index(rows[q])] =
                    Distance::finish(best[q][search.k[j] - 1]) / search.scale;
    }
};

// Whether this search beats the packets', by a trial on a few leaves. It does not if the points
// lie near a surface, where the tree prunes well, or in clusters too tight for single precision.
// The distances are the same either way.
bool screen_pays(const Search& search) {
    // The share of leaves that may get past the screen. Wider vectors make the packets quicker.
    constexpr double kMostMeasured = kWidth == 8 ? 0.09 : kWidth == 4 ? 0.15 : 0.23;
    constexpr Index kMostTrials = 8, kLeavesPerTrial = 64;  // so that they add little time
    const Index leaves = search.queries->root.end;
    const Index trials = min(1 + leaves / kLeavesPerTrial, kMostTrials);
    Index screened = 0, measured = 0;
    for (Index i = 0; i < trials; ++i) {
        Screened trial(search, leaves * (3 * i + 1) / (3 * trials));
        trial.run();
        screened += trial.screened;
        measured += trial.measured;
    }
    return double(measured) < kMostMeasured * double(screened);
}

}  // namespace
}  // namespace rs
