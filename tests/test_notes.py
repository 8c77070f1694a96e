"""Notes and warnings: one of each class from a call, in the words of whoever reads them."""

import inspect
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import renyistats as rs
from renyistats.cli.main import main
from renyistats.presentation.dialects import CommandDialect, RDialect, speaking
from renyistats.presentation.phrases import in_a_sentence, listing

G = np.random.default_rng
FEW = {"n_resamples": 99, "rng": 1}
# Ratings with few values, in sorted order: several things to warn of, of both classes.
RATINGS = pd.DataFrame(G(1).binomial(5, 0.5, (300, 8))).add_prefix("q").sort_values("q0")
CALLS = {
    "normality_test": lambda x: rs.normality_test(x, **FEW),
    "compare_laws": lambda x: rs.compare_laws(x, **FEW),
    "fit_student": lambda x: rs.fit_student(x, **FEW),
    "renyi_entropy": lambda x: rs.renyi_entropy(x, [0.4, 4], k=5),
    "entropy_confint": rs.entropy_confint,
    "kl_divergence": lambda x: rs.kl_divergence(x, x + 0.5, metric="euclidean"),
    "histogram": rs.ModifiedHistogram,
}


@pytest.mark.parametrize("name", CALLS)
def test_a_call_gives_one_warning_of_each_class_at_the_callers_line(name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        CALLS[name](RATINGS)
    assert sorted(each.category.__name__ for each in caught) == ["RenyiStatsWarning", "TiesWarning"]
    assert {each.filename for each in caught} == {__file__}


def test_every_function_that_takes_data_joins_its_warnings():
    for name in rs.__all__:
        item = getattr(rs, name)
        if inspect.isfunction(item) and {"x", "sampler"} & set(inspect.signature(item).parameters):
            assert item.__code__.co_name == "call", name


def test_the_warning_holds_every_note_and_the_notes_are_plain_strings():
    with pytest.warns(rs.RenyiStatsWarning) as caught:
        result = rs.normality_test(RATINGS, **FEW)
    assert {type(note) for note in result.notes} == {str}
    said = " ".join(str(each.message) for each in caught)
    assert len(result.notes) == 3
    assert all(note in said for note in result.notes)
    assert "column 'q5' of x and 2 more" in result.notes[0]


def test_a_warning_is_not_lost_to_a_later_error():
    with pytest.warns(rs.TiesWarning), pytest.raises(ValueError, match="k must be at most"):
        rs.normality_test(G(2).normal(size=50).round(1), k=50)


@pytest.mark.parametrize(
    ("dialect", "words"), [(RDialect(), "pass serial=TRUE;"), (CommandDialect(), "pass --serial;")]
)
def test_a_stored_note_is_worded_for_whoever_opens_it(dialect, words):
    with pytest.warns(rs.RenyiStatsWarning, match="pass serial=True;"):
        stored = pickle.dumps(rs.normality_test(np.sort(G(3).normal(size=50)), **FEW))
    with speaking(dialect):
        assert words in pickle.loads(stored).notes[0]


def test_a_column_that_is_named_like_an_option_keeps_its_name():
    x = pd.Series(G(4).normal(size=50).round(1), name="serial=True")
    with speaking(RDialect()), pytest.warns(rs.TiesWarning, match="column 'serial=True'"):
        rs.normality_test(x, **FEW)


def test_the_command_line_advises_its_own_flags(tmp_path, capsys):
    values = np.append(G(5).standard_cauchy(200), np.zeros(40))
    pd.DataFrame({"a": G(6).permutation(values)}).to_csv(tmp_path / "x.csv", index=False)
    for command, advice in (("fit", "Use --method mle."), ("test", "Pass --ties drop")):
        main([command, str(tmp_path / "x.csv"), "--n-resamples", "99"])
        for text in capsys.readouterr():
            assert advice in " ".join(text.split())
            assert '="' not in text


def test_lists_read_as_english():
    assert [listing("abcd"[:n], 3) for n in range(5)] == [
        *("", "a", "a and b", "a, b and c", "a, b, c and 1 more")
    ]
    assert in_a_sentence(["a", "b", "c"]) == "a, b and c"
    assert in_a_sentence(["a and b", "c"]) == "a and b, and c"
    assert in_a_sentence(["a, b", "c", "d"]) == "a, b; c; and d"
