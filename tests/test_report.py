"""The HTML report, from Python and from the command line."""

import html
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

import renyistats as rs
from renyistats.cli.main import main
from renyistats.reporting import misfit, words

G = np.random.default_rng
DAYS = pd.bdate_range("2020", periods=400)
RETURNS = 0.01 * G(1).standard_t(3, 400)
PRICES = pd.DataFrame({"Date": DAYS, "Close": 80 * np.exp(RETURNS.cumsum())})
SITES = pd.DataFrame(G(2).normal(size=(160, 2)), columns=["a", "b"]).assign(
    hand=G(3).choice(["left", "right"], 160), site=["north", "south"] * 80
)
SITES["a"] += 4 * (SITES["site"] == "south")
pytestmark = pytest.mark.slow


class Page:
    def __init__(self, path):
        self.source = path.read_text("utf-8")
        self.verdicts = list(map(html.unescape, re.findall(r'"verdict">(.*?)</p>', self.source)))
        bare = re.sub(r"<head>.*</head>|<img[^>]*>", "", self.source, flags=re.S)
        texts = (html.unescape(re.sub(r"<[^>]*>", " ", each)) for each in bare.split("<footer>"))
        self.body, self.end = (" ".join(text.split()) for text in texts)
        assert not re.search(r'(src|href)="(?!data:)', self.source)
        assert not re.search(r"\de[+-]\d", self.body + self.end)
        assert not re.search(r"--\w|\w=|\bnan\b|\bnats?\b|jitter|\bBIC", self.body)


@pytest.fixture
def report(tmp_path):
    def call(x, **options):
        rs.report(x, tmp_path / "page.html", **{"n_resamples": 99} | options)
        return Page(tmp_path / "page.html")

    return call


@pytest.fixture
def command(tmp_path):
    def call(x, *flags, status=0):
        x.to_csv(tmp_path / "x.csv", index=False)
        out = tmp_path / "out.html"
        line = ["report", str(tmp_path / "x.csv"), "-o", str(out), "--n-resamples", "99", *flags]
        assert main(line) == status
        return None if status else Page(out)

    return call


def test_a_label_that_explains_the_data_is_found_on_every_road(report, command):
    page = report(SITES)
    between = 1 - SITES.groupby("site")["a"].var(ddof=0).mean() / SITES["a"].var(ddof=0)
    assert f"site accounts for {between:.0%} of the variance of a" in page.verdicts[0]
    assert [each[:12] for each in page.verdicts[1:]] == ["site = north", "site = south"]
    assert command(SITES).body.partition("These")[2] == page.body.partition("These")[2]
    assert report(pl.DataFrame(SITES.to_dict("list"))).body == page.body
    assert 'renyistats.report(x, "page.html", n_resamples=99)' in page.end


def test_groups_can_be_named_or_refused(report, command):
    assert len(report(SITES, by=False).verdicts) == 1
    for page in (report(SITES, by=SITES["hand"]), command(SITES, "--by", "hand")):
        assert sorted(each[:11] for each in page.verdicts) == ["hand = left", "hand = righ"]
        assert "Only a little" in page.body
    assert "Not enough to analyse them separately" in report(SITES[["b", "hand"]]).body


def test_prices_become_returns_whose_losses_have_the_right_sign(report, command):
    falls = PRICES.assign(Close=80 * np.exp(np.cumsum(0.01 * (1 - G(0).exponential(size=400)))))
    loss = -100 * np.log(falls["Close"]).diff().quantile(0.01)
    for page in (report(falls), report(falls[::-1].set_index("Date")), command(falls[::-1])):
        assert "look like prices" in page.body
        assert "The 399 daily returns of Close" in page.verdicts[0]
        stated = re.search(r"loses more than ([\d.]+)% on one day in 100", page.verdicts[0])
        assert float(stated[1]) == pytest.approx(loss, rel=0.25)
    assert "from 2020-01-02 to 2021-07-13" in page.end


