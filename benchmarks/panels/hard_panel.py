"""Laws far from the normal, each with its exact Shannon entropy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special, stats

Rng = np.random.Generator
NORMAL = np.log(2 * np.pi * np.e) / 2
_DRAWS = 60_000  # for an entropy that is the mean of a known log-density; its error is 0.004


class Law(NamedTuple):
    draw: Callable[[Rng, int], np.ndarray]
    entropy: Callable[[], float]


def padded(law: Law, idle: int, turned: bool = False) -> Law:
    """With further columns of standard normal noise, and perhaps turned off the axes."""

    def draw(rng: Rng, n: int) -> np.ndarray:
        x = np.hstack([law.draw(rng, n), rng.normal(size=(n, idle))])
        return x @ stats.ortho_group.rvs(x.shape[1], random_state=1) if turned else x

    return Law(draw, lambda: law.entropy() + idle * NORMAL)


def blurred(centres: np.ndarray, sd: float) -> Law:
    """Normal noise about one of these points. Many close ones make a curve."""

    def draw(rng: Rng, n: int) -> np.ndarray:
        return rng.choice(centres, n) + sd * rng.normal(size=(n, centres.shape[1]))

    def entropy() -> float:
        rng, terms = np.random.default_rng(0), []
        for _ in range(_DRAWS // 2000):
            squares = ((draw(rng, 2000)[:, None] - centres) ** 2).sum(axis=-1)
            terms.append(special.logsumexp(-squares / (2 * sd**2), axis=1))
        return (
            np.log(len(centres)) + centres.shape[1] * (NORMAL - 0.5 + np.log(sd)) - np.mean(terms)
        )

    return Law(draw, entropy)


def graph(function: Callable, inputs: int, sd: float, width: float = 0) -> Law:
    """A function of normal columns, or of uniform ones of this width, plus noise."""

    def draw(rng: Rng, n: int) -> np.ndarray:
        x = width * (rng.random((n, inputs)) - 0.5) if width else rng.normal(size=(n, inputs))
        y = np.reshape(function(*x.T), (-1, n)).T
        return np.hstack([x, y + sd * rng.normal(size=y.shape)])

    outputs = np.size(function(*np.zeros(inputs)))
    of_inputs = inputs * (np.log(width) if width else NORMAL)
    return Law(draw, lambda: of_inputs + outputs * (NORMAL + np.log(sd)))


def funnel(m: int, sd: float) -> Law:
    def draw(rng: Rng, n: int) -> np.ndarray:
        x = rng.normal(size=(n, m))
        x[:, 0] *= sd
        x[:, 1:] *= np.exp(x[:, :1] / 2)
        return x

    return Law(draw, lambda: m * NORMAL + np.log(sd))


def dirichlet(*alpha: float) -> Law:
    return Law(lambda rng, n: rng.dirichlet(alpha, n)[:, :-1], stats.dirichlet(alpha).entropy)


def normal_copula(m: int, rho: float) -> Law:
    cov = rho + (1 - rho) * np.eye(m)
    return Law(
        lambda rng, n: special.ndtr(rng.multivariate_normal(np.zeros(m), cov, n)),
        lambda: np.linalg.slogdet(cov)[1] / 2,
    )


def clayton(m: int, theta: float) -> Law:
    def draw(rng: Rng, n: int) -> np.ndarray:
        return (1 + rng.exponential(size=(n, m)) / rng.gamma(1 / theta, size=(n, 1))) ** (
            -1 / theta
        )

    def entropy() -> float:
        u = draw(np.random.default_rng(0), 10 * _DRAWS)
        joint = (1 / theta + m) * np.log((u**-theta).sum(axis=1) - m + 1)
        margins = (1 + theta) * np.log(u).sum(axis=1)
        return np.mean(joint + margins) - np.log1p(theta * np.arange(m)).sum()

    return Law(draw, entropy)


def cube(m: int) -> Law:
    return Law(lambda rng, n: rng.random((n, m)), lambda: 0.0)


def _scattered(count: int, m: int, width: float) -> np.ndarray:
    return width * np.random.default_rng(count).random((count, m))


_TURN = np.linspace(0, 2 * np.pi, 300, endpoint=False)
_CIRCLE = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_SPIRAL = (1 + _TURN[:, None]) * np.column_stack([np.cos(2 * _TURN), np.sin(2 * _TURN)])
_LINE = blurred(10.0 * np.arange(20)[:, None], 1)
_GRID = blurred(20.0 * np.indices((6, 6)).reshape(2, -1).T, 1)
_PLANE = blurred(_scattered(40, 2, 100), 1)

PANEL: dict[str, dict[str, Law]] = {
    "clusters": {
        "20 in a line, m = 5": padded(_LINE, 4),
        "20 in a slanted line, m = 3": padded(_LINE, 2, turned=True),
        "36 on a grid, m = 5": padded(_GRID, 3),
        "40 in a plane, m = 5": padded(_PLANE, 3),
        "40 in a slanted plane, m = 5": padded(_PLANE, 3, turned=True),
        "12 anywhere, m = 2": blurred(_scattered(12, 2, 30), 1),
        "8 anywhere, m = 8": blurred(_scattered(8, 8, 12), 1),
    },
    "bananas": {
        "m = 2": graph(lambda a: a * a, 1, 0.5),
        "m = 5": padded(graph(lambda a: a * a, 1, 0.5), 3),
        "slanted, m = 3": padded(graph(lambda a: a * a, 1, 0.5), 1, turned=True),
    },
    "rings and spirals": {
        "ring, m = 2": blurred(5 * _CIRCLE, 0.5),
        "ring, m = 4": padded(blurred(10 * _CIRCLE, 1), 2),
        "spiral, m = 2": blurred(_SPIRAL, 0.3),
        "spiral, m = 3": padded(blurred(_SPIRAL, 0.3), 1),
        "helix, m = 3": blurred(np.column_stack([3 * _SPIRAL / (1 + _TURN[:, None]), _TURN]), 0.3),
    },
    "funnels": {"m = 2": funnel(2, 3), "m = 3": funnel(3, 1.5), "m = 6": funnel(6, 2)},
    "curves and sheets": {
        "sine, m = 2": graph(np.sin, 1, 0.2, 12),
        "curve, m = 4": graph(lambda t: [np.sin(t), np.cos(t), t * t / 4], 1, 0.2, 8),
        "saddle, m = 3": graph(lambda a, b: a * b, 2, 0.3),
        "waves, m = 3": graph(lambda a, b: np.sin(a) + np.cos(b), 2, 0.2, 6),
    },
    "bounded": {
        "Dirichlet(1), m = 3": dirichlet(1, 1, 1, 1),
        "Dirichlet(0.5), m = 2": dirichlet(0.5, 0.5, 0.5),
        "Dirichlet(3), m = 5": dirichlet(*[3] * 6),
        "normal copula, m = 4": normal_copula(4, 0.7),
        "Clayton copula, m = 3": clayton(3, 2),
        "cube, m = 2": cube(2),
        "cube, m = 5": cube(5),
        "cube, m = 8": cube(8),
    },
}
