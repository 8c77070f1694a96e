"""What a fit returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import special

from .._parameters import Parameters
from ..core.frames import Frame
from ..distributions.laws import Law, Normal
from ..distributions.renyi import freeze
from ..inputs import options
from .curve import ConfidenceCurve
from .families import Family

if TYPE_CHECKING:
    import pandas as pd
    from statsmodels.iolib.summary import Summary

    from ..presentation.charts import Chart


class Profile(NamedTuple):
    label: str
    departures: np.ndarray
    values: np.ndarray


@dataclass(frozen=True, eq=False, repr=False)
class FitResult:
    """A fitted Student or Pearson II law.

    Attributes
    ----------
    method : str
        How the shape was estimated. Location and scale always maximise the
        likelihood at that shape.
    k : int or None
        The neighbour order, for the methods that have one.
    bias_corrected : bool
    llf : float
        The log-likelihood.
    converged : bool
        False if an iteration failed or the data are out of the method's reach.
    notes : tuple of str
        What was done to the data, and any edge that the estimate ran into.
    """

    method: str
    k: int | None
    bias_corrected: bool
    llf: float
    converged: bool
    notes: tuple[str, ...]
    _family: Family
    _law: Law
    _frame: Frame
    _z: np.ndarray  # the data in that frame
    _names: tuple[str, ...]
    _curve: ConfidenceCurve
    _profile: Profile

    def __repr__(self) -> str:
        shape = f"{self._family.kind.shape_name}={self._law.shape:.4g}"
        return f"FitResult({shape}, llf={self.llf:.6g}, method={self.method!r}, nobs={self.nobs})"

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    def nobs(self) -> int:
        """The number of rows used."""
        return self._family.n

    @property
    def params(self) -> pd.Series:
        """``"df"`` or ``"eta"``, then ``"loc[a]"`` and ``"scale[a,b]"`` by column name.

        At an infinite shape the scale matrix is the normal's covariance.
        """
        shape = {self._family.kind.shape_name: self._law.shape}
        return Parameters(shape, self._frame, self._names).to_series()

    @property
    def dist(self) -> Any:
        """The fitted distribution, frozen."""
        return freeze(self._law, self._frame)

    @property
    def aic(self) -> float:
        """Akaike's information criterion."""
        return 2 * len(self.params) - 2 * self.llf

    @property
    def bic(self) -> float:
        """The Bayesian information criterion."""
        return float(np.log(self.nobs) * len(self.params) - 2 * self.llf)

    @property
    def profile(self) -> pd.Series:
        """The method's criterion, indexed by shape. The uncorrected estimate minimises it."""
        import pandas as pd

        label, departures, values = self._profile
        shapes = pd.Index(self._family.shape(departures), name=self._family.kind.shape_name)
        return pd.Series(values, shapes, name=label).sort_index()

    @property
    def bse(self) -> pd.Series:
        """Standard errors. Those of the scale matrix allow for the uncertain shape."""
        family, shape, params = self._family, self._law.shape, self.params
        errors = self._errors_at_known_shape()
        if np.isfinite(shape):
            u = family.departure(shape)
            nearby = family.shape(u * (1 - 1e-6))
            step = self._curve.standard_error(self._curve.at(0)) / (u * 1e-6)
            drift = (family.log_scale(nearby) - family.log_scale(shape)) * step
            errors = np.hypot(errors, drift * params.to_numpy() * self._is_scale)
            errors[0] = (nearby - shape) * step
        return type(params)(errors, params.index)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Intervals at level ``1 - alpha``: lower ends in column 0, upper ends in column 1.

        The shape's comes from the profile likelihood or from simulation, so it is
        not symmetric and may reach infinity. The scale matrix's are widened by
        how far the scale moves between the ends of the shape's.
        """
        import pandas as pd

        z = special.ndtri(1 - options.level(alpha) / 2)
        family, params = self._family, self.params
        shapes = [float(family.shape(self._curve.at(score))) for score in (z, -z)]
        drift = np.zeros(2)
        if not isinstance(self._law, Normal):
            drift += [family.log_scale(s) - family.log_scale(self._law.shape) for s in shapes]
            drift = np.array([min(drift[0], 0), max(drift[1], 0)])

        values = params.to_numpy()[1:, None]
        margins, sides = z * self._errors_at_known_shape()[1:, None], np.array([-1, 1])
        is_scale = self._is_scale[1:]
        moved = np.zeros((len(values), 2))
        moved[is_scale] = np.sort(values[is_scale] * np.expm1(drift), axis=1)
        ends = values + sides * np.hypot(margins, moved)
        rows, columns = np.triu_indices(family.m)
        diagonal = family.m + np.flatnonzero(rows == columns)  # positive, so done in logs
        relative = np.hypot(margins[diagonal] / values[diagonal], drift)
        ends[diagonal] = values[diagonal] * np.exp(sides * relative)
        return pd.DataFrame(np.vstack([shapes, ends]), params.index)

    def summary(self, alpha: float = 0.05) -> Summary:
        """The estimates with their intervals, and the shape in words."""
        from .summary import summarise

        return summarise(self, options.level(alpha))

    def plot(self, kind: str = "profile", *, ax: Any = None) -> Any:
        """Draw on `ax`, or on a new figure, and return the figure.

        `kind` is ``"profile"`` for the criterion over the shape with its interval,
        ``"qq"`` for a radial Q-Q plot, or ``"spectrum"`` for the Rényi spectrum.
        """
        from ..presentation.plots import draw

        return draw(self._chart(kind), ax)

    def _chart(self, kind: str) -> Chart:
        from ..presentation import charts

        return charts.of_fit(self, kind)

    @property
    def _is_scale(self) -> np.ndarray:
        m = self._family.m
        return np.arange(1 + m + m * (m + 1) // 2) > m

    def _errors_at_known_shape(self) -> np.ndarray:
        """From the Fisher information of an elliptical law, in the form of Tyler (1982)."""
        m, normal = self._family.m, isinstance(self._law, Normal)
        of_loc, of_scale = (1.0, 1.0) if normal else self._family.inflation(self._law.shape)
        of_size = 2 * of_scale * (of_scale - 1) / (2 - m * (of_scale - 1))
        scale = self._frame.scale_matrix
        units = np.sqrt(np.diag(scale))
        products = np.outer(units, units)
        squared = (scale / products) ** 2
        entries = products * np.sqrt(of_scale * (1 + squared) + of_size * squared)
        errors = [[np.inf], units * np.sqrt(of_loc), entries[np.triu_indices(m)]]
        return np.concatenate(errors) / np.sqrt(self.nobs)
