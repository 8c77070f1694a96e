#include "driver.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <memory>
#include <numeric>

#include "threads.h"

namespace rs {
namespace {

constexpr Index kLeavesPerBuild = 2048;  // a larger subtree is worth a thread and a cancel check
constexpr Index kLeavesPerTicket = 8;
constexpr Index kPointsPerThread = 1024;  // with fewer, starting a thread costs more than it saves
constexpr Index kScreenColumns = 8, kScreenPoints = 512;  // with fewer, a screen seldom pays

// Uninitialised memory, aligned to a cache line.
template <class T>
class Buffer {
   public:
    explicit Buffer(Index size) : memory(new char[std::size_t(size) * sizeof(T) + kAlignment]) {}
    T* get() const {
        const auto misalignment = reinterpret_cast<std::uintptr_t>(memory.get()) % kAlignment;
        return reinterpret_cast<T*>(memory.get() + (kAlignment - misalignment));
    }

   private:
    static constexpr std::size_t kAlignment = 64;
    std::unique_ptr<char[]> memory;
};

void check_cancel(const Job& job) {
    if (job.options.cancel && *job.options.cancel) throw Failure{RS_ERR_CANCELLED};
}

// The binary exponent of the largest magnitude. Read from the bits, so that it vectorises.
int top_exponent(const double* values, Index size) {
    std::int32_t top = 0;
    for (Index i = 0; i < size; ++i) {
        std::uint64_t bits;
        std::memcpy(&bits, values + i, sizeof bits);
        top = std::max(top, std::int32_t(bits >> 52 & 0x7ff));
    }
    if (top == 0x7ff) throw Failure{RS_ERR_NOT_FINITE};
    return top - 1023;
}

// Whether the search could go through the screen of screen.h.
bool may_be_screened(const Job& job) {
    if (job.radius || job.options.period || job.options.metric != RS_EUCLIDEAN) return false;
    const Index k = *std::max_element(job.k, job.k + job.n_k), n = job.y ? job.n_y : job.n;
    return k <= kMaxRegisterK && job.m >= kScreenColumns && n >= kScreenPoints;
}

constexpr Index kBisections = 8;  // that take turns, since each step must wait for the one before

// For each bisection j, how many of the sorted values come before the first that fails its test.
// There is no branch, since no processor could predict one.
template <class Test>
void passing(const double* x, Index n, Test test, Index (&found)[kBisections]) {
    std::fill(found, found + kBisections, 0);
    for (; n > 1; n -= n / 2)
        for (Index j = 0; j < kBisections; ++j)
            found[j] += -Index{test(j, x[found[j] + n / 2 - 1])} & (n / 2);
    for (Index j = 0; j < kBisections; ++j) found[j] += test(j, x[found[j]]);
}

// Sorted points need no tree.
void count_on_line(const double* x, Index n, double scale, const double* radius, Index* counts) {
    for (Index first = 0; first < n; first += kBisections) {
        double centre[kBisections], reach[kBisections];
        for (Index j = 0; j < kBisections; ++j) {
            const Index i = std::min(first + j, n - 1);
            centre[j] = x[i] * scale;
            reach[j] = radius[i] * scale;
        }
        Index below[kBisections], up_to[kBisections];
        passing(x, n, [&](Index j, double v) { return centre[j] - v * scale >= reach[j]; }, below);
        passing(x, n, [&](Index j, double v) { return v * scale - centre[j] < reach[j]; }, up_to);
        for (Index j = 0; j < std::min(kBisections, n - first); ++j)
            counts[first + j] = std::max(up_to[j] - below[j] - 1, Index{0});
    }
}

// A tree and its memory, reused from one sample of a stack to the next.
class OwnedTree {
   public:
    OwnedTree(const Job& request, Index n)
        : job(request),
          kernel(*find_kernel(job.options.isa)),
          leaves((n + kLeafSize - 1) / kLeafSize),
          stride(leaves * kLeafSize + 8),  // an odd number of cache lines, against aliasing
          columns((job.m + 1) * stride),
          boxes(4 * leaves * job.m),
          cuts(2 * leaves),
          coarse(may_be_screened(job) ? (job.m + 1) * leaves * kLeafSize : 0),
          tree{n, job.m, stride, {0, 0, std::int32_t(leaves)}, columns.get(), boxes.get(),
               cuts.get(), may_be_screened(job) ? coarse.get() : nullptr} {}

    const Tree* plant(const double* x, double scale, Index n_threads) {
        fill(x, scale);
        grow(tree.root, n_threads, scratch_for(tree.root).get());
        return &tree;
    }

   private:
    const Job& job;
    const Kernel& kernel;
    const Index leaves, stride;
    const Buffer<double> columns, boxes;
    const Buffer<Cut> cuts;
    const Buffer<float> coarse;
    const Tree tree;

    static Buffer<double> scratch_for(Node node) {
        return Buffer<double>(3 * ((node.end - node.begin) * kLeafSize + kSlack));
    }

    void fill(const double* x, double scale) {
        const Index n = tree.n, m = tree.m;
        for (Index axis = 0; axis <= m; ++axis) {
            double* to = tree.columns + axis * stride;
            if (axis == m)
                for (std::int32_t i = 0; i < n; ++i) to[i] = i;
            else if (job.options.layout == RS_COLUMN_MAJOR || m == 1)
                for (Index i = 0; i < n; ++i) to[i] = x[axis * n + i] * scale;
            else
                for (Index i = 0; i < n; ++i) to[i] = x[i * m + axis] * scale;
            if (axis < m && job.options.period) wrap(to, job.options.period[axis] * scale);
            std::fill(to + n, to + stride, std::numeric_limits<double>::quiet_NaN());
        }
    }

