"""The tables of docs/methods.md against the components in the code, and the docstrings' sources."""

import inspect
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import renyistats as rs
from renyistats._references import REFERENCES
from renyistats.screening import smooth_test
from renyistats.tests_hyp import adaptive
from renyistats.tests_hyp.result import outcome_of
from renyistats.tests_hyp.statistics import Component
from renyistats.tests_hyp.statistics.residuals import components as of_residuals

PAGE = (Path(__file__).parents[1] / "docs" / "methods.md").read_text(encoding="utf-8")
QUICK = {"n_resamples": 1, "rng": 1, "n_jobs": 1}

rng = np.random.default_rng(1)
X, Y, WIDE = rng.normal(size=(60, 2)), rng.normal(size=(60, 2)), rng.normal(size=(401, 8))
PARTS, COUNTS = rng.dirichlet([2, 3, 4], 60), rng.poisson(2, 60)
MIXED_X, MIXED_Y = (pd.DataFrame(z).assign(kind=rng.choice(list("abc"), 60)) for z in (X, Y))


def rows_under(heading):
    """The cells of each line of the section's table."""
    section = PAGE.partition(f"# {heading}\n")[2].partition("\n#")[0]
    lines = [line for line in section.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


def on_the_page(heading, column="Weight"):
    """By label: the weight, and whether the component is two-sided."""
    header, _, *rows = rows_under(heading)
    cells = [(row[0], row[header.index(column)].partition(";")[0]) for row in rows]
    return {label.split("`")[1]: (float(weight), "±" in label) for label, weight in cells if weight}


def by_label(components):
    """The same, with the weights of the neighbour orders added up."""
    found = {}
    for each in components:
        label = each.name.partition(",")[0]
        found[label] = (round(found.get(label, (0,))[0] + each.weight, 9), bool(each.low))
    return found


def in_the_code(test, *data, **options):
    return by_label(outcome_of(test(*data, **options, **QUICK)).plan.statistic.components)


def gof(x, dist, **options):
    return in_the_code(rs.gof_test, x, dist, **options)


@pytest.mark.parametrize(
    ("column", "dist", "options"),
    [
        ("Normal", "normal", {}),
        ("Normal", "pearson2", {"eta": 50}),
        ("Student", "student", {"df": 5}),
        ("Student", "generalized-normal", {"beta": 1.5}),
        ("Invariant", "normal", {"method": "invariant"}),
        ("Invariant", "student", {"df": 5, "method": "invariant"}),
    ],
)
def test_elliptical_weights(column, dist, options):
    assert on_the_page("Elliptical distributions", column) == gof(WIDE, dist, **options)


TESTS = {
    "Univariate families": lambda: gof(X[:, 0], stats.norm()) | gof(X[:, 0], "laplace"),
    "Dirichlet": lambda: gof(PARTS, "dirichlet"),
    "A user's model": lambda: gof(X, stats.multivariate_normal([0, 0])),
    "Copulas": lambda: gof(X, "normal-copula"),
    "Mixtures": lambda: gof(X, "mixture", n_components=2),
    "Counts": lambda: gof(COUNTS, stats.poisson(2)) | gof(COUNTS, "poisson"),
    # No one model has them all.
    "Fitted models": lambda: by_label(
        each
        for each in vars(of_residuals).values()
        if isinstance(each, Component) and each.name not in ("level", "frequencies")
    ),
    "Independence": lambda: in_the_code(rs.independence_test, MIXED_X, Y),
    "Conditional independence": lambda: in_the_code(rs.independence_test, *X.T, given=Y),
    "Two samples": lambda: in_the_code(rs.two_sample_test, MIXED_X, MIXED_Y),
}


@pytest.mark.parametrize("heading", TESTS)
def test_weights(heading):
    assert on_the_page(heading) == TESTS[heading]()


def test_weight_of_spread_in_two_series():
    weight, _ = in_the_code(rs.two_sample_test, X[:, 0], Y[:, 0], serial=True)["spread"]
    assert any(row[2].endswith(f"time series {weight:g}") for row in rows_under("Two samples"))


def test_worst_group_has_the_sum_of_the_other_weights():
    found = gof(X, "normal", by=np.arange(60) % 2)
    worst, _ = found.pop(rows_under("Groups")[-1][0].strip("`"))
    assert found == gof(X, "normal")
    assert worst == pytest.approx(sum(w for w, _ in found.values()))


def test_constants():
    (_, *degrees), _, (_, *penalties) = rows_under("Pairwise screening")
    assert tuple(map(int, degrees)) == smooth_test._DEGREES
    assert list(map(float, penalties)) == list(smooth_test._HANDICAPS)
    assert rf"\exp({adaptive._SHARPNESS} s_" in PAGE
    assert f"p^(-{adaptive._SHARPNESS})" in rs.gof_test.__doc__


def test_the_files_that_weights_were_tuned_on_exist():
    named = re.findall(r"`((?:panels|simulations)/\w+\.py)`", PAGE)
    assert named
    assert all((Path(__file__).parents[1] / "benchmarks" / name).exists() for name in named)


def test_docstrings_point_onwards_and_cite_every_reference():
    public = [getattr(rs, name) for name in rs.__all__ if "Warning" not in name]
    docs = [each.__doc__ for each in public if not inspect.ismodule(each)]
    assert all("See Also\n" in doc and "{cite" not in doc for doc in docs)
    text = " ".join(" ".join(docs).split())
    assert [key for key, citation in REFERENCES.items() if citation not in text] == []
