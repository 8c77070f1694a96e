"""The words of every note. A function's name is the note's code, and its arguments the fields."""

from __future__ import annotations

from typing import Any, Literal

from .dialects import dialect, option
from .notes import note
from .phrases import counted, listing

# A point mass: its number of rows, the label of its column or None for a whole row, and its value.
Masses = tuple[tuple[int, str | None, tuple[float, ...]], ...]
# A rounded column: its label, its number of tied values, its step or 0, and whether that is exact.
Steps = tuple[tuple[str, int, float, bool], ...]
# A series: its argument if there are several, its rows, its kinds of dependence, and its
# effective sample size.
Described = tuple[tuple[str, int, tuple[str, ...], float, float], ...]


@note
def text(pieces: tuple[str | tuple[str, Any], ...]) -> str:
    """Words that have no code of their own. A pair among them is an option and its value."""
    return "".join(piece if isinstance(piece, str) else option(*piece) for piece in pieces)


# The data


@note
def residuals_used(kind: str, model: str) -> str:
    return f"Used the {kind} of the fitted {model} model."


@note
def residuals_not_normal(model: str, why: str) -> str:
    return (
        f"The residuals of the fitted {model} model follow no known distribution, as {why}. A"
        " p-value for their distribution says nothing about the model."
    )


@note
def model_checked(model: str) -> str:
    return (
        f"Used the quantile residuals of the fitted {model} model, which are normal if the model is"
        " correct. Each replicate simulates a response from the model and refits it."
    )


@note
def fit_is_not_the_maximum() -> str:
    return (
        "Refitting the model to its own data, as the replicates are refitted, does not give your"
        " fit. It may be penalised or constrained, or not have converged, or its data have changed."
    )


@note
def taken_as_ranks() -> str:
    return "The columns are ranks, so each replicate is ranked too."


@note
def ranks_tied(tied: int, values: int) -> str:
    return (
        f"Of the {values:,} values, {tied:,} {'is' if tied == 1 else 'are'} tied within a column."
        " Each replicate has the same ties, and they are broken at random in both."
    )


@note
def last_part_implied(name: str) -> str:
    return f"The rows sum to 1, so the last column, {name!r}, is redundant and was left out."


@note
def one_more_component(count: int) -> str:
    return (
        "One more component would lower the AIC, but not by enough to be selected. Overlapping"
        " components are easily missed, so if this mixture is rejected, try"
        f" {option('n_components', count)}."
    )


@note
def long_run() -> str:
    return (
        "The rows are a time series, so this describes their marginal distribution and is not a"
        " forecast. To forecast, fit the standardised residuals of a model such as GARCH, and scale"
        " them by its predicted volatility."
    )


@note
def shorter_replicates(rows: int) -> str:
    return (
        f"The intervals are approximate: they are scaled from replicates of {rows:,} rows. To"
        f" simulate every row, pass {option('exact', True)}."
    )


@note
def refits_failed(failed: int, count: int) -> str:
    return (
        f"{failed:,} of {count:,} replicates could not be refitted, so intervals may be too narrow."
    )


@note
def closest(law: str, divergence: float) -> str:
    how = f"of {divergence:.2g} nats per row" if divergence > 0 else "that is too small to measure"
    return (
        f"Every distribution is rejected at the 5% level. The closest is {law!r}, with a divergence"
        f" {how}."
    )


@note
def separated() -> str:
    return (
        "The model predicts nearly every response exactly, as under separation, so the check has"
        " almost no power."
    )


@note
def paired_by_labels(rows: int) -> str:
    return f"Rows were paired by their labels, of which {rows:,} are shared."


@note
def in_group(label: str, about: Any) -> str:
    return f"Group {label!r}: {about}"


@note
def unequal_spreads(by_group: float) -> str:
    found = f" That gives p = {by_group:.3g}." if by_group > 0 else ""
    return (
        "The groups have unequal variances, which distort the pooled residuals. To give each group"
        f" its own variance, test the response with {dialect().keyword('by')}.{found}"
    )


@note
def clusters_shortened(dropped: int, total: int) -> str:
    return (
        f"Left out the last rows of some clusters, {dropped:,} of {total:,} in all, since only"
        " clusters of equal size can be permuted."
    )


