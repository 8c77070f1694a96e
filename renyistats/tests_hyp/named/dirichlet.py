"""Fitting a Dirichlet law to the data, ready for its test."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...core import mle
from ...core.frames import Frame, whiten
from ...inputs import Preparer, options
from ...inputs.limits import SUM_SLACK
from ...inputs.tables import as_table
from ..case import Case, Series
from ..entropy_components import default_orders
from ..replicate_rounding import Rounding
from .common import named_subject, refuse_outside
from .dirichlet_null import DirichletNull, completed


class LeadingParts(NamedTuple):
    """The parts of a composition that the user gave: all, or all but the last."""

    width: int

    def to_data(self, parts: np.ndarray) -> np.ndarray:
        return parts[:, : self.width]


def dirichlet_case(x: Any, alpha: Any, preparer: Preparer, method: str, k: options.Orders) -> Case:
    """Rows hold all the parts and sum to 1, or all but the last."""
    table = as_table(x, "x")
    preparer = preparer.with_purpose(any_step_matters=True, anchored=True, poles=(0, 1))
    refuse_outside(table.values, table.values < 0, "the Dirichlet law")
    sums = table.values.sum(axis=1)
    names = (*table.names, "rest")
    not_whole = np.abs(sums - 1) > SUM_SLACK
    whole = table.values.shape[1] > 1 and not not_whole.any()
    if whole:  # the last part is implied
        names = table.names
        leading = np.where(np.isnan(sums)[:, None], np.nan, table.values[:, :-1])
        sample = preparer.one(table._replace(values=leading, given_names=names[:-1]))
    elif (sums >= 1).any():
        raise ValueError(
            f"{not_whole.sum():,} of {len(sums):,} rows of x are outside the"
            " support of the Dirichlet law: all must sum to 1, or all to less"
        )
    else:
        sample = preparer.one(table)
    refuse_outside(sample.values, sample.values == 0, "the Dirichlet law")
    parts = completed(sample.values)
    if whole and sample.n == len(sums) and not sample.steps.any() and not sample.mass:
        refuse_outside(table.values, table.values == 0, "the Dirichlet law")
        parts = table.values / sums[:, None]  # 1 minus the others would lose a tiny last part

    values = mle.dirichlet(parts[None])[0].tolist() if alpha is None else _checked(alpha, names)
    identity = Frame(np.zeros(sample.m), np.eye(sample.m))
    rounding = Rounding.of(identity, sample, sample.values.var(axis=0).min())
    ks = default_orders(k, sample.n, method)
    null = DirichletNull(tuple(values), alpha is None, sample.n, method, ks, rounding)
    scalars = {f"alpha[{name}]": value for name, value in zip(names, values, strict=True)}
    given = () if alpha is None else tuple(scalars)
    units = LeadingParts(table.values.shape[1])
    subject = named_subject("Dirichlet", replace(sample, names=table.names), scalars, given, units)
    log_ratios = np.log(parts[:, :-1] / parts[:, -1:])
    return Case(null, parts, subject, Series.for_a_law(sample, whiten(log_ratios)[0], null))


def _checked(alpha: Any, names: tuple[str, ...]) -> list[float]:
    values = [options.finite("alpha", options.positive("alpha", a)) for a in np.ravel(alpha)]
    if len(values) != len(names):
        raise ValueError(f"alpha must hold {len(names)} values, one a part; got {len(values)}")
    return values
