"""Reading the parameters of SciPy's univariate distributions."""

from __future__ import annotations

from typing import Any


def parameter_names(dist: Any) -> list[str]:
    """The shapes, then ``loc`` and ``scale``."""
    return [*(dist.shapes or "").replace(",", " ").split(), "loc", "scale"]


def frozen_parameters(frozen: Any) -> dict[str, float]:
    """Every parameter of a frozen distribution, in the order of `parameter_names`."""
    names = parameter_names(frozen.dist)
    given = {"loc": 0, "scale": 1, **dict(zip(names, frozen.args, strict=False)), **frozen.kwds}
    return {name: given[name] for name in names}
