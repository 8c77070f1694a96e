"""The conditional independence test beside tigramite's CMIknn, at n = 300."""

from functools import partial

import numpy as np

import renyistats as rs
from benchmarks.common import header, main, repeat, require, row

N = 300
Rng = np.random.Generator
CONFOUNDING = {
    "linear": (lambda s: s, lambda s: s),
    "curved": (lambda s: s * s, lambda s: 2 * np.cos(s)),
    "wavy": (lambda s: np.sin(2 * s) + s, lambda s: np.sin(2 * s)),
}
LINKS = {
    "line": lambda u, v, s: v + 0.2 * u,
    "parabola": lambda u, v, s: v + 0.17 * u * u,
    "sine": lambda u, v, s: v + 0.6 * np.sin(3 * u),
    "spread": lambda u, v, s: v * (0.7 + 0.3 * np.abs(u)),
    "interaction": lambda u, v, s: v + 0.3 * u * s,
}


def data(confounding: str, m: int, link: str | None, rng: Rng, uneven: bool = False) -> tuple:
    """With m = 0 the given variable is a label of ten groups."""
    z = rng.normal(size=(N, m)) if m else rng.integers(10, size=(N, 1))
    s = z.sum(axis=1) / np.sqrt(m) if m else rng.normal(size=10)[z[:, 0]]
    u, v = rng.normal(size=(2, N))
    v = LINKS[link](u, v, s) if link else v
    noise = 0.5 * np.exp(s / 2) if uneven else 0.5
    f, g = CONFOUNDING[confounding]
    return f(s) + noise * u, g(s) + noise * v, z


def ours(sampler: partial, rng: Rng, n_resamples: int = 99) -> float:
    x, y, z = sampler(rng)
    options = {"n_resamples": n_resamples, "rng": rng, "serial": False, "n_jobs": 1}
    return rs.independence_test(x, y, given=z, **options).pvalue


def theirs(sampler: partial, rng: Rng, n_resamples: int = 39) -> float:
    from tigramite.independence_tests.cmiknn import CMIknn

    x, y, z = sampler(rng)
    test = CMIknn(sig_samples=n_resamples, workers=1, seed=int(rng.integers(2**31)))
    return test.run_test_raw(x[:, None], y[:, None], z.astype(float))[1]


def size() -> None:
    header("Size (%), 300 samples", "confounding", "labels", "1 column", "3 columns")
    for name, uneven in [*((name, False) for name in CONFOUNDING), ("linear", True)]:
        samplers = (partial(data, name, m, None, uneven=uneven) for m in (0, 1, 3))
        sizes = [
            100 * np.mean(repeat(partial(ours, each, n_resamples=39), 300) <= 0.05)
            for each in samplers
        ]
        row(name + (", in the spreads too" if uneven else ""), *sizes)
        require(max(sizes) <= 8, f"size under {name} confounding")


def power() -> None:
    """Only under linear confounding, as CMIknn rejects most true nulls under the curved one."""
    header("Rejected, 40 samples, 39 replicates", "link", "confounding", "ours", "CMIknn")
    cases = [(link, "linear", m) for link in (None, *LINKS) for m in (1, 3)]
    found = []
    for link, name, m in [(None, "curved", 3), *cases]:
        sampler, tests = partial(data, name, m, link), (partial(ours, n_resamples=39), theirs)
        rates = [np.mean(repeat(partial(test, sampler), 40) <= 0.05) for test in tests]
        row(link or "none", f"{name}, {m}", *rates)
        if link:
            found.append(rates)
    row("mean power", "", *np.mean(found, axis=0))
    require(np.mean(found, axis=0) @ [1, -1] >= -0.03, "power")


if __name__ == "__main__":
    main([size, power])
