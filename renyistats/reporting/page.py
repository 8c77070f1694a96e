"""What a report says, and in which order."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._docs import documented
from .._typing import NanPolicy, Resamples, Ties
from .._version import __version__
from ..inputs import options
from ..inputs.tables import TITLE, as_frame
from ..presentation.dialects import dialect, option
from ..presentation.drawing import pyplot
from ..presentation.notes import gathering_warnings, warns_once
from ..presentation.phrases import counted
from ..tests_hyp.options import TestOptions
from . import description, fitted, groups, markup, opening, series
from .analysis import analyse
from .consequences import consequences
from .dataset import Dataset, dataset_of
from .dates import with_whole_dates
from .words import for_a_client, joined

if TYPE_CHECKING:
    import pandas as pd

_SUFFIXES = (".html", ".htm")
_MOST_NAMED = 30  # columns, among what was read
_QUANTITIES = {None: "values", "log": "logs", "diff": "changes", "log-returns": "returns"}
_FOR_PROGRAMMERS = ("Every distribution", "n-components", "n_components")  # words of such notes


class Provenance(NamedTuple):
    title: str
    command: str  # that makes the page again
    notices: Sequence[str] = ()  # on how the table was read
    were_chosen: bool = False  # whether the user named the columns
    transform: str | None = None  # that has been applied


@warns_once
@documented
def report(
    x: Any,
    path: str | os.PathLike[str],
    *,
    by: Any = None,
    n_resamples: Resamples = "auto",
    exact: bool = False,
    serial: bool | None = None,
    rng: options.Seed = None,
    nan_policy: NanPolicy = "omit",
    ties: Ties = "auto",
    step: options.Step = None,
    n_jobs: int | None = None,
) -> None:
    """Write a self-contained HTML report on a table, for a reader who is not a statistician.

    It describes the data, says whether a grouping explains them, which distribution fits and
    where that fails, and gives its quantiles or losses. Prices are turned into log returns. The
    assumptions are listed at the end of the page, in place of warnings. It needs matplotlib.

    Parameters
    ----------
    x : DataFrame or array_like
        Numeric columns are described, and categorical ones are tried as groups. Dates may be in
        the index or in a column: as dates, as text such as 2024-01-31, or as numbers in columns
        named "year", "month" and "day".
    path : str or path
        The file to write, ending in ``.html``.
    by : str, array_like or False, optional
        The name of a column, or a label for each row, to report by. By default it is the column
        of labels that explains the data best, if any does. False keeps the rows together.
    n_resamples : int or "auto"
        As for `gof_test`.
    {exact}
    {serial}
    rng : int or numpy.random.Generator, optional
        Without it every call gives the same page.
    {data_options}

    See Also
    --------
    compare_laws : The ranking of distributions, as a table.
    fit_distribution : The fit, its quantiles and their intervals.
    gof_test : The test of one distribution.
    """
    given = dict(locals())
    settings = {name: given[name] for name in report.__wrapped__.__kwdefaults__ if name != "by"}  # type: ignore[attr-defined]
    TestOptions.from_arguments(settings)
    target = _writable(path)
    pyplot()
    table = as_frame(x, "x")
    name = table.attrs.get(TITLE)
    table = table.reset_index() if table.index.nlevels > 1 else table
    by = str(by) if isinstance(by, int) and not isinstance(by, bool) else by
    stated = [
        option(key, value) if np.ndim(value) == 0 or key == "step" else f"{key}=..."
        for key, default in report.__wrapped__.__kwdefaults__.items()  # type: ignore[attr-defined]
        if (value := given[key]) is not default and not (np.isscalar(value) and value == default)
    ]
    arguments = ", ".join([name or "x", f'"{target.name}"', *stated])
    provenance = Provenance(
        f"Report on {name or 'the data'}", f"renyistats{dialect().member}report({arguments})"
    )
    if by is not None and by is not False and not isinstance(by, str):
        if np.shape(by) != (len(table),):
            raise ValueError(f"by must have one label for each of the {len(table):,} rows of x")
        label = str(getattr(by, "name", None) or "group")
        while label in table and not table[label].equals(by):  # as x["age"] > 45 is named age
            label += " group"
        table, by = table.assign(**{label: np.asarray(by)}), label
    target.write_text(page(table, by, settings, provenance), encoding="utf-8")


def _writable(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file; got {type(path).__name__}")
    target = Path(path).expanduser()
    if target.suffix.lower() not in _SUFFIXES:
        raise ValueError(f"path must end in {' or '.join(_SUFFIXES)}; got {target.name}")
    if not target.parent.is_dir():
        raise ValueError(f"path: there is no folder {target.parent}")
    return target


def page(table: pd.DataFrame, by: Any, settings: dict[str, Any], provenance: Provenance) -> str:
    """`by` is the name of a column, None to look for one, or False."""
    settings = settings | {"rng": 0 if settings["rng"] is None else settings["rng"]}
    with gathering_warnings():
        data, parts, explained = _divided(table, by, settings["serial"], provenance)
        if settings["nan_policy"] == "raise":  # or each group would be passed over for it
            for name in data.values.columns[data.values.isna().any()]:
                raise ValueError(f"column {name!r} of x has missing values")
        top = list(opening.on_the_whole(data, parts, explained))
        body = list(description.of_the_data(data, parts, explained))
        body += description.of_the_groups(data, parts, explained)
    notices = [*provenance.notices, *(each for part in parts.values() for each in part.notices)]
    for label, part in parts.items() if data.measurements else ():
        lead = f"{explained.label} = {label}: " if label and explained else ""
        with gathering_warnings() as warned:
            try:
                if label:
                    groups.check_size(part)
                found = analyse(part, settings)
            except ValueError as error:
                if not label:
                    raise
                top.append(markup.paragraph(f"{lead}Not analysed, as {error}.", "caution"))
                continue
            shown = [
                name for name in description.most_telling(data, explained) if name in found.names
            ]
            level = 3 if label else 2
            headline, follows = consequences(found, shown, level)
            body += [markup.heading(lead[:-2], 2)] if label else []
            body += [*fitted.of_the_fit(found, shown, level), *follows]
        if drifting := series.wandering(part):  # then no figure deserves the headline
            top.append(markup.paragraph(lead + opening.on_drift(drifting), "caution"))
        verdict = opening.verdict(found, "" if drifting else headline, in_a_group=bool(label))
        top.append(markup.paragraph(lead + verdict, "verdict"))
        top += [markup.paragraph(lead + each, "caution") for each in opening.on_masses(found)]
        notes = [*found.table.attrs["notes"], *found.fit.notes, *(str(n) for n, _ in warned)]
        notices += [lead + each for each in notes if not any(w in each for w in _FOR_PROGRAMMERS)]
    if data.prices is not None or (data.are_returns and not provenance.transform):
        top.append(markup.paragraph(opening.on_prices(data)))
    return markup.document(provenance.title, top + body, _footer(data, notices, provenance))


def _divided(
    table: pd.DataFrame, by: Any, serial: bool | None, provenance: Provenance
) -> tuple[Dataset, dict[str, Dataset], groups.Explanation | None]:
    """All the rows; those of each group, or all again under a blank label; and the best label."""
    if isinstance(by, str) and by not in table:
        raise ValueError(f"by must be a label for each row, or a column of x; got {by!r}")
    others = table if provenance.were_chosen else with_whole_dates(table)
    others = others.drop(columns=[by] if isinstance(by, str) else [], errors="ignore")
    data = dataset_of(others, were_chosen=provenance.were_chosen)
    data = replace(data, quantity=_QUANTITIES[provenance.transform])
    data = replace(data, are_log_returns=data.are_returns)
    may_be_prices = provenance.transform is None and serial is not False
    if by is None and may_be_prices:
        by = groups.label_of_stacked_prices(data)
    explained: groups.Explanation | None
    if isinstance(by, str):
        data = replace(data, frame=data.frame.assign(**{by: table[by].to_numpy()}))
        explained = groups.explanation(data, by)
    else:
        data = series.in_order_of_time(data, serial)
        is_one_series = data.is_series and data.times is not None
        explained = None if by is False or is_one_series else groups.best_label(data)
        by = explained.label if explained and explained.is_strong else None
    if by and (unlabelled := int(data.frame[by].isna().sum())):
        data = data.noting(f"Left out {counted(unlabelled, 'row')} with no {by!r}.")
    parts = groups.split(data, by) if by else {"": data}
    parts = {label: series.in_order_of_time(part, serial) for label, part in parts.items()}

    largest = max(parts.values(), key=lambda part: len(part.frame))
    if may_be_prices and (prices := series.like_prices(largest)):
        parts = {label: series.with_returns(part, prices) for label, part in parts.items()}
    elif may_be_prices and series.like_returns(largest):
        parts = {label: replace(part, quantity="returns") for label, part in parts.items()}
    data = _stacked(list(parts.values()))
    if by and data.prices is not None:  # what explained the prices need not explain their returns
        explained = groups.explanation(data, by)
    return data, parts, explained


def _stacked(parts: list[Dataset]) -> Dataset:
    import pandas as pd

    if len(parts) == 1:
        return parts[0]
    own = {name: [getattr(part, name) for part in parts] for name in ("frame", "times", "sides")}
    stacked: dict[str, Any] = {k: pd.concat(v) for k, v in own.items() if v[0] is not None}
    return replace(parts[0], is_series=False, **stacked)


def _footer(data: Dataset, notices: list[str], provenance: Provenance) -> list[str]:
    what = f"The page describes {counted(len(data.frame), 'row')}"
    if data.times is not None and data.times.notna().any():
        first, last = (data.date(int(i)) for i in (data.times.argmin(), data.times.argmax()))
        what += f", from {first} to {last}"
    kinds = (
        ("Measurements", data.measurements),
        ("Ratings or codes, which were not fitted", data.ratings),
        ("Labels", data.labels),
    )
    listed = [f"{kind}: {joined(names, _MOST_NAMED)}." for kind, names in kinds if names]
    return [
        markup.heading("What was read and assumed", 2),
        markup.paragraph(" ".join([f"{what}.", *listed])),
        markup.bullets(map(for_a_client, dict.fromkeys(notices))),
        markup.paragraph(f"Made by renyistats {__version__}. To make this page again:"),
        markup.code(provenance.command),
    ]
