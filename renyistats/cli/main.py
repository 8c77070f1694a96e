"""Running a command: results go to standard output, and everything else to standard error."""

from __future__ import annotations

import argparse
import io
import json
import math
import re
import sys
import warnings
from functools import partial
from pathlib import Path
from typing import Any

from ..inputs.tables import TITLE
from ..presentation.dialects import CommandDialect, speaking
from ..presentation.drawing import pyplot
from ..presentation.notes import gathering_warnings, in_words
from . import commands, demo, files, report, selection
from .arguments import OF_TWO_SAMPLES, check, parse
from .commands import Answer
from .files.columns import named

_COMMANDS = {
    "read": commands.read,
    "test": commands.test,
    "fit": commands.fit,
    "compare": commands.compare,
    "entropy": commands.entropy,
    "independence": commands.independence,
    "information": commands.information,
    "pairwise": commands.pairwise,
}
_TAKE_LABELS = (
    "read",
    "report",
    "independence",
    "entropy",
    "information",
    "pairwise",
    *OF_TWO_SAMPLES,
)


def main(argv: list[str] | None = None) -> int:
    given = parse(argv)
    given.words = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a narrow console must not stop the run
    try:
        with speaking(CommandDialect()):
            _run(given)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    except (OSError, ValueError, TypeError, ImportError, MemoryError) as error:
        cause = f"{error.filename}: {error.strerror}" if getattr(error, "filename", None) else error  # type: ignore[union-attr]
        _tell(f"error: {str(cause) or 'out of memory'}")
        return 1
    return 0


def _run(given: argparse.Namespace) -> None:
    if given.command == "demo":
        return demo.run()
    check(given)
    notices: list[str] = []
    try:
        tables = _tables(given.file, given, notices)
        if getattr(given, "other", None):
            (x,), (y,) = tables.values(), _tables(given.other, given, notices).values()
            tables = {"x": x, "y": y}
    finally:
        for notice in notices:
            _tell(notice)
    if given.command == "report":
        return report.write(tables, notices, given)

    with gathering_warnings() as ours, warnings.catch_warnings(record=True) as of_libraries:
        answers = _answers(tables, given)
        texts = *in_words(note for note, _ in ours), *(str(each.message) for each in of_libraries)
        messages = list(dict.fromkeys(texts))
        for message in messages:
            _tell(f"warning: {message}")
        columns = list(next(iter(tables.values())).columns)
        _show(answers, {"columns": columns, "notices": notices, "warnings": messages}, given)
        if given.plot:
            _save_plots(answers, given)
        if getattr(given, "simulate", None):
            _save_rows(answers, given)
    return None


def _tables(path: str, given: argparse.Namespace, notices: list[str]) -> dict[str, Any]:
    blocks = {name: getattr(given, name, None) or [] for name in ("x", "y", "given")}
    wanted, in_blocks = given.columns or [], [name for block in blocks.values() for name in block]
    if blocks["x"] and (blocks["y"] or given.command == "pairwise"):
        wanted = in_blocks
    form = files.Form(**{name: getattr(given, name) for name in files.Form._fields})
    by = [given.by] if given.by else []
    is_one_of_two = bool(getattr(given, "other", None))  # a constant may differ from the other file
    choice = files.Choice(wanted, in_blocks, given.exclude or [], by, given.command in _TAKE_LABELS)
    choice = choice._replace(constants_too=given.command == "pairwise" or is_one_of_two)
    is_a_report = given.command == "report"
    reading = files.read(path, form, choice._replace(labels_too=is_a_report))
    given.facts = reading.facts
    given.blocks = {
        role: [c.name for c in named(reading.columns, names)] for role, names in blocks.items()
    }
    try:
        select = partial(selection.tables, reading, bool(by), given.transform)
        select = partial(select, order=given.order, any_dates=is_a_report)
        tables = select(oldest_first=bool(getattr(given, "lags", 0)))
        if is_a_report and report.will_take_returns(tables, given):
            tables = select(oldest_first=True)
        if given.nan_policy == "omit" and given.command not in ("read", "report"):
            for label, table in tables.items():
                selection.note_missing(table, label, reading.notices)
    finally:
        notices += reading.notices
    return tables


def _answers(tables: dict[str, Any], given: argparse.Namespace) -> dict[str, Answer]:
    if given.command in OF_TWO_SAMPLES:
        is_a_test = given.command == "two-sample"
        if len(tables) != 2:
            raise ValueError(
                f"--by: two groups are needed, and {given.by!r} has {len(tables)}. To compare any"
                f" number, run: renyistats {'independence' if is_a_test else 'information'}"
                f" {given.file} --y {given.by}"
            )
        (first, x), (second, y) = tables.items()
        samples = [first, second] if given.by else [given.file, given.other]
        x.attrs[TITLE], y.attrs[TITLE] = samples
        answer = (commands.two_sample if is_a_test else commands.divergence)(x, y, given)
        text = f"x is {samples[0]!r}, and y is {samples[1]!r}.\n{answer.text}"
        return {"": answer._replace(text=text, fields=answer.fields | {"samples": samples})}
    answers = {}
    for label, table in tables.items():
        try:
            answers[label] = _COMMANDS[given.command](table, given)
        except ValueError as error:
            raise ValueError(f"group {label!r}: {error}" if label else error) from None
    return answers


def _show(answers: dict[str, Answer], common: dict[str, Any], given: argparse.Namespace) -> None:
    if given.json:
        groups = {"groups": {label: answer.fields for label, answer in answers.items()}}
        text = json.dumps(
            _strict(common | (answers[""].fields if "" in answers else groups)), indent=2
        )
    else:
        titled = (
            f"{given.by} = {label}\n{a.text}" if label else str(a.text)
            for label, a in answers.items()
        )
        text = "\n\n".join(titled)
    print(text, flush=True)


def _save_plots(answers: dict[str, Answer], given: argparse.Namespace) -> None:
    """With groups, each has a file of its own, numbered in their order."""
    path = Path(given.plot)
    for number, (label, answer) in enumerate(answers.items(), 1):
        assert answer.plot is not None
        own = (
            path.with_stem(f"{path.stem}-{number}-{re.sub(r'[^A-Za-z0-9]+', '_', label)}")
            if label
            else path
        )
        figure = answer.plot(*([given.plot_kind] if given.plot_kind else []))
        figure.savefig(own, dpi=150)
        pyplot().close(figure)


def _save_rows(answers: dict[str, Answer], given: argparse.Namespace) -> None:
    """With groups, a first column has their labels."""
    import pandas as pd

    rows = pd.concat({label: answer.rows for label, answer in answers.items()}, names=[given.by])
    rows.droplevel(1).to_csv(given.output, index=bool(given.by))
    _tell(f"Wrote {len(rows):,} rows to {given.output}")


def _tell(message: str) -> None:
    print(f"renyistats: {message}", file=sys.stderr)


def _strict(value: Any) -> Any:
    """JSON has no infinity, so it is written as a string that float() reads."""
    if isinstance(value, dict):
        return {name: _strict(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