@note
def rows_omitted(count: int, total: int) -> str:
    return f"Omitted {count:,} of {total:,} rows for missing values."


@note
def available_used(cells: int, rows: int) -> str:
    return (
        f"Used every available value; {cells:,} are missing, in {counted(rows, 'row')}. The fit is"
        " by EM, and assumes that they are missing at random: missingness may depend on the"
        " observed values, but not on the missing ones. The simulation keeps the same pattern of"
        " missingness, so it assumes that they are missing completely at random."
    )


@note
def censored(below: int, above: int, total: int) -> str:
    sides = (below, "left"), (above, "right")
    counts = " and ".join(f"{count:,} on the {side}" for count, side in sides if count)
    return (
        f"Of {total:,} values, {counts} are censored. Censoring is assumed to be independent of the"
        " values. For the statistic and the plots, censored values were imputed from the fit."
    )


@note
def indexes_differ(first: str, second: str) -> str:
    return f"{first} and {second} have different indexes; rows are paired by position."


@note
def high_dimension(n: int, m: int, estimating: bool) -> str:
    effect = "the data carry little information"
    if estimating:
        effect = "the estimate may be badly biased"
    elif m > n:
        effect = (
            "only broad differences can be detected. If the rows are variables, transpose the data"
        )
    return f"The dimension, {m}, is high for {n:,} rows: {effect}."


# Ties


def masses_in_words(masses: Masses) -> str:
    """Such as "26 rows equal to 0" or "15 rows where column 'age' of x is -999"."""
    parts = []
    for count, label, numbers in masses:
        values = [f"{number:.10g}" for number in numbers]
        value = values[0] if len(set(values)) == 1 else f"({listing(values, last=', ')})"
        which = f"where {label} is" if label else "equal to"
        parts.append(f"{counted(count, 'row')} {which} {value}")
    return listing(parts)


@note
def masses_excluded(masses: Masses, rest: int, argument: str) -> str:
    return (
        f"Excluded {masses_in_words(masses)}, as no continuous distribution repeats a value so"
        f" often. The result describes the other {counted(rest, 'row')}{dialect().of(argument)}."
    )


@note
def masses_kept(masses: Masses, share: float) -> str:
    kept = (
        f"Kept {masses_in_words(masses)}: {share:.0%} of the rows, which no continuous"
        " distribution allows."
    )
    return kept if share == 1 else f"{kept} Pass {option('ties', 'drop')} to test the rest."


@note
def masses_fitted(masses: Masses) -> str:
    return (
        f"Kept {masses_in_words(masses)}: a point mass, but in the bulk of the data. To fit the"
        f" other rows alone, pass {option('ties', 'drop')}."
    )


@note
def end_mass_readings(masses: Masses, if_censored: float, otherwise: float, kept: bool) -> str:
    other = "as a point mass" if kept else "as a code for a missing value"
    return (
        f"At the end of the range are {masses_in_words(masses)}. Treated as censored at a detection"
        f" limit, they give p = {if_censored:.3g}; treated {other}, p = {otherwise:.3g}. The larger"
        " p-value is reported."
    )


@note
def taken_as_censored(masses: Masses) -> str:
    return (
        f"Treated {masses_in_words(masses)}, at the end of the range, as censored at a detection"
        f" limit. To leave them out, pass {option('ties', 'drop')}."
    )


@note
def declare_censoring() -> str:
    return f"If these values are censored, declare that {dialect().censored_values}."


@note
def masses_left_in(masses: Masses) -> str:
    return f"Kept {masses_in_words(masses)}: each value is rare, and lies among the others."


@note
def masses_jittered(masses: Masses, argument: str) -> str:
    return f"Rounding does not explain {masses_in_words(masses)} in {argument}; all were kept."


@note
def entered_again(times: int, argument: str) -> str:
    how_often = "twice" if times == 2 else f"{times} times"
    return (
        f"The rows{dialect().of(argument)} are repeated: each seems to have been entered"
        f" {how_often}."
    )


