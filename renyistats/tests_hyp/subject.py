"""What was tested on what: the part of a result that needs no simulation."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

from .._typing import Floats
from ..distributions.parameters import Parameters
from ..inputs import Sample
from ..inputs.labels import RowLabels
from ..inputs.ties import PointMass
from ..presentation.notes import Note


@dataclass(frozen=True)
class Subject:
    title: str
    hypothesis: str  # a clause, such as "the data follow a normal distribution"
    names: tuple[str, ...]
    nobs: int
    notes: tuple[Note, ...]
    parameters: Parameters = field(default_factory=lambda: Parameters({}))
    given: tuple[str, ...] = ()  # the parameters that were not fitted
    excluded: str = ""  # the point masses that were excluded, in words
    mass: PointMass | None = None  # those that were kept
    rows: RowLabels | None = None  # of the rows used, if they are not just 0, 1, 2 and so on
    lost_rows: bool = False  # whether the treatment of ties excluded any
    origin: Floats | float = 0.0  # to add to a replicate, as in `Sample`
    cause: str = ""  # of a rejection, if one is known that explains every component
    samples: tuple[str, ...] = ()  # the user's names for x and y

    @property
    def general_hypothesis(self) -> str:
        """Without the fitted values."""
        clause = re.sub(r" \(fitted [^)]*\)", "", self.hypothesis)
        return clause.partition(" with ")[0] if "(fitted)" in clause else clause

    def in_own_terms(self, phrase: str) -> str:
        """With the names of the samples in place of x and y, except within a quoted label."""
        names = dict(zip("xy", map(repr, self.samples), strict=False))
        pattern = r"""(?<![\w'])('[^']*'|"[^"]*"|[xy])(?![\w'])"""
        return re.sub(pattern, lambda found: names.get(found[0], found[0]), phrase)

    @classmethod
    def of(cls, sample: Sample, title: str, hypothesis: str, **others: Any) -> Subject:
        """`others` are fields, and take the place of the sample's."""
        own = cls(
            title,
            hypothesis,
            sample.names,
            sample.n,
            sample.notes,
            excluded=sample.excluded,
            mass=sample.mass,
            lost_rows=sample.lost_rows,
            origin=sample.origin,
        )
        return replace(own, **others)

    def noting(self, *notes: Note) -> Subject:
        return replace(self, notes=(*self.notes, *notes))
