"""What saves time or memory on long and wide data gives the answers that the plain way would."""

import numpy as np
import pytest
from scipy import stats

import renyistats as rs
from renyistats.core import pearson2
from renyistats.core.frames import squared_radii
from renyistats.estimators import search
from renyistats.tests_hyp.permutation import leaves

G = np.random.default_rng


def test_the_leaves_give_the_chi_squares_of_their_tables():
    def mean_chi_square(rows, columns):
        tables = (stats.contingency.crosstab(*own).count for own in zip(rows, columns, strict=True))
        return np.mean([stats.chi2_contingency(table).statistic for table in tables])

    x, y = G(0).normal(size=(2, 8192, 1))
    own, order = leaves.leaves_of([x, y]), G(1).permutation(8192)
    assert (np.diff(own[0][x[:, 0].argsort(), 0]) >= 0).all()
    found = leaves.of_pairings(own, order[None, None])[0, 0]
    assert (found + 1) * 1024 == pytest.approx(mean_chi_square(own[0].T, own[1][order].T))
    (cells,), in_first = leaves.leaves_of([np.hstack([x, y])]), order < 3000
    found = leaves.of_divisions(cells, in_first[None])[0, 0]
    assert (found + 1) * 1024 == pytest.approx(mean_chi_square(cells.T, [in_first] * 3))


def test_long_permutation_tests_count_in_leaves_unless_neighbours_are_asked_for():
    x, y = G(0).normal(size=(2, 20_000))
    rippled, few = x + 0.02 * np.sin(40 * x), {"n_resamples": 39, "rng": 1}
    found = rs.two_sample_test(rippled, y, **few)
    assert found.pvalue == found.components.loc["divergence, leaves of 32", "pvalue"] == 0.025
    squares = np.where(np.sin(9 * x) * np.sin(9 * y) > 0, 0.7, 1) > G(1).random(20_000)
    x, y = (np.append(z[squares], G(seed).normal(size=4000)) for seed, z in ((2, x), (3, y)))
    assert rs.independence_test(x, y, n_resamples=199, rng=1).pvalue <= 0.02
    asked = rs.independence_test(x, y, k=3, **few)
    assert "information, k=3" in asked.components.index
    assert rs.independence_test(x, y, k=3, null=asked).statistic == pytest.approx(asked.statistic)


def test_information_from_some_of_the_rows_among_many_columns():
    x, noise = G(0).normal(size=(2, 7000, 4))
    y, raw = x + noise, {"metric": "chebyshev"}
    first = rs.mutual_information(x[:6000], y[:6000], **raw)  # from every row
    assert rs.mutual_information(x, y, **raw) == pytest.approx(first, abs=0.04)


@pytest.mark.parametrize("eta", [0.3, 2, 20])
def test_the_dual_of_the_pearson_fit_agrees_with_the_primal(eta, monkeypatch):
    z = G(0).normal(size=(120, 9))
    rows, frame, converged = pearson2.fit(z, eta)
    assert converged
    weights = 2 * eta / len(z) / (1 - squared_radii(rows))
    assert (rows.T * weights) @ rows == pytest.approx(np.eye(9), abs=1e-4)  # the score equations
    monkeypatch.setattr(pearson2, "_ROWS_PER_SQUARED_COLUMN", 0)
    assert pearson2.fit(z, eta)[1].scale_matrix == pytest.approx(frame.scale_matrix, abs=1e-3)


def test_a_wide_fit_prints_little_and_refuses_a_huge_covariance():
    fit = rs.fit_student(stats.multivariate_t(np.zeros(120), df=5).rvs(1500, G(0)), "mle")
    text = str(fit.summary())
    assert len(text.splitlines()) < 60
    assert f"first 30 of {len(fit.params):,} parameters" in " ".join(text.split())
    with pytest.raises(ValueError, match="7,381 parameters is too large"):
        fit.cov_params()


def test_estimators_and_slow_fits_show_progress(capsys, monkeypatch):
    x = G(0).normal(size=(500, 8))
    quiet = rs.shannon_entropy(x)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(search, "_SLOW", 0)  # so that the search goes in stages
    assert rs.shannon_entropy(x, progress=True) == pytest.approx(quiet)
    assert "rows searched" in capsys.readouterr().err
    rs.gof_test(x[:60, 0], "hypsecant", n_resamples=1, progress=True)
    assert "likelihoods" in capsys.readouterr().err
