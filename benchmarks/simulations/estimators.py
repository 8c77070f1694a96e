"""Entropy, its interval, divergences and mutual information, on laws far from the normal."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import renyistats as rs
from benchmarks.common import header, main, repeat, require, row, within
from benchmarks.panels.hard_panel import PANEL, Law
from benchmarks.panels.information_tasks import HELD_OUT, TUNED

Rng = np.random.Generator
SAMPLES = {300: 20, 2000: 10}  # by n


def one_entropy(draw: Callable, n: int, rng: Rng) -> tuple:
    x = draw(rng, n)
    found = rs.entropy_confint(x, serial=False)
    return found.estimate, rs.shannon_entropy(x, metric="euclidean"), *found


def entropy() -> None:
    header("Shannon entropy: error", "law", "n", "ours", "Euclidean", "ratio", "covers", "width")
    by_family = {}
    for family, laws in PANEL.items():
        cells = []
        for (name, law), n in ((each, n) for each in laws.items() for n in SAMPLES):
            errors = repeat(partial(one_entropy, law.draw, n), SAMPLES[n]) - law.entropy()
            ours, plain = np.sqrt(np.mean(errors[:, :2] ** 2, axis=0))
            covers = np.mean(errors[:, 2] * errors[:, 3] <= 0)
            cells.append((ours / plain, covers))
            row(
                f"{family}, {name}",
                n,
                ours,
                plain,
                *cells[-1],
                np.mean(errors[:, 3] - errors[:, 2]),
            )
        by_family[family] = np.array(cells)
    by_family["all"] = everything = np.vstack(list(by_family.values()))
    header("By family", "family", "mean ratio", "worst ratio", "mean coverage", "least coverage")
    for family, (ratios, covers) in ((name, cells.T) for name, cells in by_family.items()):
        row(family, stats.gmean(ratios), ratios.max(), covers.mean(), covers.min())
    within(stats.gmean(everything[:, 0]), "mean error ratio", high=0.6)
    within(everything[:, 0].max(), "error ratio in the worst cell", high=1.5)
    within(everything[:, 1].min(), "coverage in the worst cell", low=0.85)


def covers(law: object, truth: np.ndarray, qs: tuple, rng: Rng) -> list[bool]:
    x = law.rvs(1000, rng)
    ends = np.array([list(rs.entropy_confint(x, q, serial=False)) for q in qs])
    return list((ends[:, 0] <= truth) & (truth <= ends[:, 1]))


def orders() -> None:
    qs = (0.7, 1, 1.5, 2, 3)
    header("Coverage, n = 1000, 200 samples", "law", *(f"q = {q}" for q in qs))
    for df, m in ((df, m) for df in (np.inf, 5) for m in (1, 3, 5)):
        law = stats.multivariate_t(np.zeros(m), df=df)
        shares = repeat(partial(covers, law, rs.exact_renyi_entropy(law, qs), qs), 200).mean(axis=0)
        row(f"{'normal' if np.isinf(df) else 't5'}, m = {m}", *shares)
        require(shares.min() >= 0.9, f"coverage at df = {df}, m = {m}")


def equal_pair(draw: Callable, rng: Rng) -> np.ndarray:
    return rs.renyi_divergence(draw(rng, 2000), draw(rng, 2000), [1, 2])


def equal_laws() -> None:
    header("Equal laws, n = 2000: the worst median of 7", "family", "Kullback-Leibler", "order 2")
    heavy = {"t3": Law(lambda rng, n: rng.standard_t(3, (n, 8)), float)}
    for family, laws in (PANEL | {"heavy tails": heavy}).items():
        medians = [np.median(repeat(partial(equal_pair, law.draw), 7), 0) for law in laws.values()]
        row(family, *(worst := np.abs(medians).max(axis=0)))
        require((worst <= [0.05, 0.15]).all(), f"equal {family}")


def normal_pair(n: int, m: int, shift: float, scale: float, rng: Rng) -> float:
    x, y = rng.normal(size=(2, n, m))
    truth = m * (np.log(scale) + (scale**-2 - 1) / 2) + (shift / scale) ** 2 / 2
    return rs.kl_divergence(x, scale * y + shift * np.eye(m)[0]) - truth


def normal_pairs() -> None:
    changes = [(0.3, 1), (1, 1), (2.5, 1), (0, 1.3), (0, 0.8)]
    header(
        "Kullback-Leibler, normal pairs: error",
        "n x m",
        *(f"shift {a}, scale {b}" for a, b in changes),
    )
    for n, m in ((n, m) for n in (300, 2000) for m in (1, 3, 8)):
        errors = (repeat(partial(normal_pair, n, m, *change), 30) for change in changes)
        row(f"{n} x {m}", *(float(np.sqrt(np.mean(each**2))) for each in errors))


def information() -> None:
    header("Mutual information, n = 10,000, one sample", "task", "truth", "error")
    for title, tasks in (("tuned on", TUNED), ("held out", HELD_OUT)):
        errors = []
        for name, (draw, truth) in tasks.items():
            errors.append(rs.mutual_information(*draw(np.random.default_rng(1), 10_000)) - truth)
            row(name, truth, errors[-1])
        row(f"mean size, {title}", "", float(np.mean(np.abs(errors))))
        require(np.mean(np.abs(errors)) <= 0.06, title)


if __name__ == "__main__":
    main([entropy, orders, equal_laws, normal_pairs, information])
