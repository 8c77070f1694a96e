#' Mutual information of every pair of columns
#'
#' Estimates the mutual information of each pair of the columns of `x`, or of each of them with
#' each column of `y`, and tests each pair for independence.
#'
#' @inheritParams shared-arguments
#' @param x A data frame, matrix or time series. Columns may be factors, text or logical.
#'   For the methods, a result, or some of its rows.
#' @param y Targets, measured on the same rows as `x`. Series are paired by their times.
#' @param given Variables to condition on. With a lag, they are taken at the time of `y`.
#' @param lags One number, `L`, stands for all the lags from 0 to `L`. A longer vector, or a list,
#'   gives exactly those, so `list(3)` is lag 3 alone. Lag `l` pairs `x` at time `t - l` with `y`
#'   at time `t`. Without `y`, lags other than 0 also pair each column with its own past.
#'   Lags imply `serial`.
#' @param n_resamples The number of permutations. 0 gives the estimates alone. The smallest
#'   p-value is `1 / (n_resamples + 1)`, so finding one dependent pair among many needs more.
#' @param plot Whether to draw the heat map, as the method `plot` does.
#' @param ... Passed to the data frame's method by `print`, and to [graphics::plot()] by `plot`.
#' @return A data frame with the columns `x`, `y`, `lag`, `information`, `pvalue` and `qvalue`.
#'   The last is the p-value adjusted by Benjamini and Hochberg's method: the pairs with
#'   `qvalue <= 0.05`, which the heat map marks, have a false discovery rate of 5%. A constant
#'   column has `NA`. The attribute `notes` has any caveats, and `print` shows them.
#' @seealso [mutual_information()] and [information_confint()] for one pair, and
#'   [renyistats-autoplot] for ggplot2. `vignette("features", "renyistats")` selects features with
#'   it.
#' @references
#' Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and
#' powerful approach to multiple testing. *Journal of the Royal Statistical Society B* 57,
#' 289--300.
#'
#' Kraskov, A., Stögbauer, H. and Grassberger, P. (2004). Estimating mutual information. *Physical
#' Review E* 69, 066138.
#' @examplesIf renyistats_available()
#' set.seed(1)
#' pairs <- pairwise_information(iris, n_resamples = 199)
#' subset(pairs, qvalue <= 0.05)
#' plot(pairs)
#' pairwise_information(iris[1:4], iris["Species"], n_resamples = 0)
#' pairwise_information(lynx, lags = 1:5, n_resamples = 0)
#' @export
pairwise_information <- function(x, y = NULL, given = NULL, lags = 0, n_resamples = 999,
                                 plot = FALSE, k = NULL, base = NULL, serial = NULL, rng = NULL,
                                 nan_policy = "raise", n_jobs = NULL, progress = NULL) {
  if (!isTRUE(plot) && !isFALSE(plot)) stop("`plot` must be TRUE or FALSE", call. = FALSE)
  if (is.list(lags) || length(lags) > 1) lags <- as.list(unname(lags))
  found <- forward("pairwise_information", random = TRUE)
  table <- found$table
  table[is.na(table)] <- NA # for NaN
  rownames(table) <- NULL
  class(table) <- c("renyistats_pairwise", "data.frame")
  table <- structure(table, notes = found$notes, unit = found$unit)
  if (plot) plot.renyistats_pairwise(table)
  table
}

#' @rdname pairwise_information
#' @export
print.renyistats_pairwise <- function(x, ...) {
  NextMethod()
  print_paragraphs(sprintf("Note: %s", attr(x, "notes", exact = TRUE)))
  invisible(x)
}

#' @rdname pairwise_information
#' @export
plot.renyistats_pairwise <- function(x, ...) {
  draw_charts(heat_map_of(x), ...)
  invisible(x)
}

heat_map_of <- function(x) {
  absent <- setdiff(c("x", "y", "lag", "information", "qvalue"), names(x))
  if (length(absent)) stop("the heat map needs the column `", absent[1], "`", call. = FALSE)
  if (nrow(x) == 0) stop("there are no pairs to draw", call. = FALSE)
  call_python("_heat_map", list(table = x, unit = attr(x, "unit", exact = TRUE)))
}

# The data frame's method drops the notes and the unit whenever it is given columns.
#' @export
`[.renyistats_pairwise` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) {
    for (name in c("notes", "unit")) attr(part, name) <- attr(x, name, exact = TRUE)
  }
  part
}
