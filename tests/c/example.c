/* A user's program: distances, an entropy, and every way a call can be refused. */
#include <math.h>
#include <stdio.h>

#include "renyistats.h"

#define EXPECT(status, call)                                            \
    if ((call) != (status)) {                                           \
        fprintf(stderr, "line %d: %s\n", __LINE__, rs_strerror(call)); \
        return 1;                                                       \
    }

int main(void) {
    const double x[] = {0, 0, 3, 4, 3, 5, 9, 1, -2, 7}, tied[] = {1, 1, 2}, bad[] = {1, NAN};
    const double orders[] = {0.5, 1, 1 + 1e-9, 2};
    const int64_t one = 1, five = 5;
    const int32_t stop = 1;
    rs_options options = RS_OPTIONS_INIT;
    double out[5];

    EXPECT(RS_ABI_VERSION, rs_abi_version());
    EXPECT(RS_OK, rs_knn_distances(x, 1, 5, 2, &one, 1, NULL, out));
    printf("%g %g\n", out[0], out[1]);
    for (int i = 0; i < 4; ++i) {
        EXPECT(RS_OK, rs_renyi_entropy(x, 1, 5, 2, 3, orders[i], &options, out));
        printf("%.9f\n", out[0]);
    }

    EXPECT(RS_ERR_NULL, rs_knn_distances(NULL, 1, 5, 2, &one, 1, NULL, out));
    EXPECT(RS_ERR_SHAPE, rs_knn_distances(x, 1, 5, 0, &one, 1, NULL, out));
    EXPECT(RS_ERR_SHAPE, rs_knn_distances(x, INT64_MAX, 5, 2, &one, 1, NULL, out));
    EXPECT(RS_ERR_K, rs_knn_distances(x, 1, 5, 2, &five, 1, NULL, out));
    EXPECT(RS_ERR_NOT_FINITE, rs_knn_cross_distances(x, bad, 1, 5, 2, 1, &one, 1, NULL, out));
    EXPECT(RS_ERR_Q, rs_renyi_entropy(x, 1, 5, 2, 1, 2.0, NULL, out));
    EXPECT(RS_ERR_TIES, rs_renyi_entropy(tied, 1, 3, 1, 1, 1.0, NULL, out));
    options.cancel = &stop;
    EXPECT(RS_ERR_CANCELLED, rs_knn_distances(x, 1, 5, 2, &one, 1, &options, out));
    options.isa = 99;
    EXPECT(RS_ERR_ISA, rs_knn_distances(x, 1, 5, 2, &one, 1, &options, out));
    options.n_threads = 0;
    EXPECT(RS_ERR_OPTION, rs_knn_distances(x, 1, 5, 2, &one, 1, &options, out));
    return 0;
}
