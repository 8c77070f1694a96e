"""Everything that a user passes in is checked and prepared here, once."""

from .prepare import Sample, prepare

__all__ = ["Sample", "prepare"]
