"""What the tests of named laws share."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._parameters import Parameters
from ..inputs import Sample
from .null import Subject


def refuse_outside(outside: np.ndarray, where: str) -> None:
    if outside.any():
        raise ValueError(
            f"{outside.sum():,} of {outside.size:,} values of x are outside the support of {where}"
        )


def named_subject(
    label: str, sample: Sample, values: dict[str, float], given: tuple[str, ...], to_data: Any
) -> Subject:
    stated = ", ".join(
        f"{name} = {value:.4g}{' (fitted)' * (name not in given)}" for name, value in values.items()
    )
    return Subject(
        title=f"{label[0].upper()}{label[1:]} goodness-of-fit test",
        hypothesis=f"the data follow the {label} law with {stated}",
        names=sample.names,
        nobs=sample.n,
        notes=sample.notes,
        parameters=Parameters(values),
        to_data=to_data,
        given=given,
    )