def test_prices_in_an_unknown_order_stop_the_report(report, command):
    newest_first = PRICES[::-1]
    with pytest.raises(ValueError, match="order is not known: 'Date' holds values"):
        report(newest_first.assign(Date=newest_first["Date"].dt.strftime("%d/%m/%Y")))
    repeated = pd.concat([newest_first[:50], newest_first[40:]])
    with pytest.raises(ValueError, match="is repeated or missing"):
        report(repeated)
    command(repeated.assign(Close=repeated["Close"] + np.arange(410) / 1e3), status=1)
    assert "taken as oldest first" in report(PRICES["Close"].to_numpy()).body


RISING = pd.DataFrame(
    {"date": DAYS[:120], "close": 100 * np.exp(G(4).normal(0.005, 0.01, 120).cumsum())}
)
FALLING = RISING[::-1].reset_index(drop=True)  # the same prices, newest first
OTHER = RISING.assign(close=RISING["close"] * np.exp(G(5).normal(0, 0.005, 120).cumsum()))
STACKED = pd.concat([RISING.assign(t="A"), OTHER.assign(t="B")], ignore_index=True)
INTERLEAVED = STACKED.sort_values(["date", "t"], ascending=False)
HOURS = pd.date_range("2023-11-03", periods=120, freq="h", tz="America/New_York")


def mean_return(page):
    return float(re.search(r"close (\S+)%", page.body)[1].replace("\N{MINUS SIGN}", "-"))


@pytest.mark.parametrize(
    "x",
    [
        FALLING.assign(date=FALLING["date"].dt.strftime("%Y%m%d").astype(int)),
        FALLING.assign(year=FALLING["date"].dt.year - (FALLING.index > 60)).iloc[:, ::-1],
        RISING.set_index("date").asfreq("D"),
        RISING[["close"]].set_axis(HOURS)[::-1],
        INTERLEAVED.set_index(["t", "date"]),
        STACKED[:126],
        STACKED.assign(close=STACKED["close"][:120]),
    ],
)
def test_returns_keep_their_sign_and_their_number(report, x):
    page = report(x, n_resamples=19, by="t" if "t" in x else None)
    assert mean_return(page) == pytest.approx(100 * np.log(RISING["close"]).diff().mean(), abs=0.1)
    assert re.search("The 119 (daily )?returns of close are", page.body)


@pytest.mark.parametrize("x", [STACKED, INTERLEAVED], ids=["stacked", "interleaved"])
def test_stacked_prices_are_told_apart_on_both_roads(report, command, x):
    page = report(x)
    assert mean_return(page) > 0
    assert sorted(each[:20] for each in page.verdicts) == [f"t = {t}: The 119 daily" for t in "AB"]
    assert command(x).verdicts == page.verdicts


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%Y年%m月%d日", "%Y%j", None])
@pytest.mark.parametrize("serial", [None, True])
def test_serial_does_not_vouch_for_the_order(report, form, serial):
    x = pd.concat([FALLING[:5], FALLING[4:]])
    if form:
        dates = FALLING["date"].dt.strftime(form)
        x = FALLING.assign(date=dates.astype(int) if form == "%Y%j" else dates)
    with pytest.raises(ValueError, match="order is not known"):
        report(x, serial=serial)


def test_flags_are_obeyed_and_named(command):
    assert mean_return(command(RISING, "--order", "newest-first")) < 0
    assert "119 daily changes of close" in command(RISING, "--transform", "diff").body
    traded = RISING.assign(volume=np.exp(G(6).normal(10, 0.5, 120)))
    page = command(traded, "--transform", "log-returns")
    assert re.search(r"close loses more than [\d.]+%", page.verdicts[0])


def test_columns_are_not_mistaken(report):
    z = G(7).normal(size=120)
    assert "values of time" in report(pd.DataFrame({"time": 1500 + 100 * z})).body
    for name, scale in (("anomaly", 0.2), ("retail_change", 200)):
        assert "loses" not in report(pd.Series(scale * z, DAYS[:120], name=name)).body
    sites = pd.DataFrame({"a": z * np.repeat([1, 9], 60), "site": np.repeat([0, 1], 60) + 1000001})
    page = report(sites)
    assert "site changes the spread" in page.verdicts[0]
    assert [each[:14] for each in page.verdicts[1:]] == ["site = 1000001", "site = 1000002"]
    with pytest.raises(ValueError, match="'a' of x has missing values"):
        report(sites.assign(a=sites["a"][1:]), nan_policy="raise")


