# R's ways of giving arguments: formulas, abbreviations, and series that carry their times.

# `takes` says whether the function has the arguments y and given.
from_formula <- function(formula, data, takes, cluster = NULL) {
  frame <- function(side) {
    one_sided <- stats::as.formula(call("~", side), environment(formula))
    stats::model.frame(one_sided, data, na.action = stats::na.pass)
  }
  right <- formula[[length(formula)]]
  if (has_random_effects(right)) {
    return(list(x = mixed_model(formula, data, takes)))
  }
  if (length(formula) == 2) {
    return(list(x = frame(right)))
  }
  response <- frame(formula[[2]])
  if (is.matrix(response[[1]])) response <- response[[1]]
  if (all(takes)) {
    parts <- if (is.call(right) && identical(right[[1]], quote(`|`))) right[-1] else list(right)
    frames <- lapply(as.list(parts), frame)
    c(list(x = response), stats::setNames(frames, c("y", "given")[seq_along(frames)]))
  } else if (takes[1]) {
    two_groups(formula, response, frame(right), cluster)
  } else if (inherits(response, "Surv") && !identical(right, 1)) {
    stop("a censored response has no residuals to test; test each group alone", call. = FALSE)
  } else {
    list(x = if (identical(right, 1)) response else stats::lm(formula, data))
  }
}

has_random_effects <- function(term) {
  is_call_of <- function(x, names) is.call(x) && as.character(x[[1]])[1] %in% names
  if (is_call_of(term, "(") && is_call_of(term[[2]], c("|", "||"))) {
    return(TRUE)
  }
  is_call_of(term, c("+", "-", "|")) && any(vapply(as.list(term)[-1], has_random_effects, NA))
}

mixed_model <- function(formula, data, takes) {
  if (takes[1]) {
    stop("this function takes no random effects in its formula; in a test, give the labels of the",
         " subjects as `cluster`", call. = FALSE)
  }
  if (!requireNamespace("lme4", quietly = TRUE)) {
    stop("a formula with random effects needs the package lme4", call. = FALSE)
  }
  lme4::lmer(formula, data)
}

two_groups <- function(formula, response, groups, cluster) {
  group <- factor(groups[[1]])
  if (ncol(groups) != 1 || nlevels(group) != 2) {
    stop("the right side of the formula must be one variable with two groups. To compare any",
         " number, call independence_test(", deparse(formula)[1], ", data)", call. = FALSE)
  }
  rows <- split(seq_along(group), group)
  samples <- lapply(names(rows), function(name) {
    marked(response[rows[[name]], , drop = FALSE], title = name)
  })
  if (!is.null(cluster)) cluster <- lapply(unname(rows), function(own) as.character(cluster[own]))
  list(x = samples[[1]], y = samples[[2]], cluster = cluster)
}

# Labels for `by` or `cluster` may be named by a string or a formula, as columns of `data`.
labels_in <- function(labels, data) {
  if (inherits(labels, "formula")) {
    interaction(stats::model.frame(labels, data, na.action = stats::na.pass), sep = ", ")
  } else if (is.character(labels) && length(labels) == 1 && labels %in% names(data)) {
    data[[labels]]
  } else {
    labels
  }
}

# A model may have dropped some rows. Data of another length are then paired with it by labels.
labelled_beside_models <- function(args) {
  blocks <- Filter(Negate(is.null), args[intersect(c("x", "y", "given", "by"), names(args))])
  models <- Filter(function(x) is_model(x) && !inherits(x, c("Arima", "ar")), blocks)
  lengths <- vapply(models, stats::nobs, 0)
  for (name in if (length(models)) setdiff(names(blocks), names(models))) {
    own <- args[[name]]
    if (!is_model(own) && any(NROW(own) != lengths)) {
      labels <- if (is.null(row_labels(own))) seq_len(NROW(own)) else row_labels(own)
      args[[name]] <- marked(own, labels = as.character(labels))
    }
  }
  args
}

choices <- list(
  nan_policy = c("raise", "omit", "available"),
  ties = c("auto", "floor", "ceil", "dither", "drop", "raise"),
  metric = c("auto", "euclidean", "mahalanobis", "chebyshev", "chord"),
  k = c("sqrt", "log-squared"),
  n_resamples = "auto",
  transform = c("auto", "simplex", "covariance"),
  kind = c("null", "components", "qq", "columns", "spectrum", "residuals", "profile",
           "return-levels")
)
method_choices <- list(
  fit_student = c("maxent", "varentropy", "mle"),
  fit_pearson2 = c("maxent", "varentropy", "moments", "mle"),
  mutual_information = c("kraskov", "classic")
)

# As match.arg() would. What matches nothing, or several, is left for Python to refuse.
unabbreviated <- function(name, args) {
  methods <- method_choices[[name]]
  if (is.null(methods)) methods <- c("adaptive", "invariant", "classic")
  known <- c(choices, list(method = methods))
  for (option in intersect(names(args), names(known))) {
    value <- args[[option]]
    if (is.character(value) && length(value) == 1 && !is.na(at <- pmatch(value, known[[option]]))) {
      args[[option]] <- known[[option]][at]
    }
  }
  args
}

# Keeps the times that all the series among x, y and given have.
paired_by_time <- function(args) {
  blocks <- Filter(Negate(is.null), args[intersect(c("x", "y", "given"), names(args))])
  blocks <- lapply(blocks, function(x) if (inherits(x, c("Arima", "ar"))) forecast_errors(x) else x)
  series <- Filter(function(x) inherits(x, series_classes), blocks)
  times <- lapply(series, times_of)
  if (length(unique(times)) < 2) {
    return(labelled_beside_models(args))
  }
  if (length(series) < length(blocks)) {
    stop("the series differ in their times, so all the variables must be series", call. = FALSE)
  }
  shared <- Reduce(intersect, times)
  if (length(shared) == 0 || any(vapply(times, anyDuplicated, 0) > 0)) {
    stop("the series are paired by time, and need distinct times in common", call. = FALSE)
  }
  has_gaps <- vapply(times, function(own) any(diff(match(shared, own)) != 1), NA)
  if (any(unlist(args$lags) != 0) && any(has_gaps)) {
    stop("lags count rows, and one series lacks times that another has; merge() them, so that ",
         "those are NA, and pass nan_policy = \"omit\"", call. = FALSE)
  }
  args[names(series)] <- Map(function(x, own) {
    is_bare <- NCOL(x) == 1 && is.null(colnames(x))
    stats::ts(as.matrix(without_time(x))[match(shared, own), , drop = is_bare])
  }, series, times)
  args
}

# As text, so that dates, date-times and fractions of a year each match only their own kind.
times_of <- function(x) {
  if (inherits(x, "zoo")) loadNamespace(if (inherits(x, "xts")) "xts" else "zoo")
  times <- if (isS4(x)) as.POSIXct(timeSeries::time(x)) else stats::time(x)
  kind <- intersect(c("Date", "POSIXt"), class(times))
  paste(kind, sprintf("%.5f", as.numeric(times) + 0))
}
