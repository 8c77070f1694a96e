banana <- function(n, bend = 1) {
  a <- rnorm(n)
  cbind(a, b = 0.5 * rnorm(n) + bend * a^2)
}

test_that("R functions serve as a model, and one seed gives one result", {
  set.seed(1)
  x <- banana(150)
  logpdf <- function(x) dnorm(x[, 1], log = TRUE) + dnorm(x[, 2], x[, 1]^2, 0.5, log = TRUE)
  before <- .Random.seed
  result <- gof_test(x, list(rvs = banana, logpdf = logpdf), n_resamples = 99, rng = 1, n_jobs = 2)
  expect_identical(.Random.seed, before)
  expect_gt(result$p.value, 0.01)
  expect_true("likelihood" %in% rownames(result$components))
  again <- gof_test(x, list(rvs = banana, logpdf = logpdf), n_resamples = 99, rng = 1)
  expect_identical(again$null_distribution, result$null_distribution)
  expect_equal(gof_test(banana(150, 0.3), banana, n_resamples = 99)$p.value, 0.01)

  restored <- unserialize(serialize(result, NULL))
  expect_identical(restored$null_sampler$rvs(3, rng = 2), result$null_sampler$rvs(3, rng = 2))
})

test_that("a model is refitted by an R function, whose errors are told", {
  set.seed(2)
  refit <- function(data) {
    rate <- 1 / mean(data)
    function(n) rexp(n, rate)
  }
  expect_gt(gof_test(rexp(100, 50), NULL, fit = refit, n_resamples = 19)$p.value, 0.05)
  expect_equal(gof_test(runif(100), NULL, fit = refit, n_resamples = 19)$p.value, 0.05)
  by_scipy <- function(data) scipy_distribution("expon", scale = mean(data))
  expect_equal(gof_test(runif(100), NULL, fit = by_scipy, n_resamples = 19)$p.value, 0.05)
  expect_error(gof_test(rexp(50), function(n) stop("no draws today")), "no draws today")
})

test_that("laws are compared", {
  set.seed(3)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  laws <- list("normal", "beta", list("gamma", list(a = 2)))
  table <- compare_laws(rgamma(200, 2), laws, plot = TRUE, n_resamples = 99)
  expect_identical(rownames(table), c("gamma", "normal", "beta"))
  expect_match(table["beta", "departure"], "outside the support")
})
