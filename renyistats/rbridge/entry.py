"""The one function that R calls, on either transport."""

from __future__ import annotations

import warnings
from operator import attrgetter
from typing import Any

import renyistats

from . import convert, wire


def handle(message: bytes | bytearray) -> bytearray:
    """Answer a serialized ``list(name, args, self)`` with ``list(value, warnings, error)``.

    Errors and warnings travel as values, to be raised by R: rpy2 would only log
    an exception, and reticulate would add a traceback.
    """
    reply: dict[str, Any] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", renyistats.RenyiStatsWarning)
        try:
            request = convert.from_r(wire.loads(bytes(message)))
            function = _find(request["name"], request["self"])
            reply["value"] = convert.to_r(function(**(request["args"] or {})))
        except (Exception, KeyboardInterrupt) as error:
            reply["error"] = _condition(error)
    reply["warnings"] = [_condition(warning.message) for warning in caught]
    return bytearray(wire.dumps(reply))


def _find(name: str, owner: Any) -> Any:
    if name == "scipy_distribution":
        return _scipy_distribution
    return attrgetter(name)(renyistats if owner is None else owner)


def _scipy_distribution(name: str, **parameters: Any) -> Any:
    from scipy import stats

    if not hasattr(getattr(stats, str(name), None), "logpdf"):
        raise ValueError(f"name must be a continuous distribution of scipy.stats; got {name!r}")
    return getattr(stats, name)(**parameters)


def _condition(problem: object) -> dict[str, str]:
    return {"message": str(problem) or type(problem).__name__, "type": type(problem).__name__}
