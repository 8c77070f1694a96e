"""The commands and their flags."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path
from typing import get_args

import numpy as np

from .._typing import NanPolicy
from .._version import __version__
from ..distributions import registry
from ..estimators.geometry import METRICS
from ..fitting.risk import probabilities
from ..inputs import options
from ..inputs.ties import POLICIES
from ..presentation.dialects import CommandDialect
from ..presentation.drawing import pyplot
from ..presentation.phrases import as_a_noun
from .selection import ORDERS, TRANSFORMS

_METHODS = {
    "test": ("adaptive", "invariant", "classic"),
    "fit": ("maxent", "varentropy", "moments", "mle"),
    "independence": ("adaptive", "classic"),
    "two-sample": ("adaptive", "classic"),
    "information": ("kraskov", "classic"),
}
_PLOT_KINDS = {
    "test": ("null", "components", "qq", "columns", "spectrum"),
    "fit": ("profile", "qq", "spectrum", "return-levels"),
    "independence": ("null", "components"),
    "two-sample": ("null", "components"),
}
_PURPOSES = {
    "read": "show how a file is read",
    "report": "write one page on the data, for a non-statistician",
    "test": "test whether the data follow a distribution",
    "compare": "fit and test several distributions, best first",
    "fit": "fit a distribution, and give its quantiles or draw from it",
    "independence": "test whether columns are independent",
    "two-sample": "test whether two groups, or two files, follow the same distribution",
    "entropy": "estimate the entropy, in nats",
    "information": "estimate the mutual information, in nats",
    "pairwise": "estimate and test the mutual information of every pair of columns",
    "divergence": "estimate the Kullback-Leibler divergence of two groups, or two files, in nats",
}
OF_TWO_SAMPLES = ("two-sample", "divergence")
_ESTIMATES = ("entropy", "information", "divergence")


def parse(argv: list[str] | None) -> argparse.Namespace:
    words = list(sys.argv[1:] if argv is None else argv)
    for flag in ("--na-values", "--weights", "--lags"):  # -99,-999 would be taken for a flag
        while flag in words[:-1]:
            place = words.index(flag)
            words[place : place + 2] = [f"{flag}={words[place + 1]}"]
    return parser().parse_args(words)


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        "renyistats",
        description="Test and fit distributions, and estimate entropy and information.",
    )
    top.add_argument("--version", action="version", version=f"renyistats {__version__}")
    commands = top.add_subparsers(dest="command", required=True)
    own = {}
    for name, purpose in _PURPOSES.items():
        own[name] = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        _add_shared(own[name], name)
    commands.add_parser("demo", help="run on built-in data")

    own["report"].add_argument("-o", "--output", default="report.html", metavar="OUT.html")
    for name in ("test", "fit"):
        add = own[name].add_argument
        add(
            "--dist",
            default="student",
            type=str.lower,
            help=f"{', '.join(registry.ALL)}, or a name in scipy.stats; student by default",
        )
        for shape, family in registry.shape_options().items():
            add(
                CommandDialect().keyword(shape),
                type=float,
                help=f"a parameter of the {as_a_noun(family.name)}; fitted if omitted",
            )
    _add_uses_of_a_fit(own["fit"])
    own["compare"].add_argument(
        "--laws",
        nargs="+",
        metavar="A,B",
        help="the candidate distributions; by default, the usual ones",
    )
    for name in OF_TWO_SAMPLES:
        own[name].add_argument(
            "other",
            nargs="?",
            metavar="FILE2",
            help="a second file; omit it if --by gives the two groups",
        )
    for name in ("independence", "information", "pairwise"):
        add = own[name].add_argument
        add("--x", nargs="+", metavar="A,B", help="by default, the columns that are left")
        add("--y", nargs="+", metavar="C,D")
        add("--given", nargs="+", metavar="E,F", help="columns to condition on")
    own["pairwise"].add_argument(
        "--lags",
        type=_lags,
        default=0,
        metavar="L",
        help="lags by which x leads y: '3' means 0 to 3, '1,7' those two, and '3,' lag 3 alone",
    )
    add = own["entropy"].add_argument
    add("--q", type=float, default=1.0, help="the Renyi order; 1 is Shannon's")
    for name in _ESTIMATES:
        add = own[name].add_argument
        add("--metric", default="auto", help="auto (default), euclidean, ...")
        add("--interval", action="store_true", help="add a confidence interval")
        add("--alpha", type=float, default=0.05, help="the interval has level 1 - ALPHA")
    return top


def _add_uses_of_a_fit(command: argparse.ArgumentParser) -> None:
    command.set_defaults(method=None)  # it depends on the distribution
    add = command.add_argument
    add(
        "--margins",
        type=_words,
        metavar="A,B",
        help="marginal distributions for a copula: one, or one for each column",
    )
    add(
        "--quantile",
        type=_numbers,
        metavar="P,Q",
        help="report these quantiles, with their expected shortfalls",
    )
    add(
        "--weights",
        type=_numbers,
        metavar="V,W",
        help="weights that combine the columns into one, as in a portfolio",
    )
    add(
        "--simulate",
        type=int,
        metavar="N",
        help="simulate N rows from the fit and write them to --output",
    )
    add("--given", dest="known", nargs="+", type=_value, metavar="A=X", help="for --simulate")
    add("-o", "--output", default="simulated.csv", metavar="OUT.csv")


def _add_shared(command: argparse.ArgumentParser, name: str) -> None:
    command.set_defaults(plot=None, plot_kind=None, json=False, step=None, ties="auto")
    add = command.add_argument
    add(
        "file",
        metavar="FILE",
        help="text, .gz, .zip, .xlsx, .parquet, .dta or .sav; - for standard input",
    )
    add("--columns", nargs="+", metavar="A,B", help="columns to use, by name or by number from 1")
    add("--exclude", nargs="+", metavar="A,B", help="columns to leave out")
    add("--by", metavar="GROUP", help="a column whose labels divide the rows into groups")
    add("--transform", choices=TRANSFORMS, help="transform every column, within each group")
    add(
        "--order",
        choices=ORDERS,
        help="time order of the rows, for differences and lags; it overrides dates",
    )
    add("--seed", type=int, help="random seed, for a reproducible result")
    add(
        "--nan-policy",
        default="omit",
        choices=get_args(NanPolicy),
        help="how to handle missing values; omit by default",
    )
    if name != "pairwise":
        add(
            "--step",
            type=_steps,
            metavar="S,T",
            help="rounding step: one, or one for each column",
        )
        add(
            "--ties",
            default="auto",
            help="how to handle ties: auto (default), floor, ceil, dither, drop or raise",
        )
    add("--n-jobs", type=int, metavar="N", help="the number of threads")
    if name != "report":
        add("--json", action="store_true", help="print JSON")
    if name not in ("read", "report", "information", "divergence"):
        add("--plot", metavar="OUT.png", help="save a plot")
    if name in _PLOT_KINDS:
        add("--plot-kind", choices=_PLOT_KINDS[name])
    if name not in ("read", "report", "compare"):
        add("--k", type=_number_or_word, help="the neighbour order")
    if name in _METHODS:
        add(
            "--method",
            default=_METHODS[name][0],
            help=f"{', '.join(_METHODS[name])}; the first by default",
        )
    if name not in ("read", *_ESTIMATES):
        default = "auto" if name in ("report", "compare") else 999
        add("--n-resamples", type=_number_or_word, default=default, metavar="N")
    if name in ("test", "fit", "compare", "report"):
        add("--exact", action="store_true", help="never simulate fewer rows than the data have")
    if name != "read":
        add(
            "--serial",
            action=argparse.BooleanOptionalAction,
            help="whether the rows are a time series; by default, if a column has dates in order",
        )

    add = command.add_argument_group("file format, where detection fails").add_argument
    add("--delimiter", type=_character, help=r"field separator, such as , or ; or \t")
    add("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")
    add("--encoding", help="text encoding, such as cp1251")
    add("--skip", type=_count, default=0, metavar="N", help="leave out the first N lines")
    add("--skip-last", type=_count, default=0, metavar="N", help="leave out the last N lines")
    add(
        "--header",
        type=_line,
        metavar="LINE",
        help="the line that names the columns, from 1, or none",
    )
    add("--keep-ends", action="store_true", help="use first and last rows that look like totals")
    add(
        "--na-values",
        type=_codes,
        action="extend",
        metavar="A,B",
        help="codes for a missing value; use ; if one has a comma",
    )
    add("--dash-is-zero", action="store_true", help="read a cell of - as 0, and not as missing")
    add("--sheet", help="sheet of a workbook, or file in an archive; by name or by number from 1")


def check(given: argparse.Namespace) -> None:
    """Refuse what is wrong with the flags, before a large file is read."""
    options.choice("--ties", given.ties, POLICIES)
    options.steps(given.step, [""] * np.size(given.step))
    options.jobs(given.n_jobs)
    options.generator(given.seed)
    if given.command in _METHODS and given.method is not None:
        options.choice("--method", given.method, _METHODS[given.command])
    if given.command == "pairwise":
        options.integer("--n-resamples", given.n_resamples, 0)  # 0 gives the estimates alone
        if isinstance(given.lags, int):
            options.integer("--lags", given.lags, 0)
    elif getattr(given, "n_resamples", "auto") != "auto":
        options.replicates(given.n_resamples, "--n-resamples")
    if getattr(given, "k", None) is not None:
        options.order(given.k, sys.maxsize, 1)
    for name in (*registry.shape_options(), "q"):
        if getattr(given, name, None) is not None:
            options.positive(CommandDialect().keyword(name), getattr(given, name))
    if given.command in _ESTIMATES:
        options.choice("--metric", given.metric, METRICS)
        options.level(given.alpha)
    if given.command == "information" and given.interval and given.method == "classic":
        raise ValueError("--interval is for the default estimate, not for --method classic")
    if hasattr(given, "dist"):
        registry.named(given.dist)
    for part in getattr(given, "laws", None) or ():
        for name in part.split(","):
            registry.named(name.strip())
    if given.command in OF_TWO_SAMPLES and bool(given.other) == bool(given.by):
        raise ValueError("give either a second file, or --by with a column of two groups")
    if given.plot_kind and not given.plot:
        raise ValueError("--plot-kind needs --plot")
    if given.command == "fit":
        _check_uses_of_a_fit(given)
    if given.plot or given.command == "report":
        pyplot().switch_backend("agg")
    if given.plot:
        _check_output("--plot", Path(given.plot), (".png", ".pdf", ".svg", ".jpg", ".jpeg"))
    if given.command == "report":
        _check_output("--output", Path(given.output), (".html", ".htm"))


def _check_uses_of_a_fit(given: argparse.Namespace) -> None:
    if given.quantile:
        probabilities(given.quantile)
    if given.weights and not (given.quantile or given.plot_kind == "return-levels"):
        raise ValueError("--weights needs --quantile, or --plot-kind return-levels")
    if given.known and given.simulate is None:
        raise ValueError("--given needs --simulate")
    if given.simulate is not None:
        options.integer("--simulate", given.simulate, 1)
        _check_output("--output", Path(given.output), (".csv",))
        if Path(given.output).resolve() == Path(given.file).resolve():
            raise ValueError("--output would overwrite the data")


def _check_output(flag: str, path: Path, suffixes: tuple[str, ...]) -> None:
    if not path.parent.is_dir():
        raise ValueError(f"{flag}: there is no folder {path.parent}")
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"{flag} must end in {' or '.join(suffixes)}; got {path.name}")
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise ValueError(f"{flag}: {path} cannot be written")


def _character(text: str) -> str:
    character = {r"\t": "\t", "tab": "\t", "space": " "}.get(text, text)
    if len(character) != 1:
        raise argparse.ArgumentTypeError(f"must be one character; got {text!r}")
    return character


def _number_or_word(text: str) -> int | str:
    return int(text) if text.lstrip("-").isdecimal() else text


def _steps(text: str) -> float | list[float | None]:
    try:
        steps = [float(each) if each.strip() else None for each in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be numbers; got {text!r}") from None
    return steps if len(steps) > 1 or steps[0] is None else steps[0]


def _lags(text: str) -> int | list[int]:
    try:
        lags = list(map(int, text.strip().removesuffix(",").split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be whole numbers; got {text!r}") from None
    return lags if "," in text else lags[0]


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _numbers(text: str) -> list[float]:
    try:
        return list(map(float, _words(text)))
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be numbers; got {text!r}") from None


def _value(text: str) -> tuple[str, float]:
    name, _, value = text.rpartition("=")
    try:
        return name, float(value if name else "")
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be like name=1.5; got {text!r}") from None


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number of lines; got {text!r}")
    return int(text)


def _line(text: str) -> int:
    return 0 if text.lower() == "none" else _count(text)


def _codes(text: str) -> list[str]:
    return [code.strip() for code in text.split(";" if ";" in text else ",")]
