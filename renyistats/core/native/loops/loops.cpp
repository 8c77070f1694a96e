// The loops over replicates, as a library that only core/loops.py calls. They are no part of
// the C interface, so nothing is checked here.
//
// This file is compiled once per instruction set, and RS_ISA ends the name of each function.
// A stack is `depth` samples, each of m columns of n values. Each loop returns the number
// of doubles of working memory that it needs, so a call with a depth of 0 and no memory asks that.
#include "cells.h"
#include "columns.h"
#include "group_search.h"
#include "moments.h"
#include "radii.h"
#include "student_fit.h"
#include "whiten.h"

#if defined(_WIN32)
#define RS_EXPORT extern "C" __declspec(dllexport)
#else
#define RS_EXPORT extern "C" __attribute__((visibility("default")))
#endif
#define RS_JOIN(name, isa) name##_##isa
#define RS_NAMED(name, isa) RS_JOIN(name, isa)
#define RS_LOOP(name) RS_EXPORT rs::Index RS_NAMED(name, RS_ISA)

using rs::Index;
using Cancel = const volatile std::int32_t*;

RS_LOOP(rs_student_fit)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel,
 const void* settings, double* z, double* loc, double* root, double* df, std::int8_t* endings) {
    rs::Workspace space(memory);
    rs::StudentFit fit(n, m, space);
    const auto& own = *static_cast<const rs::FitSettings*>(settings);
    for (Index s = 0; s < depth && !*cancel; ++s)
        endings[s] = std::int8_t(fit.run(x + s * m * n, own, cancel, z + s * m * n, loc + s * m,
                                         root + s * m * m, df + s));
    return space.size();
}

RS_LOOP(rs_third_moments)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel, double* out) {
    rs::Workspace space(memory);
    const rs::Moments moments(n, m, space);
    const Index pairs = m * (m + 1) / 2;
    for (Index s = 0; s < depth && !*cancel; ++s) moments.third(x + s * m * n, out + s * pairs * m);
    return space.size();
}

RS_LOOP(rs_fourth_moments)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel, double* out) {
    rs::Workspace space(memory);
    const rs::Moments moments(n, m, space);
    const Index pairs = m * (m + 1) / 2;
    for (Index s = 0; s < depth && !*cancel; ++s)
        moments.fourth(x + s * m * n, out + s * pairs * pairs);
    return space.size();
}

RS_LOOP(rs_whiten)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel, double* white,
 double* loc, double* root, std::int8_t* is_regular) {
    rs::Workspace space(memory);
    const rs::Whitener whitener(n, m, space);
    for (Index s = 0; s < depth && !*cancel; ++s)
        is_regular[s] =
            whitener.run(x + s * m * n, white + s * m * n, loc + s * m, root + s * m * m);
    return space.size();
}

RS_LOOP(rs_draw_in)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel, const double* df,
 double* out) {
    rs::Workspace space(memory);
    const rs::Radii radii(n, m, space);
    for (Index s = 0; s < depth && !*cancel; ++s)
        radii.draw_in(x + s * m * n, df[s], out + s * m * n);
    return space.size();
}

RS_LOOP(rs_lean)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel, double* out) {
    rs::Workspace space(memory);
    const rs::Radii radii(n, m, space);
    for (Index s = 0; s < depth && !*cancel; ++s) out[s] = radii.lean(x + s * m * n);
    return space.size();
}

RS_LOOP(rs_column_shapes)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel,
 const double* weights, double* out) {
    rs::Workspace space(memory);
    const rs::ColumnShape shape(n, space);
    if (depth > 0) shape.set_weights(weights);
    for (Index j = 0; j < depth * m && !*cancel; ++j) shape.run(x + j * n, out + j * shape.kSums);
    return space.size();
}

RS_LOOP(rs_axis_share)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel, double* out) {
    rs::Workspace space(memory);
    const rs::AxisShare share(n, m, space);
    for (Index s = 0; s < depth && !*cancel; ++s) out[s] = share.run(x + s * m * n);
    return space.size();
}

RS_LOOP(rs_cell_rows)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel, Index halvings,
 Index* out) {
    rs::Workspace space(memory);
    const rs::Halver halver(n, m, space);
    const Index kept = n >> halvings << halvings;
    for (Index s = 0; s < depth && !*cancel; ++s)
        halver.run(x + s * m * n, halvings, out + s * kept);
    return space.size();
}

RS_LOOP(rs_group_distances)
(const double* x, Index depth, Index n, Index m, double* memory, Cancel cancel, const Index* rows,
 Index groups, Index size, const Index* orders, Index n_orders, double* out) {
    rs::Workspace space(memory);
    const rs::GroupSearch search(n, m, size, space);
    for (Index g = 0; g < depth * groups && !*cancel; ++g)
        search.run(x + g / groups * m * n, rows + g * size, orders, n_orders,
                   out + g * n_orders * size);
    return space.size();
}
