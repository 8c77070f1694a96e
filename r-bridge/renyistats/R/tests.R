#' Test for a Student t, Pearson type II or normal distribution
#'
#' The null hypothesis is that the rows are draws from the distribution, with
#' any location and scale matrix. For independent rows the p-value is exact for
#' the normal, and nearly so for another distribution with its shape given.
#'
#' @inheritParams shared-arguments
#' @param df,eta The shape: any positive number, or `Inf` for the normal. With
#'   `NULL` it is fitted to the data, and again to every replicate.
#' @param method `"adaptive"` combines entropy with other measures of shape,
#'   and looks at single columns and rows too. For the elliptical distributions,
#'   `"invariant"` has only the affine-invariant measures.
#'   `"classic"` is the published entropy statistic.
#' @param by A label for each row, or the name of a column of `x` or `data`. Each group has its
#'   own parameters. There is one p-value, and `groups` has those of the groups.
#' @param null An earlier result whose replicates to reuse. If it stopped early, more are
#'   added. It is an error if its null distribution is not this test's. It also decides `serial`.
#' @return An `htest`. It also holds `components` (each component of the statistic
#'   with its p-value), `columns` and `outliers` (where the data depart, with
#'   adjusted p-values), `params`, `serial`, `notes`, `null_distribution`, and
#'   `null_sampler`, whose `rvs(size)` draws more null statistics and whose
#'   `sample()` draws a null data set. See [critical_value()] for its methods.
#' @seealso [gof_test()] for other distributions and for fitted models, [compare_laws()] to find
#'   one that fits, and [fit_student()] to estimate the shape. `vignette("renyistats")` has a
#'   worked example.
#' @references
#' Cadirci, M. S., Evans, D., Leonenko, N. and Seleznjev, O. (2021). Statistical tests based on
#' Rényi entropy estimation. arXiv:2106.00453.
#'
#' Goria, M. N., Leonenko, N. N., Mergel, V. V. and Novi Inverardi, P. L. (2005). A new class of
#' random vector entropy estimators and its applications in testing statistical hypotheses.
#' *Journal of Nonparametric Statistics* 17, 277--297.
#' @examplesIf renyistats_available()
#' set.seed(1)
#' student_test(USArrests, df = 8)
#' normality_test(trees)$components
#' @export
student_test <- function(x, df = NULL, method = "adaptive", k = NULL, n_resamples = 999,
                         null = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                         n_jobs = NULL, batch = NULL, progress = NULL, serial = NULL, data = NULL,
                         exact = FALSE, step = NULL, by = NULL) {
  with_data_name(forward("student_test", random = TRUE), substitute(x))
}

#' @rdname student_test
#' @export
pearson2_test <- function(x, eta = NULL, method = "adaptive", k = NULL, n_resamples = 999,
                          null = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                          n_jobs = NULL, batch = NULL, progress = NULL, serial = NULL, data = NULL,
                          exact = FALSE, step = NULL, by = NULL) {
  with_data_name(forward("pearson2_test", random = TRUE), substitute(x))
}

#' @rdname student_test
#' @export
normality_test <- function(x, method = "adaptive", k = NULL, n_resamples = 999, null = NULL,
                           rng = NULL, nan_policy = "raise", ties = "auto", n_jobs = NULL,
                           batch = NULL, progress = NULL, serial = NULL, data = NULL, exact = FALSE,
                           step = NULL, by = NULL) {
  with_data_name(forward("normality_test", random = TRUE), substitute(x))
}

#' Permutation tests of independence and of equal distributions
#'
#' `independence_test` asks whether `x` and `y` are independent or, without `y`,
#' the columns of `x` mutually so. `two_sample_test` asks whether `x` and `y`
#' follow the same distribution. For independent rows the p-values are exact for any distribution.
#' For two samples, the result's `columns` says which categories or point masses are commoner in one
#' sample, or only there.
#'
#' @inheritParams shared-arguments
#' @inheritParams student_test
#' @param y For independence, variables measured on the same rows as `x`. For two
#'   samples, the second one, of any size. Columns may be factors, text or logical.
#'   Series are paired by their times.
#' @param cluster A label for each row, such as its subject; for two samples, a list of those of
#'   `x` and of `y`. With a formula, also the name of a column of `data`. Clusters are permuted as a
#'   whole. A cluster that is in both samples is permuted within itself, which gives a paired test.
#' @param given Variables to condition on: categorical, continuous or both. With
#'   continuous ones the p-value is approximate.
#' @inherit student_test return
#' @seealso [mutual_information()] and [kl_divergence()] for the size of the effect, and
#'   [pairwise_information()] to test many pairs. `vignette("features", "renyistats")` has a worked
#'   example.
#' @references
#' Phipson, B. and Smyth, G. K. (2010). Permutation p-values should never be zero: calculating
#' exact p-values when permutations are randomly drawn. *Statistical Applications in Genetics and
#' Molecular Biology* 9, article 39.
#'
#' Runge, J. (2018). Conditional independence testing based on a nearest-neighbor estimator of
#' conditional mutual information. *Proceedings of Machine Learning Research* 84, 938--947.
#' @examplesIf renyistats_available()
#' set.seed(1)
#' x <- rnorm(100)
#' independence_test(x, x^2 + rnorm(100))
#' two_sample_test(x, rnorm(80, sd = 2))
#' @export
independence_test <- function(x, y = NULL, method = "adaptive", k = NULL, n_resamples = 999,
                              null = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                              n_jobs = NULL, batch = NULL, progress = NULL, serial = NULL,
                              given = NULL, data = NULL, step = NULL, cluster = NULL) {
  with_data_name(forward("independence_test", random = TRUE), substitute(x), substitute(y))
}

#' @rdname independence_test
#' @export
two_sample_test <- function(x, y, method = "adaptive", k = NULL, n_resamples = 999, null = NULL,
                            rng = NULL, nan_policy = "raise", ties = "auto", n_jobs = NULL,
                            batch = NULL, progress = NULL, serial = NULL, data = NULL, step = NULL,
                            cluster = NULL) {
  with_data_name(forward("two_sample_test", random = TRUE), substitute(x), substitute(y))
}
