#' Goodness-of-fit test for a distribution or a fitted model
#'
#' The null hypothesis is that the rows are draws from `dist`. Its
#' parameters are fitted by maximum likelihood, to the data and again to every
#' replicate, unless they are given.
#'
#' Without `dist`, `x` is a fitted model, and the null hypothesis is that the model is correctly
#' specified. Each replicate then simulates a response from the model and refits it. The
#' model may be from `lm`, `glm`, `glm.nb`, `gam`, `nls`, `lmer`, `glmer`, `lme` or `glmmTMB`.
#' All but the first three are refitted in R, which is slow; `n_resamples = "auto"` stops early.
#'
#' @inheritParams shared-arguments
#' @inheritParams student_test
#' @param dist `"normal"`, `"student"`, `"pearson2"`, `"generalized-normal"`, `"lognormal"`,
#'   `"dirichlet"`, `"laplace"`, `"logistic"`, `"uniform"`, `"exponential"`, `"gamma"`,
#'   `"weibull"`, `"beta"` or `"chi2"`; `"gev"`, `"gpd"` or `"gumbel"` for extremes; `"poisson"` or
#'   `"nbinom"` for counts; `"mixture"`, of normals; `"normal-copula"` or `"student-copula"`, which
#'   are tested on ranks; another name in `scipy.stats`; or a
#'   [scipy_distribution()], which has no free parameter. Or a model in any dimension:
#'   a function of `n` that draws `n` rows, or a list of such a function, `rvs`, and of
#'   `logpdf`, which gives the log-density of each row of a matrix.
#' @param fit A function from data to a model. It is called on the data and on every
#'   replicate, and takes the place of `dist`. Without it the p-value is exact for a model
#'   that was fixed beforehand, and too large for one that was fitted to these data.
#' @param ... Parameters to fix, by R's names, such as `mean`, `sd`, `shape` and `rate`, or
#'   by SciPy's, such as `loc = 0`. Results use SciPy's.
#'   The generalized normal's shape is `beta`. A shape named k is fixed by `fk`.
#' @inherit student_test return
#' @seealso [normality_test()], [compare_laws()] to test several distributions, and
#'   [fit_distribution()] to fit one. `vignette("regression", "renyistats")` checks an `lm` and a
#'   `glm`.
#' @references
#' Cadirci, M. S., Evans, D., Leonenko, N. and Makogin, V. (2020). Entropy-based test for
#' generalized Gaussian distributions. arXiv:2010.06284.
#'
#' Dunn, P. K. and Smyth, G. K. (1996). Randomized quantile residuals. *Journal of Computational
#' and Graphical Statistics* 5.
#'
#' Genest, C., Ghoudi, K. and Rivest, L.-P. (1995). A semiparametric estimation procedure of
#' dependence parameters in multivariate families of distributions. *Biometrika* 82, 543--552.
#'
#' Goria, M. N., Leonenko, N. N., Mergel, V. V. and Novi Inverardi, P. L. (2005). A new class of
#' random vector entropy estimators and its applications in testing statistical hypotheses.
#' *Journal of Nonparametric Statistics* 17, 277--297.
#' @examplesIf renyistats_available()
#' set.seed(1)
#' gof_test(rgamma(100, 3), "exponential")
#' gof_test(glm(breaks ~ wool + tension, poisson, warpbreaks))
#' gof_test(rt(100, 4), "student", df = 4)
#' gof_test(rexp(100), function(n) rexp(n) + rexp(n), n_resamples = 99)
#' @export
gof_test <- function(x, dist = NULL, ..., method = "adaptive", k = NULL, n_resamples = 999,
                     null = NULL, rng = NULL, nan_policy = "raise", ties = "auto", n_jobs = NULL,
                     batch = NULL, progress = NULL, serial = NULL, fit = NULL, data = NULL,
                     exact = FALSE, step = NULL, by = NULL) {
  refuse_abbreviations(sys.call(), "dist")
  if (is.function(fit) && is.matrix(x)) fit <- on_matrices(fit)
  dist <- in_python(dist)
  held <- with_scipy_names(dist, list(...))
  with_data_name(forward("gof_test", random = TRUE, more = held), substitute(x))
}

