// The C boundary: arguments are checked here, and no exception passes it.
#include <cmath>
#include <initializer_list>
#include <utility>

#include "driver.h"
#include "entropy.h"

namespace {

using rs::Index;
using rs::Job;

constexpr Index kMaxPoints = 2'000'000'000;
constexpr double kMaxValues = 1e15;  // keeps every product of counts far from overflow

void require(bool condition, std::int32_t status) {
    if (!condition) throw rs::Failure{status};
}

void require_pointers(std::initializer_list<const void*> pointers) {
    for (const void* pointer : pointers) require(pointer != nullptr, RS_ERR_NULL);
}

void require_shape(Index n_samples, Index n, Index width) {
    require(n_samples >= 1 && n >= 1 && n <= kMaxPoints && width >= 1, RS_ERR_SHAPE);
    require(double(n_samples) * double(n) * double(width) <= kMaxValues, RS_ERR_SHAPE);
}

Job checked_job(const double* x, Index n_samples, Index n, Index m, const rs_options* given) {
    require_shape(n_samples, n, m);
    rs_options options = RS_OPTIONS_INIT;
    if (given) {
        require(given->size == options.size, RS_ERR_OPTION);
        options = *given;
    }
    require(options.metric == RS_EUCLIDEAN || options.metric == RS_CHEBYSHEV, RS_ERR_OPTION);
    require(options.layout == RS_ROW_MAJOR || options.layout == RS_COLUMN_MAJOR, RS_ERR_OPTION);
    require(options.n_threads >= 1, RS_ERR_OPTION);
    for (Index axis = 0; options.period && axis < m; ++axis)
        require(std::isfinite(options.period[axis]) && options.period[axis] >= 0, RS_ERR_OPTION);
    require(rs::find_kernel(options.isa) != nullptr, RS_ERR_ISA);
    return Job{options, n_samples, n, m, x};
}

void find_distances(Job job, const Index* k, Index n_k, double* out) {
    require_shape(job.n_samples, job.n, n_k);
    for (Index j = 0; j < n_k; ++j)
        require(k[j] >= 1 && k[j] <= (job.y ? job.n_y : job.n - 1), RS_ERR_K);
    job.k = k;
    job.n_k = n_k;
    job.distances = out;
    rs::run(job);
}

template <class Action>
std::int32_t status_of(Action action) noexcept {
    try {
        action();
        return RS_OK;
    } catch (const rs::Failure& failure) {
        return failure.status;
    } catch (...) {
        return RS_ERR_MEMORY;  // allocation is all that the standard library can fail at here
    }
}

}  // namespace

int32_t rs_abi_version(void) { return RS_ABI_VERSION; }

const char* rs_version(void) { return RS_VERSION; }

int32_t rs_isa_available(int32_t isa) { return rs::find_kernel(isa) != nullptr; }

const char* rs_strerror(int32_t status) {
    switch (status) {
        case RS_OK: return "success";
        case RS_ERR_NULL: return "a required pointer is NULL";
        case RS_ERR_SHAPE: return "a count is below 1, or too large";
        case RS_ERR_K: return "k must be from 1 to the number of possible neighbours";
        case RS_ERR_NOT_FINITE: return "the data hold a NaN or an infinity";
        case RS_ERR_Q: return "q must be finite and below k + 1";
        case RS_ERR_TIES: return "repeated points put a k-th neighbour at distance zero";
        case RS_ERR_OPTION: return "an option is invalid";
        case RS_ERR_ISA: return "the instruction set is not available on this machine";
        case RS_ERR_MEMORY: return "out of memory";
        case RS_ERR_CANCELLED: return "cancelled";
        default: return "unknown status code";
    }
}

int32_t rs_knn_distances(const double* x, int64_t n_samples, int64_t n, int64_t m,
                         const int64_t* k, int64_t n_k, const rs_options* options, double* out) {
    return status_of([&] {
        require_pointers({x, k, out});
        find_distances(checked_job(x, n_samples, n, m, options), k, n_k, out);
    });
}

int32_t rs_knn_cross_distances(const double* x, const double* y, int64_t n_samples, int64_t n,
                               int64_t n_y, int64_t m, const int64_t* k, int64_t n_k,
                               const rs_options* options, double* out) {
    return status_of([&] {
        require_pointers({x, y, k, out});
        require_shape(n_samples, n_y, m);
        Job job = checked_job(x, n_samples, n, m, options);
        job.y = y;
        job.n_y = n_y;
        find_distances(job, k, n_k, out);
    });
}

int32_t rs_count_within(const double* x, int64_t n_samples, int64_t n, int64_t m,
                        const double* radius, const rs_options* options, int64_t* out) {
    return status_of([&] {
        require_pointers({x, radius, out});
        Job job = checked_job(x, n_samples, n, m, options);
        for (Index i = 0; i < n_samples * n; ++i)
            require(std::isfinite(radius[i]), RS_ERR_NOT_FINITE);
        job.radius = radius;
        job.counts = out;
        rs::run(job);
    });
}

int32_t rs_renyi_entropy(const double* x, int64_t n_samples, int64_t n, int64_t m, int64_t k,
                         double q, const rs_options* options, double* out) {
    return status_of([&] {
        require_pointers({x, out});
        Job job = checked_job(x, n_samples, n, m, options);
        require(k >= 1 && k < n, RS_ERR_K);
        require(std::isfinite(q) && q < double(k) + 1, RS_ERR_Q);
        const bool chebyshev = job.options.metric == RS_CHEBYSHEV;
        job.n_samples = 1;
        for (Index sample = 0; sample < n_samples; ++sample, job.x += n * m) {
            std::vector<double> distances(static_cast<std::size_t>(n));
            find_distances(job, &k, 1, distances.data());
            out[sample] = rs::renyi_entropy(std::move(distances), m, k, q, chebyshev);
        }
    });
}
