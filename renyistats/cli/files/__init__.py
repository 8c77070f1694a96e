"""Reading a file as people save and download them.

`sources.py` gets the bytes, and `text.py` cuts them into cells. `layout.py` finds the table
from the first rows, `body.py` reads it, and `columns.py` says which columns are measurements.
`suspects.py` then looks at the numbers, for totals and for codes that mean "missing".
"""

from .form import Choice, Form
from .reader import Reading, read

__all__ = ["Choice", "Form", "Reading", "read"]
