// What needs a logarithm for each row. Without AVX-512, NumPy takes them one at a time.
#pragma once

#include "linear.h"

namespace rs {
namespace {

RS_INLINE Vec sqrt(Vec v) {
    RS_UNROLL
    for (int lane = 0; lane < kWidth; ++lane) v[lane] = __builtin_sqrt(v[lane]);
    return v;
}

// log(1 + x) for x >= 0, to a few units in the last place. Infinity gives NaN.
RS_INLINE Vec log1p(Vec x) {
    typedef std::uint64_t Words __attribute__((vector_size(8 * kWidth)));
    constexpr double kRootOfTwo = 1.4142135623730951, kLogOfTwo = 0.6931471805599453;
    constexpr int kTerms = 10;  // of the series of atanh(s), where s^2 < 0.03
    // 1 + x is 2^power (1 + rest), with 1 + rest within a factor of the root of two from 1.
    const Words whole = Words(1 + x);
    const Words power = (whole - Words(broadcast(kRootOfTwo / 2))) >> 52;
    const Vec exponent = Vec(power | Words(broadcast(0x1p52))) - 0x1p52;
    const Vec rest = exponent == 0 ? x : Vec(whole - (power << 52)) - 1;
    const Vec s = rest / (2 + rest);
    Vec series{};
    RS_UNROLL
    for (int term = kTerms - 1; term >= 0; --term) series = series * (s * s) + 2.0 / (2 * term + 1);
    return exponent * kLogOfTwo + s * series + 0 * x;
}

class Radii {
    static constexpr double kTiny = 1e-300;  // stands in for 0, so that no quotient is 0 / 0

   public:
    Radii(Index rows, Index columns, Workspace& space)
        : n(rows),
          m(columns),
          padded(round_up(n, kTile)),
          squares(space.take(padded)),
          values(space.take(padded)) {}

    // Give each row the squared radius df log(1 + r^2 / df).
    void draw_in(const double* x, double df, double* out) const {
        measure(x);
        const double inverse = 1 / df;
        for (Index i = 0; i < padded; i += kWidth) {
            const Vec ratio = max(broadcast(kTiny), load(squares + i) * inverse);
            store(values + i, sqrt(log1p(ratio) / ratio));
        }
        for (Index j = 0; j < m; ++j)
            for (Index i = 0; i < n; ++i) out[j * n + i] = x[j * n + i] * values[i];
    }

    // The sum over rows of log(1 + r^2 / m), standardised, times the cosine with the first axis.
    double lean(const double* x) const {
        measure(x);
        const double inverse = 1 / double(m);
        for (Index i = 0; i < padded; i += kWidth)
            store(values + i, log1p(load(squares + i) * inverse));
        standardise(values, n, values);
        for (Index i = 0; i < padded; i += kWidth)
            store(values + i, load(values + i) / sqrt(max(broadcast(kTiny), load(squares + i))));
        return dot(values, x, n);
    }

   private:
    const Index n, m, padded;
    double *const squares, *const values;  // of each row

    void measure(const double* x) const {
        fill(squares, padded, 0);
        for (const double* column = x; column < x + m * n; column += n)
            for (Index i = 0; i < n; ++i) squares[i] += column[i] * column[i];
    }
};

}  // namespace
}  // namespace rs
