"""The README's figures for power and accuracy, on cases that nothing was tuned on."""

from functools import partial

import numpy as np
from scipy import spatial, stats

import renyistats as rs
from benchmarks.common import header, main, rejection_rate, repeat, require, row
from benchmarks.panels import held_out, panel
from benchmarks.r_peers import r_function
from benchmarks.simulations.accuracy import ENTROPY_PEERS

SAMPLES, NULL_SAMPLES, ENTROPY_SAMPLES = 500, 4000, 30
PEERS = "Mardia", "Henze-Zirkler", "Shapiro-Wilk", "energy"
_energy = r_function("function(stack) apply(stack, 1, energy::mvnorm.e)")


def usual_statistics(x: np.ndarray) -> list[float]:
    """Mardia's, Henze and Zirkler's, and Shapiro and Wilk's of the worst column; large rejects."""
    n, m = x.shape
    z = np.sqrt(n) * np.linalg.qr(x - x.mean(axis=0))[0]
    r2, b2 = (z * z).sum(axis=1), (n * (2 * m + 1) / 4) ** (2 / (m + 4)) / 2
    skewness = stats.chi2.sf(n * np.mean((z @ z.T) ** 3) / 6, m * (m + 1) * (m + 2) / 6)
    excess = np.mean(r2**2) - m * (m + 2) * (n - 1) / (n + 1)
    kurtosis = 2 * stats.norm.sf(abs(excess) / np.sqrt(8 * m * (m + 2) / n))
    pairs = np.exp(-b2 / 2 * spatial.distance.cdist(z, z, "sqeuclidean")).mean()
    singles = (1 + b2) ** (-m / 2) * np.exp(-b2 / (2 + 2 * b2) * r2).mean()
    return [-min(skewness, kurtosis), pairs - 2 * singles, -stats.shapiro(x, axis=0).pvalue.min()]


def peer_statistics(sampler: panel.Sampler, n: int, m: int, count: int) -> np.ndarray:
    stack = repeat(partial(sampler, n=n, m=m), count)
    return np.column_stack([[usual_statistics(x) for x in stack], _energy(stack)])


def power() -> None:
    """The peers get simulated critical values, so that every test has a size of 5%."""
    test = partial(rs.normality_test, serial=False)
    for n, m in ((100, 2), (100, 5), (200, 10)):
        header(f"Normality, {n} x {m}, {SAMPLES} samples", "alternative", "ours", *PEERS)
        critical = np.quantile(peer_statistics(panel.normal, n, m, NULL_SAMPLES), 0.95, axis=0)
        table = []
        for name, sampler in held_out.AGAINST_NORMAL.items():
            ours = rejection_rate(test, partial(sampler, n=n, m=m), SAMPLES, reuse=50)
            table.append([ours, *(peer_statistics(sampler, n, m, SAMPLES) > critical).mean(axis=0)])
            row(name, *(f"{rate:.2f}" for rate in table[-1]))
        ours, *theirs = np.mean(table, axis=0)
        row("mean", *(f"{rate:.3f}" for rate in (ours, *theirs)))
        require(ours >= max(theirs), f"mean power at {n} x {m}")


def entropy() -> None:
    title = f"Root mean squared error, {ENTROPY_SAMPLES} samples"
    header(title, "distribution", "n x m", "ours", *ENTROPY_PEERS, "ours over the best")
    estimators, ratios = (partial(rs.shannon_entropy, serial=False), *ENTROPY_PEERS.values()), []
    for name, (sampler, truth) in held_out.ENTROPIES.items():
        for n, m in ((500, 2), (500, 4), (2000, 6)):
            samples = repeat(partial(sampler, n=n, m=m), ENTROPY_SAMPLES)
            found = np.array([np.ravel([each(x) for x in samples]) for each in estimators])
            errors = np.sqrt(np.mean((found - truth(m)) ** 2, axis=1))
            ratios.append(errors[0] / errors[1:].min())
            row(name, f"{n} x {m}", *errors, ratios[-1])
    print(f"\nGeometric mean {stats.gmean(ratios):.2f}, worst {max(ratios):.2f}")
    require(stats.gmean(ratios) < 1, "less error than the best peer")


if __name__ == "__main__":
    main([power, entropy])
