"""The continuous families of `scipy.stats`: quick to evaluate, and fitted a stack at a time."""

from .family import Family
from .fit import Fitted, fit_sample, fit_stack

__all__ = ["Family", "Fitted", "fit_sample", "fit_stack"]
