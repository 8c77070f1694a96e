"""Running a command: results go to standard output, and everything else to standard error."""

from __future__ import annotations

import argparse
import io
import json
import math
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import estimators, fitting, tests_hyp
from .._warnings import RenyiStatsWarning, gathering_warnings
from ..estimators.charts import chart_of_entropies
from ..inputs import Preparer
from ..presentation.drawing import draw, pyplot
from . import demo, reader
from .arguments import parser


class Answer(NamedTuple):
    text: object
    fields: dict[str, Any]
    plot: Callable[[], Any]


def main(argv: list[str] | None = None) -> int:
    given = parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a narrow console must not stop the run
    try:
        _run(given)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    except (OSError, ValueError, TypeError, ImportError, MemoryError) as error:
        cause = f"{error.filename}: {error.strerror}" if getattr(error, "filename", None) else error  # type: ignore[union-attr]
        message = str(cause).replace('pass nan_policy="omit"', "give --nan-policy omit")
        print(f"renyistats: error: {message or 'out of memory'}", file=sys.stderr)
        return 1
    return 0


def _run(given: argparse.Namespace) -> None:
    if given.command == "demo":
        return demo.run()
    if given.plot:
        _check_plot(Path(given.plot))
    wanted = [name.strip() for part in given.columns or () for name in part.split(",")]
    form = {name: getattr(given, name) for name in ("delimiter", "decimal", "encoding")}
    data, notices = reader.read_table(given.file, wanted, **form)
    for notice in notices:
        print(f"renyistats: {notice}", file=sys.stderr)

    shared = {name: getattr(given, name) for name in ("k", "nan_policy", "ties", "n_jobs")}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RenyiStatsWarning)
        answer = _COMMANDS[given.command](data, given, shared | {"rng": given.seed})
        messages = [str(warning.message) for warning in caught]
        if given.plot:
            answer.plot().savefig(given.plot, dpi=150)
    for message in messages:
        print(f"renyistats: warning: {message}", file=sys.stderr)
    fields = {"columns": list(data.columns), **answer.fields, "warnings": messages}
    print(json.dumps(_strict(fields), indent=2) if given.json else answer.text)
    return None


def _check_plot(path: Path) -> None:
    pyplot().switch_backend("agg")
    if not path.parent.is_dir():
        raise ValueError(f"--plot: there is no folder {path.parent}")
    if path.suffix.lower() not in (".png", ".pdf", ".svg", ".jpg", ".jpeg"):
        raise ValueError(f"--plot must end in .png, .pdf, .svg or .jpg; got {path.name}")


def _test(data: Any, given: argparse.Namespace, shared: dict[str, Any]) -> Answer:
    shared = shared | {"serial": given.serial}
    known = {name: value for name in ("df", "eta") if (value := getattr(given, name)) is not None}
    result = tests_hyp.gof_test(
        data, given.dist, method=given.method, n_resamples=given.n_resamples, **known, **shared
    )
    names = ("statistic", "pvalue", "method", "nobs", "k", "n_resamples", "serial", "notes")
    fields = {name: getattr(result, name) for name in names} | {
        "dist": given.dist,
        "params": result.params.to_dict(),
        "components": result.components.to_dict("index"),
        "column_tests": result.columns.to_dict("index"),
        "outliers": result.outliers.rename_axis("row").reset_index().to_dict("records"),
    }
    return Answer(result.summary(), fields, result.plot)


def _fit(data: Any, given: argparse.Namespace, shared: dict[str, Any]) -> Answer:
    function = fitting.fit_student if given.dist == "student" else fitting.fit_pearson2
    fit = function(data, given.method, n_resamples=given.n_resamples, serial=given.serial, **shared)
    names = ("method", "nobs", "llf", "aic", "bic", "converged", "serial", "notes")
    fields = {name: getattr(fit, name) for name in names} | {
        "dist": given.dist,
        "params": fit.params.to_dict(),
        "bse": fit.bse.to_dict(),
        "conf_int": fit.conf_int().T.to_dict("list"),
    }
    return Answer(fit.summary(), fields, fit.plot)


def _entropy(data: Any, given: argparse.Namespace, shared: dict[str, Any]) -> Answer:
    def estimate(q: Any) -> Any:
        return estimators.renyi_entropy(data, q, metric=given.metric, **shared)

    def plot() -> Any:
        return draw(chart_of_entropies(estimate, given.q))

    value, complete = estimate(given.q), len(data.dropna())
    used = _rows_used(data, given)
    name = "Shannon entropy" if given.q == 1 else f"Renyi entropy of order {given.q:g}"
    text = f"{name} of {', '.join(data.columns)} ({used:,} rows): {value:.6f} nats"
    if complete < len(data):
        omitted = f"Omitted {len(data) - complete:,} of {len(data):,} rows for missing values."
        print(f"renyistats: {omitted}", file=sys.stderr)
    return Answer(text, {"entropy": value, "q": given.q, "nobs": used}, plot)


def _rows_used(data: Any, given: argparse.Namespace) -> int:
    """An estimate is a plain number, so its rows are prepared again to count them."""
    with gathering_warnings():
        return Preparer(given.nan_policy, given.ties, np.random.default_rng(0)).one(data).n


_COMMANDS = {"test": _test, "fit": _fit, "entropy": _entropy}


def _strict(value: Any) -> Any:
    """JSON has no infinity, so it is written as a string that float() reads."""
    if isinstance(value, dict):
        return {name: _strict(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