def test_what_only_resembles_prices_gets_no_losses(report):
    steps = pd.DataFrame({"tax": np.repeat(50 + G(0).normal(size=40).cumsum(), 5)})
    assert "changes" not in report(steps).body
    growth = 0.01 + np.convolve(G(1).normal(size=203), np.ones(4) / 800, "valid")
    page = report(
        pd.Series(np.exp(growth.cumsum()), pd.period_range("1970Q1", periods=200, freq="Q"))
    )
    assert "The 199 quarterly changes of x" in page.verdicts[0]
    assert "loses" not in page.body


def test_the_fit_that_is_described_is_the_one_in_the_opening(command):
    twice = PRICES.assign(**{"<b>Adj</b>": PRICES["Close"]})
    page = command(twice, "--transform", "log-returns")
    assert "look like prices" not in page.body
    assert "consistent with the Student t" in page.verdicts[0]
    assert "not with the normal distribution" in page.verdicts[0]
    assert f"is {rs.fit_student(RETURNS[1:], 'mle').params['df']:.3g}, with a 95%" in page.body
    assert "&lt;b&gt;Adj" in page.source
    assert "<b>" not in page.source
    again = shlex.split(page.end.partition("To make this page again: ")[2])
    assert main(again[1:]) == 0
    assert Page(Path(again[again.index("-o") + 1])).source == page.source


def test_yearly_maxima_get_return_levels(report):
    flows = stats.gumbel_r(1500, 400).rvs(80, G(0))
    page = report(pd.DataFrame({"Year": np.arange(1941, 2021), "peak flow": flows}))
    level = stats.gumbel_r(*stats.gumbel_r.fit(flows)).ppf(0.99)
    assert f"peak flow exceeds {level:,.0f} about once in 100 years" in page.verdicts[0]
    assert "from 1941 to 2020" in page.end


def test_a_survey_of_ratings_with_gaps(report):
    z = G(0).normal(size=(300, 6))
    z[:, 4] += 2 * z[:, 1]
    answers = pd.DataFrame(z.round().clip(-2, 2) + 3).add_prefix("q")
    answers = answers.mask(G(1).random(z.shape) < 0.05).assign(id=np.arange(300))
    page = report(answers)
    link = answers["q1"].corr(answers["q4"], "spearman")
    assert f"between q1 and q4, with a rank correlation of {link:.2f}" in page.verdicts[0]
    assert "What fits" not in page.body
    assert "Left out column 'id'" in page.end


def test_censored_values_and_a_small_group(report):
    times = G(0).weibull(1.5, 200)
    page = report(stats.CensoredData.right_censored(np.minimum(times, 1.2), times > 1.2))
    assert f"{np.sum(times > 1.2)} of the values are known only" in page.body
    few = report(SITES[["a", "b"]][:42], by=["many"] * 40 + ["few"] * 2)
    assert "group = few: Not analysed" in few.body


def test_the_largest_misfit_is_counted_rightly():
    simulated, rows = G(0).normal(size=(100_000, 3)), G(1).normal(size=(600, 3))
    rows[:40, 1] = 3 + G(2).random(40)
    found = misfit.largest_misfit(rows, simulated)
    ((low, high),) = found.bounds
    assert found.columns == (1,)
    assert found.observed == np.sum((rows[:, 1] > low) & (rows[:, 1] <= high)) >= 35
    assert found.expected == pytest.approx(600 * np.diff(stats.norm.cdf([low, high]))[0], rel=0.15)
    gap = stats.ks_1samp(rows[:, 1], stats.norm.cdf).statistic
    assert misfit.largest_gap(rows, simulated) == pytest.approx(gap, abs=0.005)


