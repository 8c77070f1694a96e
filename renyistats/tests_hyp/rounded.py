"""Giving replicates the rounding that the data had."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.frames import Frame


@dataclass(frozen=True, eq=False)
class Rounding:
    """Rounds standard samples in the units of the data, and spreads them again as the data were.

    Without it a large sample would be rejected for its rounding alone.
    """

    frame: Frame
    steps: np.ndarray
    coarseness: np.ndarray  # each step, in standard deviations given the other columns

    @classmethod
    def of(cls, frame: Frame, steps: np.ndarray, variance: float = 1.0) -> Rounding | None:
        if not steps.any():
            return None
        shifts = Frame(0 * steps, frame.root).to_standard(np.diag(steps))
        return cls(frame, steps, np.linalg.norm(shifts, axis=1) / np.sqrt(variance))

    def apply(self, stack: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        x, units = self.frame.to_data(stack), np.where(self.steps > 0, self.steps, 1)
        moved = np.round(x / units) - x / units + rng.random(x.shape) - 0.5
        return stack + Frame(0 * units, self.frame.root).to_standard(moved * self.steps)


def alike(first: Rounding | None, second: Rounding | None, n: int) -> bool:
    """Whether the variances that they add differ by well under a standard error."""
    added = [0 if each is None else each.coarseness**2 / 12 for each in (first, second)]
    return bool(np.max(np.abs(added[0] - added[1])) * np.sqrt(n) < 0.25)
