"""A tour on real data: are US growth rates normal, or Student?"""

from __future__ import annotations

import numpy as np
from statsmodels.datasets import macrodata

from .tests_hyp import normality_test, student_test


def main() -> None:
    levels = macrodata.load_pandas().data[["realgdp", "realcons", "realinv"]]
    growth = 100 * np.log(levels).diff().dropna()
    print("Quarterly growth of US output, consumption and investment, 1959 to 2009.\n")
    print(normality_test(growth, rng=1).summary(), end="\n\n")
    print(student_test(growth, df=5, rng=1).summary())


if __name__ == "__main__":
    main()
