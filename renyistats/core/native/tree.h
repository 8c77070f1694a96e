// Building the k-d tree. Points move, column by column, into tree order.
#pragma once

#include "select.h"

namespace rs {
namespace {

constexpr int kMaxDepth = 64;

RS_INLINE bool is_leaf(Node node) { return node.end - node.begin == 1; }
RS_INLINE std::int32_t middle(Node node) { return node.begin + (node.end - node.begin + 1) / 2; }
RS_INLINE Node left(Node node) { return {node.id + 1, node.begin, middle(node)}; }
RS_INLINE Node right(Node node) {
    return {node.id + 2 * (middle(node) - node.begin), middle(node), node.end};
}

RS_INLINE double* column(const Tree& tree, Index axis, Index leaf) {
    return tree.columns + axis * tree.stride + leaf * kLeafSize;
}

RS_INLINE double* box(const Tree& tree, Node node) { return tree.boxes + 2 * tree.m * node.id; }

// The number of points in a node, padding aside.
RS_INLINE Index population(const Tree& tree, Node node) {
    return min(node.end * kLeafSize, tree.n) - node.begin * kLeafSize;
}

// The axis of greatest mean absolute deviation, which outliers sway less than the range.
Index widest_axis(const Tree& tree, Node node) {
    if (tree.m == 1) return 0;
    const Index n = population(tree, node) / kWidth * kWidth;
    const Index step = kWidth * (1 + n / 256);
    const double used = double((n + step - 1) / step * kWidth);
    Index widest = 0;
    double greatest = -1;
    for (Index axis = 0; axis < tree.m; ++axis) {
        const double* x = column(tree, axis, node.begin);
        Vec total{}, deviation{};
        for (Index i = 0; i < n; i += step) total += load(x + i) - x[0];
        const double mean = x[0] + sum(total) / used;
        for (Index i = 0; i < n; i += step) deviation += abs(load(x + i) - mean);
        const double spread = sum(deviation);
        widest = spread > greatest ? axis : widest;
        greatest = max(spread, greatest);
    }
    return widest;
}

// Stable partition of x by keys < threshold.
void partition(double* x, const double* keys, Index n, double threshold, double* spare) {
    double *low_end = x, *high_end = spare;
    for (Index i = 0; i < n; i += kWidth) {
        const Vec v = load(x + i);
        const unsigned low = less(load(keys + i), broadcast(threshold));
        low_end = append(low_end, v, low);
        high_end = append(high_end, v, low ^ kAllLanes);
    }
    for (Index i = 0; i < high_end - spare; i += kWidth) store(low_end + i, load(spare + i));
}

void split(const Tree& tree, Node node, double* scratch, Node* children) {
    const Index n = (node.end - node.begin) * kLeafSize;
    const Index n_left = (middle(node) - node.begin) * kLeafSize;
    double *keys = scratch, *low = keys + n + kSlack, *high = low + n + kSlack;

    const Index axis = widest_axis(tree, node);
    const double* x = column(tree, axis, node.begin);
    const double a = x[0], b = x[n_left / 2], c = x[n_left];
    const double origin = max(min(a, b), min(max(a, b), c));
    make_keys(x, n, origin, keys);
    const double threshold = select(keys, n, n_left, low, high);
    tree.cuts[node.id] = {axis, origin + threshold};
    for (Index j = 0; j <= tree.m; ++j)
        partition(column(tree, j, node.begin), keys, n, threshold, high);
    children[0] = left(node);
    children[1] = right(node);
}

struct Range {
    double low, high;
};

RS_INLINE Range range_of_leaf(const Tree& tree, Index axis, Index leaf) {
    Vec low = broadcast(kInfinity), high = -low;
    for (Index i = 0; i < kLeafSize; i += kWidth) {
        const Vec v = load(column(tree, axis, leaf) + i);
        low = min(v, low);
        high = max(v, high);
    }
    return {smallest(low), largest(high)};
}

void enclose(const Tree& tree, Node node) {
    const Index m = tree.m;
    double* bounds = box(tree, node);
    for (Index axis = 0; axis < m; ++axis) {
        if (is_leaf(node)) {
            const Range range = range_of_leaf(tree, axis, node.begin);
            bounds[axis] = range.low;
            bounds[m + axis] = range.high;
        } else {
            const double *a = box(tree, left(node)), *b = box(tree, right(node));
            bounds[axis] = min(a[axis], b[axis]);
            bounds[m + axis] = max(a[m + axis], b[m + axis]);
        }
    }
}

void build(const Tree& tree, Node node, double* scratch) {
    if (!is_leaf(node)) {
        Node children[2];
        split(tree, node, scratch, children);
        for (Node child : children) build(tree, child, scratch);
    }
    enclose(tree, node);
}

}  // namespace
}  // namespace rs
