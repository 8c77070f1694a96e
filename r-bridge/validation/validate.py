"""Run Python, both R transports and independent references on the same data, and compare."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from checks import CHECKS, DATA, NULLS, Check
from rpy2 import robjects
from rpy2.robjects import numpy2ri
from scipy import stats

from renyistats import rbridge

HERE = Path(__file__).parent
SAME = 1e-10  # between Python and either transport
LEAST_P = 0.001


def prepare_r() -> None:
    rbridge.install()
    robjects.r["source"](str(HERE / "reference.R"))
    for name, values in DATA.items():
        robjects.globalenv[name] = numpy2ri.numpy2rpy(values)


def in_r(code: str) -> np.ndarray:
    return np.array(robjects.r(f"as.numeric({code})"))


def through_reticulate(calls: list[str]) -> list[np.ndarray]:
    """Evaluate in a separate, ordinary R session, with the package freshly installed."""
    with tempfile.TemporaryDirectory() as folder:
        robjects.r["save"](list=robjects.StrVector(list(DATA)), file=f"{folder}/data.rda")
        Path(folder, "calls.R").write_text(
            "library(renyistats, lib.loc = '.'); load('data.rda')\n"
            "saveRDS(lapply(list(\n" + ",\n".join(calls) + "\n), as.numeric), 'values.rds')"
        )
        environment = os.environ | {"RETICULATE_PYTHON": sys.executable}
        package = str(HERE.resolve().parent / "renyistats")
        for command in (["R", "CMD", "INSTALL", "-l", ".", package], ["Rscript", "calls.R"]):
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
            if done.returncode:
                sys.exit(done.stderr.decode())
        return [np.array(values) for values in robjects.r["readRDS"](f"{folder}/values.rds")]


def report(quantity: str, reference: str, difference: str, tolerance: str, met: bool) -> bool:
    print(f"{quantity:32}{reference:12}{difference:>12}{tolerance:>12}  {'ok' if met else 'MISS'}")
    return met


def compare(check: Check, reticulate: np.ndarray | None = None) -> bool:
    ours = np.ravel(check.python(), order="F")
    others = [(check.source, in_r(check.reference), check.tolerance, check.one_sided)]
    if check.call and reticulate is not None:
        others += [("rpy2", in_r(check.call), SAME, False), ("reticulate", reticulate, SAME, False)]
    met = []
    for source, theirs, tolerance, one_sided in others:
        gaps = theirs - ours if theirs.shape == ours.shape else np.array([np.nan])
        gap = np.max(gaps if one_sided else np.abs(gaps))
        met.append(report(check.quantity, source, f"{gap:.1e}", f"{tolerance:g}", gap <= tolerance))
    return all(met)


def compare_null(quantity: str) -> bool:
    test, arguments = NULLS[quantity]
    ours = test(method="classic", k=4, n_resamples=2000, rng=1).null_distribution
    robjects.r("set.seed(1)")
    p = stats.ks_2samp(ours, in_r(f"ref_null({arguments}, 60, 3, 4, 2000)")).pvalue
    return report(quantity, "plain R", f"p = {p:.3f}", f"p > {LEAST_P}", p > LEAST_P)


def main() -> int:
    prepare_r()
    reticulate = through_reticulate([check.call or "0" for check in CHECKS])
    print(f"{'quantity':32}{'reference':12}{'difference':>12}{'tolerance':>12}")
    met = [*map(compare, CHECKS, reticulate), *map(compare_null, NULLS)]
    print(f"{met.count(False)} of {len(met)} quantities missed")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
