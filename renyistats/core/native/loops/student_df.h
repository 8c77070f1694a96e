// The step in df of a Student law's maximum-likelihood fit.
#pragma once

#include "linear.h"

namespace rs {
namespace {

constexpr double kSmallestCurvature = 1e-12;  // so that a flat likelihood does not divide by 0
// A step changes 1 / df by at most half of itself plus these, which let it move freely near 0.
constexpr double kExtraFall = 0.02, kExtraRise = 0.05;
constexpr double kSeriesFrom = 16;  // there the series below are good to rounding error

RS_INLINE double clip(double value, double low, double high) { return min(high, max(low, value)); }

// How much the digamma and trigamma functions rise from a to a + step.
struct GammaRises {
    double digamma = 0, trigamma = 0;

    GammaRises(double a, double step) {
        for (; a < kSeriesFrom; a += 1) {
            const double near = 1 / a, far = 1 / (a + step);
            digamma += near - far;
            trigamma += far * far - near * near;
        }
        const double near = 1 / a, far = 1 / (a + step);
        digamma += __builtin_log1p(step * near) + digamma_less_log(far) - digamma_less_log(near);
        trigamma += trigamma_at(far) - trigamma_at(near);
    }

   private:
    // Abramowitz and Stegun, 6.3.18 and 6.4.12, in t = 1 / x.
    static double digamma_less_log(double t) {
        const double s = t * t;
        return -t / 2 -
               s * (1. / 12 - s * (1. / 120 - s * (1. / 252 - s * (1. / 240 - s * (1. / 132)))));
    }

    static double trigamma_at(double t) {
        const double s = t * t;
        return t + s / 2 +
               t * s * (1. / 6 - s * (1. / 30 - s * (1. / 42 - s * (1. / 30 - s * (5. / 66)))));
    }
};

// The means of what the likelihood needs of ratio = squared radius / df. Padding must be 0.
struct RadialMeans {
    double log;    // log(1 + ratio)
    double share;  // ratio / (1 + ratio)
    double bend;   // share (1 - share)

    RadialMeans(const double* squared_radii, Index n, double df) {
        // The logs are summed as a product, whose powers of two are counted apart.
        constexpr Index kFraction = (Index{1} << 52) - 1, kBias = 1023;
        Vec product = broadcast(1), shares{}, bends{};
        Bits doublings{};
        const double inverse = 1 / df;
        for (Index i = 0; i < n; i += kWidth) {
            const Vec ratio = load(squared_radii + i) * inverse, rest = 1 / (1 + ratio);
            shares += ratio * rest;
            bends += ratio * rest * rest;
            const Bits grown = Bits(product + product * ratio);
            doublings += (grown >> 52) - kBias;
            product = Vec((grown & kFraction) | (kBias << 52));
        }
        double whole = 1, exponent = 0;
        for (int lane = 0; lane < kWidth; ++lane) {
            whole *= product[lane];
            exponent += double(doublings[lane]);
        }
        log = (__builtin_log(whole) + exponent * __builtin_log(2.0)) / double(n);
        share = sum(shares) / double(n);
        bend = sum(bends) / double(n);
    }
};

struct DfStep {
    double df, scale;  // the factor on the scale matrix that goes with it
};

// One guarded Newton step in tau = 1 / df and s = log(scale factor), which are correlated.
DfStep step_in_df(const RadialMeans& mean, double nu, double m, double lowest, double highest) {
    const double half = (nu + m) / 2;
    const GammaRises rises(nu / 2, m / 2);

    // Derivatives of the mean log-likelihood in df and a = log(df) + s ...
    const double d_nu = (rises.digamma - mean.log) / 2;
    const double d_a = half * mean.share - m / 2;
    const double d_nu_nu = rises.trigamma / 4;
    const double d_a_a = -half * mean.bend;
    // ... and in tau and s.
    const double d_tau = -nu * (nu * d_nu + d_a);
    const double d_tau_s = -nu * (nu * mean.share / 2 + d_a_a);
    const double d_tau_tau =
        nu * nu * (nu * nu * d_nu_nu + nu * mean.share + d_a_a - d_a) - 2 * nu * d_tau;

    const double slope = d_tau - d_tau_s * d_a / d_a_a;
    const double curvature =
        max(kSmallestCurvature, __builtin_fabs(d_tau_tau - d_tau_s * d_tau_s / d_a_a));
    const double tau = 1 / nu;
    const double target =
        clip(tau + slope / curvature, tau / 2 - kExtraFall, 1.5 * tau + kExtraRise);
    const double df = 1 / clip(target, 1 / highest, 1 / lowest);
    const double s = -(d_a + d_tau_s * (1 / df - tau)) / d_a_a;
    return {df, __builtin_exp(clip(s, -1, 1))};
}

}  // namespace
}  // namespace rs
