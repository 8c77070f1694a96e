"""Stored results: what each format holds opens whole. As a script, this records today's kinds."""

import copy
import inspect
import io
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import stored_samples
from scipy import stats
from stored_samples import X, readings

import renyistats as rs
from renyistats import storage
from renyistats.simulation.engine import Engine
from renyistats.storage.kinds import KINDS
from renyistats.tests_hyp.result import outcome_of

STORED = Path(__file__).parent / "stored"
# The files in format 1 hold NumPy 2's own pickles, which NumPy 1.26.0 cannot read.
needs_numpy_2 = pytest.mark.skipif(np.__version__ < "2", reason="format 1 was written by NumPy 2")
FORMATS = [pytest.param(1, marks=needs_numpy_2), *range(2, storage.FORMAT + 1)]

# Patterns in the summaries of earlier releases, and what stands for them today.
REWORDED = {
    r"\blaw\b": "distribution",
    r"([-=])\1{9,}": r"\1",
    r"[;,] and |; | and ": ", ",
    "That is no proof": "Failure to reject is not evidence that it is true",
    r"the least that (\d+) replicates can give": r"the smallest possible with \1 replicates",
    r"(?:\. In particular)?, row (\d+) is far out": r". Row \1 is an outlier",
    r"In particular, row (\d+), row (\d+), row (.*?) far out": r"Rows \1, \2, \3 outliers",
    "has another shape in x": "differs in shape between x, y",
    "other shares of": "different proportions of",
    "The usual shape": "The conventional shape parameter",
    "an upper limit": "a finite upper endpoint",
    "upward, so the normal": "to infinity, so the normal distribution",
    r"'a': beta, 'größe': smooth": "beta for 'a', smooth for 'größe'",
    "It is a mixture": "The fit is a mixture",
    "take that (choice )?as given": "are conditional on that choice",
    "stand for one of another shape": "approximate one non-normal group",
    "as several can": "as several may",
    r"It has no tail dependence.*?\.": (
        "The fit has no tail dependence: its columns are asymptotically independent."
    ),
    "bias removed": "bias-corrected",
    # Notes
    r"Another component gains.*?chosen\. Overlapping ones": (
        "One more component would lower the AIC, but not by enough to be selected."
        " Overlapping components"
    ),
    r"(n_components=\d+) may pass if this does not": r"if this mixture is rejected, try \1",
    r"(\d+) of the (\d+) values repeat another in their column": (
        r"Of the \2 values, \1 are tied within a column"
    ),
    r"if it is right\. Each replicate is a .*? refitted": (
        "if the model is correct. Each replicate simulates a response from the model, refits it"
    ),
    "The limits are taken": "Censoring is assumed",
    "were filled in": "were imputed",
    "If they are values beyond a limit": "If these values are censored",
    r"whether one is missing .*? no value at all": (
        "missingness may depend on the observed values, but not on the missing ones. The simulation"
        " keeps the same pattern of missingness, so it assumes that they are missing completely"
        " at random"
    ),
    r"Only (\d+) distinct values are in": r"There are only \1 distinct values in",
    "To give the step": "To set the step yourself",
    "the data can show little": "the data carry little information",
    r"each has a correlation of (\S+) with the one before": r"the lag-1 autocorrelation is \1",
    ", were taken as independent": ", but were treated as independent",
    "order means nothing": "order is arbitrary",
    "taken as a time series": "treated as a time series",
    "wanders or trends, so it has no": (
        "looks non-stationary (a random walk or a trend), so it may have no"
    ),
    "measure its memory": "estimate its serial dependence",
    "short for its memory": "short relative to its serial dependence",
    r"the rows were measured in (\d+) subsamples, each replicate has the (\S+) rows of one": (
        r"the data were split into \1 subsamples, each replicate has the size of one, \2 rows"
    ),
    "so df is infinite": "so the estimate of df is infinite",
    "is cut off at": "is truncated at",
}


