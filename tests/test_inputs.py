"""Input in all its forms, good and bad."""

import numpy as np
import pandas as pd
import polars as pl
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
        (frame(c=X[:, 0].astype(str)), "column 'c' of x must (be numeric|hold numbers).* text"),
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


WHOLE = np.random.default_rng(2).integers(10**7, size=(60, 3))


def read_only(x):
    x = x.astype(float)
    x.flags.writeable = False
    return x


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        read_only,
        np.asfortranarray,
        np.ma.masked_array,
        pd.DataFrame,
        pl.DataFrame,
        lambda x: x.astype("float32"),
        lambda x: x.astype(">u8"),
        lambda x: x.astype(object),
        lambda x: pd.DataFrame(x).astype({0: "Int64", 1: "Float64"}),
    ],
)
def test_every_form_gives_the_same_answer(convert):
    assert rs.shannon_entropy(convert(WHOLE)) == pytest.approx(
        rs.shannon_entropy(WHOLE * 1.0), abs=1e-12
    )


@pytest.mark.parametrize(
    "column",
    [
        np.ma.masked_equal([-1, *WHOLE[:, 0]], -1),
        [None, *WHOLE[:, 0].tolist()],
        pd.Series([None, *WHOLE[:, 0]], dtype="Int64"),
        pd.Index([None, *WHOLE[:, 0]], dtype="Int64"),
        pl.Series([None, *WHOLE[:, 0].tolist()]),
    ],
)
def test_every_kind_of_missing_value_follows_the_policy(column):
    assert rs.shannon_entropy(column, nan_policy="omit") == rs.shannon_entropy(WHOLE[:, 0])
    with pytest.raises(ValueError, match="missing"):
        rs.shannon_entropy(column)


@pytest.mark.parametrize(
    ("data", "what"),
    [
        (frame(c=pd.date_range("2020", periods=60)), "dates"),
        (frame(c=pd.date_range("2020", periods=60, tz="UTC")), "Timestamp"),
        (frame(c=pd.Categorical(range(60))), "categories"),
        (frame(c=X[:, 0] * 1j), "complex"),
        (pl.DataFrame({"a": X[:, 0], "c": pl.Series(range(60)).cast(pl.Date)}), "dates"),
        (
            pl.DataFrame({"a": X[:, 0], "c": pl.Series(["u"] * 60, dtype=pl.Categorical)}),
            "categories",
        ),
    ],
)
def test_other_types_are_refused_by_name(data, what):
    with pytest.raises(TypeError, match=f"column 'c' of x must be numeric; it holds {what}"):
        rs.normality_test(data)


@pytest.mark.parametrize("scale", [1e-150, 1e150])
def test_extreme_scales_and_dimensions_do_not_overflow(scale):
    x = np.random.default_rng(3).normal(size=(500, 400))
    with pytest.warns(rs.RenyiStatsWarning, match="dimension, 400, is high"):  # noqa: PT031
        for metric in ("auto", "euclidean"):
            plain, scaled = (rs.renyi_entropy(y, [0.9, 2], metric=metric) for y in (x, x * scale))
            assert scaled - plain == pytest.approx(400 * np.log(scale))
        assert np.isfinite(rs.student_test(x * scale, 5, n_resamples=2, method="classic").statistic)
    fit = rs.fit_student(X * scale, "mle")
    assert np.isfinite(fit.conf_int().iloc[1:]).all(axis=None)


def test_limits_refuse_before_allocating():
    with pytest.raises(ValueError, match="rows; the limit is 200,000,000"):
        rs.shannon_entropy(np.broadcast_to(np.int8(1), (10**12, 1)))
    with pytest.raises(ValueError, match="columns; the limit is 2,000"):
        rs.shannon_entropy(np.broadcast_to(1.0, (10**5, 10**4)))
    with pytest.raises(ValueError, match="from 1 to 10,000,000"):
        rs.normality_test(X, n_resamples=10**12)
