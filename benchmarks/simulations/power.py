"""Power at the 5% level, beside the usual tests."""

from functools import partial

import numpy as np

import renyistats as rs
from benchmarks.common import header, main, rejection_rate, require, row
from benchmarks.panels import panel
from benchmarks.r_peers import r_function

METHODS = ("adaptive", "invariant", "classic")


def normality() -> None:
    energy = r_function("function(stack) apply(stack, 1, energy::mvnorm.e)")
    rng, samples = np.random.default_rng(1), 1000
    for n, m in ((100, 2), (200, 5)):
        header(
            f"Normality, n = {n}, m = {m}",
            "alternative",
            "default",
            "invariant",
            "classic",
            "energy",
        )
        critical = np.quantile(energy(rng.normal(size=(10_000, n, m))), 0.95)
        table = []
        for name, sampler in panel.ALTERNATIVES.items():
            draw = partial(sampler, n=n, m=m)
            tests = [partial(rs.normality_test, method=m) for m in METHODS]
            rates = [rejection_rate(test, draw, samples, reuse=100) for test in tests]
            rates.append(np.mean(energy(np.array([draw(rng) for _ in range(samples)])) > critical))
            table.append(rates)
            row(name, *(f"{rate:.2f}" for rate in rates))
        means = np.mean(table, axis=0)
        row("mean", *(f"{mean:.3f}" for mean in means))
        require(means[0] >= means[3] + 0.03, f"0.03 above the energy test at n = {n}")

    header("Normal data against the null t5, n = 300, m = 3", *METHODS)
    tests = [partial(rs.student_test, df=5, method=m) for m in METHODS]
    rates = [rejection_rate(t, partial(panel.normal, n=300, m=3), samples, 100) for t in tests]
    row(*rates)
    require(rates[0] >= 0.95, "power against the null t5")


def unknown_shape() -> None:
    header("Student test with fitted df, n = 200, m = 2", "alternative", "default")
    test = partial(rs.student_test, n_resamples=199)
    for name in ("uniform cube", "gamma(8)", "lattice", "bent", "crossed", "independent t5"):
        rate = rejection_rate(test, partial(panel.ALTERNATIVES[name], n=200, m=2), 300)
        row(name, f"{rate:.2f}")
        require(rate >= 0.75 or name == "independent t5", f"power against {name}")


if __name__ == "__main__":
    main([normality, unknown_shape])
