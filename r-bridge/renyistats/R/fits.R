#' Fit a distribution
#'
#' Fits by maximum likelihood, with standard errors and intervals from the bootstrap. The fit gives
#' [quantiles and expected shortfalls][expected_shortfall], and [simulates][confint.renyistats_fit].
#'
#' @inheritParams shared-arguments
#' @param dist A name, as for [gof_test()], and so any row of [compare_laws()]. A copula is fitted
#'   together with its margins.
#' @param ... Parameters to fix, as for [gof_test()]. Results use SciPy's names, in which the
#'   shape `c` of `"gev"` is minus the usual one. The summary gives both.
#' @param margins For a copula: one name for every column, one for each, or some by the columns'
#'   names. `"smooth"` is a smooth estimate with generalized Pareto tails. By default each is the
#'   family with the lowest BIC that its test does not reject, or else the smooth estimate.
#' @return A `renyistats_fit`, as from [fit_student()]. That of a copula also holds `margins` and
#'   `tail_dependence`, and that of a mixture each row's `membership`.
#' @seealso [compare_laws()] to choose a distribution, [gof_test()] to test it, and
#'   [expected_shortfall()] for risk measures. `vignette("risk", "renyistats")` has worked
#'   examples.
#' @references
#' Davison, A. C. and Hinkley, D. V. (1997). *Bootstrap Methods and Their Application*. Cambridge
#' University Press.
#'
#' Genest, C., Ghoudi, K. and Rivest, L.-P. (1995). A semiparametric estimation procedure of
#' dependence parameters in multivariate families of distributions. *Biometrika* 82, 543--552.
#'
#' McNeil, A. J. and Frey, R. (2000). Estimation of tail-related risk measures for heteroscedastic
#' financial time series: an extreme value approach. *Journal of Empirical Finance* 7, 271--300.
#' @examplesIf renyistats_available()
#' set.seed(1)
#' fit <- fit_distribution(100 - 30 * log(rexp(80)), "gev")
#' summary(fit)
#' quantile(fit, 0.99) # the 100-year return level
#' plot(fit, "return-levels")
#' @export
fit_distribution <- function(x, dist, ..., margins = NULL, n_resamples = 999, rng = NULL,
                             nan_policy = "raise", ties = "auto", n_jobs = NULL, batch = NULL,
                             progress = NULL, serial = NULL, data = NULL, exact = FALSE,
                             step = NULL) {
  refuse_abbreviations(sys.call(), "dist")
  dist <- in_python(dist)
  if (is.character(margins)) {
    is_for_all <- length(margins) == 1 && is.null(names(margins))
    margins <- if (is_for_all) in_python(margins) else lapply(margins, in_python)
  }
  forward("fit_distribution", random = TRUE, more = with_scipy_names(dist, list(...)))
}

#' Quantiles and expected shortfalls of a fit
#'
#' Quantiles (a value at risk or a return level) and expected shortfalls of a fitted distribution,
#' with bootstrap confidence intervals. For a time series they describe the marginal distribution,
#' and are not forecasts.
#'
#' @param x A fit, as from [fit_distribution()].
#' @param probs Probabilities. For a return period of `T` observations, use `1 - 1 / T`.
#' @param weights Weights of a linear combination of the columns, such as a portfolio: one for each
#'   column, or some by name.
#' @param level The confidence level.
#' @param ... Unused.
#' @return A data frame with a row for each probability: the `estimate`, and the `lower` and
#'   `upper` ends of its interval. The shortfall is the mean below the quantile if the probability
#'   is under a half, and else the mean above it.
#' @seealso [fit_distribution()], and [plot.renyistats_fit()] for a return level plot.
#'   `vignette("risk", "renyistats")` has worked examples.
#' @references
#' Coles, S. (2001). *An Introduction to Statistical Modeling of Extreme Values*. Springer.
#'
#' McNeil, A. J. and Frey, R. (2000). Estimation of tail-related risk measures for heteroscedastic
#' financial time series: an extreme value approach. *Journal of Empirical Finance* 7, 271--300.
#' @examplesIf renyistats_available()
#' returns <- 100 * diff(log(as.matrix(as.data.frame(EuStockMarkets))))[1:500, c("DAX", "FTSE")]
#' fit <- fit_distribution(returns, "student", serial = FALSE, ties = "dither")
#' quantile(fit, 0.01, weights = c(DAX = 0.6, FTSE = 0.4))
#' expected_shortfall(fit, 0.01, weights = c(DAX = 0.6, FTSE = 0.4))
#' @export
expected_shortfall <- function(x, probs, weights = NULL, level = 0.95) {
  if (!inherits(x, "renyistats_fit")) {
    stop("`x` must be a fit, as from fit_distribution()", call. = FALSE)
  }
  call_python("expected_shortfall", of_a_tail(probs, weights, level), x)
}

