#' Simulate the power of a test
#'
#' Tests of this package reuse their simulated null where it is the same, even
#' from inside a function of your own, and warnings are gathered into one.
#'
#' @param test A function of the data that returns an `htest` or a p-value.
#' @param sampler A function of the sample size, or a
#'   [distribution][multivariate_pearson2]. For a test of two data sets it returns
#'   a plain list of two.
#' @param nobs The sample sizes.
#' @param alpha The level at which the test rejects.
#' @param n_simulations The number of data sets of each size.
#' @param rng An integer seed; R's generator is then left as it was.
#' @param n_jobs Passed on to the tests of this package. The data sets are run one
#'   after another, since `test` and `sampler` are R functions.
#' @param progress Whether to report each sample size as it starts.
#' @param ... Passed on to `test`.
#' @return A data frame of `nobs`, `power`, and its 95% Wilson interval, `low` to `high`.
#' @seealso [normality_test()], [gof_test()] and [two_sample_test()] for tests to study, and
#'   [scipy_distribution()] for samplers.
#' @references
#' Wilson, E. B. (1927). Probable inference, the law of succession, and statistical inference.
#' *Journal of the American Statistical Association* 22, 209--212.
#' @examplesIf renyistats_available()
#' simulate_power(normality_test, function(n) rt(n, 3), c(20, 80), n_simulations = 50)
#' @export
simulate_power <- function(test, sampler, nobs, alpha = 0.05, ..., n_simulations = 1000,
                           rng = NULL, n_jobs = NULL, progress = NULL) {
  refuse_abbreviations(sys.call(), c("test", "sampler", "nobs", "alpha"))
  if (inherits(sampler, "renyistats_distribution")) sampler <- sampler$rvs
  stopifnot(
    "test must be a function" = is.function(test),
    "sampler must be a function or a distribution" = is.function(sampler),
    "nobs must be positive whole numbers" = length(nobs) > 0 && all(nobs >= 1 & nobs %% 1 == 0),
    "alpha must be between 0 and 1" = alpha > 0 && alpha < 1,
    "n_simulations must be a positive whole number" = n_simulations >= 1 && n_simulations %% 1 == 0
  )
  on.exit(python$study <- NULL)
  options <- list(...)
  one_pvalue <- function(i, n) {
    # As in Python, one simulated null serves 50 data sets.
    if (i %% 50 == 1) python$study <- list(n_jobs = n_jobs, last_result = NULL)
    data <- sampler(n)
    result <- do.call(test, c(if (inherits(data, "list")) unname(data) else list(data), options))
    pvalue <- if (is.list(result)) result$p.value else result
    stopifnot("test must give a p-value from 0 to 1" = isTRUE(pvalue >= 0 & pvalue <= 1))
    pvalue
  }
  count <- function(n) {
    if (isTRUE(progress)) message("n = ", n)
    sum(vapply(seq_len(n_simulations), one_pvalue, 0, n = n) <= alpha)
  }
  counts <- function() gathering_warnings(vapply(nobs, count, 0))
  rejections <- if (is.null(rng)) counts() else with_seed(rng, counts())
  ends <- vapply(rejections, function(count) {
    suppressWarnings(stats::prop.test(count, n_simulations, correct = FALSE)$conf.int[1:2])
  }, c(0, 0))
  data.frame(nobs = nobs, power = rejections / n_simulations, low = ends[1, ], high = ends[2, ])
}

gathering_warnings <- function(code) {
  seen <- new.env()
  value <- withCallingHandlers(code, renyistats_warning = function(problem) {
    seen$messages <- c(seen$messages, conditionMessage(problem))
    invokeRestart("muffleWarning")
  })
  count <- length(seen$messages)
  if (count > 0) {
    warning("The test gave ", count, " warnings, such as: ", seen$messages[1], call. = FALSE)
  }
  value
}

# Runs a test within a study, on the last result's replicates if they are its own null's.
call_in_study <- function(name, args) {
  if (is.null(args$n_jobs)) args$n_jobs <- python$study$n_jobs
  earlier <- python$study$last_result
  # Each series has its own dependence, and so its own replicates.
  is_series <- isTRUE(earlier$serial) || inherits(args$x, c("ts", "zoo"))
  if (is.null(args$null) && !is_series && length(earlier$null_distribution) == args$n_resamples) {
    reusing <- replace(args, "null", list(earlier))
    result <- tryCatch(call_python(name, reusing), renyistats_error = function(problem) NULL)
    if (!is.null(result)) {
      return(result)
    }
  }
  python$study$last_result <- call_python(name, args)
}
