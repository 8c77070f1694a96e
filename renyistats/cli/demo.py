"""The README's example: are crime and poverty in the American states normal, and if not, what?"""

from __future__ import annotations

from ..fitting import compare_laws, fit_distribution
from ..presentation.notes import gathering_warnings
from ..tests_hyp import normality_test


def run() -> None:
    from statsmodels.datasets import statecrime

    states = statecrime.load_pandas().data[["violent", "murder", "poverty"]]
    print("Violent crimes and murders per 100,000 people, and the percentage in poverty,")
    print("in the 50 American states and the District of Columbia in 2009.")
    with gathering_warnings():  # the summary has the same notes
        print("\n1. Are they normal?\n", normality_test(states, rng=1).summary(), sep="\n")
        table = compare_laws(states, ["normal", "student", "lognormal"], rng=1)
        print("\n2. Which distribution fits instead?\n")
        print(table[["pvalue", "bic", "departure"]].round({"bic": 1}).to_string())
        fit = fit_distribution(states, best := table.index[0], rng=1)
        print(f"\n3. Under the {best} fit, what murder rate does one state in ten exceed?\n")
        print(fit.quantile(0.9, weights=[0, 1, 0]).round(1).to_string())
