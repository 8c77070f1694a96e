"""The Dirichlet null hypothesis, for compositions."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from scipy import special

from ...core import mle
from ...core.frames import transposed, whiten
from ...distributions.laws import Normal
from ...simulation.series import Dependence, Table, tabulated
from ..entropy_components import CLASSIC, entropies, entropy_components
from ..null import Component, Null
from ..order_statistics import Comparison
from ..replicate_rounding import Rounding

_LEAST_PART = 1e-300  # so that every part has a logarithm
_MARGINS = Component("margins", "parts that do not follow their beta laws", weight=1.5)
_COVARIANCE = Component("covariance", "log-ratios with another covariance", weight=1.5)


@dataclass(frozen=True)
class DirichletNull(Null):
    """A stack holds every part of each composition."""

    alpha: tuple[float, ...]
    free: bool
    n: int
    method: str
    ks: tuple[int, ...]
    rounding: Rounding | None = field(default=None, compare=False)
    dependence: Dependence | None = field(default=None, compare=False)

    @property
    def size(self) -> int:
        return self.n * len(self.alpha)

    @property
    def components(self) -> tuple[Component, ...]:
        if self.method == "classic":
            return CLASSIC
        return (*entropy_components(self.ks, weight=1.0), _MARGINS, _COVARIANCE)

    def describe(self) -> str:
        refitted = " (refitted)" if self.free else ""
        return (
            f"a Dirichlet law with alpha = {list(self.alpha)}{refitted} at"
            f" n = {self.n}, k = {list(self.ks)}, method = {self.method!r}"
        )

    def draw(self, rng: np.random.Generator, count: int) -> np.ndarray:
        if self.dependence:
            sizes = self._broken_sticks(self.dependence.draw(Normal(self.dependence.m), rng, count))
        else:  # NumPy's own sampler rounds the last part to 0 when every alpha is small
            sizes = rng.standard_gamma(self.alpha, (count, self.n, len(self.alpha)))
        parts = np.maximum(sizes, _LEAST_PART)
        parts /= parts.sum(axis=-1, keepdims=True)
        return completed(self.rounding.apply(parts[..., :-1], rng)) if self.rounding else parts

    def _broken_sticks(self, normal: np.ndarray) -> np.ndarray:
        """Each part takes an independent beta share of what the earlier ones have left."""
        parts, left = [], np.ones(normal.shape[:-1])
        for j, log_odds in enumerate(self._log_odds):
            odds = log_odds(normal[..., j])
            parts.append(left * special.expit(odds))
            left = left * special.expit(-odds)
        return np.stack([*parts, left], axis=-1)

    @cached_property
    def _log_odds(self) -> list[Table]:
        return [
            tabulated(partial(_beta_log_odds, own, sum(self.alpha[j + 1 :])))
            for j, own in enumerate(self.alpha[:-1])
        ]

    def measure(self, stack: np.ndarray) -> np.ndarray:
        alpha = mle.dirichlet(stack) if self.free else np.tile(self.alpha, (len(stack), 1))
        total, logs = alpha.sum(axis=1, keepdims=True), np.log(stack)
        constant = special.gammaln(total[:, 0]) - special.gammaln(alpha).sum(axis=1)
        gap = -constant - ((alpha - 1) * logs.mean(axis=1)).sum(axis=1)
        # Neighbours are found among log-ratios, which have no corners for the density to be
        # infinite in. There the bias of the estimate hardly depends on alpha.
        z, frame = whiten(logs[..., :-1] - logs[..., -1:])
        gap -= logs.sum(axis=2).mean(axis=1) + frame.log_det
        gaps = gap[:, None] - entropies(z, self.ks)
        if self.method == "classic":
            return gaps
        a, b = alpha[..., None], (total - alpha)[..., None]
        margins = Comparison.of(transposed(stack), lambda parts: special.betainc(a, b, parts))
        mismatch = _covariance_mismatch(alpha, frame.root)
        return np.column_stack([gaps, margins.distance().mean(axis=1), mismatch])


def _beta_log_odds(a: float, b: float, p: np.ndarray) -> np.ndarray:
    """Quantiles of a beta law, in a form that loses no digits near 0 or 1."""
    taken, left = special.betaincinv(a, b, p), special.betaincinv(b, a, 1 - p)
    return np.log(np.maximum(taken, _LEAST_PART) / np.maximum(left, _LEAST_PART))


def _covariance_mismatch(alpha: np.ndarray, root: np.ndarray) -> np.ndarray:
    """The affine-invariant distance from the log-ratios' covariance to the one `alpha` implies."""
    trigammas = special.zeta(2, alpha)
    expected = trigammas[:, :-1, None] * np.eye(root.shape[-1]) + trigammas[:, -1:, None]
    ratio = np.linalg.solve(np.linalg.cholesky(expected), root)
    return np.linalg.norm(np.log(np.linalg.svd(ratio, compute_uv=False)), axis=1)


def completed(leading: np.ndarray) -> np.ndarray:
    """Append the last part, folding back what spreading ties has pushed out of the simplex."""
    last = 1 - leading.sum(axis=-1, keepdims=True)
    parts = np.maximum(np.abs(np.concatenate([leading, last], axis=-1)), _LEAST_PART)
    return parts / parts.sum(axis=-1, keepdims=True)
