"""Everything that the treatment of ties is told about a table, apart from its values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._typing import Floats, Ties
from .purpose import Purpose


class Request(NamedTuple):
    argument: str
    labels: Sequence[str]  # of the columns, for notes
    steps: Sequence[float | None]  # as the user gave them
    epsilon: float  # the relative precision at which the values were stored
    policy: Ties
    purpose: Purpose
    rng: np.random.Generator
    blocks: Sequence[slice]  # of columns, such as x and y
    distinct: bool = False  # whether rows must end up distinct within each block too
    labelled: Sequence[int] = ()  # the columns that hold labels
    origin: Floats | float = 0.0  # what was subtracted from the user's values
    takes_labels: bool = False  # whether the method is for discrete data too
    may_hold_copies: bool = True  # False if those have been treated
