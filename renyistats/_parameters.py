"""Parameter values with their labels."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .core.frames import Frame

if TYPE_CHECKING:
    import pandas as pd


class Parameters(NamedTuple):
    """Named scalars, then optionally a location and the upper triangle of a scale matrix."""

    scalars: dict[str, float]
    frame: Frame | None = None
    names: tuple[str, ...] = ()

    def to_series(self) -> pd.Series:
        import pandas as pd

        labels, values = list(self.scalars), list(self.scalars.values())
        if self.frame is not None:
            names, (rows, columns) = self.names, np.triu_indices(len(self.names))
            labels += [f"loc[{name}]" for name in names]
            labels += [f"scale[{names[i]},{names[j]}]" for i, j in zip(rows, columns, strict=True)]
            values += [*self.frame.loc, *self.frame.scale_matrix[rows, columns]]
        return pd.Series(values, labels, dtype=float)
