"""The R package inside an R that Python hosts through rpy2."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from ..core.library import installed_file
from . import convert, wire
from .entry import handle

# Sources the package and attaches its exports, as library() would after an install.
_ATTACH = """
function(path, transport) {
  # rpy2 has no fast view of a raw vector, so the bytes cross as integers.
  packed <- function(bytes) readBin(c(bytes, raw(3)), "integer", length(bytes))
  options(renyistats.transport = function(bytes, back) {
    writeBin(transport(packed(bytes), function(ints) packed(back(writeBin(ints, raw())))), raw())
  })
  code <- new.env(parent = .BaseNamespaceEnv)
  for (file in list.files(file.path(path, "R"), full.names = TRUE)) {
    eval(parse(file, encoding = "UTF-8"), code)
  }
  declared <- parseNamespaceFile(basename(path), dirname(path))
  # saveRDS writes a namespace by name, and any other environment with all its code.
  if (!isNamespaceLoaded("renyistats")) {
    version <- read.dcf(file.path(path, "DESCRIPTION"), "Version")[[1]]
    code$.__NAMESPACE__. <- list2env(list(
      spec = c(name = "renyistats", version = version), path = path, lazydata = new.env(),
      exports = list2env(as.list(stats::setNames(nm = declared$exports))), imports = list()
    ))
    .Internal(registerNamespace("renyistats", code))
  }
  if (!"package:renyistats" %in% search()) {
    attached <- attach(mget(declared$exports, code), name = "package:renyistats")
    attr(attached, "path") <- path
    apply(declared$S3methods, 1, function(row) {
      method <- code[[paste(row[1:2], collapse = ".")]]
      home <- if (is.na(row[4])) "stats" else row[[4]]
      if (home == "stats") loadNamespace(home)
      register <- function(...) registerS3method(row[1], row[2], method, asNamespace(home))
      if (isNamespaceLoaded(home)) register() else setHook(packageEvent(home, "onLoad"), register)
    })
  }
  function(bytes) code$revive(unserialize(bytes))
}
"""


def install() -> None:
    """Attach the functions of the R package in rpy2's embedded R.

    Nothing is written to R's libraries, and reticulate is not needed.
    """
    _attach()


def to_r(result: Any) -> Any:
    """Turn a result into its R object: an ``htest`` for a test, a ``renyistats_fit`` for a fit."""
    (revive, _), robjects = _attach(), _robjects()
    message = robjects.rinterface.ByteSexpVector(wire.dumps(convert.to_r(result)))
    with robjects.default_converter.context():  # another thread starts without any converter
        return robjects.default_converter.rpy2py(revive(message))


class _Argument(str):
    """rpy2 encodes R's command line as ASCII. This one is encoded as a file name is."""

    def encode(self, *_: Any, **__: Any) -> bytes:
        return os.fsencode(str(self))


@contextmanager
def _library_path_kept() -> Iterator[None]:
    """Starting R adds the system's libraries, where a child process could find another Python."""
    before = os.environ.get("LD_LIBRARY_PATH")
    try:
        yield
    finally:
        os.environ.pop("LD_LIBRARY_PATH", None)
        if before is not None:
            os.environ["LD_LIBRARY_PATH"] = before


def run_script(path: str, arguments: list[str]) -> int:
    """Run an R script with the functions attached, and return its exit status."""
    rinterface = _rinterface()
    from rpy2.rinterface_lib import callbacks, embedded

    given = ("R", "--no-echo", "--no-save", f"--file={path}", "--args", *arguments)
    embedded.set_initoptions(tuple(map(_Argument, given)))
    callbacks.consolewrite_warnerror = lambda text: print(text, end="", file=sys.stderr)
    with _library_path_kept(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Environment variable")  # such as PWD, which R sets too
        rinterface.initr(interactive=False)
    install()
    source = """function(path) tryCatch({
      options(warn = 1)
      source(path, print.eval = TRUE, encoding = "UTF-8")
      grDevices::graphics.off()
      0L
    }, error = function(problem) { message("Error: ", conditionMessage(problem)); 1L },
    interrupt = function(problem) 130L)"""
    return int(_robjects().r(source)(path)[0])


def fitting_rpy2() -> str:
    """The pip requirement for an rpy2 that works with the installed R."""
    home = os.environ.get("R_HOME")
    try:
        banner = subprocess.check_output([f"{home}/bin/R" if home else "R", "--version"], text=True)
    except (OSError, subprocess.CalledProcessError):
        raise ImportError("renyistats.rbridge needs R, which was not found; install it") from None
    version = re.search(r"version (\d+)\.(\d+)", banner)
    number = (int(version[1]), int(version[2])) if version else (4, 6)
    if number < (4, 5):
        return "rpy2==3.5.17"
    return "rpy2>=3.6" if number < (4, 6) else "rpy2>=3.6.7"


def _rinterface() -> Any:
    if "rpycall" in sys.modules:  # reticulate's own module
        raise ImportError("R is hosting this Python through reticulate; use library(renyistats)")
    try:
        with _library_path_kept():
            import rpy2.rinterface
    except Exception as error:  # a mismatch shows as a missing symbol, in several guises
        raise _unfit(error) from None
    return rpy2.rinterface


def _robjects() -> Any:
    _rinterface()
    try:
        with _library_path_kept():
            import rpy2.robjects
    except Exception as error:
        raise _unfit(error) from None
    return rpy2.robjects


def _unfit(error: Exception) -> ImportError:
    return ImportError(
        f"rpy2 is missing or does not fit the installed R ({error});"
        f" run: {sys.executable} -m pip install '{fitting_rpy2()}'"
    )


@cache
def _attach() -> tuple[Any, Any]:
    """Returns the R function that revives a result, and the transport, which must stay alive."""
    robjects, rinterface = _robjects(), _rinterface()

    def packed(message: bytearray) -> Any:
        padded = message + bytes(-len(message) % 4)
        return rinterface.IntSexpVector.from_memoryview(memoryview(padded).cast("i"))

    @rinterface.rternalize
    def transport(message: Any, back: Any) -> Any:
        def to_r_and_back(request: bytearray) -> bytes:
            return back(packed(request)).memoryview().tobytes()

        return packed(handle(message.memoryview().tobytes(), to_r_and_back))

    checkout = Path(__file__).parents[2] / "r-bridge" / "renyistats"
    package = checkout if checkout.exists() else installed_file("rbridge/renyistats")
    attach = rinterface.baseenv["eval"](rinterface.parse(_ATTACH))
    with robjects.default_converter.context():
        return attach(str(package), transport), transport
