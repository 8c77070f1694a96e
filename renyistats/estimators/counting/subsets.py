"""Finding the few columns that carry the signal. Idle ones widen the balls until they hide it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from .coordinates import Coordinate
from .measure import Bound, Measure

Chosen: TypeAlias = Sequence[Coordinate]

_MOST_ROWS = 20_000  # for choosing; evenly spaced rows of a longer table choose as well
_CHANCE = 3.0  # times its noise: seldom exceeded among a few dozen estimates of 0
_WORTH_EXTENDING = 4.0  # times its noise
_CLEARLY_BETTER = 2.0  # times its noise, for the less likely reading of a column
_LEAST_GAIN = 1.0  # standard errors, for another column to join
_MOST_TRIED, _MOST_CHOSEN = 12, 8  # columns at each step, and in all; more would take too long

by_value = attrgetter("value")


class Projection(NamedTuple):
    coordinates: Chosen
    overfit: float  # what fitting it to these rows adds, in nats


def best_bound(
    measure: Measure,
    columns: Sequence[Sequence[Coordinate]],
    starts: Sequence[Chosen],
    projections: Callable[[Chosen], Iterable[Projection]],
) -> Bound:
    """The largest estimate from all the `columns`, from a few of them, or from a projection.

    `columns` has the readings of each. Forward selection begins at the best of the `starts`.
    `projections` is given one reading of each column, the most telling first.
    """
    if len(starts) == 1:
        return measure.estimate(starts[0])
    if len(starts[0]) == len(columns):  # they differ only in their readings
        first, *others = map(measure.estimate, starts)
        others = list(map(_beyond_chance, others))
        clear = [each for each in others if each.value > max(first.value + first.noise, 0)]
        return max([first, *clear], key=by_value)

    step = len(columns[0][0].values) // _MOST_ROWS + 1
    quick = measure.thinned(step) if step > 1 else measure

    def tried(chosen: Chosen) -> Bound:
        thinned = [each.part(slice(None, None, step)) for each in chosen]
        return quick.estimate(thinned)._replace(coordinates=chosen)

    alone = sorted(map(tried, starts), key=by_value, reverse=True)
    ranked = _in_order_of_merit(columns, alone)

    def in_full(bound: Bound) -> Bound:
        return _beyond_chance(bound if step == 1 else measure.estimate(bound.coordinates))

    found = [in_full(_extended(alone[0], ranked, tried))]
    found += [measure.estimate(each).less(overfit) for each, overfit in projections(ranked)]
    whole = _beyond_chance(measure.estimate(ranked))
    if whole.value > max(each.value for each in found) + whole.se and len(ranked) <= _MOST_TRIED:
        found.append(in_full(_pruned(tried(ranked), tried)))  # some columns tell only together
    return max(*found, whole, key=lambda each: (each.value, each.thresholded))


def _beyond_chance(found: Bound) -> Bound:
    """Firm thresholding (Gao and Bruce, 1997): 0 up to what chance gives, whole from twice it."""
    kept = min(found.value, 2 * (found.value - _CHANCE * found.noise))
    lost = found.value - max(kept, 0.0)
    return found.less(lost)._replace(thresholded=lost)


def _in_order_of_merit(
    columns: Sequence[Sequence[Coordinate]], alone: list[Bound]
) -> list[Coordinate]:
    """Each column keeps its first reading, unless another did clearly better."""
    best: dict[int, Bound] = {}
    for found in alone:
        for each in found.coordinates:
            best.setdefault(id(each), found)

    def merit(reading: Coordinate, errors: float = 0.0) -> float:
        found = best.get(id(reading))
        return found.value - errors * found.noise if found else -1.0

    kept = [
        max(own, key=lambda each: merit(each, 0.0 if each is own[0] else _CLEARLY_BETTER))
        for own in columns
    ]
    return sorted(kept, key=merit, reverse=True)


def _extended(best: Bound, ranked: Sequence[Coordinate], tried: Callable[[Chosen], Bound]) -> Bound:
    """Add the column that gains most, for as long as the gain is clear."""
    most = min(_MOST_CHOSEN, len(ranked) - 1)
    while len(best.coordinates) < most and best.value > _WORTH_EXTENDING * best.noise:
        used = {(each.block, each.column) for each in best.coordinates}
        others = [each for each in ranked if (each.block, each.column) not in used][:_MOST_TRIED]
        wider = max((tried([*best.coordinates, each]) for each in others), key=by_value)
        if wider.value < best.value + _LEAST_GAIN * max(wider.se, best.se):
            break
        best = wider
    return best


def _pruned(best: Bound, tried: Callable[[Chosen], Bound]) -> Bound:
    """Drop the column that is missed least, for as long as that gains. Each block keeps one."""
    while True:
        chosen, blocks = best.coordinates, [each.block for each in best.coordinates]
        spare = [each for each in chosen if blocks.count(each.block) > 1]
        fewer = (tried([each for each in chosen if each is not dropped]) for dropped in spare)
        narrower = max(fewer, key=by_value, default=best)
        if narrower.value <= best.value:
            return best
        best = narrower
