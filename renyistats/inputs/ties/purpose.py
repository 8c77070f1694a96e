"""What the data are for, as far as their ties are concerned."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto


class Use(Enum):
    DESCRIBE = auto()  # entropies and histograms: they are of the continuous part
    FIT = auto()  # a point mass in the bulk of the data is made of real observations
    TEST_A_DISTRIBUTION = auto()  # a point mass is evidence against the distribution
    REARRANGE = auto()  # dropping rows by their values would create dependence, or a difference


@dataclass(frozen=True)
class Purpose:
    use: Use = Use.DESCRIBE
    needs_neighbours: bool = True
    any_step_matters: bool = False  # as it does if a rounded 0 has no density
    anchored: bool = False  # whether the null distribution cannot follow a shift of the data
    poles: tuple[float, ...] = ()  # where the null distribution's density may be infinite
    keep_order: bool = False  # whether jittering must not take a value past another
    weighs_copies: bool = False  # rather than keep one of each, or thin a chain
    by_ranks: bool = False  # whether values stand only for their ranks, so that ties can stay
    keeps_rows: bool = False  # as they have been chosen already
