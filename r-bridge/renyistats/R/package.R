#' Maximum-entropy tests and entropy estimators
#'
#' Goodness-of-fit tests for multivariate data ([normality_test()], [student_test()]) and for
#' fitted models ([gof_test()]); fitted distributions with confidence intervals for their quantiles
#' ([fit_distribution()]); and nearest-neighbour estimates of entropy ([renyi_entropy()]),
#' divergence ([kl_divergence()]) and mutual information ([mutual_information()]).
#'
#' The computing is done by the Python package of the same name. Set that up with
#' [install_renyistats()]. Loading this package installs nothing. The values of options may be
#' abbreviated, as in `method = "cl"`.
#'
#' Errors have class `renyistats_error` and warnings `renyistats_warning`; those
#' about ties are also of class `TiesWarning`. Results survive [saveRDS()]. They
#' hold a pickled Python object, so read only files that you trust.
#'
#' @seealso Start with `vignette("renyistats")`. The other vignettes are `"regression"`, `"risk"`
#'   and `"features"`.
#' @references
#' Cadirci, M. S., Evans, D., Leonenko, N. and Seleznjev, O. (2021). Statistical tests based on
#' Rényi entropy estimation. arXiv:2106.00453.
#'
#' Leonenko, N., Pronzato, L. and Savani, V. (2008). A class of Rényi information estimators for
#' multidimensional densities. *Annals of Statistics* 36, 2153--2182.
#' @keywords internal
"_PACKAGE"

#' Arguments that mean the same everywhere
#'
#' @param x A numeric vector, matrix, data frame or time series, with one
#'   observation per row. A fitted model, or a list of them, stands for
#'   its residuals. The tests of a distribution and [compare_laws()] take a `Surv` that is
#'   censored on the left or the right.
#' @param data For a formula as `x`, where its variables are; it may also be the second
#'   argument. `cbind(a, b) ~ group` stands for the residuals of that linear model, and
#'   `~ a + b` for those columns. For two samples give `y ~ group`, and for independence
#'   `y ~ x` or `y ~ x | given`.
#' @param serial `TRUE` takes the rows as a stationary time series, in order, and
#'   allows for their dependence. `FALSE` takes them as independent. `NULL` is
#'   `TRUE` for a `ts`, `zoo` or `xts`; otherwise `FALSE`, with a warning if the
#'   rows look dependent.
#' @param k The number of nearest neighbours: a number, `"sqrt"` or `"log-squared"`. `NULL`
#'   chooses one. Adaptive tests take several.
#' @param n_resamples The number of Monte Carlo replicates. For a test, `"auto"`
#'   draws up to 999, and stops once the p-value is clearly large.
#' @param exact From 10,000 rows, the adaptive test of an elliptical or log-normal distribution,
#'   a copula or a mixture simulates replicates with fewer rows than the data, as do the fits from
#'   20,000. A note says that the result is approximate. `TRUE` simulates at the full sample size.
#' @param rng An integer seed. With `NULL`, tests and fits draw one from R's
#'   generator, and estimators give the same value on every call.
#' @param nan_policy `"raise"` makes `NA` an error; `"omit"` drops its row. In the normal and
#'   Student tests and fits, `"available"` uses every value that is there, if values are
#'   missing at random.
#' @param ties `"auto"` jitters rounded values within their step; `"floor"` and
#'   `"ceil"` do so for values that were rounded down or up. Point masses are excluded,
#'   except that a fit keeps those in the bulk of the data, and a test of a distribution
#'   rejects if they hold over 5% of the rows. `"drop"` always excludes them; without
#'   any, it keeps one copy of each row. `"dither"` jitters every tie and drops no row.
#'   `"raise"` refuses ties.
#' @param step The rounding step: one, or one for each column in turn or by name. 0 means not
#'   rounded, and `NULL` or `NA` infers it.
#' @param n_jobs The number of threads; by default all, on large jobs.
#' @param batch How many replicates a thread computes at once.
#' @param progress Whether to show a progress bar; by default on long runs in a
#'   terminal.
#' @param metric `"auto"` is invariant to the columns' units; `"euclidean"` is
#'   the published estimator. Or `"mahalanobis"`, `"chebyshev"`, `"chord"`.
#' @param period The period of angles: one number, or one per column with `NA`
#'   for a linear one.
#' @param base The base of the logarithm; `NULL` gives nats.
#' @seealso [renyistats-package] for an overview of the functions.
#' @name shared-arguments
#' @keywords internal
NULL
