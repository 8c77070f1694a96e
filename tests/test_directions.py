"""Each direction that a summary can state: said of data that depart so, and not of others."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

import renyistats as rs
from benchmarks.panels import panel
from renyistats.tests_hyp.result import outcome_of
from renyistats.tests_hyp.summary import departures

pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
SAMPLES = 40


def law(dist):
    return partial(rs.gof_test, dist=dist)


def one(sampler, n=300, m=3):
    return lambda g: (sampler(g, n, m),)


def drawn(dist, n=300):
    return lambda g: (dist.rvs(n, g),)


def two(change, sizes=(30, 300), m=1, source=panel.normal):
    return lambda g: (change(source(g, sizes[0], m)), source(g, sizes[1], m))


def related(relation, n=200):
    return lambda g: (x := g.normal(size=n), relation(x, g.normal(size=n)))


def sharing_a_spread(g):
    return tuple(g.normal(size=(2, 300)) * g.choice([0.4, 2], 300))


def on_a_circle(g):
    angle = g.uniform(0, 7, 200)
    return np.cos(angle) + g.normal(0, 0.2, 200), np.sin(angle) + g.normal(0, 0.2, 200)


def fine_clusters(g, n, m):
    return np.round(g.normal(size=(n, m)) / 0.6) * 0.6 + g.normal(0, 0.04, (n, m))


NORMAL, TWO, INDEPENDENCE = rs.normality_test, rs.two_sample_test, rs.independence_test
T5, ETA2 = partial(rs.student_test, df=5), partial(rs.pearson2_test, eta=2)
SHAPE = ["skew", "non-elliptical", "clusters"]
DRIFT_OF_SHAPE = ["skew", "tails"]

# The test, the data, what must be said, and what must not.
CASES = {
    "t3": (NORMAL, one(panel.student(3)), "heavier tails", [*SHAPE, "lighter"]),
    "t3, one column": (NORMAL, one(panel.student(3), m=1), "heavier tails", SHAPE),
    "bounded": (NORMAL, one(panel.pearson2(1)), "lighter tails", [*SHAPE, "heavier"]),
    "normal against t5": (T5, one(panel.normal, 500), "lighter tails", [*SHAPE, "heavier"]),
    "t1 against t5": (T5, one(panel.student(1)), "heavier tails", [*SHAPE, "lighter"]),
    "t5 against eta 2": (ETA2, one(panel.student(5)), "heavier tails", [*SHAPE, "lighter"]),
    "skewed": (NORMAL, one(lambda g, n, m: g.gamma(4, size=(n, m))), "skew", ["lighter"]),
    "cube": (NORMAL, one(lambda g, n, m: g.random((n, m))), "non-elliptical", ["skew", "heavier"]),
    "crossed": (NORMAL, one(panel.crossed, m=2), "non-elliptical", ["skew"]),
    "clusters": (NORMAL, one(fine_clusters, m=1), "clusters", ["skew", "tails"]),
    "shifted up": (law(stats.gamma(3)), drawn(stats.gamma(3, 2)), "larger values", ["spread"]),
    "shifted down": (law(stats.norm()), drawn(stats.norm(-4)), "smaller values", ["spread"]),
    "stretched": (law(stats.norm()), drawn(stats.norm(0, 3)), "more spread", ["values"]),
    "shrunk": (law(stats.norm()), drawn(stats.norm(0, 0.5)), "less spread", ["values", "more"]),
    "right skew": (law("logistic"), drawn(stats.gumbel_r()), "to the right", ["to the left"]),
    "left skew": (law("logistic"), drawn(stats.gumbel_l()), "to the left", ["to the right"]),
    "heavy for a logistic": (law("logistic"), drawn(stats.t(2)), "heavier tails", ["skew"]),
    "light for a Laplace": (law("laplace"), drawn(stats.uniform()), "lighter tails", ["skew"]),
    "gamma for an exponential": (
        law("exponential"),
        drawn(stats.gamma(3)),
        "less spread",
        ["to the right"],
    ),
    "shift": (TWO, two(lambda x: x + 2), "a shift", ["spread", "distributions"]),
    "far shift": (TWO, two(lambda x: x - 9, (300, 30), 3), "a shift", ["spread", "correlations"]),
    "shift of skewed data": (
        TWO,
        two(lambda x: x + 2, (100, 100), source=lambda g, n, m: g.exponential(size=(n, m))),
        "a shift",
        ["spread"],
    ),
    "wider": (TWO, two(lambda x: 3 * x, m=3), "more spread in x", ["shift", "correlations"]),
    "narrower": (TWO, two(lambda x: x / 3), "less spread in x", ["shift", "more spread"]),
    "narrower and shifted": (TWO, two(lambda x: x / 5 - 3, (50, 100)), "a shift", ["more spread"]),
    "correlated": (
        TWO,
        two(partial(panel.correlated, rho=0.8), (100, 200), 2),
        "correlations",
        ["shift", "spread"],
    ),
    "line": (INDEPENDENCE, related(lambda x, e: 2 * x + e), "trend", ["U-shaped", "spreads"]),
    "parabola": (INDEPENDENCE, related(lambda x, e: x * x + e), "U-shaped", ["trend", "spreads"]),
    "funnel": (INDEPENDENCE, related(lambda x, e: np.exp(x) * e), "heteroscedasticity", ["trend"]),
    "one spread": (INDEPENDENCE, sharing_a_spread, "vary together", ["trend", "U-shaped"]),
    "circle": (INDEPENDENCE, on_a_circle, "inversely related", ["vary together"]),
    "wrong alpha": (
        partial(rs.gof_test, dist="dirichlet", alpha=[2, 2, 2]),
        drawn(stats.dirichlet([2, 3, 4])),
        "the beta marginal distributions",
        ["clusters"],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_stated_direction_is_true_of_the_data(case):
    test, sampler, true, false = CASES[case]
    rng = np.random.default_rng(1)
    results = [test(*sampler(rng), n_resamples=99, rng=rng) for _ in range(SAMPLES)]
    said = ["; ".join(departures(outcome_of(result), 0.05)) for result in results]
    assert sum(true in each for each in said) >= 0.8 * SAMPLES
    for words in false:  # each is checked at 5%, and 7 of 40 would be a 1 in 300 event
        assert sum(words in each for each in said) <= 6, words


def test_the_table_leaves_a_misleading_direction_blank():
    rng = np.random.default_rng(2)
    table = rs.two_sample_test(rng.normal(3, 1, 30), rng.normal(size=300), rng=1).components
    assert table.loc["spread", "pvalue"] < 0.05
    assert table.loc[["location", "spread"], "departure"].tolist() == ["a shift in location", ""]
