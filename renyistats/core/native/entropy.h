// From neighbour distances to an entropy estimate, for callers in C.
#pragma once

#include <vector>

#include "kernel.h"

namespace rs {

double renyi_entropy(std::vector<double> distances, Index m, Index k, double q, bool chebyshev);

}  // namespace rs
