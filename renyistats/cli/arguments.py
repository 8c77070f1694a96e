"""The commands and their flags."""

from __future__ import annotations

import argparse

from .._version import __version__


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        "renyistats", description="Test which law data follow, fit its shape, estimate entropy."
    )
    top.add_argument("--version", action="version", version=f"renyistats {__version__}")
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, parents=[_shared()], help=purpose, description=purpose, allow_abbrev=False
        )

    test = command("test", "test whether the data follow a law")
    test.add_argument(
        "--dist",
        default="student",
        type=str.lower,
        help="student (default), pearson2, normal, or another name that gof_test knows",
    )
    test.add_argument("--df", type=float, help="the Student shape; fitted if omitted")
    test.add_argument("--eta", type=float, help="the Pearson II shape; fitted if omitted")
    test.add_argument(
        "--method", default="adaptive", help="adaptive (default), invariant or classic"
    )

    fit = command("fit", "estimate shape, location and scale")
    fit.add_argument("--dist", default="student", type=str.lower, choices=["student", "pearson2"])
    fit.add_argument(
        "--method", default="maxent", help="maxent (default), varentropy, moments, mle"
    )
    for simulating in (test, fit):
        simulating.add_argument("--n-resamples", type=int, default=999, metavar="N")
        simulating.add_argument(
            "--serial",
            action=argparse.BooleanOptionalAction,
            help="whether the rows are a time series; by default, if a column has dates in order",
        )

    entropy = command("entropy", "estimate the entropy, in nats")
    entropy.add_argument("--q", type=float, default=1.0, help="the Renyi order; 1 is Shannon's")
    entropy.add_argument("--metric", default="auto", help="auto (default), euclidean, ...")

    commands.add_parser("demo", help="run on built-in data")
    return top


def _shared() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    add = shared.add_argument
    add("file", metavar="FILE", help="a CSV or TSV file, or - for standard input")
    add("--columns", nargs="+", metavar="A,B", help="by name or by number from 1")
    add("--seed", type=int, help="makes the result repeatable")
    add("--json", action="store_true", help="print JSON")
    add("--plot", metavar="OUT.png", help="save a plot")
    add("--k", type=lambda k: int(k) if k.isdecimal() else k, help="the neighbour order")
    add("--nan-policy", default="omit", choices=["omit", "raise"], help="default: omit")
    add("--ties", default="auto", help="auto (default), floor, ceil, dither, drop or raise")
    add("--n-jobs", type=int, metavar="N", help="the number of threads")
    add = shared.add_argument_group("file format, where detection fails").add_argument
    add("--delimiter", type=_character, help=r"such as , or ; or \t")
    add("--decimal", choices=[".", ","], metavar="MARK", help=". or ,")
    add("--encoding", help="such as cp1251")
    return shared


def _character(text: str) -> str:
    character = {r"\t": "\t", "tab": "\t"}.get(text, text)
    if len(character) != 1:
        raise argparse.ArgumentTypeError(f"must be one character; got {text!r}")
    return character
