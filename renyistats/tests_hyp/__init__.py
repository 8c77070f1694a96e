"""Hypothesis tests."""

from .elliptical import normality_test, pearson2_test, student_test
from .result import TestResult

__all__ = ["TestResult", "normality_test", "pearson2_test", "student_test"]
