/* renyistats: exact nearest-neighbour distances and entropy estimates.
 *
 * Every function is thread-safe, and none prints, aborts or throws. The caller
 * owns every buffer and inputs are never written to. After a failure the
 * contents of `out` are unspecified. Names, numbers and signatures in this file
 * keep their meaning in later releases.
 */
#ifndef RENYISTATS_H
#define RENYISTATS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(_WIN32) && defined(RS_BUILDING)
#define RS_API __declspec(dllexport)
#elif defined(_WIN32)
#define RS_API __declspec(dllimport)
#elif defined(__GNUC__)
#define RS_API __attribute__((visibility("default")))
#else
#define RS_API
#endif

/* The release. The Python and R packages carry the same number. */
#define RS_VERSION "0.1.0"

/* Grows when something is added. A library serves programs built against its
 * own number or a lower one. */
#define RS_ABI_VERSION 1

/* Status codes. */
#define RS_OK 0
#define RS_ERR_NULL 1       /* a required pointer is NULL */
#define RS_ERR_SHAPE 2      /* a count is below 1, or too large */
#define RS_ERR_K 3          /* k is below 1 or above the number of neighbours */
#define RS_ERR_NOT_FINITE 4 /* the data hold a NaN or an infinity */
#define RS_ERR_Q 5          /* q is not finite or not below k + 1 */
#define RS_ERR_TIES 6       /* a k-th neighbour is at distance zero */
#define RS_ERR_OPTION 7     /* a field of rs_options is invalid */
#define RS_ERR_ISA 8        /* the instruction set is not available */
#define RS_ERR_MEMORY 9     /* working memory could not be allocated */
#define RS_ERR_CANCELLED 10 /* the cancel flag was raised */

/* Metrics. */
#define RS_EUCLIDEAN 0
#define RS_CHEBYSHEV 1

/* Storage order within one sample of n points in m dimensions. */
#define RS_ROW_MAJOR 0    /* x[i * m + j], as in C */
#define RS_COLUMN_MAJOR 1 /* x[j * n + i], as in R and Fortran */

/* Instruction sets. They agree to rounding error. */
#define RS_ISA_AUTO 0
#define RS_ISA_PORTABLE 1
#define RS_ISA_AVX2 2
#define RS_ISA_AVX512 3

/* Start from RS_OPTIONS_INIT. A NULL options pointer means the same defaults. */
typedef struct rs_options {
    int32_t size;      /* sizeof(rs_options), so that fields can be appended */
    int32_t metric;    /* RS_EUCLIDEAN or RS_CHEBYSHEV */
    int32_t layout;    /* RS_ROW_MAJOR or RS_COLUMN_MAJOR, for x and y alike */
    int32_t isa;       /* one of RS_ISA_* */
    int64_t n_threads; /* at most this many; results do not depend on it */
    /* NULL, or m values: the period of an angle, 0 for a linear coordinate. */
    const double *period;
    /* NULL, or a flag that another thread sets to non-zero to stop the call. */
    const volatile int32_t *cancel;
} rs_options;

#define RS_OPTIONS_INIT \
    {(int32_t)sizeof(rs_options), RS_EUCLIDEAN, RS_ROW_MAJOR, RS_ISA_AUTO, 1, 0, 0}

/* RS_ABI_VERSION and RS_VERSION of the library that is loaded. */
RS_API int32_t rs_abi_version(void);
RS_API const char *rs_version(void);

/* A static sentence that describes `status`. Never NULL. */
RS_API const char *rs_strerror(int32_t status);

/* 1 if this library can run instruction set `isa` on this machine, else 0. */
RS_API int32_t rs_isa_available(int32_t isa);

/* Distance from each point to its k-th nearest other point in the same sample.
 *
 * x    n_samples samples, one after another, each of n points in m dimensions
 * k    n_k neighbour orders, each from 1 to n - 1, in any order
 * out  n_samples * n_k * n values: out[(s * n_k + j) * n + i] belongs to
 *      sample s, order k[j] and point i
 */
RS_API int32_t rs_knn_distances(const double *x, int64_t n_samples, int64_t n, int64_t m,
                                const int64_t *k, int64_t n_k, const rs_options *options,
                                double *out);

/* Distance from each point of x to its k-th nearest point of y.
 *
 * y holds n_samples samples of n_y points, paired with those of x, and each k
 * is from 1 to n_y. The rest is as in rs_knn_distances.
 */
RS_API int32_t rs_knn_cross_distances(const double *x, const double *y, int64_t n_samples,
                                      int64_t n, int64_t n_y, int64_t m, const int64_t *k,
                                      int64_t n_k, const rs_options *options, double *out);

/* How many other points of the same sample are strictly closer than a radius.
 *
 * `radius` and `out` hold n_samples * n values, one per point.
 */
RS_API int32_t rs_count_within(const double *x, int64_t n_samples, int64_t n, int64_t m,
                               const double *radius, const rs_options *options, int64_t *out);

/* The Leonenko-Pronzato-Savani estimate of the Renyi entropy of order q, in
 * nats, on the data as given. q = 1 gives Shannon's, and q must be below k + 1.
 *
 * `out` receives one value per sample.
 */
RS_API int32_t rs_renyi_entropy(const double *x, int64_t n_samples, int64_t n, int64_t m,
                                int64_t k, double q, const rs_options *options, double *out);

#ifdef __cplusplus
}
#endif

#endif
