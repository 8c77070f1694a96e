"""A statsmodels summary that is safe for any column name."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Callable, Mapping, Sequence

from statsmodels.iolib.summary import Summary
from statsmodels.iolib.table import SimpleTable

_WIDTH = 78
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {character: f"${character}$" for character in "<>|"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
)


class Report(Summary):
    """A table of facts, a table of figures, and paragraphs of text."""

    def __init__(
        self,
        title: str,
        facts: Mapping[str, str],
        headers: Sequence[str],
        rows: Sequence[Sequence[str]],
        text: Sequence[str],
        notes: Sequence[str],
    ) -> None:
        super().__init__()
        self._content = title, facts, headers, rows
        self._paragraphs = [*text, *(f"Note: {note}" for note in notes)]
        self.tables = self._tables(str)
        self.extra_txt = "\n".join(textwrap.fill(line, _WIDTH) for line in self._paragraphs)

    def _tables(self, escape: Callable[[str], str]) -> list[SimpleTable]:
        title, facts, headers, rows = self._content
        top = [[escape(f"{name}:"), escape(value)] for name, value in facts.items()]
        body = [[escape(cell) for cell in row] for row in rows]
        escaped: dict[str, dict] = {"replacements": {}}
        plain = {"data_fmts": ["%s"], "colsep": "  "}
        return [
            SimpleTable(
                top, title=escape(title), txt_fmt=plain | {"data_aligns": "ll"}, ltx_fmt=escaped
            ),
            SimpleTable(
                body,
                [escape(header) for header in headers],
                txt_fmt=plain
                | {"data_aligns": "l" + "r" * (len(headers) - 1), "header_align": "r"},
                ltx_fmt=escaped,
            ),
        ]

    def as_html(self) -> str:
        tables = [table.as_html() for table in self._tables(html.escape)]
        return "\n".join([*tables, *(f"<p>{html.escape(line)}</p>" for line in self._paragraphs)])

    def as_latex(self) -> str:
        tables = [table.as_latex_tabular() for table in self._tables(lambda s: s.translate(_LATEX))]
        return "\n\n".join([*tables, *(line.translate(_LATEX) for line in self._paragraphs)])
