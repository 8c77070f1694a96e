#' Estimate entropy
#'
#' @inheritParams shared-arguments
#' @param q The order.
#' @param metric `"auto"` or `"euclidean"`.
#' @return A number.
#' @examples
#' renyi_entropy(rnorm(500), q = 2)
#' @export
renyi_entropy <- function(x, q, k = NULL, metric = "auto", rng = NULL, nan_policy = "raise",
                          ties = "auto", n_jobs = NULL) {
  forward("renyi_entropy")
}

#' @rdname renyi_entropy
#' @export
shannon_entropy <- function(x, k = NULL, metric = "auto", rng = NULL, nan_policy = "raise",
                            ties = "auto", n_jobs = NULL) {
  forward("shannon_entropy")
}
