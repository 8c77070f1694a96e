"""The R package on both transports, and the cross-validation. R is required: nothing is skipped."""

import inspect
import os
import shutil
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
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


def script_runner(transport, folder):
    """The command that runs an R script. For reticulate, the package is installed in `folder`."""
    if transport == "rpy2":
        return [sys.executable, "-m", "renyistats.rbridge"]
    run("R", "CMD", "INSTALL", "--no-docs", "--library=.", PACKAGE, cwd=folder)
    return ["Rscript"]


@pytest.fixture(scope="module")
def r():
    rbridge.install()
    from rpy2 import robjects

    return robjects.r


@pytest.mark.parametrize("name", sorted(set(rs.__all__) - PYTHON_ONLY))
def test_every_python_function_is_in_r_with_the_same_arguments(r, name):
    assert r(f"exists('{name}', 'package:renyistats', inherits = FALSE)")[0]
    formals = r(f"sapply(formals({name}), deparse)")
    spelling = {None: "NULL", True: "TRUE", False: "FALSE", inspect.Parameter.empty: ""}
    expected = {}
    for parameter in inspect.signature(getattr(rs, name)).parameters.values():
        if (
            parameter.kind is parameter.VAR_POSITIONAL
        ):  # R's error for a third sample is in its formula
            continue
        default = parameter.default
        written = f'"{default}"' if isinstance(default, str) else str(default)
        key = "..." if parameter.kind is parameter.VAR_KEYWORD else parameter.name
        expected[key] = (
            written
            if isinstance(default, str) or type(default) in (int, float)
            else spelling[default]
        )
    found = dict(zip(formals.names, formals, strict=True))
    assert found.pop("data", "NULL") == "NULL"  # for a formula
    assert found == expected


@pytest.mark.slow
def test_r_cmd_check_runs_the_suite_on_reticulate(tmp_path):
    # Without Python the vignettes are built but not run. They have a test of their own.
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "empty")
    no_python = {"RETICULATE_PYTHON": str(tmp_path / "empty/bin/python")}
    run("R", "CMD", "build", PACKAGE, cwd=tmp_path, **no_python)
    (archive,) = tmp_path.glob("*.tar.gz")
    # An empty local repository keeps the check from looking for CRAN.
    (tmp_path / "src/contrib").mkdir(parents=True)
    (tmp_path / "src/contrib/PACKAGES").touch()
    (tmp_path / "profile.R").write_text(f"options(repos = c(CRAN = '{tmp_path.as_uri()}'))\n")
    profile = str(tmp_path / "profile.R")
    log = run(
        *("R", "CMD", "check", "--no-manual", "--no-vignettes", archive),
        cwd=tmp_path,
        R_PROFILE_USER=profile,
    )
    assert "Status: OK" in log, log
    assert (
        "FAIL 0 | WARN 0 | SKIP 0"
        in (tmp_path / "renyistats.Rcheck/tests/testthat.Rout").read_text()
    )

    without = no_python | {"R_PROFILE_USER": profile}
    offline = {"_R_CHECK_CRAN_INCOMING_REMOTE_": "false", "_R_CHECK_SYSTEM_CLOCK_": "false"}
    offline["_R_CHECK_FUTURE_FILE_TIMESTAMPS_"] = "false"
    log = run(
        *("R", "CMD", "check", "--as-cran", "--no-manual", archive),
        cwd=tmp_path,
        **without,
        **offline,
    )
    assert "WARNING" not in log, log
    message = run(
        *("Rscript", "-e", "library(renyistats); shannon_entropy(1:9)"),
        status=1,
        R_LIBS=str(tmp_path / "renyistats.Rcheck"),
        **no_python,
    )
    assert "empty/bin/python -m pip install ." in message
    assert "restart R" in message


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


