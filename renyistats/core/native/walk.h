// The order in which neighbouring queries visit the tree together: outward from their own leaf.
#pragma once

#include "tree.h"

namespace rs {
namespace {

// For the queries from position `first` in tree order. `may_improve` is 0 if none of them needs a
// node, given its gaps. Otherwise it is passed on to `scan`, to tell which of them do.
template <class Queries>
RS_INLINE void walk(const Search& search, Index first, Queries& queries) {
    const Tree& tree = *search.points;
    // Gaps are measured as a node is stacked, so that the branch on them need not wait.
    Node stack[kMaxDepth];
    typename Queries::Gaps gaps[kMaxDepth];
    const auto put = [&](int place, Node node) __attribute__((always_inline)) {
        stack[place] = node;
        gaps[place] = queries.gaps_to(node);
    };
    int depth = 0;
    if (search.queries == search.points) {
        const Index home = first / kLeafSize;
        for (Node node = tree.root; !is_leaf(node);) {
            const bool go_left = home < middle(node);
            put(depth++, go_left ? right(node) : left(node));
            node = go_left ? left(node) : right(node);
        }
        queries.template scan<true>(home, ~0u);
    } else {
        put(depth++, tree.root);
    }
    while (depth > 0) {
        const unsigned open = queries.may_improve(gaps[--depth]);
        if (!open) continue;
        const Node node = stack[depth];
        if (is_leaf(node)) {
            queries.template scan<false>(node.begin, open);
        } else {
            const Cut cut = tree.cuts[node.id];
            const bool left_first = column(*search.queries, cut.axis, 0)[first] < cut.value;
            put(depth + left_first, left(node));
            put(depth + !left_first, right(node));
            depth += 2;
        }
    }
}

}  // namespace
}  // namespace rs
