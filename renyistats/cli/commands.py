"""What each command computes from one table."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import estimators, fitting, tests_hyp
from ..distributions import registry
from ..estimators.charts import chart_of_entropies
from ..fitting.comparison.compare import comparison
from ..fitting.result import details_of
from ..inputs import Preparer, Purpose
from ..inputs.censoring import CENSORED
from ..inputs.series import DECLARED
from ..presentation import draw
from ..presentation.notes import gathering_warnings
from ..screening.pairwise import screened
from ..tests_hyp.options import TestOptions

_OF_A_TEST = ("method", "k", "n_resamples", "serial")
_END_ROWS = 3  # that `read` shows, of the start and of the end
_DETAILS = ("margins", "tail_dependence")  # of a fit, in JSON


class Answer(NamedTuple):
    text: object
    fields: dict[str, Any]
    plot: Callable[..., Any] | None = None  # takes a kind, if the command has several
    rows: Any = None  # a data frame to write to --output


def shared(given: argparse.Namespace, *more: str) -> dict[str, Any]:
    """The flags that are keywords of the library's function."""
    names = ("nan_policy", "ties", "step", "n_jobs", *more)
    return {name: getattr(given, name) for name in names} | {"rng": given.seed}


def options_of_a_comparison(given: argparse.Namespace, **others: Any) -> TestOptions:
    return TestOptions.from_arguments(shared(given, "n_resamples", "exact", "serial") | others)


def _held(given: argparse.Namespace) -> dict[str, Any]:
    shapes = {name: getattr(given, name) for name in registry.shape_options()}
    return {name: value for name, value in shapes.items() if value is not None}


def test(data: Any, given: argparse.Namespace) -> Answer:
    known = _held(given)
    result = tests_hyp.gof_test(data, given.dist, **known, **shared(given, "exact", *_OF_A_TEST))
    return _of_test(result, dist=given.dist, params=result.params.to_dict())


def independence(data: Any, given: argparse.Namespace) -> Answer:
    x, y, z = _blocks(data, given, needs_y=False)
    return _of_test(tests_hyp.independence_test(x, y, given=z, **shared(given, *_OF_A_TEST)))


def two_sample(x: Any, y: Any, given: argparse.Namespace) -> Answer:
    return _of_test(tests_hyp.two_sample_test(x, y, **shared(given, *_OF_A_TEST)))


def _of_test(result: tests_hyp.TestResult, **more: Any) -> Answer:
    names = ("statistic", "pvalue", "method", "nobs", "k", "n_resamples", "serial", "notes")
    fields = (
        {name: getattr(result, name) for name in names}
        | more
        | {
            "components": result.components.to_dict("index"),
            "column_tests": result.columns.to_dict("index"),
            "outliers": result.outliers.rename_axis("row").reset_index().to_dict("records"),
        }
    )
    return Answer(result.summary(), fields, result.plot)


def fit(data: Any, given: argparse.Namespace) -> Answer:
    result = _fitted(data, given)
    names = ("method", "nobs", "llf", "aic", "bic", "converged", "serial", "notes")
    fields = {name: getattr(result, name) for name in names} | {
        "dist": given.dist,
        "params": result.params.to_dict(),
        "bse": result.bse.to_dict(),
        "conf_int": result.conf_int().T.to_dict("list"),
    }
    details = details_of(result)
    fields |= {name: details[name].to_dict() for name in _DETAILS if name in details}
    parts = [str(result.summary())]
    for name in ("quantile", "expected_shortfall") if given.quantile else ():
        table = getattr(result, name)(given.quantile, given.weights)
        fields[name] = table.reset_index().to_dict("records")
        figures = table.reset_index().to_string(index=False, float_format="{:.6g}".format)
        parts.append(f"{name.replace('_', ' ').capitalize()}, with a 95% interval\n{figures}")
    rows = given.simulate and result.simulate(given.simulate, dict(given.known or ()), given.seed)

    def plot(kind: Any = None) -> Any:
        return result.plot(kind, weights=given.weights if kind == "return-levels" else None)

    return Answer("\n\n".join(parts), fields, plot, rows)


def _fitted(data: Any, given: argparse.Namespace) -> fitting.FitResult:
    own = {"student": fitting.fit_student, "pearson2": fitting.fit_pearson2}.get(given.dist)
    known, keywords = _held(given), shared(given, "exact", "n_resamples", "serial")
    if own and not (known or given.margins or CENSORED in data.attrs):
        return own(data, given.method or "maxent", k=given.k, **keywords)
    if given.method not in (None, "mle") or given.k is not None:
        raise ValueError("this fit is by maximum likelihood, so it takes no other --method, or --k")
    margins = given.margins[0] if len(given.margins or ()) == 1 else given.margins
    return fitting.fit_distribution(data, given.dist, margins=margins, **known, **keywords)


def compare(data: Any, given: argparse.Namespace) -> Answer:
    laws = [name.strip() for part in given.laws or () for name in part.split(",")] or None
    table, charts, caveats = comparison(data, laws, options_of_a_comparison(given))
    figures = {"pvalue": "{:.3g}".format, "aic": "{:.1f}".format, "bic": "{:.1f}".format}
    figures["divergence"] = "{:.3f}".format
    text = table[[*figures, "departure"]].to_string(
        formatters=figures, index_names=False, na_rep=""
    )
    text = "\n".join([text, *(f"Note: {caveat}" for caveat in caveats)])
    fields = {"laws": table.reset_index().to_dict("records"), "notes": table.attrs["notes"]}
    return Answer(text, fields, lambda: draw(charts))


