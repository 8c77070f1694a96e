"""Everything that fitting produced. The result, its summary and its charts are made from it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.frames import Frame
from ..distributions.laws import Law
from ..distributions.parameters import Parameters
from ..simulation.series import Dependence
from .confidence_curve import ConfidenceCurve
from .families import Family


class Profile(NamedTuple):
    """The method's criterion over a range of departures."""

    label: str
    departures: np.ndarray
    values: np.ndarray


@dataclass(frozen=True, eq=False)
class Estimate:
    method: str
    k: int | None
    bias_corrected: bool
    llf: float
    converged: bool
    notes: tuple[str, ...]
    family: Family
    law: Law
    frame: Frame
    z: np.ndarray  # the data in that frame
    names: tuple[str, ...]
    curve: ConfidenceCurve
    profile: Profile
    dependence: Dependence | None = None  # if the rows were taken as a series

    @property
    def parameters(self) -> Parameters:
        return Parameters({self.family.kind.shape_name: self.law.shape}, self.frame, self.names)

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters.values) - 2 * self.llf

    @property
    def bic(self) -> float:
        return float(np.log(self.family.n) * len(self.parameters.values) - 2 * self.llf)
