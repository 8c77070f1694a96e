"""Timing, tables and verdicts for the benchmark scripts."""

import re
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed

import renyistats as rs

KNOWN_MISSES = Path(__file__).parents[1] / "docs/known-misses.md"
# By what share of its listed figure a known miss may be worse. Simulations are seeded.
SLACK = {"timings": 0.2, "simulations": 0.1}

_seeds = np.random.SeedSequence(2026)
_misses: list[str] = []
_known: dict[str, float] = {}  # of the part that is running
_slack = 0.0


def fresh_seeds(count: int) -> list[np.random.SeedSequence]:
    return _seeds.spawn(count)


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

    return np.array(Parallel(-1)(delayed(quietly)(seed) for seed in fresh_seeds(times)))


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


@dataclass
class Size:
    """A share of true nulls that were rejected. It prints in percent, with a star if pooled."""

    share: float
    pooled: bool

    def __str__(self) -> str:
        return f"{100 * self.share:.1f}{'*' * self.pooled}"


def pooled_size(
    rate: Callable[[int], float], samples: int, low: float, high: float, case: str
) -> Size:
    """The size from `rate(samples)`, checked against a range.

    Some cells fall outside by chance. Such a cell gets three times as many samples again, and all
    four quarters are pooled.
    """
    found = rate(samples)
    if pooled := not low <= found <= high:
        found = (found + 3 * rate(3 * samples)) / 4
    within(100 * found, case, 100 * low, 100 * high)
    return Size(found, pooled)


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


def within(found: float, case: str, low: float = -np.inf, high: float = np.inf) -> None:
    """Require a figure to be in a range, or no worse than the manual's known misses say."""
    found, low, high = np.round([found, low, high], 9)  # a share may fall exactly on a limit
    if low <= found <= high:
        return
    listed = _known.get(case)
    if listed and min(low, (1 - _slack) * listed) <= found <= max(high, (1 + _slack) * listed):
        print(f"Known miss: {case}: {found:.3g}", flush=True)
    else:
        _misses.append(f"{case}: {found:.3g}")


def known_misses(command: str) -> dict[str, float]:
    """The measured figure of each case that the manual lists under `command`."""
    rows = rf"^\| `{command}` \| (.+?) \| .+? \| ([\d.]+) \|"
    return {case: float(x) for case, x in re.findall(rows, KNOWN_MISSES.read_text("utf-8"), re.M)}


def main(parts: Sequence[Callable[[], None]]) -> None:
    """Run the parts named on the command line, or all, and fail if a target was missed.

    A part's seeds come from its name, so it prints the same whether or not others run before it.
    """
    global _seeds, _known, _slack
    script = Path(sys.argv[0])
    _slack = SLACK[script.parent.name]
    by_name = {part.__name__: part for part in parts}
    if not set(sys.argv[1:]) <= set(by_name):
        sys.exit(f"choose among: {' '.join(by_name)}")
    for name in sys.argv[1:] or by_name:
        command = f"{script.stem} {name}"
        _seeds, _known = np.random.SeedSequence(list(command.encode())), known_misses(command)
        by_name[name]()
    for target in _misses:
        print(f"MISSED: {target}")
    sys.exit(bool(_misses))
