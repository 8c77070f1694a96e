"""Input in all its forms, good and bad."""

import numpy as np
import pandas as pd
import pytest

import renyistats as rs

X = np.random.default_rng(1).normal(size=(60, 3))


def frame(**columns):
    return pd.DataFrame(X, columns=list("abc")).assign(**columns)


def with_value(value):
    return frame(b=np.where(np.arange(60) == 7, value, X[:, 1]))


@pytest.mark.parametrize("call", [rs.shannon_entropy, rs.normality_test])
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (with_value(np.nan), r"column 'b' of x .* 1 of its 60 values is missing.*nan_policy"),
        (with_value(np.inf), "column 'b' of x .* infinite"),
        (with_value(np.nan).to_numpy(), "column 1 of x"),
        (frame(c="word"), "column 'c' of x must be numeric; it holds text"),
        ([[1, "a"], [2, 3], [4, 5], [6, 8]], "column 1 of x .* it holds text"),
        (frame(a=2.5), "column 'a' of x is constant"),
        (
            frame(d=X[:, 0] - 2 * X[:, 2] + 1e6),
            "column 'd' of x is collinear with columns 'a', 'c'",
        ),
        (frame(d=X[:, 0] + X[:, 1]).astype("float32"), "column 'd' of x is collinear"),
        (X[:4], "too few rows: 4, where 3 columns need at least 5"),
        (X.T, "transpose"),
        ([], "empty"),
        ([[1, 2], [3]], "same length"),
        (np.ones((4, 3, 2)), r"shape \(n,\) or \(n, m\)"),
        ("file.csv", "got str"),
    ],
)
def test_bad_data_are_named(call, data, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(data)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"df": 0}, "df must be positive; got 0"),
        ({"df": np.nan}, "df must be positive"),
        ({"df": "5"}, "df must be a number"),
        ({"k": 0}, "k must be at least 1"),
        ({"k": 60}, "k must be at most 59"),
        ({"k": 2.5}, "k must be an integer"),
        ({"k": "root"}, "k must be one of"),
        ({"method": "best"}, "method must be one of"),
        ({"n_resamples": 0}, "n_resamples must be from 1"),
        ({"n_jobs": 0}, "n_jobs"),
        ({"rng": "seed"}, "rng must be"),
        ({"null": 3}, "null must be"),
        ({"nan_policy": "propagate"}, "nan_policy must be one of"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rs.student_test(X, **{"df": 5} | options)


def test_omitting_missing_rows_equals_dropping_them():
    result = rs.normality_test(with_value(np.nan), nan_policy="omit", rng=1)
    assert tuple(result) == tuple(rs.normality_test(np.delete(X, 7, axis=0), rng=1))
    assert result.notes == ("Omitted 1 of 60 rows for missing values.",)
