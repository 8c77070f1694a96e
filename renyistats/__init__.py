"""Maximum-entropy goodness-of-fit tests and nearest-neighbour entropy estimators."""

from . import core
from ._warnings import RenyiStatsWarning, TiesWarning
from .distributions import exact_renyi_entropy, max_renyi_distribution, multivariate_pearson2
from .estimators import renyi_entropy, shannon_entropy
from .fitting import FitResult, fit_pearson2, fit_student
from .tests_hyp import TestResult, normality_test, pearson2_test, student_test

__version__ = "0.1.0"

__all__ = [
    "FitResult",
    "RenyiStatsWarning",
    "TestResult",
    "TiesWarning",
    "core",
    "exact_renyi_entropy",
    "fit_pearson2",
    "fit_student",
    "max_renyi_distribution",
    "multivariate_pearson2",
    "normality_test",
    "pearson2_test",
    "renyi_entropy",
    "shannon_entropy",
    "student_test",
]
