"""Nearest-neighbour estimators."""

from .entropy import renyi_entropy, shannon_entropy

__all__ = ["renyi_entropy", "shannon_entropy"]
