"""Size, power and coverage when the rows are a time series."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from joblib import Parallel, delayed
from scipy import stats

import renyistats as rs
from benchmarks.common import fresh_seeds, header, main, pooled_size, require, row, within
from benchmarks.panels import panel, processes
from benchmarks.panels.processes import (
    GARCH,
    OTHERS,
    PROCESSES,
    Process,
    autoregression,
    slow_mixing,
)
from renyistats.presentation.notes import gathering_warnings

SAMPLES, REPLICATES = 500, 19
FEWER_SAMPLES = 200  # for fits, and for the sizes of long series, which are slow
SIZES, LONG_SIZES = [(300, 1), (300, 3)], [(1500, 1), (1500, 3)]
WIDE_SIZES = {(60, 10): 200, (120, 20): 200, (300, 50): 100}  # with their numbers of samples
FEWER_WIDE = {(60, 10): 150, (120, 20): 60, (300, 50): 20}  # for the permutation tests


def repeat(
    function: Callable, process: Process, n: int, m: int, blocks: int = 1, count: int = SAMPLES
) -> np.ndarray:
    """The mean of `function(*series, rng)`. The series are drawn here, where their tables are."""

    def quietly(data: list[np.ndarray], seed: np.random.SeedSequence) -> object:
        with gathering_warnings():
            return function(*data, rng=np.random.default_rng(seed))

    rng = np.random.default_rng(fresh_seeds(1)[0])
    samples = ([process(rng, n, m) for _ in range(blocks)] for _ in range(count))
    tasks = map(delayed(quietly), samples, fresh_seeds(count))
    return np.mean(Parallel(-1)(tasks), axis=0)


def rejects(test: Callable, *data: np.ndarray, **options: object) -> bool:
    return test(*data, **{"serial": True, "n_resamples": REPLICATES} | options).pvalue <= 0.05


# The test, what gives a process its null's margin, and the number of series that it takes.
NULLS = {
    "normal": (rs.normality_test, lambda process: process, 1),
    "t5": (partial(rs.student_test, df=5), partial(processes.student, df=5), 1),
    "t, df fitted": (rs.student_test, partial(processes.student, df=5), 1),
    "Pearson II": (partial(rs.pearson2_test, eta=2), partial(processes.pearson2, eta=2), 1),
    "gamma": (partial(rs.gof_test, dist="gamma"), partial(processes.gamma, shape=2), 1),
    "independence": (rs.independence_test, lambda process: process, 2),
    "two samples": (rs.two_sample_test, lambda process: process, 2),
}


def size() -> None:
    sizes_under(PROCESSES, SIZES)


def long_size() -> None:
    sizes_under(PROCESSES, LONG_SIZES)


def other_processes() -> None:
    sizes_under(OTHERS, SIZES)


def long_memory() -> None:
    """A known failure, which has no target."""
    header("Size of the two-sample test under long memory", "n x m", "percent")
    test, process = partial(rejects, rs.two_sample_test), OTHERS["long memory, d = 0.3"]
    row("120 x 20", 100 * repeat(test, process, 120, 20, blocks=2, count=100))


def wide_size() -> None:
    def rate(name: str, process: Process, n: int, m: int, count: int) -> float:
        test, margin, blocks = NULLS[name]
        return repeat(partial(rejects, test), margin(process), n, m, blocks, count)

    names = "normal", "t5", "t, df fitted"
    header("Size with many columns: AR(1)", "coefficient", "n x m", *names)
    for coefficient, n, m in ((0.5, 120, 30), (0.7, 250, 20), (0.8, 150, 10)):
        rates = [rate(name, autoregression(coefficient), n, m, SAMPLES) for name in names]
        row(coefficient, f"{n} x {m}", *(f"{100 * each:.1f}" for each in rates))
        require(max(rates) <= 0.09, f"size at {n} x {m}")

    for name in ("normal", "t, df fitted", "independence", "two samples"):
        header(f"Size with many columns: {name}", "process", *(f"{n} x {m}" for n, m in WIDE_SIZES))
        table = []
        counts = FEWER_WIDE if NULLS[name][2] > 1 else WIDE_SIZES
        for label, process in PROCESSES.items():
            table.append([rate(name, process, *size, count) for size, count in counts.items()])
            row(label, *(f"{100 * each:.1f}" for each in table[-1]))
        row("mean", *(f"{100 * each:.1f}" for each in np.mean(table, axis=0)))
        within(100 * np.mean(table), f"mean size of {name}", high=6.5)


def sizes_under(cases: dict[str, Process], all_sizes: list[tuple[int, int]]) -> None:
    for name, (test, margin, blocks) in list(NULLS.items())[1:]:
        sizes = [(n, m) for n, m in all_sizes if m == 1 or name != "gamma"]
        header(f"Size: {name}", "process", *(f"{n} x {m}" for n, m in sizes))
        table = []
        for label, process in cases.items():
            cells = []
            for n, m in sizes:
                rate = partial(repeat, partial(rejects, test), margin(process), n, m, blocks)
                count = SAMPLES if n < 1000 else FEWER_SAMPLES
                cells.append(pooled_size(rate, count, 0, 0.09, f"{name}, {label}, {n} x {m}"))
            row(label, *cells)
            table.append([cell.share for cell in cells])
        row("mean", *(f"{100 * rate:.1f}" for rate in np.mean(table, axis=0)))
        require(np.mean(table) <= 0.065, f"mean size of {name}")


def power() -> None:
    normal, t5 = (partial(rejects, NULLS[name][0], n_resamples=199) for name in ("normal", "t5"))
    header("Power, 600 x 2", "data", "null", "power")
    for label, null, test, process, least in (
        ("t5, AR(1) 0.8", "normal", normal, processes.student(autoregression(0.8), 5), 0.9),
        ("t5, GARCH", "normal", normal, processes.student(GARCH, 5), 0.9),
        ("normal, GARCH", "t5", t5, GARCH, 0.8),
    ):
        rate = repeat(test, process, 600, 2)
        row(label, null, rate)
        require(rate >= least, f"power against {label}")

    def both(x: np.ndarray, rng: np.random.Generator) -> list[bool]:
        return [normal(x, serial=serial, rng=rng) for serial in (False, True)]

    header("Mean power over panel.py, independent rows", "n x m", "serial=False", "serial=True")
    for n, m in ((100, 2), (200, 5)):
        means = np.mean(
            [repeat(both, each, n, m, count=150) for each in panel.ALTERNATIVES.values()], axis=0
        )
        row(f"{n} x {m}", *means)
        require(means[0] - means[1] <= 0.03, f"power lost at {n} x {m}")


def two_samples() -> None:
    def each(x: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> list[bool]:
        test = partial(rejects, rs.two_sample_test, x, n_resamples=199, rng=rng)
        return [test(y), test(2.5 * y), test(y + 1)]

    header("Two samples of 250 rows", "process", "m", "size", "scale times 2.5", "shift of 1 sd")
    cases = {
        "GARCH(0.08, 0.9), t8": (processes.garch_with_t8, (0.55, 0.93)),
        "AR(1) 0.5": (autoregression(0.5), (0.89, 0.98)),
        "AR(1) 0.9": (autoregression(0.9), (0.8, 0.46)),
    }
    for m, count in ((1, SAMPLES), (3, FEWER_SAMPLES)):
        for label, (process, least) in cases.items():
            rates = repeat(each, process, 250, m, 2, count)
            row(label, m, *rates)
            require(m > 1 or np.all(rates[1:] >= least), f"power of two samples under {label}")


def information() -> None:
    def estimates(x: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> list[float]:
        found = []
        for serial in (False, True):
            found += [rs.mutual_information(x, each, serial=serial) for each in (y, x + y)]
            found += [rs.shannon_entropy(x, serial=serial) - 2 * stats.norm.entropy()]
            found += [rs.kl_divergence(x, y, serial=serial)]
        return found

    names = "information, 0", "information, 0.69", "error of the entropy", "divergence, 0"
    header("Mean estimates at 1,000 x 2", "AR(1)", "serial", *names)
    for coefficient in (0.9, 0.98):
        plain, serial = repeat(estimates, autoregression(coefficient), 1000, 2, 2, 40).reshape(
            2, -1
        )
        row(coefficient, False, *plain)
        row(coefficient, True, *serial)
        require(abs(serial[0]) <= 0.1 and serial[1] >= 0.8 * np.log(2), "information")


def width() -> None:
    def figures(x: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        options = {"serial": True, "n_resamples": 199, "rng": rng}
        fits = [rs.fit_student(x, how, **options) for how in ("maxent", "mle")]
        estimates, lows, highs = (
            1 / np.array([[f.params["df"], *f.conf_int().loc["df"]] for f in fits]).T
        )
        return np.array([estimates, estimates**2, lows - highs, (lows >= 0.2) & (highs <= 0.2)])

    header("The interval for 1/df: t5, n = 250", "process", "method", "width / 3.92 sd", "coverage")
    for label, process in {"GARCH": GARCH, "AR(1) 0.5": autoregression(0.5)}.items():
        found = repeat(figures, processes.student(process, 5), 250, 1, count=FEWER_SAMPLES)
        for method, (mean, square, wide, covered) in zip(("maxent", "mle"), found.T, strict=True):
            ratio = wide / 3.92 / np.sqrt(square - mean**2)
            row(label, method, ratio, covered)
            within(ratio, f"{label}, {method}", high=1.5)


def warning() -> None:
    def warns(x: np.ndarray, rng: np.random.Generator) -> bool:
        return any("serial=True" in note for note in rs.normality_test(x, n_resamples=1).notes)

    header("How often undeclared rows get the warning, n = 1000", "process", "m = 1", "m = 3")
    cases = {"independent": autoregression(0), "AR(1) 0.5": autoregression(0.5), "GARCH": GARCH}
    for label, process in cases.items():
        rates = [repeat(warns, processes.student(process, 5), 1000, m) for m in (1, 3)]
        row(label, *rates)
        require(max(rates) <= 0.02 if label == "independent" else min(rates) >= 0.9, label)


def coverage() -> None:
    def covers(x: np.ndarray, rng: np.random.Generator) -> list[bool]:
        law = stats.multivariate_t(np.zeros(x.shape[1]), df=5)
        options = {"serial": True, "rng": rng}
        fits = [rs.fit_student(x, how, n_resamples=199, **options) for how in ("maxent", "mle")]
        intervals = [fit.conf_int().loc["df"] for fit in fits]
        intervals += [fits[1].conf_int().iloc[1], rs.entropy_confint(x, **options)]
        truths = 5, 5, 0, rs.exact_renyi_entropy(law, 1)
        return [low <= truth <= high for (low, high), truth in zip(intervals, truths, strict=True)]

    header("Coverage, t5, n = 1000", "process", "m", "df", "df, mle", "location", "entropy")
    cases = {
        "levels 0.9": (autoregression(0.9), 0.9),
        "volatility 0.9": (slow_mixing(0.9), 0.9),
        "levels 0.98": (autoregression(0.98), 0.85),
        "volatility 0.98": (slow_mixing(0.98), 0.85),
        "GARCH": (GARCH, 0.85),
    }
    for (label, (process, least)), m in product(cases.items(), (1, 2)):
        rates = repeat(covers, processes.student(process, 5), 1000, m, count=FEWER_SAMPLES)
        row(label, m, *rates)
        require(rates.min() >= least, f"coverage under {label}, m = {m}")


if __name__ == "__main__":
    sizes = [size, long_size, other_processes, long_memory, wide_size]
    main([*sizes, power, two_samples, information, warning, coverage, width])
