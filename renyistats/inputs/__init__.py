"""Everything that a user passes in is checked and prepared here, once."""

from .prepare import Preparer
from .sample import Sample
from .ties import Purpose, Use

__all__ = ["Preparer", "Purpose", "Sample", "Use"]