# R's names of distributions and of their parameters, where they are not SciPy's.
r_families <- c(
  exp = "exponential", lnorm = "lognormal", unif = "uniform", logis = "logistic", chisq = "chi2",
  pois = "poisson"
)
r_parameters <- list(
  normal = c(mean = "loc", sd = "scale"), norm = c(mean = "loc", sd = "scale"),
  exponential = c(rate = "scale"), expon = c(rate = "scale"),
  gamma = c(shape = "a", rate = "scale"), weibull = c(shape = "c"), loglogistic = c(shape = "c"),
  lognormal = c(meanlog = "scale", sdlog = "s"), beta = c(shape1 = "a", shape2 = "b"),
  poisson = c(lambda = "mu"), nbinom = c(size = "n", prob = "p"), binom = c(size = "n", prob = "p"),
  uniform = c(min = "loc", max = "scale"), gev = c(shape = "c"),
  gpd = c(shape = "c", threshold = "loc")
)

in_python <- function(dist) {
  if (is.character(dist) && isTRUE(dist %in% names(r_families))) r_families[[dist]] else dist
}

with_scipy_names <- function(dist, held) {
  own <- if (is.character(dist)) r_parameters[[tolower(dist[1])]]
  own <- c(own, location = "loc")
  given <- held
  for (name in intersect(names(held), names(own))) {
    if (own[[name]] %in% names(held)) {
      stop("give `", name, "` or `", own[[name]], "`, not both", call. = FALSE)
    }
    if (name == "max" && is.null(given[["min"]])) stop("`max` needs `min` too", call. = FALSE)
    value <- given[[name]]
    if (is.numeric(value)) {
      value <- switch(name, rate = 1 / value, meanlog = exp(value), max = value - given$min, value)
      if (name == "shape" && tolower(dist) == "gev") value <- -value # SciPy's c is minus the usual
    }
    held[[name]] <- NULL
    held[own[[name]]] <- list(value)
  }
  held
}

#' Compare distributions
#'
#' Fits several distributions and tests each, to see which suit the data.
#'
#' @inheritParams shared-arguments
#' @param laws A vector or list, each element a `dist` of [gof_test()] or a pair of one
#'   and its fixed parameters, such as `list("gamma", list(loc = 1))`. Names give them labels.
#'   `NULL` takes the usual distributions for the number of columns and the range of the values.
#' @param plot Whether to draw the ranking and, for one column, the two best fits.
#' @return A data frame by distribution: `pvalue`, `aic`, `bic`, the `departure` of the data if the
#'   distribution is rejected at 5%, its `parameters`, and the Kullback-Leibler `divergence` of the
#'   data from it, in nats per row. Distributions that are not rejected at 1% come
#'   first, and each group is in the order of BIC. A distribution that could not be fitted comes
#'   last, with the reason as its departure.
#' @seealso [gof_test()] for the details of one test, and [fit_distribution()] to use the
#'   distribution that you choose. `vignette("risk", "renyistats")` has worked examples.
#' @examplesIf renyistats_available()
#' set.seed(1)
#' compare_laws(rgamma(200, 3), c("normal", "gamma", "lognormal"), plot = TRUE)
#' @export
compare_laws <- function(x, laws = NULL, plot = FALSE, n_resamples = "auto", serial = NULL,
                         rng = NULL, nan_policy = "raise", ties = "auto", n_jobs = NULL,
                         batch = NULL, progress = NULL, exact = FALSE, step = NULL) {
  if (is.character(laws)) laws <- as.list(laws)
  found <- forward("compare_laws", random = TRUE)
  if (plot) draw_charts(found$charts)
  for (caveat in found$caveats) message("Note: ", caveat)
  found$table
}

# A matrix with column names reaches Python as a data frame, and would come back as one.
on_matrices <- function(fit) {
  force(fit)
  function(data) fit(as.matrix(data))
}
