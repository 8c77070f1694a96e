"""Keeping the size of a test when there are few rows for each column.

Replicates normally come from the fitted law. With few rows that is far from the truth:
twenty rows of t5 in fifteen columns nearly always have a fitted df of infinity.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ...core import moments, student
from ...core.frames import squared_radii, whiten
from ...distributions.laws import Law, PearsonII, Student

# Rows for each column, below which the sizes in benchmarks/columns.py need these corrections.
_FEW: dict[type[Law], int] = {Student: 5, PearsonII: 20}
_TOO_FEW_TO_REFIT = 2.5  # below that the likelihood puts df at infinity, whatever it is
_SHAPES, _SAMPLES = 9, 100  # the median kurtosis is then known to an eighth of its spread


def are_few(family: type[Law], n: int, m: int) -> bool:
    return m > 1 and n < _FEW.get(family, 0) * m


def too_few_to_refit(family: type[Law], n: int, m: int) -> bool:
    return family is Student and n < _TOO_FEW_TO_REFIT * m


def matching_law(family: type[Law], z: np.ndarray) -> Law:
    """The law of the family under which the data's kurtosis is typical."""
    n, m = z.shape
    departures, typical = _typical_kurtosis(family, n, m)
    sign = 1 if family is Student else -1
    observed = sign * _kurtosis(z)
    return _law(
        family, m, float(np.interp(observed, np.maximum.accumulate(sign * typical), departures))
    )


def shrinkage(z: np.ndarray, directions: np.ndarray) -> float:
    """How much of the correlations is noise: the intensity of Ledoit and Wolf.

    Their estimate of the noise holds for heavy tails too, as it is made from the rows.
    """
    (n, m), x = z.shape, z @ directions.T
    x = (x - x.mean(axis=0)) / x.std(axis=0)
    correlations = x.T @ x / n
    noise = ((x * x).T @ (x * x) / n - correlations**2) / (n - 1)
    off = ~np.eye(m, dtype=bool)
    return float(min(noise[off].sum() / max((correlations[off] ** 2).sum(), 1e-300), 1))


@lru_cache(maxsize=32)
def _typical_kurtosis(family: type[Law], n: int, m: int) -> tuple[np.ndarray, np.ndarray]:
    departures, typical = np.linspace(0, 1, _SHAPES), []
    for departure in departures:
        law, rng = _law(family, m, departure), np.random.default_rng(0)
        kurtoses = [_kurtosis(law.draw(rng, 1, n)[0]) for _ in range(_SAMPLES)]
        typical.append(np.median(kurtoses))
    return departures, np.array(typical)


def _law(family: type[Law], m: int, departure: float) -> Law:
    """From the normal at 0, to the Cauchy or the uniform law at 1."""
    if departure < 1 / student.LARGEST_DF:
        return family.of(m, np.inf)
    shape = 1 / departure if family is Student else (m / 2 + 2) * (1 / departure - 1)
    return family(m, shape)


def _kurtosis(z: np.ndarray) -> float:
    return float(moments.kurtosis(squared_radii(whiten(z)[0]), z.shape[1]))