# What the prose of each vignette claims, in terms of the objects that its code leaves behind.
CONCLUSIONS = {
    "renyistats": """
        nrow(healthy) == 132, result$p.value == 0.001, nrow(result$outliers) > 0,
        identical(rownames(subset(result$columns, pvalue <= 0.05)), "ped"),
        grepl("right", result$columns["ped", "departure"]),
        candidates["lognormal", "pvalue"] > 0.05, candidates["student", "pvalue"] <= 0.05,
        candidates[c("normal", "student"), "bic"] > candidates["lognormal", "bic"] + 50,
        on_logs$p.value > 0.05, nrow(on_logs$outliers) == 0,
        within$p.value > 0.05, within$groups$pvalue > 0.05,
        pooled$p.value <= 0.05, same_covariance$p.value <= 0.05
    """,
    "regression": """
        round(summary(additive)$r.squared, 2) == 0.95, additive_check$p.value <= 0.01,
        additive_check$components[c("curve", "interaction"), "pvalue"] <= 0.01,
        multiplicative_check$p.value > 0.05,
        confint(multiplicative)[-1, 1] < 2:1, confint(multiplicative)[-1, 2] > 2:1,
        counts_check$p.value <= 0.01, grepl("overdispersion", counts_check$verdict),
        nrow(counts_check$outliers) > 20, overdispersed_check$p.value > 0.05,
        pvalues[, "poisson"] < 0.05, pvalues["EthN", "nbinom"] < 0.05,
        pvalues[c("SexM", "LrnSL"), "nbinom"] > 0.05
    """,
    "risk": """
        return_models["normal", "bic"] > min(return_models$bic) + 100,
        return_models["student", "pvalue"] <= 0.05, return_models["laplace", "pvalue"] > 0.05,
        return_models["student", "aic"] < return_models["laplace", "aic"],
        abs(diff(return_models[c("student", "laplace"), "bic"])) < 2,
        round(c(at_risk$estimate[1:2], observed), 1) == -2.6,
        round(shortfall$estimate, 1) == c(-3.7, -3.3, -2.5),
        flow_models["gumbel", "pvalue"] <= 0.05, flow_models["gev", "pvalue"] > 0.05,
        rownames(flow_models)[1] == "normal",
        abs(unlist(flood["gev", ]) - c(1140, 1090, 1300)) < c(10, 15, 40),
        abs(flood["gumbel", "estimate"] - 1390) < 10,
        identical(rownames(subset(life_models, pvalue > 0.05)), "weibull"),
        confint(weibull, "c")[1] > 1, round(lifetimes$estimate) == c(76, 316),
        abs(unlist(lifetimes[2, c("lower", "upper")]) - c(280, 360)) < 10
    """,
    "features": """
        marginal$qvalue <= 0.05, marginal$x[which.max(marginal$information)] == "glu",
        abs(max(marginal$information) / shannon_entropy(pima$type) - 0.2) < 0.03,
        setequal(with(redundancy, paste(x, y)[order(-information)[1:2]]),
                 c("npreg age", "skin bmi")),
        chosen == c("glu", "age", "bmi"), rest$pvalue[rest$x != "ped"] > 0.1,
        rest$pvalue[rest$x == "ped"] < 0.05, rest$qvalue[rest$x == "ped"] > 0.01,
        drift$pvalue == 0.005, drift$estimate > 0.09, drift$estimate < 0.2,
        grepl("higher in x", sapply(tests, function(test) test$columns["kappa", "departure"])),
        adjusted$p.value <= 0.01
    """,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(path.stem for path in PACKAGE.glob("vignettes/*.Rmd")))
def test_a_vignette_runs_and_supports_its_conclusions(name, tmp_path):
    (tmp_path / "knit.R").write_text(
        f"knitr::knit(commandArgs(TRUE), quiet = TRUE)\nstopifnot(can_run, {CONCLUSIONS[name]})\n"
    )
    source = PACKAGE / f"vignettes/{name}.Rmd"
    run(sys.executable, "-m", "renyistats.rbridge", "knit.R", source, cwd=tmp_path)
    assert list(tmp_path.glob("figure/*.png"))


@pytest.mark.slow
@pytest.mark.parametrize("transport", ["reticulate", "rpy2"])
def test_objects_saved_in_every_format_open_whole(transport, tmp_path):
    command = script_runner(transport, tmp_path)
    command.append(ROOT / "tests/stored_samples.R")
    run(*command, "write", tmp_path / "today.rds", R_LIBS=str(tmp_path))
    files = [tmp_path / "today.rds", *sorted((ROOT / "tests/stored").glob("*.rds"))]
    log = run(*command, "check", *files, R_LIBS=str(tmp_path))
    assert log.count("objects read the same") == len(files) > 2


@pytest.mark.slow
def test_a_failing_script_fails_without_a_traceback(tmp_path):
    (tmp_path / "bad.R").write_text("1 + 1\nnormality_test(iris)\n")
    log = run(sys.executable, "-m", "renyistats.rbridge", "bad.R", cwd=tmp_path, status=1)
    assert log == "[1] 2\nError: column 'Species' of x must be numeric; it holds categories\n"


@pytest.mark.slow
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
    monkeypatch.setattr(rs.distributions.elliptical.Student, "q", misprint)
    assert not validate.compare(check)


