"""Between R's values and Python's: arguments on the way in, results on the way out."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import storage
from ..estimators import EntropyInterval, ModifiedHistogram
from ..fitting import FitResult
from ..fitting.comparison.compare import Comparison
from ..fitting.result import details_of, fit_of
from ..inputs import censoring
from ..inputs.censoring import CENSORED
from ..inputs.series import DECLARED
from ..inputs.tables import TITLE
from ..models import FittedModel
from ..models.of_r import of_r
from ..presentation import Chart, Layer
from ..simulation.r_functions import RFunction, RModel
from ..tests_hyp import TestResult
from ..tests_hyp.result import outcome_of
from ..tests_hyp.summary import verdict
from .wire import RValue

# R marks columns that are not numbers, and they get a type that Python refuses by name.
_NOT_NUMBERS: dict[str | None, Any] = {"date": "datetime64[s]", "complex": complex}
_INTERVAL = 2  # the side that R gives to an interval-censored value


def from_r(value: RValue) -> Any:
    converted, marks = _from_r(value), value.attributes
    if not {"series", "labels", "title"} & marks.keys():
        return converted
    rows = converted
    if not isinstance(converted, pd.Series | pd.DataFrame):
        rows = pd.Series(converted) if np.ndim(converted) < 2 else pd.DataFrame(converted)
    if "series" in marks:
        rows.attrs[DECLARED] = True
    if "title" in marks:
        rows.attrs[TITLE] = marks["title"][0]
    return rows.set_axis(marks["labels"]) if "labels" in marks else rows


def _from_r(value: RValue) -> Any:
    data, attributes = value
    kind, names = attributes.get("class", [None])[0], attributes.get("names")
    if kind == "state":
        return storage.loads(data)
    if kind == "fitted":
        return of_r(dict(zip(attributes["names"], map(from_r, data), strict=True)))
    if kind == "function":
        return RFunction(data)
    if kind == "data.frame":
        columns = [
            pd.Series(_vector(column), name=name)
            for name, column in zip(attributes["names"], data, strict=True)
        ]
        frame = pd.concat(columns, axis=1) if columns else pd.DataFrame()
        for name, column in zip(attributes["names"], data, strict=True):
            if column.attributes.get("class", [None])[0] == "censored":
                frame.attrs[CENSORED] = {name: _sides(column)}
        return frame
    if kind == "censored":
        series = pd.Series(_vector(value))
        series.attrs[CENSORED] = {"": _sides(value)}
        return series
    if isinstance(data, list):
        items = [from_r(item) for item in data]
        return items if names is None else _named(dict(zip(names, items, strict=True)))
    if data is None:
        return None
    if "dim" in attributes:
        return data.reshape(attributes["dim"], order="F")
    if len(data) != 1 or kind is not None:
        return _vector(value)
    (scalar,) = data.tolist()
    whole = isinstance(scalar, float) and scalar.is_integer() and abs(scalar) < 2**53
    return int(scalar) if whole else scalar  # R writes 5 for 5L


def _sides(censored: RValue) -> bytes:
    sides = censored.data[1].data
    if (sides == _INTERVAL).any():
        raise censoring.interval_censored("the Surv")
    return censoring.declared(sides)


def _named(items: dict[str, Any]) -> Any:
    if isinstance(items.get("rvs"), RFunction):
        return RModel(items["rvs"], items.get("logpdf"))
    if items and all(isinstance(each, FittedModel) for each in items.values()):
        return [replace(model, response=name) for name, model in items.items()]
    return items


def labelled(arguments: dict[str, Any]) -> dict[str, Any]:
    """Give `x` the labels that R sent for its rows. Without any, R counts from 1."""
    if ".rows" not in arguments:
        return arguments
    (labels,), x = arguments.pop(".rows"), arguments["x"]
    if isinstance(x, np.ndarray) and x.ndim <= 2:
        x = pd.Series(x) if x.ndim == 1 else pd.DataFrame(x)
    if isinstance(x, pd.Series | pd.DataFrame):
        x.index = pd.RangeIndex(1, len(x) + 1) if labels is None else pd.Index(np.ravel(labels))
    return arguments | {"x": x}


def _vector(value: RValue) -> Any:
    kind = value.attributes.get("class", [None])[0]
    if kind is None and isinstance(value.data, np.ndarray) and "dim" not in value.attributes:
        return value.data
    if kind == "censored":
        return value.data[0].data
    if kind == "labels":
        return pd.Series(value.data, dtype="category")
    return pd.Series(np.zeros(len(value.data), int)).astype(_NOT_NUMBERS.get(kind, "category"))


def to_r(value: Any) -> Any:
    """A value that `wire.dumps` can write, shaped as an R user expects it."""
    if isinstance(value, TestResult):
        return _object(value, _test_fields(value), "renyistats_test", "htest")
    if isinstance(value, FitResult):
        return _object(value, _fit_fields(value), "renyistats_fit")
    if isinstance(value, EntropyInterval):
        value = pd.Series(asdict(value))
    if isinstance(value, pd.Series):
        return RValue(value.to_numpy(), {"names": strings(value.index)})
    if isinstance(value, pd.DataFrame):
        columns = {str(name): column.to_numpy() for name, column in value.items()}
        return RValue(columns, {"row.names": strings(value.index), "class": "data.frame"})
    if isinstance(value, Chart | Layer | Comparison):
        return to_r(value._asdict())
    if isinstance(value, dict):
        return {name: to_r(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_r(item) for item in value]
    if isinstance(value, ModifiedHistogram):
        fields = {name: getattr(value, name) for name in ("nobs", "transform", "A", "b")}
        fields |= {"bins": np.array(value.bins), "notes": strings(value.notes)}
        return _object(value, fields, "renyistats_histogram", "renyistats_distribution")
    if hasattr(value, "logpdf") or hasattr(value, "logpmf"):
        return _object(value, _distribution_fields(value), "renyistats_distribution")
    return value.as_text() if hasattr(value, "as_text") else value


def strings(items: Any) -> np.ndarray:
    return np.array([str(item) for item in items], dtype=object)


def _object(value: Any, fields: dict[str, Any], *classes: str) -> RValue:
    """A classed list that carries the Python object as bytes, so that saveRDS keeps it whole."""
    present = {name: to_r(field) for name, field in fields.items() if field is not None}
    state = RValue(storage.dumps(value), {"class": "state"})
    return RValue(present, {"class": strings(classes), "state": state})


def _test_fields(result: TestResult) -> dict[str, Any]:
    outcome = outcome_of(result)
    subject = outcome.subject
    scalars = subject.parameters.scalars
    given = {name: value for name, value in scalars.items() if name in subject.given}
    fitted = {name: value for name, value in scalars.items() if name not in subject.given}
    return {
        "statistic": pd.Series({"W" if result.method == "classic" else "T": result.statistic}),
        "parameter": pd.Series(given) if given else None,
        "p.value": result.pvalue,
        "estimate": pd.Series(fitted) if fitted else None,
        "method": f"{subject.title} ({result.method}, {result.n_resamples} replicates)",
        "data.name": ", ".join(subject.names),
        "components": result.components,
        "columns": result.columns,
        "groups": result.groups if len(result.groups) else None,
        "outliers": _with_distinct_names(result.outliers),
        "params": result.params if len(result.params) else None,
        "nobs": result.nobs,
        "serial": result.serial,
        "k": np.array(result.k, int, ndmin=1),
        "notes": strings(result.notes),
        "verdict": verdict(outcome, alpha=0.05),
        "null_distribution": result.null_distribution,
    }


def _with_distinct_names(rows: pd.DataFrame) -> pd.DataFrame:
    """R refuses a data frame in which two rows have one name, so a repeat gets a number."""
    names = pd.Series([str(label).removesuffix(" 00:00:00") for label in rows.index], dtype=str)
    repeats = names.groupby(names).cumcount()
    return rows.set_axis(names.where(repeats == 0, names + "." + repeats.astype(str)))


def _fit_fields(fit: FitResult) -> dict[str, Any]:
    names = ("params", "bse", "llf", "aic", "bic", "nobs", "converged", "serial", "method", "k")
    fields = {name: getattr(fit, name) for name in names} | {
        "family": fit_of(fit).family_name,
        "notes": strings(fit.notes),
        "columns": strings(fit_of(fit).names),
    }
    if (profile := getattr(fit, "profile", None)) is not None:
        columns = {profile.index.name: profile.index, "criterion": profile.to_numpy()}
        fields["profile"] = pd.DataFrame(columns, range(1, len(profile) + 1))
    details = details_of(fit)
    if "membership" in details:
        details["membership"] = _with_distinct_names(details["membership"])
    return fields | {"dist": fit.dist} | details


def _distribution_fields(dist: Any) -> dict[str, Any]:
    if hasattr(dist, "dist"):
        return {"name": dist.dist.name, **dist.kwds}
    name = type(dist).__name__.removesuffix("_frozen")
    found = {key: getattr(dist, key, None) for key in ("loc", "mean", "shape", "cov", "df", "eta")}
    parameters = {key: value for key, value in found.items() if not callable(value)}
    own = {"FrozenPearson2": "multivariate_pearson2", "FrozenStudent": "multivariate_t"}
    own["FrozenFit"] = "fitted"
    return {"name": own.get(name, name), **parameters}
