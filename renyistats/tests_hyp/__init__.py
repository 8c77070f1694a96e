"""Hypothesis tests."""

from .elliptical import normality_test, pearson2_test, student_test
from .gof import gof_test
from .independence import independence_test
from .power import simulate_power
from .result import TestResult
from .two_sample import two_sample_test

__all__ = [
    "TestResult",
    "gof_test",
    "independence_test",
    "normality_test",
    "pearson2_test",
    "simulate_power",
    "student_test",
    "two_sample_test",
]
