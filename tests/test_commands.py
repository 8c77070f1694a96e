"""The commands beyond test, fit and entropy."""

import json

import numpy as np
import pandas as pd
import pytest

import renyistats as rs
from renyistats.cli.main import main

RNG = np.random.default_rng(1)
X = pd.DataFrame(RNG.gamma(4, size=(120, 3)), columns=list("abc")).assign(site=["n", "s"] * 60)
NORTH, SOUTH = (X[X["site"] == site][list("abc")] for site in "ns")
RETURNS = 0.01 * RNG.standard_t(3, 400)
PRICES = pd.DataFrame(
    {"Date": pd.bdate_range("2020", periods=400), "Close": 80 * np.exp(RETURNS.cumsum())}
)
FEW = {"rng": 3, "n_resamples": 99}
ESTIMATES = ("entropy", "information", "divergence")


@pytest.fixture
def run(tmp_path, capsys):
    def call(line, data=X):
        data.to_csv(tmp_path / "data.csv", index=False)
        command, *flags = line.replace("@", f"{tmp_path}/").split()
        few = ["--n-resamples", "99"] * (command not in ("read", *ESTIMATES))
        status = main([command, str(tmp_path / "data.csv"), "--seed", "3", *few, *flags])
        out, err = capsys.readouterr()
        assert status == 0, err
        return json.loads(out) if "--json" in flags else out

    return call


def test_commands_agree_with_the_library(run):
    found = run("independence --x a --y b --given site,c --json")
    expected = rs.independence_test(X["a"], X["b"], given=X[["site", "c"]], **FEW)
    assert found["statistic"] == pytest.approx(expected.statistic)
    found = run("independence --json")
    assert found["pvalue"] == rs.independence_test(X[list("abc")], **FEW).pvalue
    assert "Left out column 'site'" in found["notices"][0]
    assert (
        run("two-sample --by site --json")["pvalue"]
        == rs.two_sample_test(NORTH, SOUTH, **FEW).pvalue
    )
    found = run("information --columns a,site --json")["information"]
    assert found == pytest.approx(rs.mutual_information(X["a"], X["site"]))
    found = run("entropy --interval --by site --transform log --exclude c --json")["groups"]["s"]
    assert found["conf_int"] == pytest.approx(list(rs.entropy_confint(np.log(SOUTH[["a", "b"]]))))
    found = run("compare --columns a --laws normal,gamma --json")["laws"]
    expected = rs.compare_laws(X["a"], ["normal", "gamma"], **FEW)
    assert [law["aic"] for law in found] == pytest.approx(expected["aic"].tolist())
    assert "Rows: 120" in run("read")


def test_information_has_an_interval(run):
    found = run("information --x a --y b --given site --interval --alpha 0.1 --json")
    expected = rs.information_confint(X["a"], X["b"], X["site"], 0.1, rng=3)
    assert found["conf_int"] == pytest.approx(list(expected))
    assert found["information"] == pytest.approx(expected.estimate)
    assert "95% interval: " in run("information --columns a,site --interval")


def test_divergence_is_of_the_first_group_or_file_from_the_second(run, tmp_path, capsys):
    data = pd.DataFrame({"a": RETURNS * np.tile([1, 2], 200), "site": ["n", "s"] * 200})
    found = run("divergence --by site --interval --json", data)
    north, south = data[["a"]][::2], data[["a"]][1::2]
    assert found["samples"] == ["n", "s"]
    assert found["divergence"] == pytest.approx(rs.kl_divergence(north, south, rng=3))
    assert found["conf_int"] == pytest.approx(list(rs.divergence_confint(north, south, rng=3)))
    batch = X[:60].assign(a=X["a"][60:].to_numpy() + 0.5, site="n")
    batch[["site", "a"]].to_csv(tmp_path / "batch.csv", index=False)
    X.to_csv(tmp_path / "all.csv", index=False)
    files = [str(tmp_path / name) for name in ("batch.csv", "all.csv")]
    assert main(["divergence", *files, "--columns", "a,site", "--seed", "3"]) == 0
    expected = rs.kl_divergence(batch[["a", "site"]], X[["a", "site"]], rng=3)
    assert f"x (60 rows) from y (120 rows), in a, site: {expected:.6f}" in capsys.readouterr().out


def test_entropy_takes_labels(run):
    found = run("entropy --columns site --json")
    assert (found["entropy"], found["nobs"]) == (pytest.approx(np.log(2), abs=0.01), 120)
    assert run("entropy --columns a,site --json --plot @spectrum.png")["entropy"] == pytest.approx(
        rs.shannon_entropy(X[["a", "site"]], rng=3)
    )


@pytest.mark.parametrize(
    ("flags", "x", "y", "options"),
    [
        ("", "a b c", None, {}),
        ("--x a,site", "a site", None, {}),
        ("--y site --given c", "a b", "site", {"given": X["c"]}),
        ("--x a --y b --lags 2", "a", "b", {"lags": 2}),
        ("--x a --y a,b --lags 1,3", "a", "a b", {"lags": [1, 3]}),
        ("--columns a --lags 2,", "a", None, {"lags": [2]}),
    ],
)
def test_pairwise_agrees_with_the_library(run, flags, x, y, options):
    expected = rs.pairwise_information(X[x.split()], y and X[y.split()], **options, **FEW)
    found = pd.DataFrame(run(f"pairwise {flags} --json")["pairs"])
    pd.testing.assert_frame_equal(found, expected, check_dtype=False)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d/%m/%Y"])
