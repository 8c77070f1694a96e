"""The log-normal law in any dimension, tested as the normality of the logs."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...distributions.laws import Normal
from ...inputs import Sample, options
from ..case import Case, Units
from ..elliptical.case import elliptical_case
from .censored import respread
from .common import refuse_outside


class Exponentiated(NamedTuple):
    logs: Units

    def to_data(self, replicate: np.ndarray) -> np.ndarray:
        return np.exp(self.logs.to_data(replicate))


def lognormal_case(sample: Sample, method: str, k: options.Orders) -> Case:
    from scipy import stats

    refuse_outside((sample.unspread < 0) | (sample.values == 0), "the lognormal law, above 0")
    values = np.abs(sample.values)
    for j in np.flatnonzero(sample.steps):
        column = np.log(values[:, j])
        start = {"s": column.std(), "loc": 0.0, "scale": np.exp(column.mean())}
        recorded = sample.unspread[:, j], sample.values[:, j], sample.steps[j]
        values[:, j] = np.abs(respread(stats.lognorm, start, ("s", "scale"), *recorded))
    logs = replace(sample, values=np.log(values), steps=0 * sample.steps)
    case = elliptical_case(Normal, np.inf, logs, method, k)
    subject = replace(
        case.subject,
        title="Lognormal goodness-of-fit test",
        hypothesis="the data follow a lognormal law; parameters and departures are of the logs",
        units=Exponentiated(case.subject.units),
    )
    return case._replace(subject=subject)
