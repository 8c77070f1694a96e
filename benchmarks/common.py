"""Timing, tables and verdicts for the benchmark scripts."""

import sys
import time
import warnings
from collections.abc import Callable, Sequence

import numpy as np
from joblib import Parallel, delayed

import renyistats as rs

_seeds = np.random.SeedSequence(2026)
_misses: list[str] = []


def best_times(*functions: Callable[[], object], repeats: int = 3) -> list[float]:
    """The least time of each function. They take turns, so that noise hits all alike."""
    times = [float("inf")] * len(functions)
    for turn in range(repeats):
        for i, function in enumerate(functions):
            if turn == 0 or times[i] < 2:  # slow runs are steady enough
                start = time.perf_counter()
                function()
                times[i] = min(times[i], time.perf_counter() - start)
    return times


def repeat(function: Callable[[np.random.Generator], object], times: int) -> np.ndarray:
    """Call ``function(rng)`` with fresh streams, on every core."""

    def quietly(seed: np.random.SeedSequence) -> object:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rs.RenyiStatsWarning)
            return function(np.random.default_rng(seed))

    return np.array(Parallel(-1)(delayed(quietly)(seed) for seed in _seeds.spawn(times)))


def rejection_rate(test: Callable, sampler: Callable, samples: int, reuse: int = 1) -> float:
    """The share of p-values at or below 5%. Each simulated null serves `reuse` samples."""

    def group(rng: np.random.Generator) -> list[float]:
        results: list[rs.TestResult] = []
        for _ in range(reuse):
            data = sampler(rng)
            blocks = data if isinstance(data, tuple) else (data,)
            results.append(test(*blocks, rng=rng, null=results[0] if results else None))
        return [result.pvalue for result in results]

    return float(np.mean(repeat(group, samples // reuse) <= 0.05))


def header(title: str, *columns: str) -> None:
    """Start a Markdown table."""
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    texts = [f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells]
    print("|", " | ".join(texts), "|", flush=True)


def require(met: object, target: str) -> None:
    if not met:
        _misses.append(target)


def main(parts: Sequence[Callable[[], None]]) -> None:
    """Run the parts named on the command line, or all, and fail if a target was missed."""
    by_name = {part.__name__: part for part in parts}
    if not set(sys.argv[1:]) <= set(by_name):
        sys.exit(f"choose among: {' '.join(by_name)}")
    for name in sys.argv[1:] or by_name:
        by_name[name]()
    for target in _misses:
        print(f"MISSED: {target}")
    sys.exit(bool(_misses))
