# The way to Python and back. A call is one serialized list in each direction.

python <- new.env()

# These name their outliers, so they are sent the labels of the rows.
tests_of_fit <- c("student_test", "pearson2_test", "normality_test", "gof_test")

of_paired_rows <- c(
  "independence_test", "mutual_information", "information_confint", "pairwise_information"
)

# Calls the Python function of the same name with the calling function's
# arguments. A `random` one is seeded from R's generator, so set.seed() is enough.
forward <- function(name, random = FALSE, more = list()) {
  caller <- parent.frame()
  defaults <- formals(sys.function(sys.parent()))
  args <- arguments(caller, defaults[names(defaults) != "..."])
  args <- unabbreviated(name, args)
  if (name %in% of_paired_rows) {
    if (length(args$given) == 0) args["given"] <- list(NULL) # such as data[character(0)]
    args <- paired_by_time(args)
  }
  if (name %in% c(tests_of_fit, "fit_distribution", "report")) {
    more$.rows <- list(row_labels(args$x))
    if (inherits(args$by, "formula")) {
      term <- args$by[[length(args$by)]]
      args$by <- if (is.name(term)) as.character(term) else labels_in(args$by, args$x)
    }
    args <- labelled_beside_models(args)
  }
  if (!is.null(names(args$step))) args$step <- as.list(args$step)
  if (random) args$rng <- seed(args$rng)
  run <- if (!is.null(python$study) && "null" %in% names(args)) call_in_study else call_python
  run(name, c(args, more))
}

# The values of a call's arguments, with a formula replaced by the data that it stands for.
arguments <- function(caller, defaults) {
  formal <- stats::setNames(nm = names(defaults))
  if (!"data" %in% formal || !inherits(get("x", caller), "formula")) {
    if (!is.null(caller$data)) stop("`data` is for a formula as `x`", call. = FALSE)
    return(lapply(formal[formal != "data"], get, envir = caller))
  }
  given <- formal[!vapply(formal, function(name) eval(call("missing", as.name(name)), caller), NA)]
  args <- lapply(defaults, function(default) if (!is.name(default)) default)
  args[given] <- mget(given, caller)
  second <- formal[[2]]
  if (is.data.frame(args[[second]])) { # as in t.test(y ~ group, data)
    args$data <- args[[second]]
    args[second] <- list(if (!is.name(defaults[[second]])) defaults[[second]])
  }
  for (name in intersect(c("by", "cluster"), formal)) {
    args[name] <- list(labels_in(args[[name]], args$data))
  }
  found <- from_formula(args$x, args$data, c("y", "given") %in% formal, args$cluster)
  args[names(found)] <- found
  args[names(args) != "data"]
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
  if (is.null(rng)) seed_from_r() else rng
}

seed_from_r <- function() sample.int(.Machine$integer.max, 1)

# Calls a function of the Python package, or a method of the object `self`.
call_python <- function(name, args = list(), self = NULL) {
  request <- plain(list(name = name, args = args, self = self))
  send <- transport()
  keep_seed() # reticulate writes back whatever seed a user's function was last run with
  reply <- unserialize(withCallingHandlers(
    send(serialize(request, NULL, version = 2), call_back),
    error = function(problem) if (grepl("KeyboardInterrupt", conditionMessage(problem))) interrupt()
  ))
  if (identical(reply$error$type, "KeyboardInterrupt")) interrupt()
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
  keep_seed()
  set.seed(seed)
  code
}

# Puts R's generator back as it is now, when the calling function ends.
keep_seed <- function() {
  before <- globalenv()$.Random.seed
  restore <- function() {
    if (!is.null(before)) {
      assign(".Random.seed", before, globalenv())
    } else if (exists(".Random.seed", globalenv(), inherits = FALSE)) {
      rm(".Random.seed", envir = globalenv())
    }
  }
  do.call(on.exit, list(as.call(list(restore)), add = TRUE), envir = parent.frame())
}

# Ctrl-C was taken by Python, so R's own reaction to it is played here.
interrupt <- function() {
  signalCondition(structure(list(), class = c("interrupt", "condition")))
  invokeRestart("abort")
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

# Gives the objects in a reply their R-side functions.
revive <- function(x) {
  if (inherits(x, "renyistats_test")) {
    x$null_sampler <- null_sampler(handle_of(x))
  } else if (inherits(x, "renyistats_fit")) {
    x$dist <- revive(x$dist)
    if (length(x$columns) == 1) x$dist[c("cdf", "ppf")] <- column_methods(handle_of(x))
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
