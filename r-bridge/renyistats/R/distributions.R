#' Pearson type II, maximum-entropy and SciPy distributions
#'
#' `multivariate_pearson2` is the Pearson type II distribution, whose density is
#' proportional to `(1 - r^2)^eta` inside the ellipsoid of `shape`.
#' `max_renyi_distribution` is the distribution of covariance `cov` with the largest Renyi
#' entropy of order `q`. `scipy_distribution` is any continuous distribution of
#' `scipy.stats`, for use wherever a known distribution is asked for.
#'
#' @inheritParams shared-arguments
#' @param loc The location.
#' @param shape The scale matrix.
#' @param eta The shape of the Pearson II distribution, from 0 to `Inf`.
#' @param cov A covariance matrix.
#' @param q The order of the Renyi entropy.
#' @param name A name in `scipy.stats`, such as `"norm"` or `"multivariate_t"`.
#' @param ... Its parameters, by SciPy's names.
#' @param dist A normal, Student, Pearson II or uniform distribution.
#' @return A list of parameters and of the functions `pdf(x)`, `logpdf(x)`,
#'   `rvs(size)` and `entropy()`. `exact_renyi_entropy` returns numbers.
#' @seealso [renyi_entropy()] to estimate an entropy from data, [pearson2_test()] and
#'   [fit_pearson2()].
#' @references
#' Johnson, O. and Vignat, C. (2007). Some results concerning maximum Rényi entropy distributions.
#' *Annales de l'Institut Henri Poincaré, Probabilités et Statistiques* 43, 339--351.
#'
#' Zografos, K. and Nadarajah, S. (2005). Expressions for Rényi and Shannon entropies for
#' multivariate distributions. *Statistics and Probability Letters* 71, 71--84.
#' @examplesIf renyistats_available()
#' pearson <- multivariate_pearson2(c(0, 0), diag(2), eta = 2)
#' pearson$pdf(pearson$rvs(3))
#' exact_renyi_entropy(scipy_distribution("t", df = 5), q = c(1, 2))
#' max_renyi_distribution(diag(2), q = 0.75)
#' @export
multivariate_pearson2 <- function(loc = NULL, shape = 1, eta = 1) {
  forward("multivariate_pearson2")
}

#' @rdname multivariate_pearson2
#' @export
max_renyi_distribution <- function(cov, q, loc = NULL) forward("max_renyi_distribution")

#' @rdname multivariate_pearson2
#' @export
scipy_distribution <- function(name, ...) forward("scipy_distribution", more = list(...))

#' @rdname multivariate_pearson2
#' @export
exact_renyi_entropy <- function(dist, q, base = NULL) forward("exact_renyi_entropy")

#' @export
print.renyistats_distribution <- function(x, ...) {
  cat("Distribution:", x$name, "\n")
  print(Filter(is.numeric, unclass(x)))
  invisible(x)
}

column_methods <- function(fit) {
  force(fit)
  list(
    cdf = function(x) call_python("dist.cdf", list(x = x), fit),
    ppf = function(q) call_python("dist.ppf", list(q = q), fit)
  )
}

distribution_methods <- function(self) {
  force(self)
  list(
    pdf = function(x) call_python("pdf", list(x = x), self),
    logpdf = function(x) call_python("logpdf", list(x = x), self),
    rvs = function(size = 1, rng = NULL) {
      call_python("rvs", list(size = size, random_state = seed(rng)), self)
    },
    entropy = function() call_python("entropy", self = self)
  )
}
