# The way to Python and back. A call is one serialized list in each direction.

python <- new.env()

# These name their outliers, so they are sent the labels of the rows.
tests_of_a_law <- c("student_test", "pearson2_test", "normality_test", "gof_test")

# Calls the Python function of the same name with the calling function's
# arguments. A `random` one is seeded from R's generator, so set.seed() is enough.
forward <- function(name, random = FALSE, more = list()) {
  caller <- parent.frame()
  formal <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  args <- lapply(stats::setNames(nm = formal), get, envir = caller)
  if (name %in% tests_of_a_law) more$.rows <- list(row_labels(args$x))
  if (random) args$rng <- seed(args$rng)
  run <- if (!is.null(python$study) && "null" %in% formal) call_in_study else call_python
  run(name, c(args, more))
}

# R would take SciPy's parameter `a` for an abbreviation of `alpha`, without a word.
refuse_abbreviations <- function(call, formal) {
  given <- setdiff(names(call), c("", formal))
  taken <- pmatch(given, setdiff(formal, names(call)))
  if (any(!is.na(taken))) {
    name <- given[!is.na(taken)][1]
    full <- formal[startsWith(formal, name)][1]
    stop("R reads `", name, "` as short for `", full, "`; name `", full, "` too", call. = FALSE)
  }
}

seed <- function(rng) {
  if (is.null(rng)) sample.int(.Machine$integer.max, 1) else rng
}

# Calls a function of the Python package, or a method of the object `self`.
call_python <- function(name, args = list(), self = NULL) {
  request <- plain(list(name = name, args = args, self = self))
  reply <- unserialize(transport()(serialize(request, NULL, version = 2), call_back))
  for (problem in reply$warnings) warning(condition(problem, "warning"))
  if (!is.null(reply$error)) stop(condition(reply$error, "error"))
  revive(reply$value)
}

# Python's way to call a user's function. Whatever happens travels back as a value.
call_back <- function(bytes) {
  request <- unserialize(bytes)
  reply <- tryCatch(
    with_seed(request$seed, plain(list(value = do.call(unserialize(request$code), request$args)))),
    error = function(problem) list(error = enc2utf8(conditionMessage(problem))),
    interrupt = function(problem) list(interrupted = TRUE)
  )
  serialize(reply, NULL, version = 2)
}

# Runs `code` from this seed, and leaves R's generator as it was, even if it was never used.
with_seed <- function(seed, code) {
  before <- globalenv()$.Random.seed
  on.exit(if (is.null(before)) {
    rm(".Random.seed", envir = globalenv())
  } else {
    assign(".Random.seed", before, globalenv())
  })
  set.seed(seed)
  code
}

condition <- function(problem, kind) {
  classes <- c(problem$type, paste0("renyistats_", kind), kind, "condition")
  structure(list(message = problem$message, call = NULL), class = classes)
}

# rpy2 puts its own transport in an option; otherwise it is reticulate.
transport <- function() {
  embedded <- getOption("renyistats.transport")
  if (!is.null(embedded)) {
    return(embedded)
  }
  if (is.null(python$handle)) python$handle <- load_with_reticulate()
  python$handle
}

load_with_reticulate <- function() {
  if ("rpy2" %in% strsplit(commandArgs()[1], "[^[:alnum:]]")[[1]]) {
    stop("Python is hosting this R: call renyistats.rbridge.install() there.", call. = FALSE)
  }
  entry <- tryCatch(reticulate::import("renyistats.rbridge.entry"), error = identity)
  if (inherits(entry, "error")) {
    found <- tryCatch(reticulate::py_config()$python, error = function(e) "python3")
    stop(
      "The Python package renyistats cannot be loaded by ", found, ". In its source folder, run\n",
      "  ", found, " -m pip install .\n",
      "or set RETICULATE_PYTHON to a Python that has it. (", trimws(conditionMessage(entry)), ")",
      call. = FALSE
    )
  }
  entry$handle
}

# Gives the objects in a reply their R-side functions.
revive <- function(x) {
  if (inherits(x, "renyistats_test")) {
    x$null_sampler <- null_sampler(handle_of(x))
  } else if (inherits(x, "renyistats_fit")) {
    x$dist <- revive(x$dist)
  } else if (inherits(x, "renyistats_distribution")) {
    x[c("pdf", "logpdf", "rvs", "entropy")] <- distribution_methods(handle_of(x))
  }
  if (inherits(x, "renyistats_histogram")) {
    x[c("information_divergence", "total_variation")] <- histogram_methods(handle_of(x))
  }
  x
}

# Just enough of an object to call its methods.
handle_of <- function(x) structure(list(), state = attr(x, "state", exact = TRUE))
