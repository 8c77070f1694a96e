"""The Monte Carlo engine behind every test and fit.

Replicates are cut into streams, each with a generator of its own that depends
only on the seed and the stream's number. The length of a stream depends only
on the size of a replicate. So a seed fixes every replicate, however the streams
are batched or spread over workers, and a task carries a seed, not data.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .._typing import Floats, Stack
from ..inputs import options
from ..presentation.progress import progress_bar
from .parallel import count_workers, run_tasks

# These two set the length of a stream, so changing either changes every seeded result.
_STREAM_VALUES = 1 << 15  # enough draws to outweigh the cost of making a generator
_LONGEST_STREAM = 256  # replicates, so that small ones still make several streams to share out
_BATCH_VALUES = 1 << 19  # a few megabytes: enough that threads seldom wait for the interpreter
_RECYCLED_BYTES = 30 << 20  # just under the largest block that moves glibc's thresholds


class Experiment(NamedTuple):
    size: int  # the number of values in one replicate
    draw: Callable[[np.random.Generator, int], Stack]  # a stack of so many replicates
    measure: Callable[[Stack], Floats]  # one row for each replicate, independent of the others


@dataclass(frozen=True)
class Engine:
    """How to run simulations. None of these settings changes a result."""

    n_jobs: int | None = None
    batch: int | None = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        options.jobs(self.n_jobs)
        if self.progress is not None:
            options.flag("progress", self.progress)
        if self.batch is not None:
            options.integer("batch", self.batch, 1)

    def simulate(self, experiment: Experiment, count: int, rng: np.random.Generator) -> Floats:
        """Measure `count` replicates."""
        return self.simulate_each([experiment], count, rng)[0]

    def simulate_each(
        self, experiments: Sequence[Experiment], count: int, rng: np.random.Generator
    ) -> Floats:
        """Measure `count` replicates of each of several experiments of one size."""
        return self._measure(experiments, _seeds(rng, len(experiments)), count, range(count))

    def simulate_in_stages(
        self, experiment: Experiment, ends: Sequence[int], rng: np.random.Generator
    ) -> Iterator[Floats]:
        """The replicates that `simulate` gives for the last of `ends`, between each two ends."""
        seeds = _seeds(rng, 1)
        for first, last in itertools.pairwise(ends):
            wanted = range(first, last)
            yield self._measure([experiment], seeds, ends[-1], wanted)[0] if wanted else np.empty(0)

    def _measure(
        self, experiments: Sequence[Experiment], seeds: list[list[int]], count: int, wanted: range
    ) -> Floats:
        """The `wanted` ones among `count` replicates of each experiment."""
        size = experiments[0].size
        total = len(experiments) * len(wanted)
        stream = min(max(_STREAM_VALUES // size, 1), _LONGEST_STREAM)
        counts = _Counts(count, stream, int(self.batch or max(_BATCH_VALUES // size, 1)))
        workers = count_workers(self.n_jobs, total * size)
        tasks = (
            partial(_run, experiments[which], seeds[which], counts, span)
            for which, span in _spans(len(experiments), wanted, counts, workers)
        )
        done = 0
        with progress_bar(self.progress, total, "replicates") as advance:
            for rows in run_tasks(tasks, workers):
                if done == 0:
                    results = np.empty((total, *rows.shape[1:]))
                results[done : done + len(rows)] = rows
                done += len(rows)
                advance(len(rows))
        return results.reshape(len(experiments), len(wanted), *results.shape[1:])


class _Counts(NamedTuple):
    """Numbers of replicates."""

    total: int  # of one experiment
    stream: int  # drawn from one generator
    batch: int  # measured at once


def _seeds(rng: np.random.Generator, experiments: int) -> list[list[int]]:
    return rng.integers(2**63, size=(experiments, 2)).tolist()


def _spans(
    experiments: int, wanted: range, counts: _Counts, workers: int
) -> Iterator[tuple[int, range]]:
    """The experiment and the replicates of each task: whole streams, about a batch at a time.

    The last tasks grow shorter, so that the workers finish together.
    """
    left = experiments * len(wanted)
    for which in range(experiments):
        first = wanted.start
        while first < wanted.stop:
            share = left if workers == 1 else left // (2 * workers)
            streams = max(min(counts.batch // counts.stream, math.ceil(share / counts.stream)), 1)
            last = min((first // counts.stream + streams) * counts.stream, wanted.stop)
            yield which, range(first, last)
            left -= last - first
            first = last


def _run(experiment: Experiment, seed: list[int], counts: _Counts, wanted: range) -> Floats:
    _recycle_memory()
    stacks, skipped = [], wanted.start % counts.stream  # a stream is always drawn whole
    for first in range(wanted.start - skipped, wanted.stop, counts.stream):
        bits = np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(first // counts.stream,)))
        count = min(counts.stream, counts.total - first)
        stacks.append(experiment.draw(np.random.Generator(bits), count))
    stack = stacks[0] if len(stacks) == 1 else np.concatenate(stacks)
    stack = stack[skipped : skipped + len(wanted)]
    batches = [stack[first : first + counts.batch] for first in range(0, len(stack), counts.batch)]
    return np.concatenate([experiment.measure(each) for each in batches])


@cache
def _recycle_memory() -> None:
    """Have the C allocator keep a batch's arrays for the next batch.

    glibc hands large blocks back to the system, and touching new ones costs a quarter of
    a replicate's time. Once it has seen a block freed, it keeps those up to that size
    (see M_MMAP_THRESHOLD in its manual). This block is never touched, so it costs nothing.
    """
    np.empty(_RECYCLED_BYTES, np.uint8)
