"""The mutual information of blocks of any kinds of column."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._typing import Floats, Ints
from ...inputs.categories import MOST_CODES, ROWS_PER_LABEL
from . import contrasts
from .coordinates import Coordinate, as_labels, as_measured, cells_of
from .kraskov import Kraskov
from .measure import Bound
from .projections import canonical_variates
from .subsets import Chosen, Projection, best_bound, by_value

Block = Sequence[Sequence[Coordinate]]  # the readings of each column

_MOST_STARTS = 64  # pairs of columns; of more, the correlations of their contrasts choose
_SCREENED_WAVES, _SCREENED_LABELS, _SCREENED_ROWS = 6, 20, 5000
_RELATED = 3.5  # times the noise, for a given variable to matter
_NOMINAL = 2.0  # times the noise, by which codes must tell more as labels to have no real order
_LARGEST_TIE = (
    0.02  # of the rows; a trend would draw a larger one out into a curve, in x and y alike
)
_DEGREE, _ROWS_PER_TERM = 3, 20  # of the polynomials in the given variables, and for each of them


def between(measure: Kraskov, x: Block, y: Block) -> Bound:
    """It is the same with x and y exchanged, as they are put in an order of their own."""
    if len(x) == len(y) == len(x[0]) == len(y[0]) == 1:  # there is nothing to choose
        return measure.estimate([x[0][0]._replace(block=0), y[0][0]._replace(block=1)])
    if _signature(y) < _signature(x):
        x, y = y, x
    x, y = _numbered(x, 0), _numbered(y, 1)
    narrow, wide = sorted((x, y), key=len)
    if len(narrow) == 1 < min(len(wide), len(narrow[0])):  # a target, whose reading shapes all else
        return max((between(measure, [[each]], wide) for each in narrow[0]), key=by_value)

    def projections(ranked: Chosen) -> Iterator[Projection]:
        given = _features(measure.given, measure.cells, len(ranked[0].values))
        rows_as_one = measure.window.width + 1 if measure.window else 1
        return canonical_variates(ranked, given, measure.size / rows_as_one)

    return best_bound(measure, x + y, _starts(x, y), projections)


def conditioned(measure: Kraskov, x: Block, y: Block, given: Block) -> tuple[Kraskov, Block, Block]:
    """The measure given the variables that matter, and x and y less their trends in those.

    Subtracting a function of the given variables changes no conditional information. It leaves
    less for the width of a ball to confound.
    """
    if not given:
        return measure, x, y
    measure = given_all(measure, _without_idle(measure, [*x, *y], given))
    measured, cells = measure.given, measure.cells
    if not measured:
        return measure, x, y
    n = len(measured[0].values)
    degree = int(np.clip(n / _ROWS_PER_TERM / len(measured), 1, _DEGREE))
    basis = _features(measured, cells, n, degree)

    is_a_table = all(own[0].labels is not None for own in (*x, *y))

    def detrended(own: Sequence[Coordinate]) -> Sequence[Coordinate]:
        # Labels that lay far apart would stretch the balls along the given measurements.
        if own[0].labels is not None:
            return [as_measured(own[0].labels * 1.0, own[0].block)] if is_a_table else own
        if contrasts.largest_tie(own[0]) > _LARGEST_TIE:
            return own[:1]
        scores = own[0].values
        return [as_measured(scores - basis @ (scores @ basis) / n, own[0].block)]

    return measure, list(map(detrended, x)), list(map(detrended, y))


def _without_idle(measure: Kraskov, both: Block, given: Block) -> Block:
    """Those that are unrelated to x and y together would only narrow what the balls can resolve.

    Codes that tell more of x and y as labels keep that reading alone.
    """
    kept = []
    for own in given:
        first, *second = (between(measure, both, [[each]]) for each in own)
        if second and second[0].value > first.value + _NOMINAL * second[0].noise:
            own, first = own[1:], second[0]
        if first.value > _RELATED * first.noise:
            kept.append(own)
    if len(kept) == len(given) or len(given) == 1:
        return kept
    whole = between(measure, both, given)
    part = between(measure, both, kept).value if kept else 0.0
    return given if whole.value - part > _RELATED * whole.noise else kept


def given_all(measure: Kraskov, given: Block) -> Kraskov:
    """Codes are labels for as long as their combinations have rows enough, as mixing two groups
    would look like dependence.
    """
    measured = [own[0] for own in given if own[-1].labels is None]
    labels: list[Ints] = []
    coded = [(own, own[-1].labels) for own in given if own[-1].labels is not None]
    for own, codes in sorted(coded, key=lambda each: (len(each[0]), each[1].max())):
        if len(own) == 1 or len(codes) > ROWS_PER_LABEL * cells_of([*labels, codes]).max():
            labels.append(codes)
        else:
            measured.append(own[0])
    return replace(measure, given=measured, cells=cells_of(labels) if labels else None)


def _features(measured: Chosen, cells: Ints | None, n: int, degree: int = 1) -> Floats:
    """Uncorrelated columns that span the given variables' main effects."""
    found = [contrasts.linear(each) ** np.arange(1, degree + 1) for each in measured]
    if cells is not None:
        found.append(contrasts.linear(as_labels(cells, 0))[:, : n // _ROWS_PER_TERM])
    z = np.hstack([np.empty((n, 0)), *found])
    return contrasts.whitened(z) if z.size else z


def _signature(block: Block) -> list[int]:
    return sorted(own[-1].pattern for own in block)


def _numbered(block: Block, number: int) -> list[list[Coordinate]]:
    return [[each._replace(block=number, column=j) for each in own] for j, own in enumerate(block)]


def _starts(x: Block, y: Block) -> list[Chosen]:
    """Pairs of one reading from each block."""
    first, second = (list(itertools.chain(*map(_likelier_first, block))) for block in (x, y))
    pairs = list(itertools.product(first, second))
    if len(pairs) <= _MOST_STARTS:
        return list(pairs)
    rows = slice(None, None, len(first[0].values) // _SCREENED_ROWS + 1)
    sides = [[_screened(each.part(rows)) for each in side] for side in (first, second)]
    u, v = map(np.hstack, sides)
    excess = (u.T @ v / len(u)) ** 2 - 1 / len(u)  # summed, it is about twice the information
    for axis, side in enumerate(sides):
        widths = [each.shape[1] for each in side]
        excess = np.add.reduceat(excess, np.cumsum(widths) - widths, axis=axis)
    return [pairs[i] for i in np.argsort(-excess, axis=None, kind="stable")[:_MOST_STARTS]]


def _likelier_first(own: Sequence[Coordinate]) -> Sequence[Coordinate]:
    """In one pair, the order of a short list of codes adds little, and text would not have it."""
    labels = own[-1].labels
    return own[::-1] if labels is not None and labels.max() < MOST_CODES else own


def _screened(coordinate: Coordinate) -> Floats:
    if coordinate.labels is None:
        z = contrasts.waves(coordinate, _SCREENED_WAVES)
    else:
        z = contrasts.linear(coordinate)[:, :_SCREENED_LABELS]
    z = contrasts.whitened(z) if z.size else z
    return z if z.size else np.zeros((len(z), 1))
