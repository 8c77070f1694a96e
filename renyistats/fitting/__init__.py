"""Estimating the shape of a Student or Pearson II law."""

from .fits import fit_pearson2, fit_student
from .result import FitResult

__all__ = ["FitResult", "fit_pearson2", "fit_student"]
