#' Maximum-entropy tests and entropy estimators
#'
#' Tests whether multivariate data follow a Student t, a Pearson type II or
#' another maximum-entropy distribution ([student_test()]), estimates the shape
#' ([fit_student()]), and estimates entropies ([renyi_entropy()]).
#'
#' The computing is done by the Python package of the same name. Set that up with
#' [install_renyistats()]. Loading this package installs nothing. The values of options may be
#' abbreviated, as in `method = "cl"`.
#'
#' Errors have class `renyistats_error` and warnings `renyistats_warning`; those
#' about ties are also of class `TiesWarning`. Results survive [saveRDS()]. They
#' hold a pickled Python object, so read only files that you trust.
#'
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
#' @param k The neighbour order: a number, `"sqrt"` or `"log-squared"`. `NULL`
#'   chooses one. Adaptive tests take several.
#' @param n_resamples The number of Monte Carlo replicates. For a test, `"auto"`
#'   draws up to 999, and stops once the p-value is clearly large.
#' @param exact From 10,000 rows, the adaptive test of an elliptical or log-normal distribution,
#'   a copula or a mixture simulates replicates shorter than the data, as do the fits from 20,000.
#'   A note says that the result is approximate. `TRUE` keeps them as long as the data.
#' @param rng An integer seed. With `NULL`, tests and fits draw one from R's
#'   generator, and estimators give the same value on every call.
#' @param nan_policy `"raise"` makes `NA` an error; `"omit"` drops its row. In the normal and
#'   Student tests and fits, `"available"` uses every value that is there, if values are
#'   missing at random.
#' @param ties `"auto"` jitters rounded values within their step; `"floor"` and
#'   `"ceil"` do so for values that were rounded down or up. Point masses are excluded,
#'   except that a fit keeps those in the bulk of the data, and a test of a distribution
#'   rejects if they hold over a twentieth of the rows. `"drop"` always excludes them; without
#'   any, it keeps one copy of each row. `"dither"` jitters every tie and drops no row.
#'   `"raise"` refuses ties.
#' @param step The rounding step: one, or one for each column in turn or by name. 0 means not
#'   rounded, and `NULL` or `NA` infers it.
#' @param n_jobs The number of threads; by default all, on large jobs.
#' @param batch How many replicates a thread measures at once.
#' @param progress Whether to show a progress bar; by default on long runs in a
#'   terminal.
#' @param metric `"auto"` is indifferent to the columns' units; `"euclidean"` is
#'   the published estimator. Or `"mahalanobis"`, `"chebyshev"`, `"chord"`.
#' @param period The period of angles: one number, or one per column with `NA`
#'   for a linear one.
#' @param base The base of the logarithm; `NULL` gives nats.
#' @name shared-arguments
#' @keywords internal
NULL
