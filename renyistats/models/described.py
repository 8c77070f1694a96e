"""A fitted model in our own terms, whichever library it is from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._typing import Bools, Floats, Ints
from ..presentation import wording
from ..presentation.notes import Note
from .base import Model, orthonormal
from .glm import Glm, GlmFamily
from .quantile_residuals import QuantileResiduals

_ALL_LEVERAGE = 1 - 1e-8  # such a row is fitted exactly, whatever its error
_FEWEST_DEGREES = 5  # of freedom within the groups
_MOST_DESIGN_VALUES = 50_000_000  # 400 MB


class Regression(NamedTuple):
    """Responses whose least-squares residuals are what is tested."""

    response: Floats  # (n, m), after any weighting
    basis: Floats  # orthonormal columns that span the design
    cells: Ints | None = None  # the group of each row, if the design is made of a few groups

    def residuals(self, response: Floats) -> Floats:
        return response - self.basis @ (self.basis.T @ response)


class Residuals(NamedTuple):
    values: Floats  # (n,) or (n, m), for the rows that have one
    kind: str  # in words, such as "quantile residuals"
    rows: Ints | None = None  # their places among the labels, if some rows have no residual
    regression: Regression | None = None
    clusters: Ints | None = None  # within which they may be correlated
    caveat: Note | None = None


@dataclass(frozen=True, eq=False)
class FittedModel:
    name: str  # as the user knows it, such as "Poisson GLM"
    residuals: Residuals
    columns: tuple[str, ...] | None  # the names of the residuals' columns
    labels: Any = None  # pandas' index of the rows, or None if they are known by position
    labels_are_places: bool = False  # as they are if the data were no data frame
    is_series: bool = False
    # Makes the model for checking it. Without one, what the user can do instead.
    model: Callable[[], Model] | str = "name the distribution to test its residuals against"
    has_normal_errors: bool = True
    response: str = ""  # its name


def least_squares(
    response: Floats, design: Floats, kind: str = "residuals", cells_of: Floats | None = None
) -> Residuals:
    """Rows of zeros, which had no weight, and rows that are fitted exactly are left out.

    `cells_of` is the design before any weighting.
    """
    n = len(response)
    response, design = (
        np.asarray(each, float).reshape(n, np.size(each) // n) for each in (response, design)
    )
    basis = orthonormal(design)
    used = ((basis * basis).sum(axis=1) < _ALL_LEVERAGE) & (
        design.any(axis=1) | response.any(axis=1)
    )
    if not used.all():
        response, basis = response[used], orthonormal(design[used])
    cells = np.unique(
        (design if cells_of is None else cells_of)[used], axis=0, return_inverse=True
    )[1].ravel()
    are_groups = 1 < cells.max(initial=0) + 1 <= len(cells) / (response.shape[1] + 3)
    regression = Regression(response, basis, cells if are_groups else None)
    return Residuals(regression.residuals(response), kind, places(used), regression)


def within_groups(
    response: Floats, design: Floats, groups: Ints, slopes: Floats, otherwise: Floats
) -> Residuals:
    """Of a mixed model, with each group's effects fitted freely, so that only errors are left."""
    count = groups.max() + 1
    if slopes.size * count > _MOST_DESIGN_VALUES:
        return Residuals(otherwise, "conditional residuals")
    effects = ((groups[:, None] == np.arange(count))[..., None] * slopes[:, None]).reshape(
        len(groups), -1
    )
    found = least_squares(response, np.hstack([design, effects]), "residuals within groups")
    assert found.regression is not None
    if len(found.values) - found.regression.basis.shape[1] < _FEWEST_DEGREES:
        return Residuals(otherwise, "conditional residuals")
    return found._replace(regression=found.regression._replace(cells=None))


def quantile_residuals(model: Model, rows: Ints | None = None) -> Residuals:
    """Those of a discrete response are randomized, by draws that the data decide."""
    y = model.data.y
    rng = np.random.default_rng([len(y), int(np.abs(y).sum() % 2**31)])
    values = QuantileResiduals.of(y[None], model.fitted.response).randomized(rng)[0]
    randomized = "randomized " * model.fitted.response.is_discrete
    return Residuals(values, f"{randomized}quantile residuals", rows)


def without_a_distribution(name: str, values: Floats, kind: str, why: str) -> Residuals:
    return Residuals(
        np.asarray(values, float), kind, caveat=wording.residuals_not_normal(name, why)
    )


def why_no_distribution(y: Floats, family: GlmFamily) -> str:
    """Empty if the responses can be draws from the family."""
    is_count = family.name in ("poisson", "binomial", "nbinom")
    if is_count and not np.allclose(y, np.round(y)):
        return "its responses are not counts"
    if family.name == "binomial" and not np.allclose(family.weights, np.round(family.weights)):
        return "its weights are not numbers of trials"
    is_weighted = np.any(family.weights != 1)
    if family.name == "binomial" and is_weighted and np.all((y == 0) | (y == family.weights)):
        return (
            "its weights are frequencies, not numbers of trials; refit it with one row for each"
            " observation"
        )
    if is_count and family.name != "binomial" and is_weighted:
        return "its counts have weights; give an exposure as an offset"
    return ""


def of_glm(name: str, glm: Glm, **others: Any) -> FittedModel:
    """A Gaussian one stands for its weighted residuals, which are in the units of the response."""
    family, data, rows = glm.family, glm.data, glm.data.rows
    if family.name != "gaussian":
        return FittedModel(
            name,
            quantile_residuals(glm, rows),
            model=lambda: glm,
            has_normal_errors=False,
            **others,
        )
    fitted, root = glm.fitted, np.sqrt(np.broadcast_to(family.weights, len(data.y)))
    # With a link or an offset, the model is linear in its parameters near the fit.
    tangent = data.design * (root * np.broadcast_to(fitted.slope, (1, len(root)))[0])[:, None]
    response = root * (data.y - fitted.response.mean[0])
    if family.link == 1 and np.allclose(
        least_squares(root * glm.predictor, tangent).values, 0, atol=1e-9 * np.abs(data.y).max()
    ):
        response = root * data.y  # whose rounding can then be seen
    found = least_squares(response, tangent, cells_of=data.design)
    if rows is not None:
        found = found._replace(rows=rows if found.rows is None else rows[found.rows])
    return FittedModel(name, found, model=lambda: glm, **others)


def places(used: Bools) -> Ints | None:
    return None if used.all() else np.flatnonzero(used)
