#' Modified histogram
#'
#' A density estimate that reweights a reference density in cells of equal
#' probability, and is consistent in Kullback-Leibler divergence. It can stand as the
#' known distribution in [kl_divergence()] and [cross_entropy()].
#'
#' @inheritParams shared-arguments
#' @param x Data with one observation per row; for `plot`, a histogram.
#' @param bins The bins on each axis. `NULL` chooses them by cross-validation.
#' @param reference A [scipy_distribution()], or a list of one per column.
#'   `NULL` takes Student distributions that match the data's tails.
#' @param transform The histogram is built on `solve(A, x) + b`. `"simplex"` and
#'   `"covariance"` choose these from held-out rows, `NULL` is the identity, and
#'   `list(A, b)` gives your own. `"auto"` keeps what cross-validates best.
#' @param n_holdout How many rows are drawn at random to choose `A` and `b`.
#' @param max_simplices The most simplices to try.
#' @param object A histogram.
#' @param ... Passed to [graphics::plot()] by `plot`; otherwise unused.
#' @return A [distribution][multivariate_pearson2] whose `entropy()` is the
#'   leave-one-out estimate. It also has `information_divergence(dist)` and
#'   `total_variation(dist)`, from a known distribution.
#' @seealso [kl_divergence()], and [fit_distribution()] for parametric densities.
#' @references
#' Barron, A. R., Györfi, L. and van der Meulen, E. C. (1992). Distribution estimation consistent
#' in total variation and in two types of information divergence. *IEEE Transactions on Information
#' Theory* 38, 1437--1454.
#'
#' Berlinet, A. and Rouvière, L. (2005). Effective construction of modified histograms in higher
#' dimensions. In *Statistical Modeling and Analysis for Complex Data Problems*, 97--119. Springer.
#' @examplesIf renyistats_available()
#' set.seed(1)
#' histogram <- ModifiedHistogram(cbind(a = rnorm(400), b = rexp(400)))
#' summary(histogram)
#' histogram$pdf(c(0, 1))
#' plot(histogram)
#' @export
ModifiedHistogram <- function(x, bins = NULL, reference = NULL, # nolint: object_name_linter.
                              transform = "auto", n_holdout = NULL, max_simplices = NULL,
                              rng = NULL, nan_policy = "raise", ties = "auto",
                              step = NULL) {
  forward("ModifiedHistogram", random = TRUE)
}

#' @rdname ModifiedHistogram
#' @export
summary.renyistats_histogram <- function(object, ...) summary_of(object)

#' @rdname ModifiedHistogram
#' @export
plot.renyistats_histogram <- function(x, ...) draw_chart(x, list(), ...)

#' @export
print.renyistats_histogram <- function(x, ...) {
  print(summary(x))
  invisible(x)
}

histogram_methods <- function(self) {
  force(self)
  lapply(c("information_divergence", "total_variation"), function(name) {
    function(dist, size = 100000, rng = NULL) {
      call_python(name, list(dist = dist, size = size, rng = rng), self)
    }
  })
}
