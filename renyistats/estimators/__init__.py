"""Nearest-neighbour estimators of entropy, divergence and mutual information."""

from .divergence import (
    bregman_divergence,
    cross_entropy,
    jensen_difference,
    kl_divergence,
    renyi_divergence,
)
from .entropy import (
    renyi_entropy,
    shannon_entropy,
    sharma_mittal_entropy,
    tsallis_entropy,
    varentropy,
)
from .histogram import ModifiedHistogram
from .information import mutual_information
from .information_interval import divergence_confint, information_confint
from .interval import EntropyInterval, entropy_confint

__all__ = [
    "EntropyInterval",
    "ModifiedHistogram",
    "bregman_divergence",
    "cross_entropy",
    "divergence_confint",
    "entropy_confint",
    "information_confint",
    "jensen_difference",
    "kl_divergence",
    "mutual_information",
    "renyi_divergence",
    "renyi_entropy",
    "shannon_entropy",
    "sharma_mittal_entropy",
    "tsallis_entropy",
    "varentropy",
]