@pytest.mark.parametrize(
    ("data", "note"),
    [
        ("diff(log(EuStockMarkets))", "26 rows equal to 0"),
        ("as.matrix(faithful)", "step 1)"),
        ("as.matrix(iris[1:4])", "step 0.1)"),
    ],
)
def test_rs_own_data_go_through_every_test_and_fit(r, data, note):
    x = np.array(r(data))
    calls = [rs.student_test, rs.pearson2_test, rs.normality_test, rs.fit_student, rs.fit_pearson2]
    for call in calls:
        for options in ({}, {"method": "mle" if "fit" in call.__name__ else "classic"}):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rs.RenyiStatsWarning)
                result = call(x, n_resamples=99, rng=1, **options)
            assert np.isfinite(result.llf if "fit" in call.__name__ else result.statistic)
            assert note in " ".join(result.notes)


@pytest.mark.slow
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
    assert "The data show a shift in location and less spread in x than in y." in summary


def test_to_r_works_on_another_thread(r):
    result = rs.normality_test(np.random.default_rng(1).normal(size=30), n_resamples=9)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(rbridge.to_r, result).result().rx2("p.value")[0] == result.pvalue


@pytest.mark.slow
def test_a_script_may_have_any_name_and_is_not_interactive(tmp_path):
    (tmp_path / "données").mkdir()
    (tmp_path / "données/s.R").write_text("cat(interactive(), commandArgs(TRUE))")
    command = [sys.executable, "-m", "renyistats.rbridge", "données/s.R", "été"]
    assert run(*command, cwd=tmp_path, LC_ALL="C.UTF-8") == "FALSE été"


@pytest.mark.slow
def test_starting_r_leaves_the_library_path_alone():
    script = "import os; from renyistats import rbridge; rbridge.install()"
    found = run(
        sys.executable,
        "-c",
        f"{script}; print(os.environ['LD_LIBRARY_PATH'])",
        LD_LIBRARY_PATH="/a",
    )
    assert found.split()[-1] == "/a"


@pytest.mark.parametrize(("version", "needed"), [("4.5.1", "3.6"), ("4.6.0", "3.6.7")])
def test_a_newer_r_needs_a_newer_rpy2(version, needed, monkeypatch):
    monkeypatch.setattr(subprocess, "check_output", lambda *_, **__: f"R version {version}")
    assert embedded.fitting_rpy2() == f"rpy2>={needed}"


INTERRUPTED = """library(renyistats)
x <- matrix(rnorm(4000), 2000)
invisible(normality_test(x, n_resamples = 9))
slow <- function(x) tryCatch(normality_test(x, n_resamples = 1e6), error = function(e) 1)
invisible(file.create("ready"))
cat(tryCatch(simulate_power(slow, function(n) x, 5), interrupt = function(i) "interrupted"))
"""


@pytest.mark.slow
@pytest.mark.parametrize("transport", ["reticulate", "rpy2"])
def test_ctrl_c_is_an_interrupt(transport, tmp_path):
    command = script_runner(transport, tmp_path)
    (tmp_path / "slow.R").write_text(INTERRUPTED)
    with subprocess.Popen(
        [*command, "slow.R"],
        cwd=tmp_path,
        env=os.environ | {"RETICULATE_PYTHON": sys.executable, "R_LIBS": str(tmp_path)},
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            while not (tmp_path / "ready").exists() and process.poll() is None:
                time.sleep(0.1)
            time.sleep(1.5)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=30)[0] == b"interrupted"
        finally:
            process.kill()


@pytest.mark.slow
def test_one_step_installs_for_a_new_user(tmp_path):
    settings = {
        key: value for key, value in os.environ.items() if not key.startswith(("R_", "RET"))
    }
    settings.pop("VIRTUAL_ENV", None)
    settings["HOME"] = str(tmp_path)
    # pip's settings and cache, and any version manager's, stay those of this machine.
    for name, place in {
        "XDG_CONFIG_HOME": ".config",
        "XDG_CACHE_HOME": ".cache",
        "PYENV_ROOT": ".pyenv",
    }.items():
        settings.setdefault(name, str(Path.home() / place))
    subprocess.run(["make", "r-install"], cwd=ROOT, env=settings, check=True)
    script = "library(renyistats); student_test(USArrests); cat(reticulate::py_config()$python)"
    printed = subprocess.check_output(
        ["Rscript", "-e", script], cwd=tmp_path, env=settings, text=True
    )
    assert "Student t goodness-of-fit test" in printed
    assert "r-renyistats" in printed
    (vignette,) = tmp_path.glob("R/**/renyistats/doc/renyistats.html")
    assert "Normality test (adaptive" in vignette.read_text("utf-8")