@note
def copies_dropped(count: int, total: int, beyond_rounding: bool) -> str:
    why = " that rounding does not explain" if beyond_rounding else ""
    return f"Dropped {count:,} of {counted(total, 'row')}: repeated rows{why}. One copy was kept."


@note
def copies_weighed(distinct: int, total: int) -> str:
    return (
        f"Found {total - distinct:,} repeated rows that rounding does not explain, as in a"
        f" bootstrap sample or a Markov chain. The {distinct:,} distinct rows were weighted by"
        " their frequencies."
    )


@note
def chain_thinned(every: int, kept: int, total: int) -> str:
    return (
        f"The rows repeat in runs, as a Markov chain's do. The chain was thinned to one row in"
        f" {every:,}, which leaves {kept:,} distinct rows of {total:,}."
    )


@note
def few_values(columns: tuple[tuple[str, int], ...]) -> str:
    labels, counts = zip(*columns, strict=True)
    count = f"{min(counts)} to {max(counts)}" if len(set(counts)) > 1 else counts[0]
    where = f"each of {listing(labels)}" if len(labels) > 1 else labels[0]
    return f"There are only {count} distinct values in {where}; the method is for continuous data."


@note
def jittered(columns: Steps, ties: str, were_given: bool = False) -> str:
    rounded = {"floor": ", as rounded down", "ceil": ", as rounded up"}.get(ties, "")
    advice = "" if were_given else f" To set the step yourself, pass {dialect().keyword('step')}."
    return f"Jittered tied values within their rounding step{rounded}: {_steps(columns)}.{advice}"


@note
def moved_to_midpoints(columns: Steps) -> str:
    return f"Moved rounded values to the middle of their step: {_steps(columns)}."


@note
def not_jittered(columns: Steps) -> str:
    return f"Used rounded values as they are: {_steps(columns)}."


@note
def nearest_assumed() -> str:
    return (
        "Rounding to the nearest step was assumed, and that matters for this distribution; if the"
        f" values were rounded down or up, pass {option('ties', 'floor')} or"
        f" {option('ties', 'ceil')}."
    )


def _steps(columns: Steps) -> str:
    parts = []
    for label, tied, step, is_exact in columns:
        found = f"step {step:.3g}" if is_exact else f"step about {step:.2g}"
        parts.append(f"{label} ({tied:,} tied, {found if step else 'no step'})")
    return listing(parts)


# Time series


@note
def rows_look_dependent(
    argument: str,
    sign: Literal["sorted", "autocorrelation", "clustering"],
    autocorrelation: float,
    wanders: bool,
    may_be_clusters: bool = False,
) -> str:
    evidence = {
        "sorted": "they are in order of size",
        "autocorrelation": f"the lag-1 autocorrelation is {autocorrelation:.2f}",
        "clustering": "large values come in clusters",
    }[sign]
    advice = (
        " If they follow a random walk, as prices do, use their returns or differences."
        if wanders
        else ""
    )
    clusters = f" if they come in clusters, such as subjects, pass {dialect().keyword('cluster')};"
    return (
        f"The rows{dialect().of(argument)} look dependent or sorted ({evidence}), but were treated"
        " as independent. If they are a time series, pass"
        f" {option('serial', True)};{clusters * may_be_clusters} if their order is arbitrary, pass"
        f" {option('serial', False)}.{advice}"
    )


@note
def taken_as_series(series: Described) -> str:
    sentences = ["The rows were treated as a time series."]
    for argument, n, kinds, *sizes in series:
        rows = f"The {n:,} rows{dialect().of(argument) if argument else ''}"
        means, variances = (f"{max(float(f'{size:.2g}'), 1):,.0f}" for size in sizes)
        sentences.append(
            f"{rows} show {' and '.join(kinds) or 'little dependence'}, and have an effective"
            f" sample size of about {means} for the means and {variances} for the variances."
        )
    return " ".join(sentences)


@note
def series_wanders(argument: str, column: str | None, walks: bool) -> str:
    what = f"column {column!r}{dialect().of(argument)}" if column else argument
    advice = (
        "If it holds prices or other running totals, use its returns or differences."
        if walks
        else f"Remove the trend or, if the rows are only sorted, pass {option('serial', False)}."
    )
    return (
        f"The series in {what} looks non-stationary (a random walk or a trend), so it may have no"
        f" marginal distribution. {advice}"
    )


