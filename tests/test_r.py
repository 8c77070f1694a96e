"""The R package on both transports, and the cross-validation. R is required: nothing is skipped."""

import inspect
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import renyistats as rs
from renyistats import rbridge
from renyistats.rbridge import embedded

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "r-bridge/renyistats"
PYTHON_ONLY = {
    "core",
    "EntropyInterval",
    "FitResult",
    "TestResult",
    "RenyiStatsWarning",
    "TiesWarning",
}


def run(*command, cwd=None, status=0, **environment):
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable} | environment
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def r():
    before = os.environ.get("LD_LIBRARY_PATH", "")
    rbridge.install()
    from rpy2 import robjects

    yield robjects.r
    # Starting R adds the system's libraries, where a later child could find another libpython.
    os.environ["LD_LIBRARY_PATH"] = before


@pytest.mark.parametrize("name", sorted(set(rs.__all__) - PYTHON_ONLY))
def test_every_python_function_is_in_r_with_the_same_arguments(r, name):
    assert r(f"exists('{name}', 'package:renyistats', inherits = FALSE)")[0]
    formals = r(f"sapply(formals({name}), deparse)")
    spelling = {None: "NULL", True: "TRUE", False: "FALSE", inspect.Parameter.empty: ""}
    expected = {}
    for parameter in inspect.signature(getattr(rs, name)).parameters.values():
        default = parameter.default
        written = f'"{default}"' if isinstance(default, str) else str(default)
        key = "..." if parameter.kind is parameter.VAR_KEYWORD else parameter.name
        expected[key] = (
            written
            if isinstance(default, str) or type(default) in (int, float)
            else spelling[default]
        )
    assert dict(zip(formals.names, formals, strict=True)) == expected


@pytest.mark.slow
def test_r_cmd_check_runs_the_suite_on_reticulate(tmp_path):
    run("R", "CMD", "build", PACKAGE, cwd=tmp_path)
    (archive,) = tmp_path.glob("*.tar.gz")
    # An empty local repository keeps the check from looking for CRAN.
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    (tmp_path / "profile.R").write_text(f"options(repos = c(CRAN = '{tmp_path.as_uri()}'))\n")
    profile = str(tmp_path / "profile.R")
    log = run("R", "CMD", "check", "--no-manual", archive, cwd=tmp_path, R_PROFILE_USER=profile)
    assert "Status: OK" in log, log
    assert (
        "FAIL 0 | WARN 0 | SKIP 0"
        in (tmp_path / "renyistats.Rcheck/tests/testthat.Rout").read_text()
    )

    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "empty")
    message = run(
        *("Rscript", "-e", "library(renyistats); shannon_entropy(1:9)"),
        status=1,
        R_LIBS=str(tmp_path / "renyistats.Rcheck"),
        RETICULATE_PYTHON=str(tmp_path / "empty/bin/python"),
    )
    assert "empty/bin/python -m pip install ." in message


@pytest.mark.slow
def test_the_suite_passes_on_rpy2(tmp_path):
    shutil.copytree(PACKAGE / "tests/testthat", tmp_path / "suite")
    (tmp_path / "run.R").write_text(
        "library(renyistats)\n"
        "invisible(testthat::test_dir(commandArgs(TRUE), reporter = 'check'))\n"
        "stopifnot(!'reticulate' %in% loadedNamespaces())\n"
    )
    log = run(sys.executable, "-m", "renyistats.rbridge", "run.R", "suite", cwd=tmp_path)
    assert "FAIL 0 | WARN 0 | SKIP 0" in log, log


@pytest.mark.slow
@pytest.mark.parametrize("transport", ["reticulate", "rpy2"])
def test_objects_saved_in_every_format_open_whole(transport, tmp_path):
    command = [sys.executable, "-m", "renyistats.rbridge"]
    if transport == "reticulate":
        run("R", "CMD", "INSTALL", "--no-docs", "--library=.", PACKAGE, cwd=tmp_path)
        command = ["Rscript"]
    command.append(ROOT / "tests/stored_samples.R")
    run(*command, "write", tmp_path / "today.rds", R_LIBS=str(tmp_path))
    files = [tmp_path / "today.rds", *sorted((ROOT / "tests/stored").glob("*.rds"))]
    log = run(*command, "check", *files, R_LIBS=str(tmp_path))
    assert log.count("objects read the same") == len(files) > 2


def test_a_failing_script_fails_without_a_traceback(tmp_path):
    (tmp_path / "bad.R").write_text("1 + 1\nnormality_test(iris)\n")
    log = run(sys.executable, "-m", "renyistats.rbridge", "bad.R", cwd=tmp_path, status=1)
    assert log == "[1] 2\nError: column 'Species' of x must be numeric; it holds categories\n"