def assert_reads(result, expected):
    found = readings(result)
    for what, value in expected.items():
        if what.startswith(stored_samples.DRAWS):
            # About 300 such comparisons are made, so one would fail by chance once in 300 seeds.
            assert stats.ks_2samp(found[what], value, method="asymp").pvalue > 1e-5, what
        elif isinstance(value, str):
            assert in_todays_words(found[what]) == in_todays_words(value), what
        else:
            assert found[what] == pytest.approx(value), what


def in_todays_words(text):
    """Every figure, label and finding stays. Only phrasing, punctuation and padding are undone."""
    text = " ".join(text.split())
    for old, new in REWORDED.items():
        text = re.sub(old, new, text)
    return "".join(text.split())


def names_in(stored):
    """The modules and names that opening a pickle looks up."""
    names = set()

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            names.add(f"{module}.{name}")
            return super().find_class(module, name)

    Spy(io.BytesIO(stored)).load()
    return names


@pytest.fixture(scope="module")
def samples():
    return stored_samples.samples()


@pytest.mark.slow
@pytest.mark.parametrize(
    "number",
    FORMATS,
)
def test_every_format_opens_whole_and_can_be_stored_again(number):
    opened = pickle.loads((STORED / f"format-{number}.pickle").read_bytes())
    expected = json.loads((STORED / f"format-{number}.json").read_text())
    assert opened.keys() == expected.keys()
    for name, result in opened.items():
        assert_reads(result, expected[name])
        again = pickle.dumps(result)
        assert names_in(again) == {"renyistats.storage.load"}, name
        assert_reads(pickle.loads(again), expected[name])


@pytest.mark.slow
def test_a_pickle_names_only_the_loader_and_loses_nothing(samples):
    for name, result in samples.items():
        stored = pickle.dumps(result)
        assert names_in(stored) == {"renyistats.storage.load"}, name
        assert type(pickle.loads(stored)) is type(result)
        assert_reads(pickle.loads(stored), readings(result))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
@pytest.mark.parametrize("number", FORMATS)
def test_a_stored_result_keeps_its_statistic_and_serves_as_a_null(number):
    opened = pickle.loads((STORED / f"format-{number}.pickle").read_bytes())
    calls = stored_samples.calls()
    for name in calls.keys() & opened.keys():
        stored, outcome = opened[name], outcome_of(opened[name])
        measured = outcome.plan.statistic.measure_data(outcome.observed, outcome.plan, Engine())
        assert measured[0] == pytest.approx(outcome.pool[0], abs=1e-4), name
        again = calls[name](null=stored)
        assert again.components.index.equals(stored.components.index), name
        # Formats 1 and 2 broke ties at random, so their replicates may not suit tied data.
        if number > 2 or not re.search("rounded|point mass|independence of labels", name):
            assert not any("New replicates" in note for note in again.notes), name
            if name.endswith("of labels"):  # a seed's jitter is not kept from release to release
                assert (again.pvalue <= 0.05) == (stored.pvalue <= 0.05), name
            else:
                assert tuple(again) == pytest.approx(tuple(stored), abs=1e-3), name


def test_a_format_2_result_that_may_have_stopped_early_says_so():
    stored = pickle.loads((STORED / "format-2.pickle").read_bytes())["stopped early"]
    (note,) = rs.normality_test(X[:, 1], null=stored).notes
    assert f"only {stored.n_resamples} replicates, and may have stopped early" in note


def test_a_note_that_this_release_cannot_word_keeps_its_own_words():
    fields = {"code": "since removed", "fields": (), "text": "As it was."}
    record = {
        "format": storage.FORMAT,
        "release": "0",
        "record": {"kind": "note", "fields": fields},
    }
    assert str(storage.load(record)) == "As it was."


