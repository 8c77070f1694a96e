#' Test for a Student t, Pearson type II or normal law
#'
#' The null hypothesis is that the rows are independent draws from the law, with
#' any location and scale matrix. With the shape given, the p-value is exact.
#'
#' @inheritParams shared-arguments
#' @param df,eta The shape: any positive number, or `Inf` for the normal. With
#'   `NULL` it is fitted to the data, and again to every replicate.
#' @param method `"adaptive"` combines entropy with other measures of shape.
#'   `"classic"` is the published entropy statistic.
#' @param null An earlier result whose replicates to reuse. It is an error if
#'   its null distribution is not this test's.
#' @return An `htest`. It also holds `components` (each part of the statistic
#'   with its p-value), `params`, `notes`, `null_distribution`, and
#'   `null_sampler`, whose `rvs(size)` draws more null statistics and whose
#'   `sample()` draws a null data set. See [critical_value()] for its methods.
#' @examples
#' set.seed(1)
#' student_test(USArrests, df = 8)
#' normality_test(trees)$components
#' @export
student_test <- function(x, df = NULL, method = "adaptive", k = NULL, n_resamples = 999,
                         null = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                         n_jobs = NULL, batch = NULL, progress = NULL) {
  with_data_name(forward("student_test", random = TRUE), substitute(x))
}

#' @rdname student_test
#' @export
pearson2_test <- function(x, eta = NULL, method = "adaptive", k = NULL, n_resamples = 999,
                          null = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                          n_jobs = NULL, batch = NULL, progress = NULL) {
  with_data_name(forward("pearson2_test", random = TRUE), substitute(x))
}

#' @rdname student_test
#' @export
normality_test <- function(x, method = "adaptive", k = NULL, n_resamples = 999,
                           null = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                           n_jobs = NULL, batch = NULL, progress = NULL) {
  with_data_name(forward("normality_test", random = TRUE), substitute(x))
}
