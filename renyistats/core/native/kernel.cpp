// Picks the specialised search for a job. Compiled once per instruction set,
// with RS_KERNEL naming the table to define.
#include "search_packet.h"
#include "search_ranked.h"
#include "search_screened.h"
#include "search_single.h"

namespace rs {
namespace {

// Whether the search of search_ranked.h applies, and was found to be the quicker.
template <class Distance, int M, int K>
constexpr bool kIsRanked = false;
template <int M, int K>
constexpr bool kIsRanked<Metric<false, false>, M, K> = M > 0 && 3 <= K && K <= kLeafSize;

// By chance a leaf seldom has more queries in doubt than this. After so many leaves in a row that
// do, the data are taken to have equal distances, as on a lattice, and ranking is given up.
constexpr int kFewInDoubt = 2, kMostFailures = 2;

template <class Distance, int M, int K>
void search_packets(const Search& search, Index begin, Index end) {
    using Group = Packet<Distance, M, K>;
    Index first = begin;
    if constexpr (kIsRanked<Distance, M, K>) {
        constexpr unsigned kOneGroup = (1u << Group::kLanes) - 1;
        for (int failures = 0; first < end && failures < kMostFailures; first += kLeafSize) {
            const unsigned in_doubt = Ranked<M, K>::run(search, first / kLeafSize);
            for (int lane = 0; lane < kLeafSize && first + lane < end; lane += Group::kLanes)
                if (in_doubt >> lane & kOneGroup) Group::run(search, first + lane);
            failures = __builtin_popcount(in_doubt) > kFewInDoubt ? failures + 1 : 0;
        }
    }
    for (; first < end; first += Group::kLanes) Group::run(search, first);
}

template <class Distance, int M>
void search_in(const Search& search, Index begin, Index end, double* scratch) {
    if (search.radius) {
        for (Index i = begin; i < end; ++i) Single<Distance>(search, i).count_neighbours();
        return;
    }
    const Index k = search.k[search.k_descending[0]];
    if (k <= 1) return search_packets<Distance, M, 1>(search, begin, end);
    if (k <= 3) return search_packets<Distance, M, 3>(search, begin, end);
    if (k <= 5) return search_packets<Distance, M, 5>(search, begin, end);
    if (k <= 10) return search_packets<Distance, M, 10>(search, begin, end);
    if (k <= 16) return search_packets<Distance, M, 16>(search, begin, end);
    if (k <= kMaxRegisterK) return search_packets<Distance, M, kMaxRegisterK>(search, begin, end);
    for (Index i = begin; i < end; ++i) Single<Distance>(search, i).find_neighbours(scratch);
}

template <bool Chebyshev>
void search_by(const Search& search, Index begin, Index end, double* scratch) {
    if (search.period) return search_in<Metric<Chebyshev, true>, 0>(search, begin, end, scratch);
    using Linear = Metric<Chebyshev, false>;
    switch (search.points->m) {
        case 1:  // on a line the metrics agree, and this one needs no square root
            return search_in<Metric<true, false>, 1>(search, begin, end, scratch);
        case 2:
            return search_in<Linear, 2>(search, begin, end, scratch);
        case 3:
            return search_in<Linear, 3>(search, begin, end, scratch);
        default:
            return search_in<Linear, 0>(search, begin, end, scratch);
    }
}

void search_leaves(const Search& search, Index begin, Index end, double* scratch) {
    if (search.screened) {
        for (Index leaf = begin; leaf < min(end, Index{search.queries->root.end}); ++leaf)
            Screened(search, leaf).run();
        return;
    }
    const auto run = search.chebyshev ? search_by<true> : search_by<false>;
    run(search, begin * kLeafSize, min(end * kLeafSize, search.queries->n), scratch);
}

}  // namespace

const Kernel RS_KERNEL = {split, build, enclose, coarsen, screen_pays, search_leaves};

}  // namespace rs
