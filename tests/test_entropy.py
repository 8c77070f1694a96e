"""Entropies of one sample."""

import naive
import numpy as np
import pytest

import renyistats as rs


@pytest.mark.parametrize("q", [0.6, 1, 2])
def test_euclidean_equals_the_naive_version(q):
    x = np.random.default_rng(1).normal(size=(200, 3))
    found = rs.renyi_entropy(x, q, k=4, metric="euclidean")
    assert found == pytest.approx(naive.renyi(x, q, 4), abs=1e-10)
