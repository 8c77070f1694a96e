// The contract between the driver and the kernel, which is compiled once per
// instruction set.
//
// Kernel code must not instantiate standard-library templates or share inline
// functions with other files: the linker would keep one copy, possibly the
// AVX-512 one, for every caller. So this file holds plain data, and the driver
// does all allocation.
#pragma once

#include <cstdint>

namespace rs {

using Index = std::int64_t;

constexpr Index kLeafSize = 16;
constexpr Index kMaxRegisterK = 32;  // up to here the k best are kept by a min/max chain
constexpr Index kSlack = 64;         // spare values after a buffer, for whole-vector access

// Points are multiplied by a power of two that brings the largest near
// 2^kTopExponent. That is exact, and leaves the most room for squared distances.
constexpr int kTopExponent = 480;

// The leaves [begin, end). Nodes are numbered in preorder.
struct Node {
    std::int32_t id, begin, end;
};

struct Cut {
    Index axis;
    double value;
};

// A k-d tree whose leaves are all full, but for the last, which is padded with NaN.
struct Tree {
    Index n, m, stride;
    Node root;
    double* columns;  // m coordinates and then the input row number, `stride` apart
    double* boxes;    // per node, m lower bounds and m upper bounds
    Cut* cuts;        // per node
    float* coarse;    // null, or (m + 1) * kLeafSize values per leaf; see screen.h
};

// One search of `points` on behalf of each point of `queries`, which may be the same tree.
struct Search {
    const Tree* points;
    const Tree* queries;
    bool chebyshev;
    bool screened;         // whether to use the trees' coarse copies
    const double* period;  // null, or m values with infinity for a linear coordinate
    double scale;          // the power of two that the points were multiplied by
    const Index* k;
    const Index* k_descending;  // positions in k, largest order first
    Index n_k;
    double* distances;
    const double* radius;  // when not null, count neighbours instead
    Index* counts;
};

struct Kernel {
    // Cut one node in two, or a whole subtree. Scratch: 3 * (points + kSlack) values.
    void (*split)(const Tree&, Node, double* scratch, Node* children);
    void (*build)(const Tree&, Node, double* scratch);
    // Set the box of a node from those of its children.
    void (*enclose)(const Tree&, Node);
    // Fill a tree's coarse copy, for a search of the second tree.
    void (*coarsen)(const Tree&, const Tree& points);
    // Whether a search of trees with coarse copies should use them.
    bool (*screen_pays)(const Search&);
    // Answer the queries in leaves [begin, end). Scratch: 3 * (2 * largest k + 2 * kSlack).
    void (*search)(const Search&, Index begin, Index end, double* scratch);
};

extern const Kernel kernel_portable, kernel_avx2, kernel_avx512;

}  // namespace rs
