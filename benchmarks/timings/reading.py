"""The file reader beside pandas.read_csv, each in a process of its own."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import best_times, header, main, require, row, within
from renyistats.inputs.limits import MAX_FILE_BYTES

SCRIPT = """
import re, sys, time, pandas
from renyistats.cli.files import Choice, Form, read
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
path, before, start = sys.argv[1], peak(), time.perf_counter()
{}
print(time.perf_counter() - start, peak() - before)
"""
OURS, PANDAS = "read(path, Form(), Choice())", "pandas.read_csv(path)"


def measure(call: str, path: Path) -> np.ndarray:
    """Seconds, and the megabytes by which the peak memory rose."""
    return np.array(
        subprocess.check_output([sys.executable, "-c", SCRIPT.format(call), path]).split(), float
    )


def million() -> None:
    header("1,000,000 x 5", "file", "MB", "seconds", "times pandas", "peak MB", "times pandas")
    x = pd.DataFrame(np.random.default_rng(1).standard_t(5, (1_000_000, 5)), columns=list("abcde"))
    dated = x.round(5).set_axis(pd.date_range("2020", periods=len(x), freq="min"))
    for name, frame in {"5 decimals": x.round(5), "full precision": x, "with dates": dated}.items():
        with tempfile.TemporaryDirectory() as folder:
            frame.to_csv(path := Path(folder, "data.csv"), index=frame is dated)
            ours, theirs = (
                np.min([measure(c, path) for _ in range(2)], axis=0) for c in (OURS, PANDAS)
            )
            row(
                name,
                path.stat().st_size // 10**6,
                ours[0],
                ours[0] / theirs[0],
                ours[1],
                ours[1] / theirs[1],
            )
            within(ours[0] / theirs[0], name, high=3)
            require(ours[1] <= 2 * theirs[1], f"memory, {name}")


def limits() -> None:
    header("At the limits", "file", "seconds", "peak MB")
    with tempfile.TemporaryDirectory() as folder:
        path, x = Path(folder, "data.csv"), np.random.default_rng(1).normal(size=(20_000, 5))
        rows = pd.DataFrame(x.round(5)).to_csv(index=False, header=False).encode()
        path.write_bytes(b"a,b,c,d,e\n" + rows * (MAX_FILE_BYTES // len(rows)))
        row("500 MB", *(found := measure(OURS, path)))
        require(found[1] <= 2000, "memory at the size limit")
        np.savetxt(path, x.reshape(10, -1).repeat(20, axis=0), "%.5f", ",")
        commands = (
            [sys.executable, "-m", "renyistats", *words]
            for words in (["--version"], ["read", path])
        )
        times = best_times(
            *(partial(subprocess.run, each, capture_output=True) for each in commands)
        )
        row("start-up alone", times[0], "")
        row("10,000 columns, refused", times[1], "")
        require(times[1] - times[0] <= 1, "refusing a wide file")


if __name__ == "__main__":
    main([million, limits])
