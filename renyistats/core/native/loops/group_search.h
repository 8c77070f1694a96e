// Exact neighbour distances within a group of a few hundred rows of many columns.
//
// No tree prunes there, so every pair is looked at, in single precision and with the queries in
// the vector lanes. That ranks the candidates but for rounding error. The one of the wanted rank
// is then measured in double precision, with any that the error could have swapped with it.
#pragma once

#include "../best.h"
#include "../select.h"
#include "linear.h"

namespace rs {
namespace {

class GroupSearch {
    static constexpr int kLargestOrder = 10;  // `_LARGEST_ORDER` in core/groups.py
    static constexpr int kKept = kLargestOrder + 3;  // with the query itself, and two to spare
    static constexpr int kVectors = 2, kLanes = kVectors * kFloatWidth, kBlock = 4;
    // Floats hold half squares up to kLargest safely. Padding is further than any such point,
    // and kUnderflow covers the products that are too small for them.
    static constexpr double kLargest = 1e30, kPadding = 1e36, kUnderflow = 1e-30;

   public:
    GroupSearch(Index rows, Index columns, Index group_size, Workspace& space)
        : n(rows),
          m(columns),
          size(group_size),
          padded(round_up(size, kLanes)),
          width(round_up(m, kWidth)),
          label_mask(std::int32_t(mask_for(size + kBlock))),
          points(space.take(size * width)),
          coarse(space.take_floats(padded * (m + 1))),
          squares(space.take(size + kSlack)),
          low(space.take(size + kSlack)),
          high(space.take(size + kSlack)) {}

    // For each order in turn, the distance of each of the `rows` of x. Needs size >= kKept.
    void run(const double* x, const Index* rows, const Index* orders, Index n_orders,
             double* out) const {
        const bool fits = take_rows(x, rows);
        for (Index first = 0; first < size; first += kLanes) {
            Floats best[kVectors][kKept];
            rank(first, best);
            for (Index query = first; query < min(first + kLanes, size); ++query) {
                const Index lane = query - first;
                const Ranking ranking{best[lane / kFloatWidth], int(lane % kFloatWidth)};
                for (Index j = 0; j < n_orders; ++j)
                    out[j * size + query] = fits ? among_ranked(query, ranking, orders[j])
                                                 : among_all(query, orders[j]);
            }
        }
        for (Index i = 0; i < n_orders * size; ++i) out[i] = __builtin_sqrt(out[i]);
    }

   private:
    const Index n, m, size, padded, width;
    const std::int32_t label_mask;  // the low bits of a key, which hold its candidate's number
    double* const points;           // row by row, each padded with zeros to `width`
    float* const coarse;            // for each kLanes rows, their m columns and their half squares
    double *const squares, *const low, *const high;

    // The keys of one query, in order. A key is about half of a squared distance.
    struct Ranking {
        const Floats* keys;
        int lane;
        RS_INLINE double key(Index place) const { return keys[place][lane]; }
        RS_INLINE std::int32_t bits(Index place) const {
            const float value = keys[place][lane];
            std::int32_t found;
            __builtin_memcpy(&found, &value, sizeof found);
            return found;
        }
    };

    RS_INLINE float* coarse_row(Index row) const {
        return coarse + (row & -kLanes) * (m + 1) + (row & (kLanes - 1));
    }

    // False if single precision cannot hold them.
    bool take_rows(const double* x, const Index* rows) const {
        bool fits = true;
        for (Index i = 0; i < size; ++i) store(points + (i + 1) * width - kWidth, Vec{});
        for (Index j = 0; j < m; ++j) {
            const double* column = x + j * n;
            for (Index i = 0; i < size; ++i) {
                const double value = points[i * width + j] = column[rows[i]];
                coarse_row(i)[j * kLanes] = float(value);
            }
            for (Index i = size; i < padded; ++i) coarse_row(i)[j * kLanes] = 0;
        }
        for (Index first = 0; first < padded; first += kFloatWidth) {
            float* own = coarse_row(first);
            Floats total{};
            for (Index j = 0; j < m; ++j) total += load(own + j * kLanes) * load(own + j * kLanes);
            total /= 2;
            __builtin_memcpy(own + m * kLanes, &total, sizeof total);
            fits &= less(total, float(kLargest) - Floats{}) == (1u << kFloatWidth) - 1;
        }
        for (Index i = size; i < padded; ++i) coarse_row(i)[m * kLanes] = float(kPadding);
        return fits;
    }

    // The least keys of the kLanes queries from `first`.
    RS_INLINE void rank(Index first, Floats (&best)[kVectors][kKept]) const {
        RS_UNROLL
        for (int i = 0; i < kVectors * kKept; ++i)
            best[i / kKept][i % kKept] = __builtin_inff() - Floats{};
        const float* queries = coarse_row(first);
        for (Index start = 0; start < size; start += kBlock) {
            const float* candidates = coarse_row(start);
            Floats total[kVectors][kBlock];
            RS_UNROLL
            for (int i = 0; i < kVectors * kBlock; ++i)
                total[i / kBlock][i % kBlock] =
                    load(queries + m * kLanes + i / kBlock * kFloatWidth) +
                    candidates[m * kLanes + i % kBlock];
            for (Index at = 0; at < m * kLanes; at += kLanes) {
                RS_UNROLL
                for (int u = 0; u < kVectors; ++u) {
                    const Floats query = in_register(load(queries + at + u * kFloatWidth));
                    RS_UNROLL
                    for (int c = 0; c < kBlock; ++c) total[u][c] -= query * candidates[at + c];
                }
            }
            RS_UNROLL
            for (int u = 0; u < kVectors; ++u) {
                const auto key = [&](int c) {  // the sign goes too, as rounding may have set it
                    const std::int32_t label = std::int32_t(start) + c;
                    return Floats((FloatBits(total[u][c]) & (INT32_MAX ^ label_mask)) | label);
                };
                keep_least(best[u], key(0), key(1), key(2), key(3));
            }
        }
    }

    // The squared distance of order k. The query is its own neighbour of order 0.
    RS_INLINE double among_ranked(Index query, Ranking ranking, Index k) const {
        // A key errs by the slack times the half squares h and h' of the two points, and by its
        // label. As h' <= 2 h + 2 key, two keys further apart than this are in their true order.
        const double slack = relative_slack(m);
        const double of_key = 2 * (2 * slack + (label_mask + 1) * 0x1p-23);
        const double of_query = 2 * (3 * slack * coarse_row(query)[m * kLanes] + kUnderflow);
        const auto may_swap = [&](Index place) {
            return ranking.key(place + 1) * (1 - of_key) - ranking.key(place) <= of_query;
        };
        Index first = k, last = k;
        while (first > 0 && may_swap(first - 1)) --first;
        while (may_swap(last))
            if (++last == kKept - 1) return among_all(query, k);
        if (first == last) return squared_distance(query, ranking.bits(k) & label_mask);
        for (Index place = first; place <= last; ++place)
            squares[place - first] = squared_distance(query, ranking.bits(place) & label_mask);
        return select(squares, last - first + 1, k - first, low, high);
    }

    double among_all(Index query, Index k) const {
        for (Index i = 0; i < size; ++i) squares[i] = squared_distance(query, i);
        return select(squares, size, k, low, high);
    }

    RS_INLINE double squared_distance(Index a, Index b) const {
        Vec total{};
        for (Index j = 0; j < width; j += kWidth) {
            const Vec apart = load(points + a * width + j) - load(points + b * width + j);
            total += apart * apart;
        }
        return sum(total);
    }
};

}  // namespace
}  // namespace rs
