"""Printing comparisons, and saving figures."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure


class Report:
    def __init__(self, quick: bool, folder: Path) -> None:
        self.quick, self.folder = quick, folder
        self.verdicts: list[bool] = []

    def section(self, title: str) -> np.random.Generator:
        """Start a table. Its title seeds its generator, so sections do not affect each other."""
        print(f"\n### {title}\n\n| quantity | published | ours | Monte Carlo error | verdict |")
        print("| --- " * 5 + "|")
        return np.random.default_rng(zlib.crc32(title.encode()))

    def value(self, name: str, published: float, ours: float, error: float, slack: float) -> None:
        """It reproduces if it is within `slack`."""
        self._row(
            name, f"{published:g}", f"{ours:.4g}", f"{error:.2g}", abs(ours - published) <= slack
        )

    def estimate(
        self, name: str, published: float, ours: tuple[float, float], runs: float, digits: int
    ) -> None:
        """Within three standard errors, ours and the paper's together, and its rounding.

        `runs` is our number of repetitions as a multiple of the paper's.
        """
        value, error = ours
        self.value(name, published, value, error, 3 * error * np.sqrt(1 + runs) + 0.5 / 10**digits)

    def trend(
        self, name: str, claim: str, first: tuple[float, float], second: tuple[float, float]
    ) -> None:
        """The claim is that the first is below the second."""
        error = np.hypot(first[1], second[1])
        self._row(
            name,
            claim,
            f"{first[0]:.3g}, {second[0]:.3g}",
            f"{error:.2g}",
            first[0] + 2 * error < second[0],
        )

    def _row(self, name: str, published: str, ours: str, error: str, agrees: bool) -> None:
        self.verdicts.append(bool(agrees))
        verdict = "reproduces" if agrees else "**does not**"
        print(f"| {name} | {published} | {ours} | {error} | {verdict} |", flush=True)

    @contextmanager
    def figure(self, name: str, rows: int, columns: int) -> Iterator[Any]:
        figure = Figure(figsize=(4.2 * columns, 3.2 * rows), layout="constrained")
        yield figure.subplots(rows, columns, squeeze=False)
        for ax in figure.axes:
            if ax.get_legend_handles_labels()[0]:
                ax.legend(fontsize="small")
        self.folder.mkdir(parents=True, exist_ok=True)
        figure.savefig(self.folder / f"{name}.png", dpi=80)


def mean(values: Any) -> tuple[float, float]:
    """With its standard error, as are the two below."""
    return np.mean(values), np.std(values, ddof=1) / np.sqrt(len(values))


def root_mean_square(values: Any) -> tuple[float, float]:
    square, error = mean(np.square(values))
    return np.sqrt(square), error / 2 / np.sqrt(square)


def deviation(values: Any) -> tuple[float, float]:
    return root_mean_square(np.subtract(values, np.mean(values)))
