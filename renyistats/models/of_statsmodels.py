"""The regressions of statsmodels. Its models of series are in `of_series.py`."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..presentation import wording
from . import described
from .base import ModelData
from .described import FittedModel, Residuals
from .glm import FamilyName, Glm, GlmFamily
from .statsmodels_refits import BEYOND_THE_LARGEST, CountModel, LinearMixedModel

_FAMILIES: dict[str, FamilyName] = {
    "Gaussian": "gaussian",
    "Poisson": "poisson",
    "Binomial": "binomial",
    "NegativeBinomial": "nbinom",
    "Gamma": "gamma",
    "InverseGaussian": "inverse gaussian",
    "Tweedie": "tweedie",
}
_TWEEDIES: dict[float, FamilyName] = {0: "gaussian", 2: "gamma", 3: "inverse gaussian"}
_LINKS = {
    "Log": "log",
    "CLogLog": "cloglog",
    "LogLog": "loglog",
    "Probit": "probit",
    "Cauchy": "cauchit",
}
_MOST_TABULATED = 20_000_000  # probabilities
_LEAST_ALPHA = 1e-6  # a negative binomial is then the Poisson


def about_the_rows(fit: Any) -> dict[str, Any]:
    """The fields of a `FittedModel` that say which rows and columns it has."""
    import pandas as pd

    data = fit.model.data
    labels, names = getattr(data, "row_labels", None), np.ravel(fit.model.endog_names)
    are_places = labels is None
    if labels is None and (dropped := getattr(data, "missing_row_idx", [])):
        labels = pd.RangeIndex(len(data.endog) + len(dropped)).delete(dropped)
    columns = (
        tuple(map(str, names)) if len(names) == np.shape(fit.model.endog[0:1])[-1] > 1 else None
    )
    return {
        "labels": labels,
        "labels_are_places": are_places,
        "columns": columns,
        "response": str(names[0]),
    }


def of_least_squares(fit: Any) -> FittedModel:
    """OLS and WLS."""
    model = fit.model
    weights = np.broadcast_to(np.asarray(model.weights, float), len(model.endog))
    if np.ndim(model.endog) > 1:
        root = np.sqrt(weights)[:, None]
        residuals = described.least_squares(
            root * model.endog, root * model.exog, cells_of=model.exog
        )
        return FittedModel(_name(fit), residuals, **about_the_rows(fit))
    return _of_glm(
        fit,
        _name(fit),
        GlmFamily("gaussian", 1.0, weights),
        model.exog @ np.asarray(fit.params),
        1.0,
    )


def of_gls(fit: Any) -> FittedModel:
    """Its whitened rows are a least-squares problem. GLSAR's lack the first few."""
    model = fit.model
    data = ModelData.of(model.wendog, model.wexog, model.exog_names)
    data = data._replace(rows=described.places(np.arange(len(model.endog))[::-1] < len(data.y)))
    glm = Glm(data, GlmFamily("gaussian", 1.0), data.design @ np.asarray(fit.params), 1.0)
    found = described.of_glm(_name(fit), glm, **about_the_rows(fit))
    return replace(found, residuals=found.residuals._replace(kind="whitened residuals"))


def of_quantile_regression(fit: Any) -> FittedModel:
    """It passes through as many rows as it has regressors, so a test takes least squares."""
    found = described.least_squares(fit.model.endog, fit.model.exog)
    own = np.asarray(fit.resid, float)[slice(None) if found.rows is None else found.rows]
    kind = "residuals (in a test of their distribution, those of least squares)"
    return FittedModel(_name(fit), found._replace(values=own, kind=kind), **about_the_rows(fit))


def of_glm(fit: Any) -> FittedModel:
    model, given = fit.model, fit.model.family
    kind = type(given).__name__
    name, power = _FAMILIES.get(kind), float(getattr(given, "var_power", 2.0))
    if name == "tweedie" and not 1 < power < 2:
        name = _TWEEDIES.get(power)
    link, label = _link(given.link), f"{kind} {_name(fit)}"
    is_count = name in ("poisson", "binomial", "nbinom")
    why = ""
    if name is None or link is None:
        why = "its family or its link is not one that can be simulated"
    elif is_count and not np.isclose(fit.scale, 1):
        why = "it is a quasi-likelihood model; fit a negative binomial or a mixed model"
    elif np.any(getattr(model, "freq_weights", 1) != 1):
        why = "it has frequency weights; refit it with one row for each observation"
    if why or name is None or link is None:
        return _without_a_distribution(fit, label, why)
    weights = np.broadcast_to(
        getattr(model, "var_weights", 1.0) * getattr(model, "n_trials", 1.0), len(model.endog)
    )
    held = 1 / given.alpha if name == "nbinom" else None
    if isinstance(getattr(model, "scaletype", None), float) and not is_count:
        held = fit.scale
    family = GlmFamily(name, link, weights, power, held)
    return _of_glm(
        fit, label, family, given.link(np.asarray(fit.fittedvalues)), held or float(fit.scale)
    )


