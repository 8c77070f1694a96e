#' Estimate entropy
#'
#' Nearest-neighbour estimates of the Renyi, Shannon, Tsallis and Sharma-Mittal
#' entropies, and of the variance of the log-density (varentropy). `entropy_confint` gives a
#' confidence interval that allows for bias as well as sampling variance.
#'
#' The four entropies also take categorical data: factors, text or logical values.
#'
#' @inheritParams shared-arguments
#' @param q The order, above 0 and below `k + 1`. A vector costs one neighbour search.
#' @param s The degree: 1 gives Renyi's entropy, and `q` gives Tsallis's.
#' @param weighted Combine the orders 1 to `k` so that the leading bias terms cancel.
#' @param alpha The interval has level `1 - alpha`.
#' @return One number for each `q`. `entropy_confint` gives a named vector: `low`,
#'   `high`, `estimate`, `se` and `bias`.
#' @seealso [exact_renyi_entropy()] for a known distribution, [kl_divergence()] and
#'   [mutual_information()].
#' @references
#' Goria, M. N., Leonenko, N. N., Mergel, V. V. and Novi Inverardi, P. L. (2005). A new class of
#' random vector entropy estimators and its applications in testing statistical hypotheses.
#' *Journal of Nonparametric Statistics* 17, 277--297.
#'
#' Kozachenko, L. F. and Leonenko, N. N. (1987). Sample estimate of the entropy of a random vector.
#' *Problems of Information Transmission* 23, 95--101.
#'
#' Leonenko, N., Pronzato, L. and Savani, V. (2008). A class of Rényi information estimators for
#' multidimensional densities. *Annals of Statistics* 36, 2153--2182.
#' @examplesIf renyistats_available()
#' x <- matrix(rnorm(2000), 1000)
#' renyi_entropy(x, q = c(1, 2))
#' entropy_confint(x)
#' shannon_entropy(runif(500, 0, 360), period = 360)
#' shannon_entropy(iris$Species, base = 2)
#' @export
renyi_entropy <- function(x, q, k = NULL, metric = "auto", period = NULL, base = NULL, rng = NULL,
                          nan_policy = "raise", ties = "auto", n_jobs = NULL, step = NULL,
                          serial = NULL, progress = NULL) {
  forward("renyi_entropy")
}

#' @rdname renyi_entropy
#' @export
shannon_entropy <- function(x, weighted = FALSE, k = NULL, metric = "auto", period = NULL,
                            base = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                            n_jobs = NULL, step = NULL, serial = NULL, progress = NULL) {
  forward("shannon_entropy")
}

#' @rdname renyi_entropy
#' @export
tsallis_entropy <- function(x, q, k = NULL, metric = "auto", period = NULL, base = NULL, rng = NULL,
                            nan_policy = "raise", ties = "auto", n_jobs = NULL, step = NULL,
                            serial = NULL, progress = NULL) {
  forward("tsallis_entropy")
}

#' @rdname renyi_entropy
#' @export
sharma_mittal_entropy <- function(x, q, s, k = NULL, metric = "auto", period = NULL, base = NULL,
                                  rng = NULL, nan_policy = "raise", ties = "auto", n_jobs = NULL,
                                  step = NULL, serial = NULL, progress = NULL) {
  forward("sharma_mittal_entropy")
}

#' @rdname renyi_entropy
#' @export
varentropy <- function(x, k = NULL, metric = "auto", period = NULL, base = NULL, rng = NULL,
                       nan_policy = "raise", ties = "auto", n_jobs = NULL, step = NULL,
                       serial = NULL, progress = NULL) {
  forward("varentropy")
}

#' @rdname renyi_entropy
#' @export
entropy_confint <- function(x, q = 1, alpha = 0.05, k = NULL, metric = "auto", period = NULL,
                            base = NULL, rng = NULL, nan_policy = "raise", ties = "auto",
                            n_jobs = NULL, serial = NULL, step = NULL, progress = NULL) {
  forward("entropy_confint")
}
