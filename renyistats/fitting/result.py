"""What a fit returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._typing import FitMethod
from ..inputs import options
from ..inputs.limits import MAX_COVARIANCE, MAX_VALUES
from ..presentation import draw
from ..presentation.notes import in_words, warn, warns_once
from . import risk
from .base import Fit
from .bootstrap_fit import BootstrapFit
from .charts import FitPlotKind, chart_of_fit
from .estimate import Estimate
from .frozen import frozen
from .shape_fit import ShapeFit
from .summary import summarise

if TYPE_CHECKING:
    import pandas as pd
    from statsmodels.iolib.summary import Summary


@dataclass(frozen=True, eq=False, repr=False)
class FitResult:
    """A fitted distribution, with standard errors, intervals, quantiles and simulation.

    Attributes
    ----------
    method : str
        "mle", or how `fit_student` or `fit_pearson2` estimated the shape. Location and scale
        then maximise the likelihood at that shape.
    k : int or None
        The number of nearest neighbours, for the methods that use them.
    bias_corrected : bool
        Whether the shape's finite-sample bias was removed by simulation.
    llf : float
        The log-likelihood.
    aic, bic : float
        Akaike's and the Bayesian information criterion.
    nobs : int
        The number of rows used.
    serial : bool
        Whether the rows were taken as a time series, and the intervals allow for that.
    converged : bool
        False if the optimisation failed or the method does not apply to these data.
    notes : tuple of str
        What was done to the data, and whether an estimate is on the boundary of its range.

    See Also
    --------
    fit_distribution, fit_student, fit_pearson2 : The functions that return it.
    gof_test : Test whether the distribution fits.
    """

    method: FitMethod
    k: int | None
    bias_corrected: bool
    llf: float
    converged: bool
    notes: tuple[str, ...]
    nobs: int
    serial: bool
    aic: float
    bic: float
    _fit: Fit

    def __repr__(self) -> str:
        shown = self._fit.distribution.in_brief(self._fit.parameters)
        named = [f"{name}={value:.4g}" for name, value in shown.items() if name.isidentifier()]
        stated = ", ".join([*named, f"llf={self.llf:.6g}"])
        return f"FitResult({stated}, method={self.method!r}, nobs={self.nobs})"

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    def params(self) -> pd.Series:
        """The parameters, fixed or fitted. Those of a column have its name, as in ``"loc[a]"``.

        An elliptical fit has its shape, the locations, and the scale matrix as ``"scale[a,b]"``.
        At an infinite shape that is the normal's covariance.
        """
        import pandas as pd

        return pd.Series(self._fit.parameters)

    @property
    def dist(self) -> Any:
        """The fitted distribution, frozen: ``logpdf``, ``rvs``, and in one column ``ppf``."""
        return frozen(self._fit)

    @property
    def profile(self) -> pd.Series:
        """Of a Student or Pearson II fit: the method's criterion, indexed by shape.

        The uncorrected estimate minimises it.
        """
        import pandas as pd

        if not isinstance(self._fit, ShapeFit):
            raise AttributeError(f"a {self._fit.family_name} fit has no profile")
        searched = self._fit.estimate.shapes
        label, departures, values = self._fit.estimate.criterion_profile
        shapes = pd.Index(searched.shape(departures), name=searched.family.shape_name)
        return pd.Series(values, shapes, name=label).sort_index()

    @property
    def margins(self) -> pd.Series:
        """Of a copula: the name of each column's distribution."""
        return self._detail("margins")

    @property
    def tail_dependence(self) -> pd.DataFrame:
        """Of a copula or an elliptical fit: how likely two columns are to be extreme together.

        It is the tail dependence coefficient: the limit of the probability that one column is
        beyond an extreme quantile, given that the other is.
        """
        return self._detail("tail_dependence")

    @property
    def membership(self) -> pd.DataFrame:
        """Of a mixture: the posterior probability of each component, for each row used."""
        return self._detail("membership")

    @property
    @warns_once
    def bse(self) -> pd.Series:
        """Standard errors. That of a fixed parameter is 0."""
        import pandas as pd

        return pd.Series(self._fit.standard_errors(), list(self._fit.parameters))

    @warns_once
    def cov_params(self) -> pd.DataFrame:
        """The covariance matrix of `params`, whose diagonal is the square of `bse`."""
        import pandas as pd

        labels = list(self._fit.parameters)
        if len(labels) > MAX_COVARIANCE:
            raise ValueError(
                f"the covariance of {len(labels):,} parameters is too large to hold; the limit is"
                f" {MAX_COVARIANCE:,}. Their standard errors and intervals are still available"
            )
        return pd.DataFrame(self._fit.covariance(), labels, labels)

    @warns_once
    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Intervals at level ``1 - alpha``: lower ends in column 0, upper ends in column 1.

        They come from the bootstrap, or for a Student or Pearson II shape from its profile
        likelihood or from simulation. So they are not symmetric, and may reach infinity.
        """
        import pandas as pd

        return pd.DataFrame(self._fit.intervals(options.level(alpha)), list(self._fit.parameters))

    @warns_once
    def quantile(self, p: Any, weights: Any = None, alpha: float = 0.05) -> pd.DataFrame:
        """The `p`-quantile with a confidence interval, such as a value at risk or a return level.

        Parameters
        ----------
        p : float or sequence
            Probabilities. The return level for a period of T rows has ``p = 1 - 1 / T``.
        weights : sequence or dict, optional
            Of a weighted sum of the columns, such as a portfolio: one for each, or some by name.
        alpha : float
            The interval has the level ``1 - alpha``.

        Returns
        -------
        DataFrame
            By p: the ``estimate``, and the ``lower`` and ``upper`` ends of its interval. For a
            time series they are of the marginal distribution, and are not forecasts.
        """
        return self._table(risk.quantile, p, weights, alpha)

    @warns_once
    def expected_shortfall(self, p: Any, weights: Any = None, alpha: float = 0.05) -> pd.DataFrame:
        """The mean beyond the `p`-quantile: below it if ``p < 0.5``, and otherwise above it.

        The arguments and the table are as for `quantile`. It is infinite if that tail has no mean.
        """
        return self._table(risk.shortfall, p, weights, alpha)

    @warns_once
    def simulate(self, n: int, given: Any = None, rng: options.Seed = None) -> pd.DataFrame:
        """`n` independent rows from the fitted distribution, with the names of the data.

        `given` holds the values of some columns by name, such as ``{"a": -4}``. The others are
        then drawn from their conditional distribution.
        """
        import pandas as pd

        names = self._fit.names
        count, known = (
            options.integer("n", n, 1, MAX_VALUES // len(names)),
            risk.conditions(given, names),
        )
        rows = self._fit.distribution.rows(options.generator(rng), count, known)
        rows[:, list(known)] = list(known.values())
        return self._with_caveats(pd.DataFrame(rows, columns=list(names)))

    @warns_once
    def summary(self, alpha: float = 0.05) -> Summary:
        """The estimates with their intervals, and what they mean in words."""
        return summarise(self._fit, options.level(alpha))

    @warns_once
    def plot(self, kind: FitPlotKind | None = None, *, ax: Any = None, weights: Any = None) -> Any:
        """Draw on `ax`, or on a new figure, and return the figure.

        `kind` is ``"qq"`` for a Q-Q plot, or ``"return-levels"`` for the upper quantiles against
        their return periods, with `weights` as for `quantile`. A Student or Pearson II fit also
        has ``"profile"``, its default, for the evidence on the shape, and ``"spectrum"`` for the
        Rényi spectrum.
        """
        return draw(chart_of_fit(self._fit, kind, weights), ax)

    def _table(self, figure: risk.Figure, p: Any, weights: Any, alpha: float) -> pd.DataFrame:
        import pandas as pd

        shares, level = risk.probabilities(p), options.level(alpha)
        own = risk.weights_for(weights, self._fit.names)
        found = risk.with_intervals(self._fit.bootstrap, figure, shares, own, level)
        columns = ["estimate", "lower", "upper"]
        return self._with_caveats(pd.DataFrame(found, pd.Index(shares, name="p"), columns))

    def _with_caveats(self, table: pd.DataFrame) -> pd.DataFrame:
        table.attrs["notes"] = list(in_words(map(warn, self._fit.caveats)))
        return table

    def _detail(self, name: str) -> Any:
        found = details_of(self)
        if name not in found:
            raise AttributeError(f"this {self._fit.family_name} fit has no {name}")
        return found[name]


def result_of(estimate: Estimate | BootstrapFit) -> FitResult:
    """The public face of an estimate."""
    fit = ShapeFit(estimate) if isinstance(estimate, Estimate) else estimate
    return FitResult(
        method=fit.method,
        k=fit.k,
        bias_corrected=fit.bias_corrected,
        llf=fit.llf,
        converged=fit.converged,
        notes=in_words(fit.notes),
        nobs=len(fit.rows),
        serial=fit.sampling.is_serial,
        aic=fit.aic,
        bic=fit.bic,
        _fit=fit,
    )


def fit_of(result: FitResult) -> Fit:
    """What lies behind a result, for the package's own use."""
    return result._fit  # noqa: SLF001


def estimate_of(result: FitResult) -> Any:
    """What `result_of` was given."""
    fit = fit_of(result)
    return fit.estimate if isinstance(fit, ShapeFit) else fit


def details_of(result: FitResult) -> dict[str, Any]:
    fit = fit_of(result)
    return fit.distribution.details(fit.names, fit.rows, fit.row_labels)
