"""Damage files of every format at random: each must be read, or refused in one line.

`make fuzz` runs it. A case depends only on its number, so `--first N --cases 1` repeats one.
"""

from __future__ import annotations

import argparse
import contextlib
import faulthandler
import gzip
import io
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat

from renyistats.cli import arguments, main

MEMORY = 4 * 10**9  # bytes of address space, so that a runaway case harms nothing else
SLOW, HUNG = 5, 60  # seconds for a case; a sound one takes a small fraction of the first
WORDS = [
    *'",;#-*<%(:.0',
    *("-1", "1e999", "inf", "NA", "Total", "2020", "Q5", "W99", "13/13/13", "0000-00-00", "25:61"),
    *("\n", "\r", "\t", " ", "\0", '""', "9" * 30, "9" * 5000, "\u00b2", "\u0663", "\ufeff", "年"),
]
FLAGS = [
    *([[]] * 3),
    *(["--transform", each] for each in ("diff", "log-returns")),
    ["--transform", "diff", "--by", "1"],
    ["--transform", "diff", "--order", "newest-first"],
    ["--columns", "2"],
    ["--header", "2"],
    ["--header", "none", "--keep-ends"],
    ["--skip", "1", "--skip-last", "1"],
    ["--dash-is-zero", "--na-values", "1,5;x"],
]


def samples(folder: Path) -> dict[str, bytes]:
    """Sound files, by the ends of their names."""
    frame = pd.DataFrame(
        np.random.default_rng(1).normal(50, 9, (40, 2)).round(2), columns=["a", "b"]
    )
    frame.insert(0, "day", pd.date_range("2020", periods=40)[::-1])
    frame.insert(0, "site", ["north", "south"] * 20)
    text = frame.to_csv(index=False)
    frame.to_excel(folder / "xlsx.xlsx", index=False)
    frame.to_parquet(folder / "parquet.parquet")
    frame.to_stata(folder / "dta.dta", version=118, time_stamp=pd.Timestamp("2020"))
    frame.to_stata(folder / "old.dta.dta", version=114, time_stamp=pd.Timestamp("2020"))
    pyreadstat.write_sav(frame, str(folder / "sav.sav"))
    pyreadstat.write_sav(frame, str(folder / "zsav.zsav"), compress=True)
    return {path.stem: path.read_bytes() for path in sorted(folder.iterdir())} | {
        "csv.gz": gzip.compress(text.encode(), mtime=0),
        "zip": _zipped({"data.csv": text.encode()}),
        "utf16.txt": text.replace(",", "\t").encode("utf-16"),
        "long.csv": pd.concat([frame] * 40).to_csv(index=False).encode(),
    }


def _zipped(members: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def damaged(raw: bytes, rng: random.Random) -> bytes:
    if raw.startswith(b"PK") and rng.random() < 0.8:  # within, or a checksum would stop it all
        archive = zipfile.ZipFile(io.BytesIO(raw))
        members = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice([*members, *[each for each in members if "sheet1" in each] * 5])
        return _zipped(members | {name: damaged(members[name], rng)})
    for _ in range(rng.choice([1, 1, 1, 1, 2, 3, 10])):
        at, size, word = (
            rng.randrange(len(raw) + 1),
            rng.choice([1, 4, 40]),
            rng.choice(WORDS).encode(),
        )
        cell = rng.choice([*re.finditer(rb"[\w.-]+", raw[:20_000])] or [re.match(b"", raw)])
        raw = rng.choice(
            [
                raw[:at] + rng.randbytes(size) + raw[at + size :],
                raw[:at] + bytes([rng.choice([0, 127, 255])]) * size + raw[at + size :],
                raw[:at] + raw[at + size :],
                raw[:at] + raw[max(at - size, 0) :],
                raw[:at] + word + raw[at:],
                *[raw[: cell.start()] + word + raw[cell.end() :]] * 4,
                *[b"\n".join(_with_a_line_moved(raw.split(b"\n"), rng))] * 2,
                raw[:at],
            ]
        )
    return raw


def _with_a_line_moved(lines: list[bytes], rng: random.Random) -> list[bytes]:
    """Or copied."""
    source, target = rng.randrange(len(lines)), rng.randrange(len(lines))
    lines.insert(target, lines.pop(source) if rng.random() < 0.5 else lines[source])
    return lines


def outcome(words: list[str]) -> str:
    """One of "read" and "refused", or else what is wrong."""
    given = arguments.parse(words)
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            main._run(given)
    except ValueError as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        is_ours = "renyistats" in Path(frame.filename).parts[-4:] and "raise " in (frame.line or "")
        return "refused" if is_ours and "\n" not in str(error) else traceback.format_exc(-2)
    except Exception:
        return traceback.format_exc(-2)
    return "read"


def run(first: int, cases: int, kept: Path) -> Counter[str]:
    counts = Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        binary = list(samples(Path(folder)).items())
    texts = [(p.name, p.read_bytes()) for p in sorted((Path(__file__).parent / "files").iterdir())]
    for number in range(first, first + cases):
        rng = random.Random(number)
        name, raw = rng.choice(rng.choice([binary, texts]))
        (path := kept / f"{number}.{name}").write_bytes(
            damaged(raw, rng)
        )  # a crash leaves it there
        words, start = ["read", str(path), *rng.choice(FLAGS)], time.process_time()
        faulthandler.dump_traceback_later(HUNG, exit=True)
        found = outcome(words)
        found = "too slow" if time.process_time() - start > SLOW else found
        if found in ("read", "refused"):
            path.unlink()
        else:
            print(f"renyistats {' '.join(words)}\n{found}", flush=True)
        counts[found if found in ("read", "refused") else "failed"] += 1
    faulthandler.cancel_dump_traceback_later()
    return counts


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--cases", type=int, default=3000)
    parser.add_argument("--keep", type=Path, default=Path("build/fuzz"), help="for files that fail")
    options = parser.parse_args()
    options.keep.mkdir(parents=True, exist_ok=True)
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    warnings.filterwarnings("error", category=RuntimeWarning, module="renyistats")
    faulthandler.enable()
    totals = run(options.first, options.cases, options.keep)
    print(dict(totals))
    sys.exit(bool(totals["failed"]))
