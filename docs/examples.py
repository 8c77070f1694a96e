"""Runs the examples in the README and the manual. As a script, it redraws the manual's plots."""

import contextlib
import doctest
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import renyistats as rs

DOCS = Path(__file__).resolve().parent
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


@contextlib.contextmanager
def inside(folder: Path) -> Iterator[None]:
    before = Path.cwd()
    os.chdir(folder)
    try:
        yield
    finally:
        os.chdir(before)


def check_python(page: Path, folder: Path) -> None:
    """A page's sessions share one namespace. As the tutorial says, ties are not shown."""
    text = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    with inside(folder), warnings.catch_warnings():
        warnings.simplefilter("ignore", rs.TiesWarning)
        failed = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed
    assert not failed, f"{failed} examples in {page.name} print something else"


def check_r(page: Path, folder: Path) -> None:
    """Lines that start with #> are what the code must print, warnings included."""
    script = "\n".join(blocks(page, "r"))
    if script:
        (folder / "example.R").write_text(script, "utf-8")
        printed = _output(
            [sys.executable, "-u", "-m", "renyistats.rbridge", "example.R"],
            folder,
            subprocess.STDOUT,
        )
        (folder / "example.R").unlink()
        assert printed.split() == " ".join(re.findall(r"^#>(.*)", script, re.M)).split(), printed


def check_shell(page: Path, folder: Path) -> None:
    """Lines that start with $ are run, and the others are what they must print."""
    for source in blocks(page, "c"):
        (folder / "example.c").write_text(source)
    for session in blocks(page, "console"):
        commands = re.findall(r"^\$ (.*)", session, re.M)
        printed = _output(["bash", "-ec", "\n".join(commands)], folder)
        assert printed.split() == re.sub(r"^\$ .*", "", session, flags=re.M).split(), printed


def _output(command: list[str], folder: Path, errors: int = subprocess.PIPE) -> str:
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        command, cwd=folder, env=os.environ | path, stdout=subprocess.PIPE, stderr=errors, text=True
    )
    assert done.returncode == 0, done.stderr or done.stdout
    return done.stdout


if __name__ == "__main__":
    for each in PAGES:
        check_python(each, DOCS / "img")
        check_r(each, DOCS / "img")