#' @rdname expected_shortfall
#' @importFrom stats quantile
#' @export
quantile.renyistats_fit <- function(x, probs = c(0.01, 0.05, 0.5, 0.95, 0.99), weights = NULL,
                                    level = 0.95, ...) {
  chkDots(...)
  call_python("quantile", of_a_tail(probs, weights, level), x)
}

of_a_tail <- function(probs, weights, level) {
  list(p = unname(probs), weights = by_name(weights), alpha = 1 - level)
}

by_name <- function(values) if (is.null(names(values))) values else as.list(values)

#' Fit a Student t or Pearson type II distribution
#'
#' The method decides how the shape is estimated. Location and scale matrix then
#' maximise the likelihood at that shape.
#'
#' @inheritParams shared-arguments
#' @param method `"maxent"` takes the shape at which the classic test statistic
#'   is smallest. `"varentropy"` matches the variance of the log-density,
#'   `"moments"` (Pearson II only) the kurtosis, and `"mle"` is maximum
#'   likelihood, which alone can find `df` of 2 or less.
#' @param bias_correction Remove the finite-sample bias by simulation. `FALSE`
#'   gives the estimator as published.
#' @return A `renyistats_fit`, with the usual [methods][confint.renyistats_fit].
#'   It holds `params`, `bse`, `llf`, `converged`, `serial`, `notes`, `profile`,
#'   and `dist`, the fitted [distribution][multivariate_pearson2].
#' @seealso [student_test()] and [pearson2_test()] to test the fit, and [fit_distribution()] for
#'   other families.
#' @references
#' Cadirci, M. S., Evans, D., Leonenko, N. and Seleznjev, O. (2021). Statistical tests based on
#' Rényi entropy estimation. arXiv:2106.00453.
#'
#' Leonenko, N., Pronzato, L. and Savani, V. (2008). A class of Rényi information estimators for
#' multidimensional densities. *Annals of Statistics* 36, 2153--2182.
#' @examplesIf renyistats_available()
#' set.seed(1)
#' fit <- fit_student(matrix(rnorm(600), 300) / sqrt(rchisq(300, 4) / 4))
#' fit
#' confint(fit, "df")
#' @export
fit_student <- function(x, method = "maxent", bias_correction = TRUE, k = NULL, n_resamples = 999,
                        rng = NULL, nan_policy = "raise", ties = "auto", n_jobs = NULL,
                        batch = NULL, progress = NULL, serial = NULL, data = NULL, exact = FALSE,
                        step = NULL) {
  forward("fit_student", random = TRUE)
}

#' @rdname fit_student
#' @export
fit_pearson2 <- function(x, method = "maxent", bias_correction = TRUE, k = NULL, n_resamples = 999,
                         rng = NULL, nan_policy = "raise", ties = "auto", n_jobs = NULL,
                         batch = NULL, progress = NULL, serial = NULL, data = NULL, exact = FALSE,
                         step = NULL) {
  forward("fit_pearson2", random = TRUE)
}

