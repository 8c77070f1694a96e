"""Run an R script with the renyistats functions attached."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from .embedded import run_script


def main() -> int | str:
    parser = argparse.ArgumentParser("python -m renyistats.rbridge", description=__doc__)
    parser.add_argument("script")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for commandArgs(TRUE)")
    given = parser.parse_args()
    if not Path(given.script).is_file():
        parser.error(f"no such file: {given.script}")
    try:
        return run_script(given.script, given.arguments)
    except ImportError as error:
        return f"error: {error}"


if __name__ == "__main__":
    sys.exit(main())
