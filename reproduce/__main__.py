"""Recompute the papers' tables and figures: python -m reproduce [--quick] [paper ...]"""

import argparse
import sys
import warnings
from pathlib import Path

import renyistats as rs

from . import berlinet, cadirci, goria, leonenko, mnatsakanov
from .report import Report

PAPERS = {m.__name__.split(".")[1]: m for m in (leonenko, goria, mnatsakanov, berlinet, cadirci)}


def main() -> int:
    parser = argparse.ArgumentParser("python -m reproduce", description=__doc__)
    parser.add_argument("papers", nargs="*", help=", ".join(PAPERS))
    parser.add_argument("--quick", action="store_true", help="a small subset, without figures")
    parser.add_argument("--figures", type=Path, default="build/figures", help="where to save them")
    given = parser.parse_args()
    if not set(given.papers) <= set(PAPERS):
        parser.error(f"choose among {', '.join(PAPERS)}")
    warnings.simplefilter("ignore", rs.RenyiStatsWarning)  # the papers go outside the safe ranges
    report = Report(given.quick, given.figures)
    for name in given.papers or PAPERS:
        PAPERS[name].run(report)
    print(f"\n{report.verdicts.count(True)} of {len(report.verdicts)} reproduce.")
    # The quick subset holds only values that do reproduce, so a miss there is a fault of ours.
    return int(given.quick and not all(report.verdicts))


sys.exit(main())