def test_numbers_are_written_out():
    assert [words.number(each) for each in (120.4, 1234567.8, 0.0000123)] == [
        "120",
        "1,234,568",
        "0.0000123",
    ]
    assert words.for_a_client("column '1e+02' of x, step 1e-05") == "column '1e+02', step 0.00001"


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (SITES, {"path": "page.pdf"}, "must end in .html"),
        (SITES, {"path": "absent/page.html"}, "no folder"),
        (SITES, {"by": "place"}, "a column of x; got 'place'"),
        (SITES, {"by": [1, 2]}, "one label for each of the 160 rows"),
        (SITES, {"ties": "some"}, "ties must be one of"),
        (SITES[["site"]], {}, "no column of numbers"),
        ("file.csv", {}, "got str"),
    ],
)
def test_faults_are_named(x, options, message, tmp_path):
    with pytest.raises((ValueError, TypeError), match=message):
        rs.report(x, **{"path": tmp_path / "page.html"} | options)


def loss_in(page):
    return re.search(r"loses more than (\S+)", page.verdicts[0])[1]


def test_returns_keep_their_unit(report):
    in_percent = pd.DataFrame({"return_pct": G(1).normal(0, 0.25, 400)}, DAYS)
    assert float(loss_in(report(in_percent))) == pytest.approx(0.25 * stats.norm.isf(0.01), rel=0.2)


def test_log_returns_are_in_percent_however_large(command):
    jumped = PRICES.assign(Close=PRICES["Close"] * np.where(np.arange(400) < 200, 1, 3))
    assert loss_in(command(jumped, "--transform", "log-returns")).endswith("%")


@pytest.mark.parametrize(
    "dates",
    [
        {"time": (DAYS - pd.Timestamp(0)) // pd.Timedelta("1s")},
        {"year": DAYS.year, "month": DAYS.month, "day": DAYS.day},
        {"Date": DAYS.strftime("%Y-%m-%dT00:00:00+09:00")},
    ],
)
def test_other_forms_of_dates_give_the_same_page(report, dates):
    page = report(pd.DataFrame(dates | {"Close": PRICES["Close"]})[::-1])
    assert page.verdicts == report(PRICES).verdicts
    assert "from 2020-01-02 to 2021-07-13." in page.end


def test_serial_days_are_no_prices(report):
    days = pd.DataFrame({"Day": 43831 + (DAYS - DAYS[0]).days, "Close": PRICES["Close"]})
    assert "Close loses" in report(days).verdicts[0]
    with pytest.raises(ValueError, match="order is not known: 'Day'"):
        report(days[::-1])


def test_a_ticker_may_be_named_like_a_quote(report):
    shares = PRICES.rename(columns={"Close": "HD"})
    shares["LOW"] = 50 * np.exp(0.01 * G(2).standard_t(3, 400).cumsum())
    assert "equal parts" in report(shares).verdicts[0]


def test_a_grouping_does_not_replace_the_column_that_it_came_from(report):
    page = report(SITES[["a", "b"]], by=SITES["b"] > 0)
    assert "Measurements: a and b." in page.end
    assert page.verdicts[1].startswith("b group = ")


def test_a_blank_label_and_a_column_of_lists(report):
    odd = SITES.assign(site=SITES["site"].replace("north", ""), tags=[[1]] * len(SITES))
    page = report(odd, by="site")
    assert page.verdicts[1].startswith("site = (blank): ")
    assert "'tags': it holds lists" in page.end


def test_the_year_of_a_split_date_can_name_the_groups(report):
    parts = {"year": DAYS.year, "month": DAYS.month, "day": DAYS.day, "Close": PRICES["Close"]}
    page = report(pd.DataFrame(parts), by="year")
    assert "Measurements: Close." in page.end
    assert any(each.startswith("year = 2021: ") and "loses" in each for each in page.verdicts)


def test_columns_backed_by_arrow(report):
    backed = PRICES.assign(Date=DAYS.date, tags=[[1]] * 400)
    backed = pa.Table.from_pandas(backed).to_pandas(types_mapper=pd.ArrowDtype)
    assert report(backed).verdicts == report(PRICES).verdicts
