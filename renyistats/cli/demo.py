"""A tour on real data: are US growth rates normal, or Student?"""

from __future__ import annotations

import numpy as np

from ..fitting import fit_student
from ..tests_hyp import normality_test, student_test


def run() -> None:
    import pandas as pd
    from statsmodels.datasets import macrodata

    levels = macrodata.load_pandas().data[["realgdp", "realcons", "realinv"]]
    levels.index = pd.period_range("1959Q1", periods=len(levels), freq="Q")
    growth = 100 * np.log(levels).diff().dropna()
    print("Quarterly growth of US output, consumption and investment, 1959 to 2009.")
    print("\n1. Is it normal?\n", normality_test(growth, rng=1).summary(), sep="\n")
    print("\n2. Is it Student, with df = 5?\n", student_test(growth, 5, rng=1).summary(), sep="\n")
    print("\n3. Which df fits best?\n", fit_student(growth, rng=1).summary(), sep="\n")
