"""Maximum likelihood for a family of SciPy: in closed form if there is one, or by a search."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..._typing import Floats, Ints
from ...core import mle, newton
from ...presentation import wording
from ...presentation.notes import Note
from .scipy_family import ScipyFamily
from .search import Search, SearchEffort

# Fits that need no search, by SciPy's name and the parameters that are free.
_DIRECT: dict[tuple[str, ...], Callable[[Floats], mle.Fit]] = {
    ("expon", "scale"): mle.exponential,
    ("expon", "loc", "scale"): mle.shifted_exponential,
    ("uniform", "loc", "scale"): mle.uniform,
    ("norm", "loc", "scale"): mle.normal,
    ("laplace", "loc", "scale"): mle.laplace,
    ("logistic", "loc", "scale"): mle.logistic,
    ("gumbel_r", "loc", "scale"): mle.gumbel,
    ("gamma", "a", "scale"): mle.gamma,
    ("chi2", "df"): mle.chi2,
    ("weibull_min", "c", "scale"): mle.weibull,
    ("lognorm", "s", "scale"): mle.lognormal,
    ("beta", "a", "b"): mle.beta,
}
# A move of Newton's method that promises 0.01 leaves about 1e-4, which no statistic can notice.
_FOR_A_REPLICATE = SearchEffort(gain=0.01, most_moves=30)
_FOR_THE_DATA = SearchEffort(gain=1e-7, most_moves=200)
_SETTLED = 0.01  # of log-likelihood: a fit that may still gain more has failed
_SECOND_OPINIONS = 4  # runs of the simplex method, of which one must find nothing more to gain
_GAP_BITS = 20
_SIMPLEX_SIZE = 0.05
_AT_THE_LIMIT = 0.99  # of the limit of a shape's coordinate


class CheckedFit(NamedTuple):
    values: dict[str, float]  # every parameter
    remarks: tuple[Note, ...] = ()


def fit_stack(
    family: ScipyFamily,
    x: Floats,
    values: dict[str, float],
    free: tuple[str, ...],
    sides: Ints | None = None,
    thorough: bool = False,
) -> mle.Fit:
    """Fit the `free` parameters to each row, from `values` in standard position.

    A row that fails gets NaN. `sides` says which values are censored. Be `thorough` if the
    parameters matter, and not just the density.
    """
    held = {name: value for name, value in values.items() if name not in free}
    with np.errstate(all="ignore"):
        if (direct := _without_search(family, x, held, free, sides)) is not None:
            return direct
        if (family.name, len(free)) == ("lognorm", 3) and sides is None:
            return mle.shifted_lognormal(x)
        search = Search.of(family, x, held, sides)
        start = np.tile(search.shapes.coordinates(values), (len(x), 1))
        found = search.from_shapes(start, _FOR_A_REPLICATE)
        # At a limit of the family the likelihood is flat, so a search from there may not leave it.
        inner = search.shapes.within_grid(start)
        if (thorough or start.shape[1] > 1) and (inner != start).any():
            again = search.from_shapes(inner, _FOR_A_REPLICATE)
            better = np.flatnonzero(again.costs < found.costs)
            found.take_over(better, again, better)
        if len(lost := np.flatnonzero(np.isinf(found.costs))):
            found.take_over(lost, search.part(lost).from_grid(_FOR_A_REPLICATE), slice(None))
        fitted = search.parameters(found.points)
    return {
        name: np.where(np.isfinite(found.costs)[:, None], fitted[name], np.nan) for name in free
    }


def fit_sample(
    family: ScipyFamily, x: Floats, held: dict[str, float], label: str, sides: Ints | None = None
) -> CheckedFit:
    """Fit one sample with care, and raise an error rather than return a fit that failed."""
    names = [*family.shapes, "loc", "scale"]
    free = tuple(name for name in names if name not in held)
    with np.errstate(all="ignore"):
        fitted, remarks = _without_search(family, x[None], held, free, sides), []
        if fitted is None:
            centre = held.get("loc", np.median(x))
            unit = held.get("scale", np.median(np.abs(x - centre)) or 1.0)
            standard = {"loc": 0.0, "scale": 1.0}
            in_standard = {name: standard.get(name, value) for name, value in held.items()}
            of_row = None if sides is None else sides[None]
            search = Search.of(family, (x[None] - centre) / unit, in_standard, of_row)
            point = _checked_maximum(search._replace(ordered=_coarsened(search.ordered)), label)
            if np.isinf(search.cost(point[None], np.zeros(1, int))):  # an end that SciPy omits
                point = _checked_maximum(search, label)
            fitted, remarks = search.parameters(point), _remarks(search, point)
            fitted |= {"loc": centre + unit * fitted["loc"], "scale": unit * fitted["scale"]}
    values = {name: held[name] if name in held else fitted[name].item() for name in names}
    if not np.isfinite(list(values.values())).all():
        raise ValueError(f"the {label} distribution could not be fitted to x")
    return CheckedFit(values, tuple(remarks))


def _without_search(
    family: ScipyFamily,
    x: Floats,
    held: dict[str, float],
    free: tuple[str, ...],
    sides: Ints | None,
) -> mle.Fit | None:
    if not free or sides is not None:
        return None if free else {}
    loc, scale = held.get("loc", 0), held.get("scale", 1)
    if family.is_circular:
        centre = scale * mle.circular_mean(x / scale) if "loc" in free else loc
        fitted: dict[str, Any] = {
            "loc": centre,
            "kappa": mle.von_mises_concentration((x - centre) / scale),
        }
        return {name: fitted[name] for name in free}
    if (family.name, *free) == ("gamma", "scale"):
        return mle.exponential((x - loc) / held["a"])
    direct = _DIRECT.get((family.name, *free))
    return direct((x - loc) / scale) if direct else None


def _coarsened(ordered: Floats) -> Floats:
    """One sorted sample with its gaps cut to six digits, which makes it the same in any units.

    Otherwise rounding error would steer the search along a flat ridge of the likelihood.
    """

    def outwards(distances: Floats) -> Floats:
        fractions, powers = np.frexp(np.diff(distances, prepend=0))
        return np.cumsum(np.ldexp(np.round(fractions * 2**_GAP_BITS), powers - _GAP_BITS))

    below, above = -ordered[ordered < 0][::-1], ordered[ordered >= 0]
    return np.concatenate([-outwards(below)[::-1], outwards(above)])[None]


def _checked_maximum(search: Search, label: str) -> Floats:
    failure = f"the {label} distribution could not be fitted to x"
    found = search.from_grid(_FOR_THE_DATA) if len(search.shapes.starts) else None
    if found is None or np.isinf(found.costs[0]):
        raise ValueError(
            f"{failure}: no parameters were found that give every value a finite, positive density;"
            " an integer shape parameter must be fixed"
        )
    if search.shapes.family.is_smooth and found.promised[0] < _SETTLED:
        return found.points
    for _ in range(_SECOND_OPINIONS):
        points, cost = _by_simplex(search, found.points)
        if found.costs[0] - cost < _SETTLED:
            return found.points
        found = newton.Minimum(points, np.array([cost]), found.promised)
    raise ValueError(f"{failure}: its likelihood keeps increasing; fix one of its parameters")


def _by_simplex(search: Search, points: Floats) -> tuple[Floats, float]:
    """Nelder and Mead's method needs no derivatives, so corners do not stop it."""
    from scipy.optimize import minimize

    low, high = search.bounds(wary_of_poles=True)
    low, (start,) = np.minimum(low, points[0]), points

    def cost(point: Floats) -> float:
        return search.cost(np.clip(point, low, high)[None, None], np.zeros(1, int)).item()

    simplex = np.vstack([start, start + _SIMPLEX_SIZE * np.eye(len(start))])
    found = minimize(cost, start, method="Nelder-Mead", options={"initial_simplex": simplex})
    return np.clip(found.x, low, high)[None], found.fun


def _remarks(search: Search, point: Floats) -> list[Note]:
    remarks = []
    if search.at_a_pole(point)[0]:
        remarks.append(wording.likelihood_unbounded())
    for (name, axis), coordinate in zip(search.shapes.axes.items(), point[0], strict=False):
        if abs(coordinate) > _AT_THE_LIMIT * axis.limit:
            remarks.append(wording.shape_at_limit(name))
    return remarks
