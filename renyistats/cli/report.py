"""The report command: the tables that were read, as one data frame for the page."""

from __future__ import annotations

import argparse
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from .. import reporting
from ..inputs.censoring import CENSORED
from ..inputs.series import DECLARED
from ..presentation.dialects import ReportDialect, speaking
from .commands import shared
from .selection import TIMES

if TYPE_CHECKING:
    import pandas as pd


def will_take_returns(tables: dict[str, pd.DataFrame], given: argparse.Namespace) -> bool:
    """Then the order of the rows must be settled first, as for ``--transform log-returns``."""
    if given.transform or given.serial is False:
        return False
    return reporting.holds_prices_to_order(_dated(max(tables.values(), key=len)))


def write(tables: dict[str, pd.DataFrame], notices: list[str], given: argparse.Namespace) -> None:
    table = _stacked(tables, given.by)
    table.attrs[DECLARED] |= bool(given.order and will_take_returns(tables, given))
    settings = shared(given, "n_resamples", "exact", "serial")
    if isinstance(given.step, list):
        names = next(iter(tables.values())).select_dtypes("number").columns
        if len(names) != len(given.step):
            raise ValueError(f"--step must be one number, or {len(names)}: one for each column")
        settings["step"] = dict(zip(names, given.step, strict=True))
    provenance = reporting.Provenance(
        f"Report on {'the input' if given.file == '-' else Path(given.file).name}",
        shlex.join(["renyistats", *given.words]),
        notices,
        were_chosen=bool(given.columns),
        transform=given.transform,
    )
    with speaking(ReportDialect()):
        page = reporting.page(table, given.by, settings, provenance)
    Path(given.output).write_text(page, encoding="utf-8")
    print(f"Wrote {given.output}")


def _stacked(tables: dict[str, pd.DataFrame], by: str | None) -> pd.DataFrame:
    """With the groups as a column."""
    import pandas as pd

    parts = [_dated(own).assign(**{by: label} if by else {}) for label, own in tables.items()]
    stacked = pd.concat(parts)
    stacked.attrs = {DECLARED: all(table.attrs.get(DECLARED) for table in tables.values())}
    for name in parts[0].attrs.get(CENSORED, ()):
        stacked.attrs[CENSORED] = {name: b"".join(part.attrs[CENSORED][name] for part in parts)}
    return stacked


def _dated(table: pd.DataFrame) -> pd.DataFrame:
    """With the dates as its index, if they were understood."""
    import pandas as pd

    if times := table.attrs.get(TIMES):
        return table.set_axis(pd.to_datetime(list(times), format="ISO8601"))
    return table.reset_index(drop=True) if table.attrs.get(DECLARED) else table
