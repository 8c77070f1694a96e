"""What the tests of named laws share."""

from __future__ import annotations

import numpy as np

from ...distributions.parameters import Parameters
from ...inputs import Sample
from ..case import Subject, Units


def refuse_outside(values: np.ndarray, outside: np.ndarray, where: str) -> None:
    if not outside.any():
        return
    distinct, counts = np.unique(values[outside], return_counts=True)
    value, count = distinct[counts.argmax()], counts.max()
    which = f"{count:,} of them are {value:.10g}" if count > 1 else f"one is {value:.10g}"
    raise ValueError(
        f"{outside.sum():,} of {outside.size:,} values of x are outside the support of {where};"
        f" {which}"
    )


def named_subject(
    label: str, sample: Sample, values: dict[str, float], given: tuple[str, ...], units: Units
) -> Subject:
    stated = [
        f"{name} = {value:.4g}" if name in given else f"{name} = {value:.4g} (fitted)"
        for name, value in values.items()
    ]
    return Subject.of(
        sample,
        title=f"{label[0].upper()}{label[1:]} goodness-of-fit test",
        hypothesis=f"the data follow the {label} law with {', '.join(stated)}",
        parameters=Parameters(values),
        units=units,
        given=given,
    )
