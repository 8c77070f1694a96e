"""Hypothesis tests.

The files here are what every test shares. Each folder is one family of tests:
its public functions, and the `Null` that says how to draw and measure replicates.
"""

from .elliptical.functions import normality_test, pearson2_test, student_test
from .named.gof import gof_test
from .permutation.independence import independence_test
from .permutation.two_sample import two_sample_test
from .result import TestResult

__all__ = [
    "TestResult",
    "gof_test",
    "independence_test",
    "normality_test",
    "pearson2_test",
    "student_test",
    "two_sample_test",
]
