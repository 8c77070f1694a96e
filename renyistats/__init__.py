"""Maximum-entropy goodness-of-fit tests and nearest-neighbour entropy estimators.

Start with `gof_test` to test a distribution, `fit_distribution` to fit one and `compare_laws` to
choose one; `independence_test` and `two_sample_test` for permutation tests; and `shannon_entropy`,
`kl_divergence` and `mutual_information` for estimates. The manual's Methods and Estimators pages
give the formulas.
"""

from . import core
from ._version import __version__ as __version__
from ._warnings import RenyiStatsWarning, TiesWarning
from .distributions import exact_renyi_entropy, max_renyi_distribution, multivariate_pearson2
from .estimators import (
    EntropyInterval,
    ModifiedHistogram,
    bregman_divergence,
    cross_entropy,
    divergence_confint,
    entropy_confint,
    information_confint,
    jensen_difference,
    kl_divergence,
    mutual_information,
    renyi_divergence,
    renyi_entropy,
    shannon_entropy,
    sharma_mittal_entropy,
    tsallis_entropy,
    varentropy,
)
from .fitting import FitResult, compare_laws, fit_distribution, fit_pearson2, fit_student
from .reporting import report
from .screening import pairwise_information
from .simulation.power import simulate_power
from .storage import install as _install_storage
from .tests_hyp import (
    TestResult,
    gof_test,
    independence_test,
    normality_test,
    pearson2_test,
    student_test,
    two_sample_test,
)

_install_storage()

__all__ = [
    "EntropyInterval",
    "FitResult",
    "ModifiedHistogram",
    "RenyiStatsWarning",
    "TestResult",
    "TiesWarning",
    "bregman_divergence",
    "compare_laws",
    "core",
    "cross_entropy",
    "divergence_confint",
    "entropy_confint",
    "exact_renyi_entropy",
    "fit_distribution",
    "fit_pearson2",
    "fit_student",
    "gof_test",
    "independence_test",
    "information_confint",
    "jensen_difference",
    "kl_divergence",
    "max_renyi_distribution",
    "multivariate_pearson2",
    "mutual_information",
    "normality_test",
    "pairwise_information",
    "pearson2_test",
    "renyi_divergence",
    "renyi_entropy",
    "report",
    "shannon_entropy",
    "sharma_mittal_entropy",
    "simulate_power",
    "student_test",
    "tsallis_entropy",
    "two_sample_test",
    "varentropy",
]