    void wrap(double* angles, double period) const {
        for (Index i = 0; period > 0 && i < tree.n; ++i) {
            const double angle = std::fmod(angles[i], period);
            angles[i] = angle < 0 ? angle + period : angle;
        }
    }

    void grow(Node node, Index n_threads, double* scratch) {
        check_cancel(job);
        if (node.end - node.begin <= kLeavesPerBuild) return kernel.build(tree, node, scratch);
        Node children[2];
        kernel.split(tree, node, scratch, children);
        share(2, n_threads, [&](Tickets& sides) {
            for (Index side; sides.take(side);) {
                if (side == 0 || n_threads == 1)
                    grow(children[side], (n_threads + 1) / 2, scratch);
                else
                    grow(children[side], n_threads / 2, scratch_for(children[side]).get());
            }
        });
        kernel.enclose(tree, node);
    }
};

// Works through samples of a job, one at a time.
class Worker {
   public:
    Worker(const Job& request, Index threads)
        : job(request),
          n_threads(threads),
          x_tree(job, job.n),
          y_tree(job, job.n_y),
          k_descending(std::size_t(job.n_k)) {
        std::iota(k_descending.begin(), k_descending.end(), 0);
        std::sort(k_descending.begin(), k_descending.end(),
                  [&](Index a, Index b) { return job.k[a] > job.k[b]; });
    }

    void solve(Index sample) {
        const double* x = job.x + sample * job.n * job.m;
        const double* y = job.y ? job.y + sample * job.n_y * job.m : nullptr;
        Search search{};
        search.scale = choose_scale(x, y);
        if (job.radius && job.m == 1 && !job.options.period && std::is_sorted(x, x + job.n))
            return count_on_line(x, job.n, search.scale, job.radius + sample * job.n,
                                 job.counts + sample * job.n);
        search.queries = x_tree.plant(x, search.scale, n_threads);
        search.points = y ? y_tree.plant(y, search.scale, n_threads) : search.queries;
        search.chebyshev = job.options.metric == RS_CHEBYSHEV;
        search.period = scaled_periods(search.scale);
        if (job.radius) {
            search.radius = job.radius + sample * job.n;
            search.counts = job.counts + sample * job.n;
        } else {
            search.k = job.k;
            search.k_descending = k_descending.data();
            search.n_k = job.n_k;
            search.distances = job.distances + sample * job.n_k * job.n;
        }
        search.screened = search.points->coarse && try_screen(search);
        answer(search);
    }

   private:
    const Job& job;
    const Index n_threads;
    OwnedTree x_tree, y_tree;
    std::vector<Index> k_descending;
    std::vector<double> periods;

    double choose_scale(const double* x, const double* y) const {
        int top = std::max(top_exponent(x, job.n * job.m), top_exponent(y, job.n_y * job.m));
        if (job.options.period) top = std::max(top, top_exponent(job.options.period, job.m));
        return std::ldexp(1.0, std::min(kTopExponent - top, 1000));
    }

    const double* scaled_periods(double scale) {
        if (!job.options.period) return nullptr;
        periods.assign(job.options.period, job.options.period + job.m);
        for (double& period : periods) period = period > 0 ? period * scale : HUGE_VAL;
        return periods.data();
    }

    bool try_screen(const Search& search) const {
        const Kernel& kernel = *find_kernel(job.options.isa);
        kernel.coarsen(*search.points, *search.points);
        if (job.y) kernel.coarsen(*search.queries, *search.points);
        return kernel.screen_pays(search);
    }

    void answer(const Search& search) const {
        const Kernel& kernel = *find_kernel(job.options.isa);
        const Index leaves = search.queries->root.end;
        const Index largest_k = job.radius ? 0 : job.k[k_descending[0]];
        const Index n_tickets = (leaves + kLeavesPerTicket - 1) / kLeavesPerTicket;
        share(n_tickets, n_threads, [&](Tickets& tickets) {
            const Buffer<double> scratch(6 * (largest_k + kSlack));
            for (Index ticket; tickets.take(ticket);) {
                check_cancel(job);
                const Index begin = ticket * kLeavesPerTicket;
                kernel.search(search, begin, begin + kLeavesPerTicket, scratch.get());
            }
        });
    }
};

}  // namespace

const Kernel* find_kernel(std::int32_t isa) {
    const auto allows = [isa](std::int32_t own) { return isa == own || isa == RS_ISA_AUTO; };
#ifdef RS_X86_KERNELS
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    if (allows(RS_ISA_AVX512) && avx2 && avx512) return &kernel_avx512;
    if (allows(RS_ISA_AVX2) && avx2) return &kernel_avx2;
#endif
    return allows(RS_ISA_PORTABLE) ? &kernel_portable : nullptr;
}

void run(const Job& job) {
    const Index n_threads = std::clamp(job.n_samples * job.n / kPointsPerThread, Index{1},
                                       std::min(job.options.n_threads, Index{1024}));
    const Index across_samples = std::min(n_threads, job.n_samples);
    share(job.n_samples, across_samples, [&](Tickets& samples) {
        Worker worker(job, n_threads / across_samples);
        for (Index sample; samples.take(sample);) worker.solve(sample);
    });
}

}  // namespace rs