@note
def series_is_wide(rows_per_column: int) -> str:
    return (
        f"The series has fewer than {rows_per_column} rows for each column, which is too few to"
        " estimate its serial dependence well, so p-values and intervals are only rough."
    )


@note
def series_is_brief(rows: int) -> str:
    return (
        f"The series has fewer than {rows} rows, which is too few to show a slow change in its"
        " volatility, so p-values and intervals are only rough."
    )


@note
def series_is_short() -> str:
    return (
        "The series is short relative to its serial dependence, so p-values and intervals are only"
        " rough."
    )


# Simulation


@note
def subsampled(what: Literal["p-value", "simulation"], n: int, count: int) -> str:
    return (
        f"The {what} is approximate: the data were split into {count:,} subsamples, and each"
        f" replicate has the size of one, {n // count:,} rows. To simulate all {n:,}, pass"
        f" {option('exact', True)}."
    )


@note
def fits_failed(count: int, total: int) -> str:
    return (
        f"The fit failed on {count:,} of {total:,} replicates. They count against rejection, so"
        " the p-value may be too large."
    )


@note
def more_dependent_than_null() -> str:
    return (
        "These rows are more dependent than those of the test in null=; omit null= to simulate new"
        " replicates."
    )


@note
def null_topped_up(reused: int, added: int) -> str:
    return (
        f"The test in null= had stopped early, so {added:,} replicates were added to its"
        f" {reused:,}."
    )


@note
def null_may_be_short(reused: int) -> str:
    return (
        f"The test in null= has only {reused:,} replicates, and may have stopped early. For more,"
        " omit null=."
    )


@note
def null_not_reused() -> str:
    return (
        "New replicates were drawn, as those of null= differ from these data in their rounding,"
        " their order or their number of rows."
    )


@note
def study_warned(count: int, example: str) -> str:
    return f"The test gave {count:,} warnings, such as: {example}"


# Tests


@note
def null_fit_not_converged() -> str:
    return "The fit of the null distribution did not converge; treat the p-value with care."


@note
def k_is_the_order(distribution: str, k: Any) -> str:
    return (
        f"k is the neighbour order; to fix the shape k of the {distribution} distribution, give"
        f" fk={k}."
    )


@note
def many_turns(turns: float) -> str:
    return (
        f"The angles span {turns:.3g} turns. If they are in degrees, give scale=180/pi, or 12/pi"
        " for hours."
    )


@note
def rows_alone(share: float) -> str:
    return (
        f"{share:.0%} of the rows are alone in their group, and so contribute nothing to the test."
    )


# Fits


@note
def likelihood_unbounded() -> str:
    return (
        "The likelihood is unbounded, as the density is infinite at an end of the support. That"
        " endpoint was placed just beyond the data."
    )


@note
def shape_at_limit(shape: str) -> str:
    return (
        f"The estimate of {shape} is on the boundary of its range, so the best fit is a limiting"
        " case of this family and its parameters are poorly identified."
    )


@note
def fit_not_converged() -> str:
    return "The fit did not converge; check whether many points lie on one line or plane."


@note
def likelihood_biased(shape: str) -> str:
    return (
        f"At this sample size, the maximum likelihood estimate of {shape} and its interval are"
        " biased downward."
    )


@note
def bias_kept() -> str:
    return "The estimate is not bias-corrected, so it may lie outside its interval."


@note
def no_covariance(shape: str, bound: float, estimate: float, method: str) -> str:
    return (
        f"The data suggest {shape} <= {bound:g} (about {estimate:.2g}), where the covariance that"
        f" {option('method', method)} relies on does not exist. Use {option('method', 'mle')}."
    )


@note
def shape_infinite(shape: str, tails: Literal["heavier", "lighter"]) -> str:
    return f"The tails are no {tails} than the normal's, so the estimate of {shape} is infinite."