def test_help_pages_are_those_of_the_sources(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "renyistats", ignore=shutil.ignore_patterns("man"))
    run("Rscript", "-e", "roxygen2::roxygenise(load_code = 'source')", cwd=copy)
    assert {p.name for p in copy.glob("man/*")} == {p.name for p in PACKAGE.glob("man/*")}
    assert (copy / "NAMESPACE").read_text() == (PACKAGE / "NAMESPACE").read_text()


def test_to_r_gives_the_r_object(r):
    x = np.random.default_rng(1).standard_t(5, (100, 2))
    result, fit = rs.student_test(x, 5, rng=1), rs.fit_student(x, "mle")
    converted = rbridge.to_r(result)
    assert "htest" in converted.rclass
    assert converted.rx2("p.value")[0] == result.pvalue
    draws = r("function(result) result$null_sampler$rvs(3, rng = 4)")(converted)
    assert list(draws) == list(result.null_sampler.rvs(3, rng=4))
    assert r["AIC"](rbridge.to_r(fit))[0] == pytest.approx(fit.aic)


def test_an_unfit_rpy2_names_the_version_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "rpy2.rinterface", None)
    monkeypatch.setattr(subprocess, "check_output", lambda *_, **__: "R version 4.2.2 Patched")
    with pytest.raises(ImportError, match=r"pip install 'rpy2==3\.5\.17'"):
        embedded._rinterface()


def test_student_likelihood_of_the_stock_returns_is_that_of_mst_mple(r):
    # sn::mst.mple(y = returns, symmetr = TRUE) gives df 6.699 and 25928.496.
    returns = np.array(r("diff(log(EuStockMarkets))"))
    fit = rs.fit_student(returns[returns.any(axis=1)], "mle", serial=False)
    assert fit.nobs == 1833
    assert fit.params["df"] == pytest.approx(6.699, abs=2e-3)
    assert fit.llf == pytest.approx(25928.496, abs=1e-3)


@pytest.mark.slow
def test_cross_validation_passes():
    assert "\n0 of" in run(sys.executable, ROOT / "r-bridge/validation/validate.py")


def test_cross_validation_catches_the_misprinted_order(r, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "r-bridge/validation")
    import validate

    validate.prepare_r()
    (check,) = [check for check in validate.CHECKS if check.quantity == "W, Student"]
    assert validate.compare(check)
    misprint = property(lambda law: 1 - 1 / (law.shape + law.m))
    monkeypatch.setattr(rs.distributions.laws.Student, "q", misprint)
    assert not validate.compare(check)


@pytest.mark.parametrize(
    ("data", "note"),
    [
        ("diff(log(EuStockMarkets))", "Set aside 26 rows equal to 0"),
        ("as.matrix(faithful)", "step 1)"),
        ("as.matrix(iris[1:4])", "step 0.1)"),
    ],
)
def test_rs_own_data_go_through_every_test_and_fit(r, data, note):
    x = np.array(r(data))
    calls = [rs.student_test, rs.pearson2_test, rs.normality_test, rs.fit_student, rs.fit_pearson2]
    for call in calls:
        for options in ({}, {"method": "mle" if "fit" in call.__name__ else "classic"}):
            with pytest.warns(rs.RenyiStatsWarning):
                result = call(x, n_resamples=99, rng=1, **options)
            assert np.isfinite(result.llf if "fit" in call.__name__ else result.statistic)
            assert note in result.notes[0]


def test_holidays_do_not_move_the_entropy_of_returns(r):
    returns = np.array(r("diff(log(EuStockMarkets))"))
    with pytest.warns(rs.TiesWarning):
        with_holidays = rs.shannon_entropy(returns)
    assert with_holidays == pytest.approx(
        rs.shannon_entropy(returns[returns.any(axis=1)]), abs=0.05
    )


@pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")
def test_iris_gets_the_verdicts_of_rs_own_tests(r):
    residuals = np.array(r("resid(lm(Sepal.Width ~ Species, iris))"))
    result = rs.normality_test(residuals, rng=1)
    assert result.nobs == 150
    assert result.pvalue > 0.1  # shapiro.test gives 0.32
    petals = np.array(r("iris$Petal.Length"))
    result = rs.two_sample_test(petals[:50], petals[50:], serial=False, rng=1)
    summary = " ".join(str(result.summary()).split())
    assert "The data show a shift; less spread in x than in y." in summary
