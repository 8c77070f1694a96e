"""The default Student test over every size, as a multiple of the floor of `defaults.py`.

It redraws docs/img/speed-map.png.
"""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import renyistats as rs
from benchmarks.common import best_times, header, main, row, within
from benchmarks.panels import panel
from benchmarks.timings.defaults import REPLICATES, floor_per_value

ROWS = (1000, 3000, 9999, 10_000, 30_000, 100_000, 1_000_000)  # subsamples start at 10,000
COLUMNS = (1, 2, 3, 5, 10, 20, 50)
MOST_VALUES = 10_000_000  # beyond that a cell takes minutes
MOST_TIMES_THE_FLOOR, MOST_TIMES_A_LONGER = 16, 2
PICTURE = Path(__file__).resolve().parents[2] / "docs" / "img" / "speed-map.png"


def student() -> None:
    header("`student_test(x)`: seconds, and times the floor", "rows", *map(str, COLUMNS))
    seconds, ratios = np.full((2, len(ROWS), len(COLUMNS)), np.nan)
    for i, n in enumerate(ROWS):
        for j, m in enumerate(COLUMNS):
            if n * m <= MOST_VALUES:
                x = panel.student(5)(np.random.default_rng(1), n, m)
                (seconds[i, j],) = best_times(partial(rs.student_test, x, rng=1, n_jobs=1))
                ratios[i, j] = seconds[i, j] / (floor_per_value() * REPLICATES * n * m)
        row(f"{n:,}", *(f"{s:.2g}, {r:.2g}" for s, r in zip(seconds[i], ratios[i], strict=True)))
    within(np.nanmax(ratios), "slowest setting in the picture", high=MOST_TIMES_THE_FLOOR)
    quickest_longer = np.fmin.accumulate(seconds[::-1])[::-1]
    worst = np.nanmax(seconds / quickest_longer)
    print(f"\nAt worst a call takes {worst:.2f} times as long as on more rows.")
    within(worst, "time of fewer rows over that of more", high=MOST_TIMES_A_LONGER)
    draw(seconds, ratios)


def draw(seconds: np.ndarray, ratios: np.ndarray) -> None:
    figure = Figure((6.8, 4), layout="constrained")
    ax = figure.subplots()
    image = ax.imshow(ratios, "Blues", vmin=0, vmax=MOST_TIMES_THE_FLOOR, aspect="auto")
    for i, j in np.argwhere(~np.isnan(ratios)):
        text = f"{seconds[i, j]:.{0 if seconds[i, j] >= 10 else 1}f} s"
        colour = "white" if ratios[i, j] > MOST_TIMES_THE_FLOOR / 2 else "black"
        ax.text(j, i, text, ha="center", va="center", color=colour)
    ax.set_xticks(range(len(COLUMNS)), map(str, COLUMNS))
    ax.set_yticks(range(len(ROWS)), [f"{n:,}" for n in ROWS])
    ax.set(xlabel="columns", ylabel="rows", title="student_test(x), on one thread")
    figure.colorbar(image, label="times the floor")
    figure.savefig(PICTURE, dpi=90)


if __name__ == "__main__":
    main([student])
