"""The one function that R calls, on either transport."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from contextvars import copy_context
from functools import partial
from operator import attrgetter
from typing import Any

import pandas as pd

import renyistats

from ..estimators.histogram.chart import chart_of_histogram
from ..estimators.histogram.model import histogram_of
from ..fitting.charts import chart_of_fit
from ..fitting.comparison.compare import Comparison, comparison
from ..fitting.result import fit_of
from ..inputs.tables import TITLE
from ..presentation import Chart
from ..presentation.dialects import RDialect, speaking
from ..screening.chart import heat_map
from ..screening.pairwise import screened
from ..simulation.r_functions import caller
from ..tests_hyp.charts import chart_of_test
from ..tests_hyp.options import TestOptions
from ..tests_hyp.result import outcome_of
from . import convert, wire

Transport = Callable[[bytearray], bytes | bytearray]


def handle(message: bytes | bytearray, back: Transport | None = None) -> bytearray:
    """Answer a serialized ``list(name, args, self)`` with ``list(value, warnings, error)``.

    Errors and warnings travel as values, to be raised by R: rpy2 would only log
    an exception, and reticulate would add a traceback. `back` reaches R the same way,
    to call a user's function.
    """
    return copy_context().run(_answer, message, back)


def _answer(message: bytes | bytearray, back: Transport | None) -> bytearray:
    caller.set(partial(_call_r, back) if back else None)
    reply: dict[str, Any] = {}
    with speaking(RDialect()), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", renyistats.RenyiStatsWarning)
        try:
            request = convert.from_r(wire.loads(bytes(message)))
            function = _find(request["name"], request["self"])
            reply["value"] = convert.to_r(function(**convert.labelled(request["args"] or {})))
        except (Exception, KeyboardInterrupt) as error:
            reply["error"] = _condition(error)
    reply["warnings"] = [_condition(warning.message) for warning in caught]
    return bytearray(wire.dumps(reply))


def _call_r(back: Transport, code: bytes, arguments: list[Any], seed: int) -> Any:
    request = wire.dumps({"code": code, "args": convert.to_r(arguments), "seed": seed})
    reply = convert.from_r(wire.loads(bytes(back(bytearray(request)))))
    if reply.get("interrupted"):
        raise KeyboardInterrupt
    if "error" in reply:
        raise RuntimeError(f"your function failed: {reply['error']}")
    return reply["value"]


def _find(name: str, owner: Any) -> Any:
    if name == "scipy_distribution":
        return _scipy_distribution
    if name == "compare_laws":
        return _comparison
    if name == "pairwise_information":
        return _pairwise
    if name == "report":
        return _report
    if name == "_heat_map":
        return _heat_map
    if name == "_chart":
        return partial(_chart, owner)
    return attrgetter(name)(renyistats if owner is None else owner)


def _chart(owner: Any, **options: Any) -> Chart | list[Chart]:
    """What `owner.plot` would draw, for R to draw with its own graphics."""
    if isinstance(owner, renyistats.TestResult):
        return chart_of_test(outcome_of(owner), **options)
    if isinstance(owner, renyistats.FitResult):
        return chart_of_fit(fit_of(owner), **options)
    return chart_of_histogram(histogram_of(owner))


def _comparison(*, x: Any, laws: Any, **others: Any) -> Comparison:
    """The table together with its charts, which R draws itself."""
    return comparison(x, laws, TestOptions.from_arguments(others))


def _pairwise(*, plot: bool, **arguments: Any) -> dict[str, Any]:
    """The table and its attributes. R draws it itself."""
    table = screened(**arguments).table
    return {
        "table": table,
        "notes": convert.strings(table.attrs["notes"]),
        "unit": table.attrs["unit"],
    }


def _report(*, x: Any, **arguments: Any) -> None:
    """R knows the name of the user's table."""
    if isinstance(x, pd.Series | pd.DataFrame):
        x.attrs[TITLE] = arguments[".title"]
    renyistats.report(x, **{name: value for name, value in arguments.items() if name != ".title"})


def _heat_map(*, table: pd.DataFrame, unit: str | None) -> Chart:
    """R may have chosen some of the rows."""
    table = table.astype({"lag": int})
    table.attrs = {"unit": unit} if unit else {}
    return heat_map(table)


def _scipy_distribution(name: str, **parameters: Any) -> Any:
    from scipy import stats

    if not hasattr(getattr(stats, str(name), None), "logpdf"):
        raise ValueError(f"name must be a continuous distribution of scipy.stats; got {name!r}")
    return getattr(stats, name)(**parameters)


def _condition(problem: object) -> dict[str, str]:
    return {"message": str(problem) or type(problem).__name__, "type": type(problem).__name__}
