"""Size and power at 5% on coarse grids, copied rows, censored values and missing cells."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from scipy import stats

import renyistats as rs
from benchmarks.common import Size, header, main, pooled_size, repeat, require, row
from benchmarks.panels import panel
from benchmarks.panels.recording import (
    censored,
    chain,
    follow_up,
    half_the_limit,
    residuals,
    with_gaps,
)

SAMPLES, REPLICATES, MOST = 500, 39, 0.08


def rate(test: Callable, sampler: Callable, samples: int = SAMPLES, **options: object) -> float:
    def one(rng: np.random.Generator) -> bool:
        return test(sampler(rng), n_resamples=REPLICATES, rng=rng, **options).pvalue <= 0.05

    return float(repeat(one, samples).mean())


def size(name: str | tuple, test: Callable, sampler: Callable, **options: object) -> Size:
    case = ", ".join(map(str, name)) if isinstance(name, tuple) else name
    return pooled_size(partial(rate, test, sampler, **options), SAMPLES, 0, MOST, case)


def grids() -> None:
    """Each sample has its grid at a random origin."""

    def on_grid(draw: Callable, step: float, cut: Callable, rng: np.random.Generator) -> np.ndarray:
        return step * cut(draw(rng) / step + rng.random()) + rng.random()

    cases = {
        "normal": (rs.normality_test, lambda rng, n: rng.normal(size=n), 1),
        "normal, 3 columns": (
            rs.normality_test,
            lambda rng, n: panel.correlated(rng.normal(size=(n, 3))),
            1,
        ),
        "t3": (partial(rs.student_test, df=3), lambda rng, n: rng.standard_t(3, n), 3**0.5),
        "t5, df fitted": (rs.student_test, lambda rng, n: rng.standard_t(5, n), (5 / 3) ** 0.5),
        "logistic": (
            partial(rs.gof_test, dist="logistic"),
            lambda rng, n: rng.logistic(size=n),
            np.pi / 3**0.5,
        ),
    }
    cells = list(product((0.1, 0.5, 1.2), (60, 900)))
    header("Coarse grids", "null", *(f"{step} sd, n = {n}" for step, n in cells))
    for name, (test, draw, sd) in cases.items():
        samplers = [partial(on_grid, partial(draw, n=n), s * sd, np.round) for s, n in cells]
        row(name, *(size((name, c), test, s) for c, s in zip(cells, samplers, strict=True)))
    test, draw, sd = cases["t3"]
    samplers = [partial(on_grid, partial(draw, n=n), s * sd, np.floor) for s, n in cells]
    row("t3, floored", *(size("floored", test, each, ties="floor") for each in samplers))


def groups() -> None:
    cells = list(product((0.5, 1.0, 1.2), (60, 180)))
    header("Residuals of coarse data", "design", *(f"{s} sd, n = {n}" for s, n in cells))
    for design in ("one-way, 3 groups", "two-way, 3 x 4", "regression on 1 to 10"):
        samplers = {cell: partial(residuals, design, *cell, 1) for cell in cells}
        row(
            design,
            *(
                size((design, f"step {c[0]}, n = {c[1]}"), rs.normality_test, s)
                for c, s in samplers.items()
            ),
        )


def copies() -> None:
    def intervals(rng: np.random.Generator) -> np.ndarray:
        return np.diff(rng.exponential(0.01, 2000).cumsum().round(3) + 1.7e9)

    normal, exponential = rs.normality_test, partial(rs.gof_test, dist="exponential")
    cases = {
        "bootstrap, 500 x 1": (normal, lambda rng: rng.choice(rng.normal(size=500), 500)),
        "bootstrap, 500 x 2": (normal, lambda rng: rng.choice(rng.normal(size=(500, 2)), 500)),
        "the same to 3 decimals": (
            normal,
            lambda rng: rng.choice(rng.normal(size=(500, 2)).round(3), 500),
        ),
        "independence, 500 x 2": (
            rs.independence_test,
            lambda rng: rng.choice(rng.normal(size=(300, 2)), 300),
        ),
        "chain, 2,000 x 1": (normal, partial(chain, n=2000, m=1, jump=2.4)),
        "chain, 4,000 x 3": (normal, partial(chain, n=4000, m=3, jump=1.4)),
        "differences of timestamps": (exponential, intervals),
        "normal + 1e14": (normal, lambda rng: rng.normal(size=2000) + 1e14),
    }
    header("Copies, and the limits of a double", "data", "size")
    for name, (test, sampler) in cases.items():
        row(name, size(name, test, sampler))


def censoring() -> None:
    cases = {
        "lognormal": stats.lognorm(0.9),
        "weibull": stats.weibull_min(1.5),
        "gamma": stats.gamma(2),
        "normal": stats.norm(),
    }
    cells = list(product((-1, 1), (0.05, 0.2, 0.5)))
    sides = {-1: "left", 1: "right"}
    header("Censoring, n = 200", "null", "limits", *(f"{sides[s]}, {p:.0%}" for s, p in cells))
    for (name, dist), random in product(cases.items(), (False, True)):
        test = partial(rs.gof_test, dist=name)
        samplers = {
            c: partial(censored, dist=dist, n=200, side=c[0], share=c[1], random=random)
            for c in cells
        }
        sizes = (size((name, random, c), test, each) for c, each in samplers.items())
        row(name, "random" if random else "fixed", *sizes)

    header("A censored log-normal, n = 300", "null", "rejected")
    lifetimes = partial(follow_up, dist=stats.lognorm(0.9), n=300)
    row("lognormal", size("follow-up", partial(rs.gof_test, dist="lognormal"), lifetimes))
    power = rate(partial(rs.gof_test, dist="weibull"), lifetimes)
    require(power >= 0.8, "power against the Weibull")
    row("weibull", f"{100 * power:.1f}")


def non_detects() -> None:
    cells = [(1, 0.04, "auto"), (1, 0.2, "auto"), (1, 0.2, "drop"), (3, 0.04, "auto")]
    header("Undeclared non-detects of a log-normal, n = 300", "columns", "share", "ties", "size")
    for m, share, ties in cells:
        sampler = partial(half_the_limit, n=300, m=m, share=share)
        test = partial(rs.gof_test, dist="lognormal", ties=ties)
        row(m, share, ties, size((m, share, ties), test, sampler))


def missing() -> None:
    cases = {
        "normal": (rs.normality_test, lambda rng, n, m: rng.normal(size=(n, m))),
        "t5": (partial(rs.student_test, df=5), panel.student(5)),
        "t5, df fitted": (rs.student_test, panel.student(5)),
    }
    cells = list(product(("cells", "late"), ((60, 3), (200, 6))))
    header("Missing values", "null", *(f"{kind}, {n} x {m}" for kind, (n, m) in cells))
    for name, (test, draw) in cases.items():
        samplers = {
            (kind, shape): partial(with_gaps, draw=draw, shape=shape, kind=kind)
            for kind, shape in cells
        }
        row(name, *(size((name, c), test, s, nan_policy="available") for c, s in samplers.items()))


if __name__ == "__main__":
    main([grids, groups, copies, censoring, non_detects, missing])
