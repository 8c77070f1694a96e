"""Flat functions on float64 arrays, over the native neighbour kernel.

Nothing here warns, prints or draws random numbers. A sample has shape (n, m)
and a stack of samples (B, n, m).
"""

from .library import API_VERSION, get_include, get_library, instruction_sets
from .neighbours import count_within, knn_distances

__all__ = [
    "API_VERSION",
    "count_within",
    "get_include",
    "get_library",
    "instruction_sets",
    "knn_distances",
]
