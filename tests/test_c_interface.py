"""The C interface, as a C programmer meets it."""

import ctypes
import subprocess
import sys
from pathlib import Path

import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose

import renyistats as rs
from renyistats.core import entropy

ROOT = Path(__file__).parents[1]
EXPORTED = {
    "rs_abi_version",
    "rs_count_within",
    "rs_isa_available",
    "rs_knn_cross_distances",
    "rs_knn_distances",
    "rs_renyi_entropy",
    "rs_strerror",
    "rs_version",
}


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def compile_and_run(source, library, folder, *flags):
    strict = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    linking = [library, f"-Wl,-rpath,{Path(library).parent}", "-o", folder / "program"]
    run("cc", *strict, *flags, f"-I{rs.core.get_include()}", ROOT / "tests/c" / source, *linking)
    return run(folder / "program")


def test_a_c_program_runs_against_the_installed_library(tmp_path):
    text = compile_and_run("example.c", rs.core.get_library(), tmp_path)
    assert text == (ROOT / "tests/c/example.out").read_text()  # `make windows` compares with that
    printed = np.array(text.split(), float)
    x = np.array([[0, 0], [3, 4], [3, 5], [9, 1], [-2, 7.0]])
    assert_allclose(printed[:2], [5, 1])
    assert_allclose(printed[2:], [naive.renyi(x, q, 3) for q in (0.5, 1, 1, 2)], atol=1e-8)


def test_only_the_listed_symbols_are_exported():
    flags = ["-gU"] if sys.platform == "darwin" else ["-D", "--defined-only"]
    lines = run("nm", *flags, rs.core.get_library()).splitlines()
    assert {line.split()[-1].lstrip("_") for line in lines} == EXPORTED


@pytest.mark.slow
def test_the_kernel_is_clean_under_the_sanitizers(tmp_path):
    flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    build = ROOT / "build/sanitized"
    run("cmake", "-S", ROOT, "-B", build, f"-DCMAKE_CXX_FLAGS=-Og {' '.join(flags)}")
    run("cmake", "--build", build, "--parallel", 2)
    (library,) = build.glob("librenyistats.*")
    trials = 400 * len(rs.core.instruction_sets())
    assert compile_and_run("stress.c", library, tmp_path, *flags) == f"{trials} trials\n"


@pytest.mark.parametrize(("m", "k"), [(3, 150), (260, 4)])
def test_the_librarys_own_log_gamma_holds_for_large_arguments(m, k):
    x, out = np.random.default_rng(1).normal(size=(300, m)), ctypes.c_double()
    sizes = map(ctypes.c_int64, (1, *x.shape, k))
    native = ctypes.CDLL(rs.core.get_library())
    assert (
        native.rs_renyi_entropy(x.ctypes, *sizes, ctypes.c_double(1.3), None, ctypes.byref(out))
        == 0
    )
    log_u = entropy.log_volumes(rs.core.knn_distances(x, k), m, 299)
    assert out.value == pytest.approx(entropy.renyi(log_u, k, 1.3), rel=1e-12)
