"""The promises to users. As a script, this records today's interface and a set of results."""

import dataclasses
import inspect
import json
import pickle
import re
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest

import renyistats as rs
from renyistats import rbridge
from renyistats.cli.arguments import parser
from renyistats.core._library import library
from renyistats.distributions.pearson2 import FrozenPearson2
from renyistats.tests_hyp.result import NullSampler

ROOT, STORED = Path(__file__).parents[1], Path(__file__).parent / "stored"


def interface():
    """Each public name, with its parameters as "name kind default" if it is a function."""
    found = {}

    def add(name, item):
        is_result = dataclasses.is_dataclass(item) or (
            inspect.isclass(item) and issubclass(item, Warning)
        )
        parameters = (
            inspect.signature(item).parameters.values() if callable(item) and not is_result else []
        )
        found[name] = [
            f"{p.name} {p.kind.name} {'required' if p.default is p.empty else repr(p.default)}"
            for p in parameters
        ]

    for module in (rs, rs.core, rbridge):
        for name in module.__all__:
            add(f"{module.__name__}.{name}", getattr(module, name))
    classes = [rs.TestResult, rs.FitResult, rs.EntropyInterval, rs.ModifiedHistogram]
    for owner in (*classes, NullSampler, FrozenPearson2, type(rs.multivariate_pearson2)):
        for name in {*dir(owner), *getattr(owner, "__dataclass_fields__", ())}:
            if not name.startswith("_"):
                add(f"{owner.__name__}.{name}", getattr(owner, name, None))
    for command, own in parser()._actions[-1].choices.items():
        found |= {f"command {command} {flag}": [] for flag in own._option_string_actions}
    return dict(sorted(found.items()))


def compatible(old, new):
    """Parameters keep their places and their defaults, and new ones are optional."""
    positional = [p for p in old if " POSITIONAL" in p]
    needed = [p for p in set(new) - set(old) if p.endswith(" required") and " VAR_" not in p]
    return set(old) <= set(new) and new[: len(positional)] == positional and not needed


def test_nothing_recorded_is_removed_or_changed():
    recorded, today = json.loads((STORED / "signatures.json").read_text()), interface()
    assert [name for name in recorded if name not in today] == []
    assert [name for name, old in recorded.items() if not compatible(old, today[name])] == []
    assert recorded == today, "the interface grew: record it with `python tests/test_interface.py`"


def test_the_comparison_sees_each_kind_of_break():
    x, k = "x POSITIONAL_OR_KEYWORD required", "k KEYWORD_ONLY None"
    assert compatible([x, k], [x, "z KEYWORD_ONLY 1", k])
    for new in (
        [x],
        [x, "k KEYWORD_ONLY 5"],
        ["w POSITIONAL_OR_KEYWORD 1", x, k],
        [x, k, "z KEYWORD_ONLY required"],
    ):
        assert not compatible([x, k], new)


def test_one_version_number():
    stated = [
        re.search(r"^[Vv]ersion: (.*)", (ROOT / name).read_text("utf-8"), re.M)[1]
        for name in ("r-bridge/renyistats/DESCRIPTION", "CITATION.cff")
    ]
    assert {*stated, metadata.version("renyistats"), library().rs_version().decode()} == {
        rs.__version__
    }
    assert library().rs_abi_version() == rs.core.API_VERSION


def results():
    x = np.random.default_rng(1).beta(2, 3, (40, 2)) / 2
    few = {"n_resamples": 19, "rng": 1}
    return [
        rs.student_test(x.round(2), **few),
        rs.pearson2_test(x, 2, **few),
        *(rs.gof_test(x, name, **few) for name in ("dirichlet", "lognormal")),
        rs.gof_test(x[:, 0], "gamma", **few),
        rs.independence_test(x, **few),
        rs.two_sample_test(x[:20], x[20:], **few),
        rs.fit_student(x, "mle"),
        rs.fit_pearson2(x, n_resamples=99, rng=1),
        rs.ModifiedHistogram(x),
        rs.multivariate_pearson2([0, 0]),
        rs.entropy_confint(x),
    ]


def figures(result):
    if isinstance(result, rs.TestResult):
        return [*result, *result.params, *result.components["pvalue"]]
    if isinstance(result, rs.FitResult):
        return [result.llf, *result.params, *result.conf_int()[0]]
    return list(result) if isinstance(result, rs.EntropyInterval) else [result.logpdf([0.2, 0.2])]


@pytest.mark.parametrize("path", sorted(STORED.glob("*.pickle")), ids=lambda path: path.stem)
def test_results_stored_by_every_release_open_whole(path):
    for result, expected in pickle.loads(path.read_bytes()):
        assert figures(result) == pytest.approx(expected)
        if hasattr(result, "summary"):
            assert "Observations" in str(result.summary())
        if hasattr(result, "null_sampler"):
            assert np.isfinite(result.null_sampler.rvs(2, rng=1)).all()
            assert len(result.null_sampler.sample(rng=1)) > 0


if __name__ == "__main__":
    (STORED / "signatures.json").write_text(json.dumps(interface(), indent=1) + "\n")
    stored = STORED / f"{rs.__version__}.pickle"
    if not stored.exists():
        stored.write_bytes(pickle.dumps([(each, figures(each)) for each in results()], protocol=4))
