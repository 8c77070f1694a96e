"""What fits, how closely, and where it fails."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..distributions.registry import ALL
from ..presentation.phrases import as_a_noun, counted
from ..tests_hyp.locations import USUAL_LEVEL
from . import figures, markup, misfit
from .analysis import Analysis
from .words import Units, joined, number, p_value, share

_MOST_LISTED = 8  # distributions in the table
_MOST_NAMED = 5  # rows
_FEW_ROWS = 100  # with fewer, tests can hardly tell similar distributions apart
# A parameter's name in a report, and what it means.
_SHAPES = {
    "df": ("degrees of freedom", "The smaller it is, the more common extreme values are."),
    "eta": ("shape", "The smaller it is, the flatter the curve and the nearer its limits."),
    "beta": ("shape", "At 1 it is the bell curve; below, it has a sharper peak and longer tails."),
}
_PARAMETERS = {"loc": "location", "scale": "scale", "mu": "mean", "p": "probability", "n": "size"}
_SIGN_OF_THE_USUAL_SHAPE = {"genextreme": -1, "genpareto": 1}  # times SciPy's


def noun(name: str) -> str:
    return as_a_noun(ALL[name].name)


def of_the_fit(found: Analysis, shown: list[str], level: int) -> Iterator[str]:
    """`shown` are the variables to draw."""
    yield markup.heading("What fits, and how closely?", level)
    lead = (
        "The chosen fit is" if found.passing else "No distribution passes its test. The closest is"
    )
    meaning = found.family.in_plain_words
    yield markup.paragraph(f"{lead} the {noun(found.chosen)}: {meaning}. {_in_words(found)}")
    if found.chosen == "mixture":
        yield _components(found, shown)
    panels = [
        figures.fit_over_data(
            _recorded(found, name),
            found.simulated[:, found.names.index(name)],
            name,
            found.data.units(name),
            alone=len(shown) == 1,
        )
        for name in shown
    ]
    yield markup.picture(panels, f"The data (bars) and the fitted {noun(found.chosen)} (line).")
    yield markup.paragraph(closeness(found))
    yield from _comparison(found)
    yield markup.heading("Where does it fail?", level)
    yield from _of_the_misfit(found, shown)


def closeness(found: Analysis) -> str:
    of_what = " of any variable" * (len(found.names) > 1)
    return (
        f"The fitted and the observed share of rows below any given value{of_what} differ by at"
        f" most {number(100 * found.gap, 2)} percentage points."
    )


def _recorded(found: Analysis, name: str) -> np.ndarray:
    """As the user gave them, unless the fit left some rows out or filled some values in."""
    values = found.data.values.dropna()
    is_same = len(values) == len(found.rows) and found.data.sides is None
    return values[name].to_numpy() if is_same else found.rows[:, found.names.index(name)]


def _in_words(found: Analysis) -> str:
    fit, m = found.fit, len(found.names)
    if found.chosen == "mixture":
        return (
            "Its components need not be real groups, as several may approximate one non-normal"
            " group."
        )
    if found.chosen in ("normal", "lognormal") and m > 1 and not found.passing:
        return ""
    if found.chosen == "normal" and m > 1:
        return "The means, standard deviations and correlations then describe the data fully."
    if found.chosen == "lognormal" and m > 1:
        return (
            "The means, standard deviations and correlations of the logs then describe the data"
            " fully."
        )
    scalars = [name for name in fit.params.index if name.isidentifier() or m == 1]
    ends = fit.conf_int() if scalars else None
    sentences = []
    for name in scalars:
        assert ends is not None
        estimates = np.array([fit.params[name], *ends.loc[name]])
        plain = name.partition("[")[0]
        word, meaning = _SHAPES.get(plain) or (_PARAMETERS.get(plain, "shape"), "")
        if plain == "c" and (sign := _SIGN_OF_THE_USUAL_SHAPE.get(found.chosen)):
            estimates = np.array([sign * estimates[0], *np.sort(sign * estimates[1:])])
            meaning = "Above 0 that means a long upper tail, and below 0 an upper limit."
        if "," in name:  # a scale matrix, which in one column is the square of the scale
            estimates = np.sqrt(np.maximum(estimates, 0))
        if estimates[1] < estimates[2]:  # or else it was held
            units = found.data.units(found.names[0]) if word in ("location", "scale") else number
            value, low, high = (units(each) for each in estimates)
            reach = f"{low} upward" if np.isinf(estimates[2]) else f"{low} to {high}"
            subject = "The number of degrees of freedom" if plain == "df" else f"Its {word}"
            sentences.append(f"{subject} is {value}, with a 95% interval from {reach}. {meaning}")
    if found.family.statistic == "copula":
        sentences.insert(0, _of_the_margins(found))
    return " ".join(map(str.strip, sentences))


def _of_the_margins(found: Analysis) -> str:
    by_family: dict[str, list[str]] = {}
    for name, family in found.fit.margins.items():
        by_family.setdefault(family, []).append(str(name))
    own = [
        f"{'a smooth curve through the data' if 'smooth' in family else family} for {joined(names)}"
        for family, names in by_family.items()
    ]
    return f"Each variable has a distribution of its own: {'; '.join(own)}."


def _components(found: Analysis, shown: list[str]) -> str:
    membership = found.fit.membership.to_numpy()
    sizes = membership.sum(axis=0)
    means = membership.T @ found.rows / sizes[:, None]
    spreads = np.sqrt(np.maximum(membership.T @ found.rows**2 / sizes[:, None] - means**2, 0))
    order = np.argsort(-sizes)
    headers = [
        markup.Annotated(f"Component {i + 1}", f"{share(sizes[k] / sizes.sum())} of rows")
        for i, k in enumerate(order)
    ]
    rows = []
    for name in shown:
        j, units = found.names.index(name), found.data.units(name)
        cells = [markup.Annotated(units(means[k, j]), units(spreads[k, j])) for k in order]
        rows.append([name, *cells])
    return markup.table([markup.Annotated("Mean", "standard deviation"), *headers], rows)


def _comparison(found: Analysis) -> Iterator[str]:
    pvalues, rows = found.table["pvalue"], []
    listed = [found.chosen, *pvalues.index.drop(found.chosen)][:_MOST_LISTED]
    for name in listed + [each for each in pvalues.index.drop(listed) if each == "normal"]:
        verdict = "passes" if pvalues[name] > USUAL_LEVEL else "rejected"
        title = markup.Annotated(ALL[name].name, ALL[name].in_plain_words)
        rows.append([title, markup.Annotated(verdict, p_value(pvalues[name]))])
    yield markup.table([f"The best of {len(pvalues)} tried", "Test"], rows)
    text = (
        "A p-value is the probability of a departure at least as large as the one observed, if the"
        " distribution were the true one. At 0.05 or less, the distribution is rejected. Passing"
        " does not show that a distribution is the true one."
    )
    if len(found.rows) < _FEW_ROWS and len(found.passing) > 1:
        text += f" With only {len(found.rows)} rows, quite different distributions can pass."
    if not found.passing and len(found.rows) >= _FEW_ROWS:
        text += (
            " With many rows even a small departure leads to rejection, so judge it by its size."
        )
    yield markup.paragraph(text)


def _the_misfit(found: Analysis) -> str:
    """A clause that counts the rows in the worst region."""
    worst, data = found.misfit, found.data
    period = data.period
    if worst.columns:
        names = [found.names[j] for j in worst.columns]
        ranges = zip(names, worst.bounds, strict=True)
        where = " and ".join(f"{name} {_range(own, data.units(name))}" for name, own in ranges)
        where = f"{'has' if worst.observed <= 1 else 'have'} {where}"
    else:
        distance = _range(worst.bounds[0], Units(1), ("within", "over"))
        where = f"{'lies' if worst.observed <= 1 else 'lie'} {distance} standard deviations"
        where += " from the centre, taking all the variables together"
    expected = number(worst.expected, 2)
    rows = counted(worst.observed, period) if worst.observed else f"no {period}"
    return f"{rows} {where}, where the fit expects {expected}"


def _range(
    bounds: tuple[float, float], units: Units, words: tuple[str, str] = ("up to", "above")
) -> str:
    low, high = bounds
    if np.isfinite(bounds).all():
        return f"above {units(low)} and up to {units(high)}"
    return f"{words[0]} {units(high)}" if np.isfinite(high) else f"{words[1]} {units(low)}"


def _of_the_misfit(found: Analysis, shown: list[str]) -> Iterator[str]:
    worst, data, rows, simulated = found.misfit, found.data, found.rows, found.simulated
    text = f"The largest discrepancy is that {_the_misfit(found)}."
    if found.passing:
        text = f"The test finds no clear lack of fit. {text} That may well be chance."
    yield markup.paragraph(text + _far_rows(found))
    if len(worst.columns) < 2:
        if worst.columns:
            (j,) = worst.columns
            own, name, units = (
                (rows[:, j], simulated[:, j]),
                found.names[j],
                data.units(found.names[j]),
            )
        else:
            own = misfit.distances(rows, simulated), misfit.distances(simulated, simulated)
            name, units = "distance from centre", None
        caption = (
            "The values in order of size, against what the fit expects. If it is right, most lie"
            f" in the band{', though a time series strays further' * data.is_series}. Red marks the"
            " rows counted above."
        )
        yield markup.picture([figures.quantile_plot(*own, worst.bounds[0], name, units)], caption)
    if len(found.names) > 1:
        is_of_a_pair = len(worst.columns) == 2
        pair = list(worst.columns) if is_of_a_pair else list(map(found.names.index, shown[:2]))
        axes = {found.names[j]: data.units(found.names[j]) for j in pair}
        region = worst.bounds if is_of_a_pair else ()
        plot = figures.contours_over_data(rows[:, pair], simulated[:, pair], region, axes)
        caption = "The lines should enclose 50%, 90% and 99% of the rows."
        yield markup.picture(
            [plot], caption + " The box is the region counted above." * is_of_a_pair
        )


def _far_rows(found: Analysis) -> str:
    """Those beyond what the fit gives the furthest of so many rows one time in twenty."""
    values, simulated = found.data.values[found.names].dropna(), found.simulated
    if len(values) != len(found.rows):
        return ""
    own = misfit.distances(values.to_numpy(), simulated)
    limit = np.quantile(misfit.distances(simulated, simulated), 1 - USUAL_LEVEL / len(own))
    far = [found.data.row_name(values.index[i]) for i in np.argsort(-own) if own[i] > limit]
    if not far or len(own) > USUAL_LEVEL * len(simulated):
        return ""
    return f" Outliers under this fit, which are worth checking: {joined(far, _MOST_NAMED)}."
