#' Methods for a test result
#'
#' Print, summarize or plot the result of a test, or find its critical value.
#'
#' @param x,object The result of a test.
#' @param alpha The significance level.
#' @param kind `"null"` shows the null distribution with the observed value,
#'   `"components"` the p-value of each component, `"qq"` a Q-Q plot with a simulated
#'   envelope, `"columns"` those of the worst few columns, and `"spectrum"` the
#'   Renyi spectrum against the fitted distribution's. The check of a fitted model has
#'   `"residuals"`, against the fitted values.
#' @param ... Passed to the `htest` method by `print`, and to [graphics::plot()]
#'   by `plot`.
#' @return `critical_value` gives the value that the statistic must exceed for a
#'   p-value of `alpha` or less.
#' @seealso [normality_test()], [gof_test()] and [independence_test()] for the tests, and
#'   [renyistats-autoplot] for ggplot2.
#' @references
#' Phipson, B. and Smyth, G. K. (2010). Permutation p-values should never be zero: calculating
#' exact p-values when permutations are randomly drawn. *Statistical Applications in Genetics and
#' Molecular Biology* 9, article 39.
#' @examplesIf renyistats_available()
#' result <- normality_test(trees, n_resamples = 199)
#' critical_value(result)
#' summary(result)
#' plot(result, "qq")
#' @export
critical_value <- function(x, alpha = 0.05) {
  call_python("critical_value", list(alpha = alpha), x)
}

#' @rdname critical_value
#' @export
print.renyistats_test <- function(x, ...) {
  result <- x
  if (!is.null(x$groups)) x$estimate <- NULL # every group's parameters would bury the verdict
  NextMethod()
  if (!is.null(x$groups)) {
    print(x$groups)
    cat("\n")
  }
  print_paragraphs(c(x$verdict, sprintf("Note: %s", x$notes)))
  invisible(result)
}

#' @rdname critical_value
#' @export
summary.renyistats_test <- function(object, alpha = 0.05, ...) {
  summary_of(object, alpha = alpha)
}

#' @rdname critical_value
#' @export
plot.renyistats_test <- function(x, kind = "null", ...) {
  draw_chart(x, list(kind = kind), ...)
}

#' @export
print.renyistats_summary <- function(x, ...) {
  cat(x, sep = "\n")
  invisible(x)
}

summary_of <- function(object, ...) {
  structure(call_python("summary", list(...), object), class = "renyistats_summary")
}

print_paragraphs <- function(text) writeLines(strwrap(text))

with_data_name <- function(result, ...) {
  expressions <- Filter(function(each) !is.null(each) && !identical(each, substitute()), list(...))
  if (inherits(parent.frame()$x, "formula")) expressions <- list(parent.frame()$x)
  labels <- vapply(expressions, deparse, "", width.cutoff = 200, nlines = 1)
  result$data.name <- paste(labels, collapse = " and ")
  result
}

null_sampler <- function(self) {
  force(self)
  list(
    rvs = function(size = 1, rng = NULL) {
      call_python("null_sampler.rvs", list(size = size, rng = seed(rng)), self)
    },
    sample = function(rng = NULL) {
      call_python("null_sampler.sample", list(rng = seed(rng)), self)
    }
  )
}
