"""How time and memory grow. Memory is measured in a fresh process, on Linux."""

import subprocess
import sys
from functools import partial

import numpy as np

import renyistats as rs
from benchmarks.common import best_times, header, main, require, row
from benchmarks.panels import panel

_SCRIPT = """
import re, time, numpy as np, renyistats as rs
def memory(field):
    return int(re.search(field + r":\\s+(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e6
rs.shannon_entropy(np.random.default_rng(1).normal(size=(100, 3)))  # loads the libraries
before = memory("VmRSS")
x = np.random.default_rng(1).standard_t(5, {shape})
start = time.perf_counter()
{call}
print(time.perf_counter() - start, memory("VmHWM"), memory("VmHWM") - before)
"""


def measured(call: str, shape: tuple[int, int]) -> list[float]:
    """Seconds, the peak in MB, and how much of it the data and the call added."""
    script = _SCRIPT.format(call=call, shape=shape)
    return list(map(float, subprocess.check_output([sys.executable, "-c", script]).split()))


def growth() -> None:
    header("From n = 100,000 to 1,000,000, m = 3, one thread", "job", "time grows", "memory grows")
    rng = np.random.default_rng(1)
    data = [rng.standard_t(5, (n, 3)) for n in (100_000, 1_000_000)]
    for name, options in (("core.knn_distances", {"k": 5}), ("shannon_entropy", {"n_jobs": 1})):
        function = rs.shannon_entropy if name == "shannon_entropy" else rs.core.knn_distances
        small, large = best_times(*(partial(function, x, **options) for x in data), repeats=5)
        less, more = (measured(f"rs.{name}(x, **{options})", x.shape)[2] for x in data)
        row(name, large / small, more / less)
        require(large <= 14 * small and more <= 11 * less, f"growth of {name}")


def memory() -> None:
    header("Large jobs on every core, data included", "job", "n x m", "seconds", "peak (MB)")
    for call, shape, limit in (
        ("shannon_entropy(x)", (10_000_000, 3), 1500),
        ("independence_test(x, n_resamples=199)", (100_000, 2), 1000),
        ("two_sample_test(x[::2], x[1::2], n_resamples=199)", (200_000, 2), 1000),
        ("ModifiedHistogram(x)", (500_000, 10), 1000),
        ("normality_test(x, method='classic', n_resamples=10**4)", (100, 2), 300),
        ("normality_test(x, method='classic', n_resamples=10**6)", (100, 2), 300),
        ("normality_test(x, n_resamples=10**7)", (10, 2), 3000),  # the components take 900
    ):
        seconds, peak, _ = measured(f"rs.{call}", shape)
        row(f"`{call}`", f"{shape[0]:,} x {shape[1]}", seconds, round(peak))
        require(peak < limit, call)


def awkward_input() -> None:
    rng, n = np.random.default_rng(1), 1_000_000
    typical = panel.student(5)(rng, n, 3)
    inputs = {
        "sorted": np.sort(typical, axis=0),
        "all equal": np.ones((n, 3)),
        "on a line": np.outer(typical[:, 0], [1, 2, 3]),
        "on a lattice": rng.integers(100, size=(n, 3)).astype(float),
        "Cauchy": rng.standard_cauchy((n, 3)),
    }
    usual, *times = best_times(
        *(partial(rs.core.knn_distances, x, 5) for x in (typical, *inputs.values()))
    )
    header("Search time relative to t5 data, 1,000,000 x 3", *inputs)
    row(*(time / usual for time in times))
    require(max(times) < 3 * usual, "awkward input")


if __name__ == "__main__":
    main([growth, memory, awkward_input])