def entropy(data: Any, given: argparse.Namespace) -> Answer:
    keywords = shared(given, "k", "metric", "serial")

    def estimate(q: Any) -> Any:
        return estimators.renyi_entropy(data, q, **keywords)

    value, used = estimate(given.q), _rows_used(data, given)
    name = "Shannon entropy" if given.q == 1 else f"Renyi entropy of order {given.q:g}"
    text = f"{name} of {', '.join(data.columns)} ({used:,} rows): {value:.6f} nats"
    fields = {"entropy": value, "q": given.q, "nobs": used}
    answer = Answer(text, fields, lambda: draw(chart_of_entropies(estimate, given.q)))
    if not given.interval:
        return answer
    found = estimators.entropy_confint(data, given.q, given.alpha, **keywords)
    return _with_interval(answer, found, given.alpha)


def _with_interval(answer: Answer, found: estimators.EntropyInterval, alpha: float) -> Answer:
    line = f"{100 - 100 * alpha:g}% interval: {found.low:.6f} to {found.high:.6f}"
    fields = {"conf_int": list(found), "se": found.se, "bias": found.bias}
    return answer._replace(text=f"{answer.text}\n{line}", fields=answer.fields | fields)


def _rows_used(data: Any, given: argparse.Namespace) -> int:
    """An estimate is a plain number, so its rows are prepared again to count them."""
    with gathering_warnings():
        rng, purpose = np.random.default_rng(0), Purpose(weighs_copies=True)
        preparer = Preparer(
            given.nan_policy, given.ties, rng, purpose, takes_labels=True, step=given.step
        )
        return preparer.one(data).total


def information(data: Any, given: argparse.Namespace) -> Answer:
    x, y, z = _blocks(data, given, needs_y=True)
    keywords = shared(given, "k", "metric", "serial")
    value = estimators.mutual_information(x, y, z, given.method, **keywords)
    names = [", ".join(block.columns) for block in (x, y, z) if block is not None]
    about = f"{names[0]} with {names[1]}" + "".join(f", given {each}" for each in names[2:])
    used = len(data.dropna())
    text = f"Mutual information of {about} ({used:,} rows): {value:.6f} nats"
    answer = Answer(text, {"information": value, "nobs": used})
    if not given.interval:
        return answer
    found = estimators.information_confint(x, y, z, given.alpha, **keywords)
    return _with_interval(answer, found, given.alpha)


def divergence(x: Any, y: Any, given: argparse.Namespace) -> Answer:
    keywords = shared(given, "k", "metric", "serial")
    value, used = estimators.kl_divergence(x, y, **keywords), [len(x.dropna()), len(y.dropna())]
    text = (
        f"Kullback-Leibler divergence of x ({used[0]:,} rows) from y ({used[1]:,} rows),"
        f" in {', '.join(x.columns)}: {value:.6f} nats"
    )
    answer = Answer(text, {"divergence": value, "nobs": used})
    if not given.interval:
        return answer
    found = estimators.divergence_confint(x, y, given.alpha, **keywords)
    return _with_interval(answer, found, given.alpha)


def pairwise(data: Any, given: argparse.Namespace) -> Answer:
    x, y, z = (list(given.blocks[name]) for name in ("x", "y", "given"))
    x = x or [name for name in data.columns if name not in y + z]
    if not x:
        raise ValueError("no column is left to pair; name some with --x")
    names = ("lags", "n_resamples", "k", "serial", "nan_policy", "n_jobs")
    table, charts, caveats = screened(
        data[x],
        data[y] if y else None,
        given=data[z] if z else None,
        rng=given.seed,
        **{name: getattr(given, name) for name in names},
    )
    figures = {"information": "{:.4f}".format, "pvalue": "{:.3g}".format, "qvalue": "{:.3g}".format}
    shown = table if given.n_resamples else table.drop(columns=["pvalue", "qvalue"])
    lines = [
        "Mutual information in nats" + f", given {', '.join(z)}" * bool(z),
        shown.to_string(formatters=figures, index=False, na_rep=""),
        *(f"Note: {caveat}" for caveat in caveats),
    ]
    fields = {"pairs": table.to_dict("records"), "notes": table.attrs["notes"]}
    return Answer("\n".join(lines), fields, lambda: draw(charts))


def _blocks(data: Any, given: argparse.Namespace, needs_y: bool) -> tuple[Any, Any, Any]:
    """x, y and what is given. Of two columns, the second is y unless the flags say otherwise."""
    x, y, z = (list(given.blocks[name]) for name in ("x", "y", "given"))
    rest = [name for name in data.columns if name not in x + y + z]
    if not x and not y and len(rest) == 2:
        x, y = rest[:1], rest[1:]
    elif not x:
        x = rest
    elif not y:
        y = rest
    if not x or (not y and (needs_y or z)):
        raise ValueError("name the two sets of columns with --x and --y")
    return data[x], data[y] if y else None, data[z] if z else None


def read(data: Any, given: argparse.Namespace) -> Answer:
    figures = data.select_dtypes("number").agg(["count", "min", "median", "max"]).T
    shown = data if len(data) <= 2 * _END_ROWS else data.iloc[np.r_[:_END_ROWS, -_END_ROWS:0]]
    facts = given.facts | {
        "Rows": f"{len(data):,}",
        "Time series": "yes" if data.attrs.get(DECLARED) else "no",
    }
    lines = [f"{name}: {value}" for name, value in facts.items()]
    number = "{:.10g}".format
    parts = [
        "\n".join(lines),
        figures.to_string(float_format=number),
        shown.to_string(float_format=number),
    ]
    fields = {
        "nobs": len(data),
        "serial": bool(data.attrs.get(DECLARED)),
        "summary": figures.to_dict("index"),
    }
    return Answer("\n\n".join(parts), fields)
