"""Intervals for information and divergence, and false discoveries among many pairs."""

from functools import partial

import numpy as np
import pandas as pd

import renyistats as rs
from benchmarks.common import header, main, repeat, require, row
from benchmarks.panels.information_tasks import Task
from benchmarks.panels.mixed_tasks import DIVERGENCE, INFORMATION
from benchmarks.panels.processes import autoregression

Rng = np.random.Generator
SAMPLES = {500: 100, 2000: 50}  # by n
FEATURES, LINKS, ROWS, SCREENS = 100, 5, 500, 200


def one_interval(function: object, task: Task, n: int, rng: Rng) -> list[float]:
    found = function(*task.draw(rng, n), serial=False)
    return [found.low, found.high, found.estimate]


def coverage(function: object, tasks: dict[str, Task], title: str) -> None:
    header(title, "task", "truth", *(f"n = {n}: bias, width, below, above" for n in SAMPLES))
    for name, task in tasks.items():
        cells = []
        for n, count in SAMPLES.items():
            low, high, estimate = repeat(partial(one_interval, function, task, n), count).T
            missed = np.mean(task.truth < low - 1e-9), np.mean(task.truth > high)
            figures = estimate.mean() - task.truth, np.median(high - low), *missed
            cells.append("{:.3f}, {:.2f}, {:.0%}, {:.0%}".format(*figures))
            require(sum(missed) <= 0.1 + 1e-9, f"{title}: {name} at n = {n}")
        row(name, task.truth, *cells)


def tuned() -> None:
    coverage(rs.information_confint, INFORMATION["tuned on"], "Information, tuned on")
    coverage(rs.divergence_confint, DIVERGENCE["tuned on"], "Divergence, tuned on")


def held_out() -> None:
    coverage(rs.information_confint, INFORMATION["held out"], "Information, held out")
    coverage(rs.divergence_confint, DIVERGENCE["held out"], "Divergence, held out")


def returns(rng: Rng, n: int, m: int) -> np.ndarray:
    """GARCH(0.1, 0.88) with t5 shocks, each column on its own."""
    shocks, variance = rng.standard_t(5, (2 * n, m)) * np.sqrt(0.6), np.ones(m)
    for t in range(2 * n):
        shocks[t] *= np.sqrt(variance)
        variance = 0.02 + 0.1 * shocks[t] ** 2 + 0.88 * variance
    return shocks[n:]


def screen(kind: str, serial: bool, rng: Rng) -> list[float]:
    """The first few features follow the target: linearly, or by its size."""
    draw = {"returns": returns, "AR(1) 0.8": autoregression(0.8)}.get(kind)
    z = draw(rng, ROWS, FEATURES + 1) if draw else rng.normal(size=(ROWS, FEATURES + 1))
    y, x, given = z[:, 0], z[:, 1:] / z[:, 1:].std(axis=0), None
    x[:, :LINKS] += 0.5 * np.column_stack([y, -y, y, 2 * abs(y), 2 * np.sin(2 * y)]) / y.std()
    if kind == "given 2 measurements":
        given = rng.normal(size=(ROWS, 2))
        y, x = (each.T + given[:, 0] + np.abs(given[:, 1]) for each in (y, x))
        x = x.T
    x = pd.DataFrame(x)
    if kind == "labels and zeros":
        x = x.apply(lambda z: (z.clip(0), z > 1, (3 * z).round().astype(str))[z.name % 3])
    found = rs.pairwise_information(x, y, given=given, serial=serial, rng=rng)
    called = found["qvalue"].to_numpy() <= 0.05
    size = np.mean(found["pvalue"][LINKS:] <= 0.05)
    return [called[LINKS:].sum() / max(called.sum(), 1), size, called[:LINKS].mean()]


def discoveries() -> None:
    title = f"{LINKS} links among {FEATURES} pairs of {ROWS} rows, at 5%"
    header(title, "rows", "serial", "screens", "false-discovery rate", "size", "links found")
    for kind, serial, count in (
        ("independent", False, SCREENS),
        ("labels and zeros", False, SCREENS),
        ("returns", True, SCREENS),
        ("returns", False, SCREENS // 5),
        ("AR(1) 0.8", True, SCREENS // 5),
        ("given 2 measurements", False, SCREENS // 10),
    ):
        rate, size, power = repeat(partial(screen, kind, serial), count).mean(axis=0)
        row(kind, serial, count, rate, size, power)
        require(rate <= 0.07 or (kind == "returns" and not serial), f"discoveries: {kind}")


if __name__ == "__main__":
    main([tuned, held_out, discoveries])