def test_a_fitted_shape_serves_as_a_null_whatever_its_last_digits():
    x = np.random.default_rng(1).standard_t(4, (200, 3))
    result = rs.student_test(x, n_resamples=19, rng=1)
    nudged = rs.student_test(x * (1 + 1e-11 * x), null=result)
    assert nudged.params["df"] != result.params["df"]
    assert tuple(nudged) == pytest.approx(tuple(result))


class Triangle(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * (1 - x)

    def _cdf(self, x):
        return 1 - (1 - x) ** 2

    def _ppf(self, p):
        return 1 - np.sqrt(1 - p)


def test_a_law_of_the_users_own_is_stored_as_it_is():
    result = rs.gof_test(X[:, 0], Triangle(a=0, b=1, name="triang")(), n_resamples=19, rng=1)
    stored = pickle.dumps(result)
    assert f"{__name__}.Triangle" in names_in(stored)
    assert_reads(pickle.loads(stored), readings(result))


class Labelled(rs.ModifiedHistogram):
    pass


def test_copies_and_subclasses_work_as_for_any_class(samples):
    histogram = Labelled(X)
    histogram.label = "mine"
    assert pickle.loads(pickle.dumps(histogram)).label == "mine"
    assert_reads(copy.deepcopy(histogram), readings(histogram))
    assert_reads(copy.deepcopy(samples["gamma"]), readings(samples["gamma"]))


@pytest.mark.parametrize(
    "law",
    [
        stats.gamma(2, scale=3),
        stats.multivariate_t([1, 2], [[2, 1], [1, 3]], 4),
        rs.max_renyi_distribution([[1e-8, 0], [0, 1e8]], 1),
    ],
)
def test_what_r_holds_of_a_scipy_law_is_a_record_too(law):
    stored = storage.dumps(law)
    assert names_in(stored) == {"renyistats.storage.load"}
    points = law.rvs(3, random_state=1)
    assert storage.loads(stored).logpdf(points) == pytest.approx(law.logpdf(points))


@pytest.mark.parametrize(
    ("number", "record"),
    [
        (storage.FORMAT + 1, None),
        (storage.FORMAT, {"kind": "copula test", "fields": {}}),
        (storage.FORMAT, {"kind": "frame", "fields": {"loc": 0, "root": 1, "skew": 1}}),
        (storage.FORMAT, {"kind": "spherical family", "fields": {"name": "kotz"}}),
    ],
)
def test_a_record_from_a_newer_release_says_so(number, record):
    with pytest.raises(ValueError, match=r"newer release, renyistats 9\.0\.0.*upgrade"):
        storage.load({"format": number, "release": "9.0.0", "record": record})


def kinds():
    """The fields of each kind. One that a record may leave out ends in a question mark."""
    return {
        name: [
            field.name if field.default is field.empty else f"{field.name}?"
            for field in inspect.signature(kind.build).parameters.values()
        ]
        for name, kind in KINDS.items()
    }


def test_kinds_keep_their_fields_and_new_fields_are_optional():
    recorded, today = json.loads((STORED / "kinds.json").read_text()), kinds()
    for name, fields in recorded.items():
        assert set(fields) <= set(today[name]), name
        assert all(new.endswith("?") for new in set(today[name]) - set(fields)), name
    assert recorded == today, "the format grew: record it with `python tests/test_storage.py`"


@needs_numpy_2
def test_the_first_stored_set_keeps_its_figures():
    for result, expected in pickle.loads((STORED / "0.1.0.pickle").read_bytes()):
        if isinstance(result, rs.TestResult):
            figures = [*result, *result.params, *result.components["pvalue"]]
        elif isinstance(result, rs.FitResult):
            figures = [result.llf, *result.params, *result.conf_int()[0]]
        elif isinstance(result, rs.EntropyInterval):
            figures = list(result)
        else:
            figures = [result.logpdf([0.2, 0.2])]
        assert figures == pytest.approx(expected)


if __name__ == "__main__":
    lines = [f" {json.dumps(name)}: {json.dumps(fields)}" for name, fields in kinds().items()]
    (STORED / "kinds.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