@pytest.mark.parametrize("transform", ["", "--transform diff"])
def test_lags_run_forward_in_time_whichever_way_the_file_does(run, form, transform):
    follower = np.roll(RETURNS, 2) + np.random.default_rng(2).normal(0, 0.003, 400)
    data = pd.DataFrame({"Date": PRICES["Date"].dt.strftime(form), "u": RETURNS, "v": follower})
    for rows in (data, data[::-1]):
        pairs = run(f"pairwise --lags 3 --n-resamples 0 --json {transform}", rows)["pairs"]
        best = max(pairs, key=lambda pair: pair["information"])
        assert (best["x"], best["y"], best["lag"]) == ("u", "v", 2)


def test_pairwise_skips_a_constant_column_and_draws(run, tmp_path):
    found = run("pairwise --json", X.assign(same=1.5))
    assert "same" in " ".join(found["notes"])
    assert [pair["qvalue"] for pair in found["pairs"] if pair["y"] == "same"] == ["nan"] * 3
    assert "qvalue" not in run("pairwise --plot @map.png --n-resamples 0")
    assert (tmp_path / "map.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("divergence", "either a second file"),
        ("divergence --by a --interval --alpha 2", "alpha"),
        ("information --interval --method classic", "--method classic"),
        ("pairwise --n-resamples auto", "--n-resamples"),
        ("pairwise --lags -1", "lags"),
    ],
)
def test_flags_of_the_estimates_are_checked_first(line, words, capsys):
    command, *flags = line.split()
    assert main([command, "absent.csv", *flags]) == 1
    assert words in capsys.readouterr().err


def test_returns_run_forward_in_time_whichever_way_the_file_does(run):
    for data in (PRICES, PRICES[::-1]):
        found = run("fit --method mle --transform log-returns --json", data)
        assert found["serial"]
        assert found["params"]["loc[Close]"] == pytest.approx(
            rs.fit_student(RETURNS[1:], "mle").params.iloc[1], rel=1e-5
        )


def test_a_result_is_printed_even_if_its_plot_fails(run, tmp_path, capsys):
    run("test --plot @qq.png --plot-kind qq")
    assert (tmp_path / "qq.png").read_bytes().startswith(b"\x89PNG")
    flags = ["--columns", "a", "--dist", "gamma", "--plot-kind", "spectrum", "--plot"]
    assert main(["test", str(tmp_path / "data.csv"), *flags, str(tmp_path / "no.png")]) == 1
    assert "p-value" in capsys.readouterr().out


@pytest.mark.parametrize(
    "flags", ["--ties some", "--dist gauss", "--n-resamples 0", "--plot no/folder.png", "--df -1"]
)
def test_flags_are_checked_before_the_file_is_opened(flags, capsys):
    assert main(["test", "absent.csv", *flags.split()]) == 1
    assert "absent.csv" not in capsys.readouterr().err


def answer_on(tmp_path, capsys, command, frames, *flags):
    paths = [str(tmp_path / f"{i}.csv") for i in range(len(frames))]
    for path, frame in zip(paths, frames, strict=True):
        frame.to_csv(path, index=False)
    assert main([command, *paths, "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(("flags", "leader"), [((), "b"), (("--order", "oldest-first"), "a")])
def test_a_stated_order_overrules_the_dates_for_lags(tmp_path, capsys, flags, leader):
    a, noise = np.random.default_rng(1).normal(size=(2, 300))
    days = pd.date_range("2020", periods=300)[::-1]
    frame = pd.DataFrame({"date": days, "a": a, "b": np.roll(a, 1) + 0.3 * noise})
    flags = "--lags", "1,", "--n-resamples", "0", *flags
    pairs = answer_on(tmp_path, capsys, "pairwise", [frame], *flags)["pairs"]
    assert [pair["x"] for pair in pairs if pair["information"] > 0.5] == [leader]


def test_none_is_a_label_unless_it_is_said_to_be_missing(tmp_path, capsys):
    dose = np.random.default_rng(1).choice(["none", "low", "high"], 300)
    y = np.random.default_rng(2).normal(size=300) + 4 * (dose == "none")
    call = (
        tmp_path,
        capsys,
        "information",
        [pd.DataFrame({"dose": dose, "y": y})],
        "--x",
        "dose",
        "--y",
        "y",
    )
    assert answer_on(*call)["information"] > 0.5
    assert abs(answer_on(*call, "--na-values", "none")["information"]) < 0.05


@pytest.mark.parametrize(("flags", "differs"), [([0, 1], True), ([1, 1], True), ([0, 0], False)])
def test_a_column_that_is_constant_in_one_file_is_compared(tmp_path, capsys, flags, differs):
    x, y = np.random.default_rng(1).normal(size=(2, 200))
    frames = pd.DataFrame({"v": x, "flag": 0}), pd.DataFrame({"v": y, "flag": flags * 100})
    found = answer_on(tmp_path, capsys, "two-sample", frames, "--seed", "1")
    assert (found["pvalue"] <= 0.05) == differs
    assert (answer_on(tmp_path, capsys, "divergence", frames)["divergence"] > 0.3) == differs