#' Methods for a fitted distribution
#'
#' R's usual generics for models, applied to a `renyistats_fit`.
#'
#' @param x,object The result of [fit_distribution()], [fit_student()] or [fit_pearson2()].
#' @param parm Names or numbers of parameters; all by default.
#' @param nsim The number of data sets to draw from the fitted distribution, with independent rows.
#' @param seed An integer seed; R's generator is then left as it was.
#' @param n The number of rows in each.
#' @param given Values of some columns by name, such as `c(a = -4)`, on which to condition.
#' @param conf.int,conf.level Whether to add intervals, and their level.
#' @param level The confidence level.
#' @param kind `"qq"` is a Q-Q plot, and `"return-levels"` shows the upper quantiles against their
#'   return periods. A Student or Pearson II fit also has `"profile"`, its default, for the profile
#'   of the shape parameter, and `"spectrum"` for the Renyi spectrum.
#' @param weights For the return levels of several columns, as in [expected_shortfall()].
#' @param ... Passed to [graphics::plot()] by `plot`; otherwise unused.
#' @return What the generic returns for a model.
#' @seealso [fit_distribution()], [expected_shortfall()] for quantiles, and [renyistats-autoplot]
#'   for ggplot2.
#' @references
#' Davison, A. C. and Hinkley, D. V. (1997). *Bootstrap Methods and Their Application*. Cambridge
#' University Press.
#' @examplesIf renyistats_available()
#' fit <- fit_student(rt(300, 4), "mle")
#' summary(fit)
#' AIC(fit)
#' plot(fit)
#' @importFrom stats coef confint logLik nobs simulate vcov
#' @export
confint.renyistats_fit <- function(object, parm, level = 0.95, ...) {
  ends <- as.matrix(call_python("conf_int", list(alpha = 1 - level), object))
  colnames(ends) <- paste(format(50 + c(-50, 50) * level, trim = TRUE), "%")
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

#' @rdname confint.renyistats_fit
#' @export
coef.renyistats_fit <- function(object, ...) object$params

#' @rdname confint.renyistats_fit
#' @export
logLik.renyistats_fit <- function(object, ...) {
  fitted <- round(object$aic / 2 + object$llf) # fixed parameters do not count
  structure(object$llf, df = fitted, nobs = object$nobs, class = "logLik")
}

#' @rdname confint.renyistats_fit
#' @export
nobs.renyistats_fit <- function(object, ...) object$nobs

#' @rdname confint.renyistats_fit
#' @export
print.renyistats_fit <- function(x, ...) {
  cat(sprintf("%s fit (%s) to %d observations\n\n", sub("^(.)", "\\U\\1", x$family, perl = TRUE),
              x$method, x$nobs))
  print(cbind(Estimate = x$params, `Std. Error` = x$bse), digits = 4)
  print_paragraphs(c("", sprintf("Log-likelihood: %.3f", x$llf), sprintf("Note: %s", x$notes)))
  invisible(x)
}

#' @rdname confint.renyistats_fit
#' @export
summary.renyistats_fit <- function(object, level = 0.95, ...) {
  ends <- confint(object, level = level)
  table <- cbind(Estimate = object$params, `Std. Error` = object$bse, ends)
  structure(summary_of(object, alpha = 1 - level), coefficients = table)
}

#' @export
coef.renyistats_summary <- function(object, ...) attr(object, "coefficients", exact = TRUE)

#' @rdname confint.renyistats_fit
#' @export
vcov.renyistats_fit <- function(object, ...) as.matrix(call_python("cov_params", self = object))

#' @rdname confint.renyistats_fit
#' @export
simulate.renyistats_fit <- function(object, nsim = 1, seed = NULL, ..., n = object$nobs,
                                    given = NULL) {
  draw <- function() {
    call_python("simulate", list(n = n * nsim, given = by_name(given), rng = seed_from_r()), object)
  }
  rows <- as.matrix(if (is.null(seed)) draw() else with_seed(seed, draw()), rownames.force = FALSE)
  one <- function(i) rows[(i - 1) * n + seq_len(n), , drop = ncol(rows) == 1]
  drawn <- lapply(stats::setNames(seq_len(nsim), paste0("sim_", seq_len(nsim))), one)
  structure(drawn, class = "data.frame", row.names = seq_len(n))
}

# nolint start: object_name_linter.

#' @rdname confint.renyistats_fit
#' @exportS3Method generics::tidy
tidy.renyistats_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  table <- data.frame(term = names(x$params), estimate = x$params, std.error = x$bse)
  rownames(table) <- NULL
  if (conf.int) table[c("conf.low", "conf.high")] <- unname(confint(x, level = conf.level))
  table
}

#' @rdname confint.renyistats_fit
#' @exportS3Method generics::glance
glance.renyistats_fit <- function(x, ...) {
  data.frame(logLik = x$llf, AIC = x$aic, BIC = x$bic, nobs = x$nobs, converged = x$converged)
}

# nolint end

#' @rdname confint.renyistats_fit
#' @export
plot.renyistats_fit <- function(x, kind = NULL, ..., weights = NULL) {
  draw_chart(x, list(kind = kind, weights = by_name(weights)), ...)
}
