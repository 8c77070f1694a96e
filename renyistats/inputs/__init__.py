"""Everything that a user passes in is checked and prepared here, once."""

from .prepare import Preparer, Sample

__all__ = ["Preparer", "Sample"]
