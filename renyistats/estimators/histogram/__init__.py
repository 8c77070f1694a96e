"""Modified histograms (Berlinet and Rouvière, 2005)."""

from .model import ModifiedHistogram

__all__ = ["ModifiedHistogram"]
