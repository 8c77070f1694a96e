"""The modified histogram as a distribution."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..._docs import documented
from ..._typing import Floats, NanPolicy, Ties
from ...core.blas import single_threaded_blas
from ...distributions.frozen_pearson2 import as_points
from ...inputs import Preparer, Purpose, options
from ...presentation import draw, wording
from ...presentation.notes import in_words, warn, warns_once
from .builder import Builder, checked_axes, checked_bins
from .chart import chart_of_histogram
from .grid import share_per_cell
from .summary import summarise
from .table import Histogram

if TYPE_CHECKING:
    from statsmodels.iolib.summary import Summary

_BULK = (0.005, 0.995)  # the quantiles that a plot spans, so that one outlier cannot shrink it


@documented
class ModifiedHistogram:
    """Barron's modified histogram: a density estimate consistent in Kullback-Leibler divergence.

    A reference density g is cut into B cells of equal probability, and reweighted in each by its
    count among the n points: ``(count + 1) / (n / B + 1) * g(x)``. Unlike an ordinary histogram
    it is positive wherever g is.

    Parameters
    ----------
    {x}
    bins : int or sequence of int, optional
        The bins on each axis. By default they are chosen by cross-validation.
    reference : frozen scipy.stats distribution, or one per column, optional
        The factors of g, in the coordinates that `transform` leads to. By
        default, Student distributions that match the data's tails.
    transform : "auto", "simplex", "covariance", None or (A, b)
        The histogram is built on ``z = inv(A) @ x + b``. "simplex" takes for A
        the edges of the simplex of held-out points that cross-validates best,
        which is affine equivariant; "covariance" the square root of their
        covariance; None the identity. "auto" keeps the best of those, trying
        simplices up to three columns and 5,000 rows.
    n_holdout : int, optional
        How many rows are drawn at random to choose A and b.
    max_simplices : int, optional
        The most simplices to try. If there are more, a random local search is used.
    rng : int or numpy.random.Generator, optional
        Without it, every call holds out the same rows.
    nan_policy, ties, step
        As for the estimators.

    Attributes
    ----------
    dim, nobs : int
        The number of columns, and of the rows that were counted into cells.
    bins : tuple of int
    reference : tuple of frozen distributions
    transform : str
        "regular", "simplex", "covariance" or "given".
    notes : tuple of str

    See Also
    --------
    fit_distribution : A parametric density estimate.
    gof_test : It takes a fitted histogram as a model.
    scipy.stats.gaussian_kde : A kernel density estimate.

    Notes
    -----
    g is a product of univariate densities, and each axis is cut at its quantiles into bins
    that are open on the left. With a `transform` the estimate is built on z, and divided
    by ``|det A|``. The simplex, the bins and the kind of transform are chosen by the
    leave-one-out log-likelihood.

    References
    ----------
    {cite: berlinet2005}

    Examples
    --------
    >>> from scipy import stats
    >>> dist = stats.multivariate_normal([0, 0], [[1, 0.9], [0.9, 1]])
    >>> histogram = ModifiedHistogram(dist.rvs(2000, random_state=1))
    >>> histogram.information_divergence(dist) < 0.05
    True
    """

    @warns_once
    def __init__(
        self,
        x: Any,
        bins: Any = None,
        reference: Any = None,
        transform: Any = "auto",
        *,
        n_holdout: int | None = None,
        max_simplices: int | None = None,
        rng: options.Seed = None,
        nan_policy: NanPolicy = "raise",
        ties: Ties = "auto",
        step: options.Step = None,
    ) -> None:
        generator = options.generator(0 if rng is None else rng)
        budget = (
            None if max_simplices is None else options.replicates(max_simplices, "max_simplices")
        )
        # Left to choose, cross-validation would narrow the bins until they showed the rounding.
        purpose = Purpose(needs_neighbours=bins is None)
        sample = Preparer(nan_policy, ties, generator, purpose, step=step).one(x)
        choices = checked_bins(bins, sample.m), checked_axes(reference, sample.m), budget
        with single_threaded_blas:
            table = Builder(sample, *choices, generator).build(transform, n_holdout)
        notes = list(sample.notes)
        if table.outside:
            notes.append(warn(wording.outside_reference(table.outside)))
        view = np.quantile(sample.values, _BULK, axis=0)
        self._adopt(Histogram(table, sample.names, view, tuple(notes)))

    def _adopt(self, histogram: Histogram) -> None:
        table = histogram.table
        self._histogram, self._table = histogram, table
        self.dim, self.nobs, self.notes = (
            len(histogram.names),
            table.nobs,
            in_words(histogram.notes),
        )
        self.bins, self.transform = tuple(table.bins), table.form
        self.reference = tuple(axis.frozen for axis in table.axes)

    def __repr__(self) -> str:
        return (
            f"ModifiedHistogram(bins={self.bins}, transform={self.transform!r}, nobs={self.nobs})"
        )

    def _repr_html_(self) -> str:
        return self.summary().as_html()

    @property
    def _column_names(self) -> tuple[str, ...]:
        """For `models.order`."""
        return self._histogram.names

    @property
    def A(self) -> Floats:
        """The matrix in ``z = inv(A) @ x + b``."""
        return np.linalg.inv(self._table.placement.inverse)

    @property
    def b(self) -> Floats:
        """The shift in ``z = inv(A) @ x + b``."""
        return self._table.placement.columns(np.zeros((1, self.dim)))[:, 0]

    def logpdf(self, x: ArrayLike) -> Any:
        """The log-density at points whose coordinates lie along the last axis."""
        own, given = self._histogram.names, [str(name) for name in getattr(x, "columns", ())]
        if sorted(given) == sorted(own):
            x = np.take(np.asarray(x), [given.index(name) for name in own], axis=1)
        rows, far, shape = as_points(x, self._table.placement.origin)
        return np.where(far, -np.inf, self._table.logpdf(rows)).reshape(shape)[()]

    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        return np.exp(self.logpdf(x))

    def rvs(self, size: int = 1, random_state: Any = None, *, rng: options.Seed = None) -> Any:
        """Random points, with axes of length 1 dropped as in SciPy. Either seed argument serves."""
        table, count = self._table, options.integer("size", size, 0)
        generator = options.generator(random_state if rng is None else rng)
        # The estimate mixes the reference, weighted B, with its piece in each point's cell.
        share = share_per_cell(self.nobs, table.bins)
        in_cell = generator.random(count) < share / (share + 1)
        cells = generator.choice(len(table.counts), in_cell.sum(), p=table.counts / self.nobs)
        u = generator.random((self.dim, count))
        u[:, in_cell] = (table.codes[:, cells] + u[:, in_cell]) / np.array(table.bins)[:, None]
        z = np.array([axis.frozen.ppf(row) for row, axis in zip(u, table.axes, strict=True)])
        return table.placement.rows(z).squeeze()[()]

    def entropy(self, *, base: float | None = None) -> float:
        """Minus the mean leave-one-out log-density: an entropy estimate, usually biased upwards."""
        return -self._table.score / options.log_base(base)

    def information_divergence(
        self, dist: Any, size: int = 100_000, rng: options.Seed = None
    ) -> float:
        """``E log(f / estimate)`` under the known density f of `dist`, from `size` draws."""
        return float(-self._log_ratios(dist, size, rng).mean())

    def total_variation(self, dist: Any, size: int = 100_000, rng: options.Seed = None) -> float:
        """Half the integral of ``|f - estimate|``, from `size` draws of `dist`."""
        return float(-np.expm1(np.minimum(self._log_ratios(dist, size, rng), 0)).mean())

    def _log_ratios(self, dist: Any, size: int, rng: options.Seed) -> Floats:
        if not (hasattr(dist, "rvs") and hasattr(dist, "logpdf")):
            raise TypeError(f"dist must be a frozen distribution; got {type(dist).__name__}")
        count = options.replicates(size, "size", 2)
        points = dist.rvs(size=count, random_state=options.generator(0 if rng is None else rng))
        if np.size(points) != count * self.dim:
            raise ValueError(
                f"dist must have {self.dim} dimensions; it has {np.size(points) // count}"
            )
        return self.logpdf(points) - np.ravel(dist.logpdf(points))

    def summary(self) -> Summary:
        """What was chosen, axis by axis."""
        return summarise(self._histogram)

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the density and its cells, in one or two dimensions, and return the figure."""
        return draw(chart_of_histogram(self._histogram), ax)


def model_of(histogram: Histogram) -> ModifiedHistogram:
    """The public face of a histogram that is already fitted."""
    model = object.__new__(ModifiedHistogram)
    model._adopt(histogram)
    return model


def histogram_of(model: ModifiedHistogram) -> Histogram:
    """What lies behind a model, for the package's own use."""
    return model._histogram  # noqa: SLF001
