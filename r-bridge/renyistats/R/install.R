environment_name <- "r-renyistats"

#' Set up the Python side
#'
#' `install_renyistats` makes the virtual environment `r-renyistats` and installs the Python
#' package into it. Later sessions find it without any variable being set.
#' `renyistats_available` says whether the Python side can be used. It installs nothing.
#'
#' @param source A clone of the repository, a wheel or source archive, or a git URL.
#'   The package is not on PyPI, so no index is asked for it; its dependencies come from there.
#'   All but a wheel need a C++ compiler, GCC or Clang.
#' @param python A Python of version 3.10 or later; by default the first on the `PATH`.
#' @return `install_renyistats` returns the environment's Python, invisibly.
#'   `renyistats_available` returns `TRUE` or `FALSE`.
#' @seealso [renyistats-package] for an overview, and [reticulate::use_python()] to choose another
#'   Python.
#' @examples
#' \dontrun{
#' install_renyistats("~/src/renyistats")
#' }
#' renyistats_available()
#' @export
install_renyistats <- function(source, python = NULL) {
  source <- pip_source(source)
  if (!file.exists(environment_python())) {
    run_python(recent_python(python), "-m", "venv", environment_path())
  }
  pip <- function(...) run_python(environment_python(), "-m", "pip", "install", "--quiet", ...)
  pip(source, "matplotlib") # which report() draws with
  # pip leaves a wheel alone if its version number is installed already.
  if (endsWith(source, ".whl")) pip("--force-reinstall", "--no-deps", source)
  message("Installed into ", environment_path(), ".", if (python_has_started()) " Restart R now.")
  invisible(environment_python())
}

#' @rdname install_renyistats
#' @export
renyistats_available <- function() {
  hinted <- any(nzchar(Sys.getenv(c("RETICULATE_PYTHON", "RETICULATE_PYTHON_ENV"))))
  started <- !is.null(getOption("renyistats.transport")) || python_has_started()
  # With nothing to go on, reticulate would download a Python of its own.
  (started || hinted || !is.null(suitable_python())) &&
    !inherits(try(transport(), silent = TRUE), "try-error")
}

load_with_reticulate <- function() {
  if ("rpy2" %in% strsplit(commandArgs()[1], "[^[:alnum:]]")[[1]]) {
    stop("Python is hosting this R: call renyistats.rbridge.install() there.", call. = FALSE)
  }
  # Only a hint, so that RETICULATE_PYTHON and the user's own use_python() come first.
  if (!python_has_started() && !is.null(found <- suitable_python())) {
    reticulate::use_python(found, required = FALSE)
  }
  entry <- tryCatch(
    {
      reticulate::import("renyistats") # by this name, reticulate looks for r-renyistats
      reticulate::import("renyistats.rbridge.entry")
    },
    error = identity
  )
  if (inherits(entry, "error")) stop(advice(conditionMessage(entry)), call. = FALSE)
  entry$handle
}

advice <- function(cause) {
  install <- 'Run install_renyistats("path/to/renyistats")'
  if (!python_has_started()) {
    return(paste0("No Python could be started. ", install, ". (", trimws(cause), ")"))
  }
  found <- reticulate::py_config()$python
  paste0(
    "The Python package renyistats cannot be loaded by ", found, ".\n",
    if (!file.exists(environment_python())) paste0(install, ", and then restart R.\n"),
    if (file.exists(environment_python())) {
      paste0(
        "To use ", environment_name, ", restart R with RETICULATE_PYTHON unset, and call ",
        "renyistats before any other package starts Python.\n"
      )
    },
    "Or, in its source folder, run\n  ", found, " -m pip install .\nand restart R. (",
    trimws(cause), ")"
  )
}

python_has_started <- function() {
  isNamespaceLoaded("reticulate") && reticulate::py_available(initialize = FALSE)
}

environment_path <- function() {
  file.path(path.expand(Sys.getenv("WORKON_HOME", "~/.virtualenvs")), environment_name)
}

environment_python <- function() {
  inside <- if (.Platform$OS.type == "windows") "Scripts/python.exe" else "bin/python"
  file.path(environment_path(), inside)
}

# Our own environment, or else a Python on the PATH that has the package, which reticulate
# ignores from version 1.41.
suitable_python <- function() {
  if (file.exists(environment_python())) {
    return(environment_python())
  }
  Find(function(python) succeeds(python, "import importlib.metadata as m; m.version('renyistats')"),
    pythons_on_path()
  )
}

recent_python <- function(python) {
  is_recent <- function(each) succeeds(each, "import sys; sys.exit(sys.version_info < (3, 10))")
  found <- Find(is_recent, if (is.null(python)) pythons_on_path() else python)
  if (is.null(found)) stop("give the path of Python 3.10 or later as `python`", call. = FALSE)
  found
}

pythons_on_path <- function() Filter(nzchar, unname(Sys.which(c("python3", "python"))))

succeeds <- function(python, code) {
  suppressWarnings(system2(python, c("-c", shQuote(code)), stdout = FALSE, stderr = FALSE)) == 0
}

run_python <- function(python, ...) {
  if (system2(python, shQuote(c(...))) != 0) {
    stop("this failed: ", paste(c(python, ...), collapse = " "), call. = FALSE)
  }
}

# A bare name would make pip ask an index, where it belongs to someone else or to no one.
pip_source <- function(source) {
  stopifnot("source must be one path or URL" = is.character(source) && length(source) == 1)
  if (file.exists(source)) {
    normalizePath(source)
  } else if (grepl("^git@[^:]+:", source)) {
    paste0("git+ssh://", sub(":", "/", source, fixed = TRUE))
  } else if (grepl("^git\\+|^https?://.*\\.(whl|tar\\.gz|zip)$", source)) {
    source
  } else if (grepl("^(https?|ssh|file|git)://", source)) {
    paste0("git+", source)
  } else {
    stop("source must be a folder, a wheel or a git URL; there is no ", source, call. = FALSE)
  }
}