def of_gee(fit: Any) -> FittedModel:
    """Its margins are those of a GLM, and its rows are dependent within their clusters."""
    found = of_glm(fit)
    clusters = np.unique(np.asarray(fit.model.groups), return_inverse=True)[1]
    residuals = found.residuals
    clusters = clusters if residuals.rows is None else clusters[residuals.rows]
    return replace(
        found,
        residuals=residuals._replace(clusters=clusters),
        model="it specifies no joint distribution to simulate; test its residuals with"
        " normality_test, or fit a mixed model",
        has_normal_errors=True,
    )


def of_binary(fit: Any) -> FittedModel:
    family = GlmFamily("binomial", _name(fit).lower(), np.ones(len(fit.model.endog)))
    return _of_glm(fit, _name(fit), family, fit.predict(which="linear"), 1.0)


def of_poisson(fit: Any) -> FittedModel:
    return _of_glm(fit, _name(fit), GlmFamily("poisson", "log"), np.log(fit.predict()), 1.0)


def of_negative_binomial(fit: Any) -> FittedModel:
    model = fit.model
    method = getattr(model, "loglike_method", "")
    power = float(getattr(model, "parameterization", 1 if method == "nb1" else 2))
    held = 1.0 if method == "geometric" else None
    size = held or 1 / max(np.asarray(fit.params)[-1], _LEAST_ALPHA)
    return _of_glm(
        fit, _name(fit), GlmFamily("nbinom", "log", 1.0, power, held), np.log(fit.predict()), size
    )


def of_other_counts(fit: Any) -> FittedModel:
    """Zero-inflated, hurdle, truncated and generalized Poisson models."""
    model, rows = fit.model, about_the_rows(fit)
    names = list(model.data.xnames)
    extra = len(getattr(model, "exog_infl", np.empty((0, 0))).T)
    data = ModelData.of(model.endog, model.exog, names[extra : extra + model.exog.shape[1]])
    if rows["labels"] is not None and len(rows["labels"]) != len(data.y):
        rows["labels"] = rows["labels"][np.ravel(model.data.orig_endog) > model.trunc]
    if len(data.y) * BEYOND_THE_LARGEST * data.y.max() > _MOST_TABULATED:
        return _without_a_distribution(fit, _name(fit), "its counts are too large to tabulate")
    own = CountModel(data, fit)
    return FittedModel(
        _name(fit),
        described.quantile_residuals(own),
        model=lambda: own,
        has_normal_errors=False,
        **rows,
    )


def of_mixed(fit: Any) -> FittedModel:
    model = fit.model
    groups = np.unique(np.asarray(model.groups), return_inverse=True)[1]
    own = LinearMixedModel(
        ModelData.of(model.endog, model.exog, model.exog_names[: model.k_fe], groups), fit
    )
    conditional = own.data.y - own.fitted.response.mean[0]
    residuals = Residuals(conditional, "conditional residuals")
    if not model.k_vc:
        residuals = described.within_groups(
            own.data.y, own.data.design, groups, model.exog_re, conditional
        )
    return FittedModel(_name(fit), residuals, model=lambda: own, **about_the_rows(fit))


def _of_glm(fit: Any, name: str, family: GlmFamily, predictor: Any, spread: float) -> FittedModel:
    model = fit.model
    y = np.asarray(model.endog, float) * (family.weights if family.name == "binomial" else 1)
    used = np.broadcast_to(family.weights, len(y)) > 0
    y, family = y[used], family._replace(weights=np.broadcast_to(family.weights, len(used))[used])
    if why := described.why_no_distribution(y, family):
        return _without_a_distribution(fit, name, why)
    y = np.round(y) if family.name == "binomial" else y
    data = ModelData.of(y, model.exog[used], model.exog_names[: model.exog.shape[1]])
    glm = Glm(
        data._replace(rows=described.places(used)),
        family,
        np.asarray(predictor, float)[used],
        spread,
    )
    return described.of_glm(name, glm, **about_the_rows(fit))


def _without_a_distribution(fit: Any, name: str, why: str) -> FittedModel:
    kind = next(
        each for each in ("deviance", "pearson", "response") if hasattr(fit, f"resid_{each}")
    )
    caveat = wording.residuals_not_normal(name, why)
    residuals = Residuals(
        np.asarray(getattr(fit, f"resid_{kind}"), float), f"{kind} residuals", caveat=caveat
    )
    return FittedModel(name, residuals, model=why, **about_the_rows(fit))


def _link(link: Any) -> str | float | None:
    kinds = [cls.__name__ for cls in type(link).__mro__]
    if "Power" in kinds:
        return float(link.power)
    if named := next((_LINKS[kind] for kind in kinds if kind in _LINKS), None):
        return named
    return "logit" if "Logit" in kinds and "CDFLink" not in kinds else None


def _name(fit: Any) -> str:
    return type(fit.model).__name__
