"""The default calls on t5 data, as a multiple of the time to draw their random numbers."""

from functools import partial

import numpy as np

import renyistats as rs
from benchmarks.common import best_times, header, main, require, row, within
from benchmarks.panels import panel

REPLICATES = 999
# The function, n, m and the most times the floor
CASES = [
    (rs.student_test, 100, 2, 22),
    (rs.student_test, 1000, 3, 17),
    (rs.student_test, 2500, 10, 14),
    (rs.student_test, 2500, 50, 14),
    (rs.student_test, 1_000_000, 2, 2),
    (rs.normality_test, 2500, 50, 10),
    (rs.fit_student, 2500, 10, 8),
    (rs.fit_student, 2500, 50, 8),
]
SHARED_FROM = 3000  # values; two threads must give 1.8 times one from here on
PROBE = 1 << 16  # normals are timed in a buffer that stays in the cache: the quickest floor


def floor_per_value() -> float:
    rng, out = np.random.Generator(np.random.SFC64(1)), np.empty(PROBE)
    return best_times(partial(rng.standard_normal, out=out), repeats=200)[0] / PROBE


def calls() -> None:
    header("Default calls", "call", "n x m", "seconds", "times the floor", "gain on two threads")
    for function, n, m, target in CASES:
        x = panel.student(5)(np.random.default_rng(1), n, m)
        floor = floor_per_value()
        runs = [partial(function, x, rng=1, n_jobs=jobs) for jobs in (1, 2)]
        # The slow ones are repeated too, as a ratio near 2 is easily lost in the noise.
        one, two = np.min([best_times(*runs, repeats=8) for _ in range(3)], axis=0)
        ratio = one / (min(floor, floor_per_value()) * REPLICATES * n * m)
        name = f"{function.__name__} at {n} x {m}"
        row(f"`{function.__name__}(x)`", f"{n:,} x {m}", one, ratio, one / two)
        require(ratio <= target, name)
        if n * m >= SHARED_FROM:
            within(one / two, f"two threads, {name}", low=1.8)


def likelihood() -> None:
    x = panel.student(5)(np.random.default_rng(1), 2500, 50)
    fit = partial(rs.fit_student, x, "mle", n_jobs=1)
    header("Maximum likelihood, 2,500 x 50", "the fit (s)", "with its intervals (s)")
    row(*best_times(fit, lambda: fit().conf_int()))


if __name__ == "__main__":
    main([calls, likelihood])
