#' Estimate a divergence
#'
#' Nearest-neighbour estimates of how far the distribution of `x` is from that of `y`. An estimate
#' may be negative. `divergence_confint` gives a confidence interval for the Kullback-Leibler
#' divergence that allows for bias as well as sampling variance.
#'
#' @inheritParams shared-arguments
#' @param y A second sample of any size; named columns are matched by name, and may be
#'   factors, text or logical.
#'   `kl_divergence` and `cross_entropy` also take a
#'   [distribution][scipy_distribution].
#' @param q The order; at 1 the Renyi and Bregman divergences equal the Kullback-Leibler.
#' @param symmetric Add the divergence in the other direction. The Bregman sum is
#'   then divided by `q`.
#' @param alpha The interval has level `1 - alpha`.
#' @return One number for each `q`. `divergence_confint` gives a named vector: `low`, `high`,
#'   `estimate`, `se` and `bias`.
#' @seealso [two_sample_test()] to test for a difference, and [shannon_entropy()].
#'   `vignette("features", "renyistats")` measures drift between batches.
#' @references
#' Leonenko, N., Pronzato, L. and Savani, V. (2008). A class of Rényi information estimators for
#' multidimensional densities. *Annals of Statistics* 36, 2153--2182.
#'
#' Wang, Q., Kulkarni, S. R. and Verdú, S. (2009). Divergence estimation for multidimensional
#' densities via k-nearest-neighbor distances. *IEEE Transactions on Information Theory* 55,
#' 2392--2405.
#' @examplesIf renyistats_available()
#' x <- rnorm(1000)
#' kl_divergence(x, rnorm(1500, 1))
#' divergence_confint(x, rnorm(1500, 1))
#' kl_divergence(x, scipy_distribution("norm", loc = 1))
#' @export
kl_divergence <- function(x, y, symmetric = FALSE, k = NULL, metric = "auto", period = NULL,
                          base = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                          n_jobs = NULL, step = NULL, serial = NULL, progress = NULL) {
  forward("kl_divergence")
}

#' @rdname kl_divergence
#' @export
cross_entropy <- function(x, y, k = NULL, metric = "auto", period = NULL, base = NULL, rng = NULL,
                          nan_policy = "raise", ties = "auto", n_jobs = NULL, step = NULL,
                          serial = NULL, progress = NULL) {
  forward("cross_entropy")
}

#' @rdname kl_divergence
#' @export
renyi_divergence <- function(x, y, q, symmetric = FALSE, k = NULL, metric = "auto", period = NULL,
                             base = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                             n_jobs = NULL, step = NULL, serial = NULL, progress = NULL) {
  forward("renyi_divergence")
}

#' @rdname kl_divergence
#' @export
bregman_divergence <- function(x, y, q, symmetric = FALSE, k = NULL, metric = "auto", period = NULL,
                               base = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                               n_jobs = NULL, step = NULL, serial = NULL, progress = NULL) {
  forward("bregman_divergence")
}

#' @rdname kl_divergence
#' @export
jensen_difference <- function(x, y, q, k = NULL, metric = "auto", period = NULL, base = NULL,
                              rng = NULL, nan_policy = "raise", ties = "auto", n_jobs = NULL,
                              step = NULL, serial = NULL, progress = NULL) {
  forward("jensen_difference")
}

#' @rdname kl_divergence
#' @export
divergence_confint <- function(x, y, alpha = 0.05, k = NULL, metric = "auto", period = NULL,
                               base = NULL, serial = NULL, rng = NULL, nan_policy = "raise",
                               ties = "auto", step = NULL, n_jobs = NULL, progress = NULL) {
  forward("divergence_confint")
}

#' Estimate mutual information
#'
#' A nearest-neighbour estimate of the mutual information of `x` and `y`, or with `given` of their
#' conditional mutual information. `information_confint` gives a confidence interval that allows
#' for bias as well as sampling variance.
#'
#' @inheritParams shared-arguments
#' @param y Measured on the same rows as `x`. Columns may be factors, text or logical.
#' @param given Variables to condition on. `NULL`, an empty vector and a data frame without
#'   columns all mean none.
#' @param method `"kraskov"`, or `"classic"` for the sum of entropies.
#' @param alpha The interval has level `1 - alpha`.
#' @return A number. Near independence it is below 0 about half the time. `information_confint`
#'   gives a named vector: `low`, `high`, `estimate`, `se` and `bias`.
#' @seealso [pairwise_information()] for many pairs, and [independence_test()] for a p-value.
#'   `vignette("features", "renyistats")` has a worked example.
#' @references
#' Frenzel, S. and Pompe, B. (2007). Partial mutual information for coupling analysis of
#' multivariate time series. *Physical Review Letters* 99, 204101.
#'
#' Kraskov, A., Stögbauer, H. and Grassberger, P. (2004). Estimating mutual information. *Physical
#' Review E* 69, 066138.
#' @examplesIf renyistats_available()
#' x <- rnorm(1000)
#' mutual_information(x, x^2 + rnorm(1000))
#' information_confint(x, x + rnorm(1000) > 0)
#' @export
mutual_information <- function(x, y, given = NULL, method = "kraskov", k = NULL, metric = "auto",
                               period = NULL, base = NULL, rng = NULL, nan_policy = "raise",
                               ties = "auto", n_jobs = NULL, step = NULL, serial = NULL,
                               progress = NULL) {
  forward("mutual_information")
}

#' @rdname mutual_information
#' @export
information_confint <- function(x, y, given = NULL, alpha = 0.05, k = NULL, metric = "auto",
                                period = NULL, base = NULL, serial = NULL, rng = NULL,
                                nan_policy = "raise", ties = "auto", step = NULL, n_jobs = NULL,
                                progress = NULL) {
  forward("information_confint")
}
