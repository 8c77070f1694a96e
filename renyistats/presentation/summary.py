"""A statsmodels summary that is safe for any column name."""

from __future__ import annotations

import csv
import html
import io
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence

from statsmodels.iolib.summary import Summary
from statsmodels.iolib.table import SimpleTable

_WIDTH = 78  # characters, as in statsmodels' own summaries
_FORMULA = re.compile(r"\s*[-+=@]")
_NUMBER = re.compile(r"[-+]?(inf|[\d.]+(e[-+]?\d+)?)")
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
        facts_format = plain | {"data_aligns": "ll"}
        figure_aligns = "l" + "r" * (len(headers) - 1)
        figures_format = plain | {"data_aligns": figure_aligns, "header_align": "r"}
        headings = [escape(header) for header in headers]
        return [
            SimpleTable(top, title=escape(title), txt_fmt=facts_format, ltx_fmt=escaped),
            SimpleTable(body, headings, txt_fmt=figures_format, ltx_fmt=escaped),
        ]

    def add_extra_txt(self, etext: Sequence[str]) -> None:
        """Add lines after the verdict and the notes, in every format."""
        lines = [etext] if isinstance(etext, str) else list(etext)
        self._paragraphs += lines
        self.extra_txt = "\n".join([self.extra_txt, *lines])

    def as_csv(self) -> str:
        title, facts, headers, rows = self._content
        lines = [[title], *facts.items(), headers, *rows, *([line] for line in self._paragraphs)]
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_as_text, line) for line in lines)
        return text.getvalue()

    def as_html(self) -> str:
        tables = [table.as_html() for table in self._tables(html.escape)]
        paragraphs = [f"<p>{html.escape(line)}</p>" for line in self._paragraphs]
        return "\n".join(tables + paragraphs)

    def as_latex(self) -> str:
        tables = [table.as_latex_tabular() for table in self._tables(_escape_latex)]
        paragraphs = [_escape_latex(line) for line in self._paragraphs]
        return "\n\n".join(tables + paragraphs)


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula, unless an apostrophe leads."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def _escape_latex(text: str) -> str:
    return text.translate(_LATEX)
