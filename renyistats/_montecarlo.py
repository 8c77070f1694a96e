"""The Monte Carlo engine behind every test and fit.

Replicates are cut into streams, each with a generator of its own that depends
only on the seed and the stream's number. The length of a stream depends only
on the size of a replicate. So a seed fixes every replicate, however the streams
are batched or spread over workers, and a task carries a seed, not data.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from ._parallel import count_workers, progress_bar, run_tasks
from .inputs import options

_STREAM_VALUES = 1 << 15
_BATCH_VALUES = 1 << 17  # about what the cache holds while a batch is worked on


class Experiment(Protocol):
    @property
    def size(self) -> int:
        """The number of values in one replicate."""

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """A stack of `count` replicates."""

    def measure(self, stack: np.ndarray) -> np.ndarray:
        """One row of results for each replicate, independent of the others."""


@dataclass(frozen=True)
class Engine:
    """How to run simulations. None of these settings changes a result."""

    n_jobs: int | None = None
    batch: int | None = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        options.jobs(self.n_jobs)
        if self.batch is not None:
            options.integer("batch", self.batch, 1)

    def simulate(self, experiment: Experiment, count: int, rng: np.random.Generator) -> np.ndarray:
        """Measure `count` replicates."""
        seed = rng.integers(2**63, size=2).tolist()
        stream = min(max(_STREAM_VALUES // experiment.size, 1), 256)
        batch = int(self.batch or max(_BATCH_VALUES // experiment.size, 1))
        per_task = max(batch // stream, 1) * stream
        tasks = (range(first, min(first + per_task, count)) for first in range(0, count, per_task))
        workers = count_workers(self.n_jobs, count * experiment.size)
        done = 0
        with progress_bar(self.progress, count, "replicates") as advance:
            for rows in run_tasks(partial(_run, experiment, seed, stream, batch), tasks, workers):
                if done == 0:
                    results = np.empty((count, *rows.shape[1:]))
                results[done : done + len(rows)] = rows
                done += len(rows)
                advance(len(rows))
        return results


def _run(
    experiment: Experiment, seed: list[int], stream: int, batch: int, replicates: range
) -> np.ndarray:
    stacks = []
    for first in replicates[::stream]:
        bits = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(first // stream,)))
        count = min(stream, replicates.stop - first)
        stacks.append(experiment.draw(np.random.Generator(bits), count))
    stack = stacks[0] if len(stacks) == 1 else np.concatenate(stacks)
    return np.concatenate(
        [experiment.measure(stack[first : first + batch]) for first in range(0, len(stack), batch)]
    )
