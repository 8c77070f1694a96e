"""renyistats in R, hosted by Python through rpy2.

``python -m renyistats.rbridge script.R`` runs a script with the functions attached.
"""

from .embedded import install, to_r

__all__ = ["install", "to_r"]
