// The loops over replicates, as a library that only core/loops.py calls. They are no part of
// the C interface, so nothing is checked here.
//
// This file is compiled once per instruction set, and RS_ISA ends the name of each function.
// A stack is `depth` samples, each of m columns of n values. Each loop returns the number
// of doubles of working memory that it needs, so a call with a depth of 0 and no memory asks that.
#include "moments.h"
#include "student_fit.h"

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
