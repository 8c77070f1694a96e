#include "entropy.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "driver.h"

namespace rs {
namespace {

constexpr double kPi = 3.14159265358979323846;
constexpr double kEulerGamma = 0.57721566490153286061;
constexpr double kStirlingFrom = 100;  // there three terms of the series give full precision
constexpr double kZeta2 = kPi * kPi / 6, kZeta3 = 1.20205690315959428540;

// For x > 0. std::lgamma writes to a global, so it is not thread-safe, and Windows has no lgamma_r.
double log_gamma(double x) {
    if (x < kStirlingFrom) return std::log(std::tgamma(x));
    const double series = (1.0 / 12 - (1.0 / 360 - 1 / (1260 * x * x)) / (x * x)) / x;
    return (x - 0.5) * std::log(x) - x + std::log(2 * kPi) / 2 + series;
}

// (log Gamma(k + t) - log Gamma(k)) / t, which is digamma(k) at t = 0.
double log_gamma_slope(Index k, double t) {
    if (std::abs(t) > 1e-4) return (log_gamma(double(k) + t) - log_gamma(double(k))) / t;
    double slope = -kEulerGamma + t * (kZeta2 / 2 - t * kZeta3 / 3);
    for (Index j = 1; j < k; ++j) slope += t == 0 ? 1 / double(j) : std::log1p(t / double(j)) / t;
    return slope;
}

// log(mean(exp(t * values))) / t, which is the mean at t = 0.
double exponential_mean(const std::vector<double>& values, double t) {
    const double n = double(values.size());
    if (t == 0) return std::accumulate(values.begin(), values.end(), 0.0) / n;
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    const double peak = t > 0 ? *high : *low;
    double total = 0;
    for (double value : values) total += std::expm1(t * (value - peak));
    return peak + std::log1p(total / n) / t;
}

}  // namespace

double renyi_entropy(std::vector<double> distances, Index m, Index k, double q, bool chebyshev) {
    const double dimension = double(m), others = double(distances.size() - 1);
    for (double& distance : distances) {
        if (distance == 0) throw Failure{RS_ERR_TIES};
        distance = dimension * std::log(distance);
    }
    const double log_ball = chebyshev
                                ? dimension * std::log(2.0)
                                : dimension / 2 * std::log(kPi) - log_gamma(dimension / 2 + 1);
    return std::log(others) + log_ball + exponential_mean(distances, 1 - q) -
           log_gamma_slope(k, 1 - q);
}

}  // namespace rs