@note
def shape_at_bound(shape: str, estimate: float, needs_covariance: bool) -> str:
    advice = f" It may be lower; use {option('method', 'mle')}." if needs_covariance else ""
    return f"The estimate of {shape} is at its lower bound, {estimate:.3g}.{advice}"


@note
def interval_cut_off(shape: str, bound: float) -> str:
    return (
        f"The interval is truncated at {shape} = {bound:g}; {option('method', 'mle')} can go below"
        " that."
    )


# Estimators


@note
def inconsistent_order(q: float, origin: str, k: int, needed: int) -> str:
    return (
        f"At q = {q:g}{origin} the estimate is known to be consistent only for k >= {needed},"
        f" and k is {k}."
    )


@note
def tails_dominate(q: float) -> str:
    return f"At q = {q:g} the tails dominate; the estimate is known to converge for q > 1/2."


@note
def large_weights(m: int) -> str:
    return f"At m = {m} the weights are large, so {option('weighted', True)} is very noisy."


@note
def outside_reference(count: int) -> str:
    return f"{count:,} rows are outside the reference's support, where the estimate is 0."


@note
def outside_support(count: int) -> str:
    return f"{count:,} rows of x are outside the support of y."


@note
def little_overlap() -> str:
    return "The samples barely overlap, so the divergence may be far larger than its estimate."


@note
def labels_unseen(count: int) -> str:
    return (
        f"{count:,} rows of one sample have labels or point masses that the other lacks. The true"
        " divergence may be far larger, or infinite."
    )


@note
def new_labels(columns: tuple[tuple[str, int], ...]) -> str:
    where = listing([f"{name!r} ({counted(count, 'row')})" for name, count in columns])
    return (
        f"One sample has labels or tied values that the other lacks, in {where}. The true"
        " divergence may be far larger, or infinite."
    )


@note
def as_recorded(names: tuple[str, ...]) -> str:
    return (
        f"Many values are tied in {listing([repr(name) for name in names])}. The mutual information"
        " is that of the values as recorded; before rounding it may have been larger."
    )


@note
def too_few_rows_for_labels(names: tuple[str, ...], cells: int, n: int, alone: float) -> str:
    return (
        f"The {n:,} rows are too few for the {cells:,} combinations of labels in"
        f" {listing([repr(name) for name in names])}: {alone:.0%} of the rows have a unique"
        " combination. The estimate may be biased, most often downward; pooling rare labels would"
        " help."
    )


@note
def given_groups_too_small(share: float, rows: int) -> str:
    return (
        f"The rows are too few for the given labels: {share:.0%} of them are in groups of fewer"
        f" than {rows} rows, which contribute little. The true mutual information may be far"
        " larger."
    )


@note
def constant_columns(names: tuple[str, ...]) -> str:
    skipped = listing([repr(name) for name in names])
    return f"Skipped {counted(len(names), 'constant column')}: {skipped}."


@note
def too_few_replicates(pairs: int, replicates: int, needed: int) -> str:
    return (
        f"Among {pairs:,} pairs, {replicates:,} replicates are too few for a single dependent pair"
        f" to reach a q-value of 0.05. For that, pass {option('n_resamples', needed)}."
    )


@note
def pairs_at_ceiling(pairs: tuple[tuple[str, str], ...], ceiling: float) -> str:
    named = listing([f"{x!r} and {y!r}" for x, y in pairs], 3, last=", and of ")
    return (
        f"The mutual information of {named} is near the ceiling of {ceiling:.3g} nats that n and k"
        " allow. The true value may be far larger."
    )


@note
def information_at_ceiling(estimate: float, ceiling: float) -> str:
    return (
        f"The estimate, {estimate:.3g} nats, is at the ceiling of {ceiling:.3g} that n and k allow."
        " The true value may be far larger, or infinite if y is a function of x."
    )


@note
def estimates_disagree(entropy_sum: float, kraskov: float) -> str:
    both = (
        f"The sum of entropies is {entropy_sum:.3g} nats, but {option('method', 'kraskov')} gives"
        f" {kraskov:.3g}"
    )
    if entropy_sum < kraskov:
        return f"{both}, which is returned. Do some columns lie on a curve or a surface?"
    return f"{both}. At least one of the two is inaccurate."
