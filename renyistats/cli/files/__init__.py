"""Reading a file as people save and download them.

`sources.py` unpacks it. Text, or a sheet from `workbook.py`, goes to `delimited.py`, for which
`text.py` cuts cells, `layout.py` finds the table and `body.py` reads it; `frames.py` has the other
formats. `columns.py` and `timeline.py` say which columns are measurements and which are dates, and
`missing_codes.py` and `end_rows.py` look for numbers that are no data. `order.py` orders the rows.
"""

from .form import Choice, Form
from .reader import LoadedFile, read

__all__ = ["Choice", "Form", "LoadedFile", "read"]
