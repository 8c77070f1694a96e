/* Drives every path of the kernel on buffers of exact size, for the sanitizers to watch.
 * Each answer is checked against the portable path's count of nearer points. */
#include <stdio.h>
#include <stdlib.h>

#include "renyistats.h"

static int64_t below(int64_t limit) { return rand() % limit; }

static double *points(int64_t size, int64_t levels) {
    double *x = malloc((size_t)size * sizeof *x);
    for (int64_t i = 0; i < size; ++i) x[i] = (double)below(levels) / (double)levels;
    return x;
}

static int trial(int32_t isa, int64_t depth, int64_t n, int64_t m, int64_t k) {
    const int64_t levels = below(3) ? 1000000 : 1 + below(4), n_y = k + below(40);
    double *x = points(depth * n * m, levels), *y = points(depth * n_y * m, levels);
    double *period = points(m, 2), *radius = points(depth * n, 1);
    int64_t *counts = malloc((size_t)(depth * n) * sizeof *counts);
    rs_options options = RS_OPTIONS_INIT;
    options.isa = isa;
    options.metric = (int32_t)below(2);
    options.layout = (int32_t)below(2);
    options.n_threads = n > 1000 ? 4 : 1 + below(3);
    options.period = below(4) || n > 1000 ? NULL : period;

    int failed = rs_knn_cross_distances(x, y, depth, n, n_y, m, &k, 1, &options, radius);
    failed |= rs_knn_distances(x, depth, n, m, &k, 1, &options, radius);
    failed |= rs_count_within(x, depth, n, m, radius, &options, counts);
    options.isa = RS_ISA_PORTABLE;
    for (int side = -1; side <= 1; side += 2) {
        for (int64_t i = 0; i < depth * n; ++i) radius[i] += side < 0 ? -1e-12 : 2e-12;
        failed |= rs_count_within(x, depth, n, m, radius, &options, counts);
        for (int64_t i = 0; i < depth * n; ++i) failed |= (counts[i] >= k) != (side > 0);
    }
    free(x), free(y), free(period), free(radius), free(counts);
    return failed;
}

int main(void) {
    int trials = 0;
    srand(1);
    for (int32_t isa = RS_ISA_PORTABLE; isa <= RS_ISA_AVX512; ++isa) {
        if (!rs_isa_available(isa)) continue;
        if (trial(isa, 1, 70000, 1, 3)) return 1;
        for (int i = 0; i < 6; ++i) /* large enough for the single-precision screen */
            if (trial(isa, 1, 1001 + below(600), 8 + below(5), 1 + below(2))) return 1;
        for (int i = 0; i < 400; ++i, ++trials) {
            const int64_t n = 2 + below(i % 4 ? 70 : 400), m = 1 + below(i % 5 ? 4 : 50);
            const int64_t k = i % 7 ? 1 + below(i % 2 || n < 12 ? n - 1 : 10) : n - 1;
            if (trial(isa, 1 + below(3), n, m, k)) return 1;
        }
    }
    printf("%d trials\n", trials);
    return 0;
}
