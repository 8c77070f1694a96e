// Everything around the kernel: memory, threads and the choice of instruction set.
#pragma once

#include "kernel.h"
#include "renyistats.h"

namespace rs {

// Thrown inside the library, and turned into a return value at the C boundary.
struct Failure {
    std::int32_t status;
};

// A request whose arguments have been checked. Fields are as in renyistats.h.
struct Job {
    rs_options options;
    Index n_samples, n, m;
    const double* x;
    const double* y = nullptr;
    Index n_y = 0;
    const Index* k = nullptr;
    Index n_k = 0;
    double* distances = nullptr;
    const double* radius = nullptr;
    Index* counts = nullptr;
};

// Null when this machine cannot run `isa`.
const Kernel* find_kernel(std::int32_t isa);

void run(const Job& job);

}  // namespace rs
