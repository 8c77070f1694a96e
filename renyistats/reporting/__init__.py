"""One self-contained page about a table, for a reader who is no statistician.

`dataset.py` says what the columns are, and `groups.py` whether labels explain them. `analysis.py`
chooses and fits a distribution, and `misfit.py` finds where it fails. `page.py` puts the opening
and the sections in order.
"""

from .groups import holds_prices_to_order
from .page import Provenance, page, report

__all__ = ["Provenance", "holds_prices_to_order", "page", "report"]
